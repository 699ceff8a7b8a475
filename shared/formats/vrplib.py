"""VRPLIB and TSPLIB problems with one depot and alike vehicles."""

import math

import numpy as np

from shared.arrays import Floats
from shared.formats.table import Table, read_count, read_number
from shared.formats.text import Text, quote
from shared.formats.vrplib_matrix import read_matrix
from shared.formats.vrplib_parts import TOUR_TYPES, Part, split
from shared.limits import MAX_STOPS, MAX_VEHICLES
from shared.model import Fleet, Problem, Stops
from shared.travel import Metric, Travel

_METRICS: dict[str, Metric] = {
    "EUC_2D": "euclidean",
    "CEIL_2D": "ceil",
    "GEO": "geo",
    "ATT": "att",
    "EXPLICIT": "matrix",
}


class _File:
    """The parts of one file, read on demand."""

    def __init__(self, text: Text) -> None:
        self.text, self.parts = text, split(text)
        self.type = self.parts["TYPE"].word if "TYPE" in self.parts else ""
        dimension = self.need("DIMENSION", "it gives the number of nodes, with the depot")
        self.size = read_count(text, dimension.line, "DIMENSION", dimension.value, MAX_STOPS + 1)
        # The number of the first node, once a section has shown it: 1, but 0 in some files.
        self.first_node: int | None = None

    def need(self, name: str, why: str) -> Part:
        if name not in self.parts:
            cause = f"the file ends with no {name}: {why}"
            raise self.text.error(self.text.lines[-1][0], cause)
        return self.parts[name]

    def number(self, name: str, default: float) -> float:
        part = self.parts.get(name)
        return read_number(self.text, part.line, name, part.value) if part else default

    def nodes(self, name: str, *columns: str) -> Table | None:
        """A section with one row for each node."""
        if not (part := self.parts.get(name)):
            return None
        if len(part.rows) != self.size:
            cause = f"{name} has {len(part.rows):,} rows, and DIMENSION is {self.size:,}"
            raise self.text.error(part.line, cause)
        table = Table.read(self.text, part.rows, ("node", *columns))
        numbers = table.column("node")
        if self.first_node is None:
            self.first_node = min(int(numbers[0]), 1)
        first, last = self.first_node, self.first_node + self.size - 1
        outside = (numbers < first) | (numbers > last)
        table.refuse(outside, f"there is no node {{0}}: nodes run from {first} to {last}")
        return table


def read(text: Text) -> Problem:
    """Locations are the nodes in order. Stops are numbered from 1, passing over the depot."""
    file = _File(text)
    travel = _travel(file)
    demands = file.nodes("DEMAND_SECTION", "demand")
    windows = file.nodes("TIME_WINDOW_SECTION", "earliest time", "latest time")
    services = file.nodes("SERVICE_TIME_SECTION", "service time")
    _refuse_gaps(file)
    depot = _depot(file)
    is_stop = np.arange(file.size) != depot

    demand, ready, due = np.zeros(file.size), np.zeros(file.size), np.full(file.size, np.inf)
    if demands:
        demand = demands.column("demand")
        demands.refuse(~is_stop & (demand != 0), "node {0} is the depot, and has a demand of {1}")
    if windows:
        ready, due = windows.windows("earliest time", "latest time")
    service = is_stop * file.number("SERVICE_TIME", 0.0)
    if services:
        service = services.column("service time")
    stops = Stops.of(
        tuple(range(1, file.size)),
        np.flatnonzero(is_stop),
        demand[is_stop],
        service=service[is_stop],
        ready=ready[is_stop],
        due=due[is_stop],
    )

    vehicles = 1 if file.type in TOUR_TYPES else max(1, len(stops))
    if part := file.parts.get("VEHICLES"):
        vehicles = read_count(text, part.line, "VEHICLES", part.value, MAX_VEHICLES)
    # Without windows, DISTANCE bounds travel plus service, as in Christofides, Mingozzi and Toth.
    length = file.number("DISTANCE", math.inf)
    max_distance = file.number("VEHICLES_MAX_DISTANCE", math.inf)
    fleet = Fleet.of(
        tuple(range(1, vehicles + 1)),
        depot,
        depot,
        file.number("CAPACITY", math.inf),
        shift_start=ready[depot] + service[depot],
        shift_end=due[depot] if windows else length,
        max_distance=min(length, max_distance) if windows else max_distance,
    )
    return Problem(stops, fleet, travel, "cost")


