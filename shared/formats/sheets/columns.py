"""Chooses the columns and the rows of a table that are read, and says which are not."""

import re
from dataclasses import replace
from datetime import datetime, timedelta

from shared.formats.sheets import vocabulary as known
from shared.formats.sheets.cells import Broken, Cell, Number, letters, some, text_of
from shared.formats.sheets.headers import IGNORED, Meaning, interpret, near_miss
from shared.formats.sheets.places import looks_like_point
from shared.formats.sheets.tables import Column, Row, Table
from shared.formats.sheets.words import is_blank, joined, keys, says, words
from shared.formats.text import quote

PLACES: tuple[str, ...] = ("latitude", "longitude", "coordinates", "lon_lat")
PLACES += tuple(f"pickup_{what}" for what in PLACES)
# Of several such columns, all are read, or the first. For any other meaning, two are refused.
_JOINED = ("address", "pickup_address", "skills")
_FIRST = ("id", "name", "pickup_name", "type")
_TYPES = f"{known.DEPOT}, {known.PICKUP}, {known.DELIVERY}, p"
_CLOCK = re.compile(
    r"\d{1,2}([:.h]\d\d|\s*(h|[ap]\.?m\.?|uhr)$)(?!\d)|\d{1,4}[-/.]\d+[-/.]\d+ ", re.I
)


def choose(table: Table, dimensions: set[str], warnings: list[str]) -> None:
    """Fill `table.chosen`. `dimensions` are loads that the orders and the fleet both name."""
    groups: dict[tuple[str, int, str], list[Column]] = {}
    unread: list[Column] = []
    for column in table.columns:
        column = replace(column, meaning=_by_content(table, column, dimensions))
        meaning = column.meaning
        if not meaning.what:
            unread.append(column)
        elif meaning.what != IGNORED:
            repeats = meaning.what.endswith(("window", "ready", "due")) or "break" in meaning.what
            number = meaning.number if repeats else 1
            groups.setdefault((meaning.what, number, meaning.dimension), []).append(column)
    for (what, _, _), rivals in groups.items():
        rivals = [column for column in rivals if _has_values(table, column)] or rivals[:1]
        rank = min(column.meaning.rank for column in rivals)
        best = [column for column in rivals if column.meaning.rank == rank]
        if what not in _JOINED:
            if len(best) > 1 and what not in _FIRST:
                cause = f"it means the same as column {best[0]}: remove one, or give --columns"
                raise table.error(best[1], f"{cause} {quote(f'{best[1].header}=ignore')}")
            best = best[:1]
        table.chosen.setdefault(what, []).extend(best)
        unread += [column for column in rivals if column not in best]
    unread = sorted((c for c in unread if _has_values(table, c)), key=lambda c: c.index)
    for column in unread:
        _refuse_near_miss(table, column)
    names = [quote(c.header) if c.header else letters(c.index) for c in unread]
    if names := names + _beyond_header(table):
        noun = "column is" if len(names) == 1 else "columns are"
        warnings.append(f"{table.grid.place()}: {len(names)} {noun} not used: {some(names, 30)}")


def _has_values(table: Table, column: Column) -> bool:
    return next(table.values(column), None) is not None


def _by_content(table: Table, column: Column, dimensions: set[str]) -> Meaning:
    """Some headers mean several things, and the cells tell which."""
    meaning, what = column.meaning, column.meaning.what
    if not what and meaning.dimension in dimensions:
        return replace(meaning, what="load")
    if meaning.rank < 0 or not what:
        return meaning
    values = [cell for cell in table.values(column) if not isinstance(cell, Broken)]
    has_digits = any(re.search(r"\d", text_of(cell)) for cell in values)
    if not values:
        return meaning
    if table.kind == "vehicles":
        if what in ("start", "end") and all(map(_is_clock, values)):
            return replace(meaning, what=f"shift_{what}")
        if what == "end" and all(says(v, f"{known.YES}, {known.NO}") for v in values):
            return replace(meaning, what="returns")
        return (
            Meaning()
            if what in ("shift", "date")
            and not has_digits
            and (what == "date" or says(column.header, "service, work, available"))
            else meaning
        )
    if what.endswith("name") and looks_like_point(values[0]):
        return Meaning(what.replace("name", "coordinates"), rank=1)
    if what == "date" and says(column.header, "due date") and all(map(_is_clock, values)):
        return replace(meaning, what="due")
    is_other = (
        (what == "type" and not any(says(cell, _TYPES) for cell in values))
        or (
            what == "is_depot"
            and not all(says(text_of(v), f"{known.YES}, {known.NO}") for v in values)
        )
        or (
            what == "coordinates"
            and says(column.header, "position")
            and not looks_like_point(values[0])
        )
        or (what in ("service", "date") and not has_digits)
        or (what == "load" and says(column.header, "size, charge") and not has_digits)
    )
    if (
        what == "pickup"
        and all(says(cell, f"{known.YES}, {known.NO}") for cell in values)
        and not has_digits
    ):
        return Meaning("is_pickup")
    return Meaning() if is_other else meaning