def _refuse_gaps(file: _File) -> None:
    """A file that was cut short between two sections must not pass for an easier problem."""
    if "CAPACITY" in file.parts:
        file.need("DEMAND_SECTION", "CAPACITY needs it")
    if "DEMAND_SECTION" in file.parts:
        file.need("CAPACITY", "DEMAND_SECTION needs it")
    if "CVRP" in file.type:
        file.need("DEMAND_SECTION", f"TYPE {file.type} needs it")
    if file.type.endswith("TW"):
        file.need("TIME_WINDOW_SECTION", f"TYPE {file.type} needs it")


def _travel(file: _File) -> Travel:
    text, parts = file.text, file.parts
    section = parts.get("EDGE_WEIGHT_SECTION")
    if section and "EDGE_WEIGHT_TYPE" not in parts:
        kind = Part(section.line, "EXPLICIT")
    else:
        kind = file.need("EDGE_WEIGHT_TYPE", f"give one of {', '.join(_METRICS)}")
    if kind.word not in _METRICS:
        cause = f"EDGE_WEIGHT_TYPE {quote(kind.value)} is not supported: use {', '.join(_METRICS)}"
        raise text.error(kind.line, cause)
    if kind.word == "EXPLICIT":
        section = file.need("EDGE_WEIGHT_SECTION", "EXPLICIT needs it")
        layout = file.need("EDGE_WEIGHT_FORMAT", "EXPLICIT needs it")
        distances = read_matrix(text, section, layout, file.size)
        drawn = "NODE_COORD_SECTION" if "NODE_COORD_SECTION" in parts else "DISPLAY_DATA_SECTION"
        return Travel("matrix", _coordinates(file, drawn), distances)
    if section:
        cause = f"EDGE_WEIGHT_SECTION needs EDGE_WEIGHT_TYPE EXPLICIT, not {kind.word}"
        raise text.error(section.line, cause)
    file.need("NODE_COORD_SECTION", f"{kind.word} needs it")
    rounds = kind.word == "EUC_2D" and "TIME_WINDOW_SECTION" not in parts
    coordinates = _coordinates(file, "NODE_COORD_SECTION")
    return Travel(_METRICS[kind.word], coordinates, rounding="nearest" if rounds else "exact")


def _coordinates(file: _File, section: str) -> Floats | None:
    table = file.nodes(section, "x", "y")
    return np.column_stack([table.column(axis, signed=True) for axis in "xy"]) if table else None


def _depot(file: _File) -> int:
    """The depot's location: the first node, unless DEPOT_SECTION names another."""
    if not (part := file.parts.get("DEPOT_SECTION")):
        return 0
    listed = [(line, word) for line, row in part.rows for word in row.split() if word != "-1"]
    if not listed:
        raise file.text.error(part.line, "DEPOT_SECTION names no depot")
    if len(listed) > 1:
        cause = f"DEPOT_SECTION has {len(listed):,} entries, and several depots are not supported"
        raise file.text.error(part.line, cause)
    line, word = listed[0]
    first = 1 if file.first_node is None else file.first_node
    depot = read_number(file.text, line, "the depot", word) - first
    if not (depot < file.size and depot >= 0 and depot.is_integer()):
        cause = f"the depot must be a node from {first} to {first + file.size - 1}"
        raise file.text.error(line, f"{cause}, not {quote(word)}")
    return int(depot)