def _is_clock(cell: Cell) -> bool:
    if isinstance(cell, datetime):
        return (cell.hour, cell.minute) != (0, 0)
    return isinstance(cell, timedelta) or (
        not looks_like_point(cell) and _CLOCK.match(text_of(cell)) is not None
    )


def _refuse_near_miss(table: Table, column: Column) -> None:
    if column.meaning.what or interpret(column.header, table.kind).what:
        return
    if hint := near_miss(column.header, table.kind):
        meant = interpret(hint, table.kind)
        if not any(c.meaning.dimension == meant.dimension for c in table.having(meant.what)):
            ignore = quote(f"{column.header}=ignore")
            raise table.error(
                column, f"did you mean {quote(hint)}? If not, give --columns {ignore}"
            )


def _beyond_header(table: Table) -> list[str]:
    """In a text file, such a cell is the sign of a separator inside a value."""
    width, separator = len(table.columns), table.grid.separator
    longer = [row for row in table.rows if len(row.cells) > width]
    if longer and separator and table.grid.widths.get(table.header_row, 0) < len(longer[0].cells):
        cause = f"it has {len(longer[0].cells)} cells, and the header has {width}"
        raise longer[0].error(None, f"{cause}: put quotes around values with {quote(separator)}")
    used = {n for row in longer for n in range(width, len(row.cells)) if row.cells[n] != ""}
    return [letters(index) for index in sorted(used)]


def drop_other_rows(table: Table, warnings: list[str]) -> None:
    """Leave out totals, remarks and the unused rows of a template. A row with a place stays."""
    places = table.having(*PLACES, "start", "start_latitude")
    read = [column for columns in table.chosen.values() for column in columns]
    kept: list[Row] = []
    dropped = []
    for row in table.rows:
        if all(is_blank(row.cell(column)) for column in read):
            continue
        is_last = row is table.rows[-1]
        has_place = any(_is_value(row.cell(column)) for column in places)
        if has_place or not _is_other(row, read, kept[-1].number if kept else 0, is_last):
            kept.append(row)
        else:
            dropped.append(str(row.number))
    table.rows = kept
    place = table.grid.place()
    if dropped:
        warnings.append(f"{place}: left out as totals, remarks or unused: row {some(dropped)}")
    if hidden := [str(row.number) for row in kept if row.number in table.grid.hidden_rows]:
        warnings.append(f"{place}: hidden rows are planned like the others: row {some(hidden)}")


def _is_value(cell: Cell) -> bool:
    return not (is_blank(cell) or isinstance(cell, Broken) or _is_total(cell))


def _is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and joined(words(cell)[:1]) in keys(known.TOTALS)


def _is_other(row: Row, read: list[Column], previous: int, is_last: bool) -> bool:
    table = row.table
    filled = [cell for cell in row.cells if cell != ""]
    used = [c for c in read if not is_blank(row.cell(c)) and not isinstance(row.cell(c), Broken)]
    meanings = {column.meaning.what for column in used}
    # A customer may be called Total, but then the row says more than sums do.
    sums = {"load", "pickup", "service", "count", "fixed_cost"}
    labels = [c for c in used if c.meaning.what not in sums and not _is_total(row.cell(c))]
    if any(map(_is_total, filled)) and (_is_total(filled[0]) or not labels):
        return len(labels) < 2 and not any(c.meaning.what == "address" for c in labels)
    if len(filled) == 1 and isinstance(text := filled[0], str):
        is_apart = previous > 0 and row.number > previous + 1 and len(text.split()) > 1
        is_prose = len(text.split()) > 2 and not meanings & {"name", "address"}
        if is_apart or is_prose or text.startswith("#") or row.number in table.grid.banners:
            return True
    if table.kind == "vehicles":
        return is_last and previous > 0 and bool(table.having("id", "name")) and meanings <= sums
    if meanings <= sums:
        return is_last or all(text_of(row.cell(column)) == "0" for column in used)
    return meanings == {"id"} and len(filled) == 1 and isinstance(filled[0], Number)
