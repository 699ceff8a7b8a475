"""Print a made-up delivery day as a VRPLIB file: a city, its suburbs and one depot.

python examples/make_city.py [STOPS [SEED]] > city.vrp
"""

import argparse
from random import Random

# Times are minutes from the start of the shift, and a unit of distance is a minute's drive.
SHIFT = 540
SERVICE = 6
WINDOW = 120
CAPACITY = 240
# Each district's centre, its spread, and its share of the stops.
DISTRICTS = [
    (0, 0, 11, 5),
    (-32, 20, 6, 2),
    (30, 24, 7, 2),
    (34, -20, 5, 1),
    (-22, -28, 7, 2),
    (0, 0, 26, 3),
]
EDGE = 55


def make_city(stops: int, seed: int) -> str:
    """One customer in five wants a two-hour window, and the others take any time."""
    random = Random(seed)
    places, demands, windows = [(6.0, -9.0)], [0], [(0, SHIFT)]
    while len(places) <= stops:
        [(x, y, spread, _)] = random.choices(DISTRICTS, [district[3] for district in DISTRICTS])
        place = round(random.gauss(x, spread), 2), round(random.gauss(y, spread), 2)
        if max(map(abs, place)) > EDGE:
            continue
        opens = 60 * random.randrange(7)
        places.append(place)
        demands.append(random.randint(1, 12))
        windows.append((opens, opens + WINDOW) if random.random() < 0.2 else (0, SHIFT))
    lines = [
        f"NAME : city-{stops}",
        "COMMENT : made up by examples/make_city.py",
        "TYPE : VRPTW",
        f"DIMENSION : {stops + 1}",
        f"VEHICLES : {stops // 20 + 3}",
        f"CAPACITY : {CAPACITY}",
        f"SERVICE_TIME : {SERVICE}",
        "EDGE_WEIGHT_TYPE : EUC_2D",
        "NODE_COORD_SECTION",
        *(f"{node} {x} {y}" for node, (x, y) in enumerate(places, 1)),
        "DEMAND_SECTION",
        *(f"{node} {demand}" for node, demand in enumerate(demands, 1)),
        "TIME_WINDOW_SECTION",
        *(f"{node} {ready} {due}" for node, (ready, due) in enumerate(windows, 1)),
        "DEPOT_SECTION",
        "1",
        "-1",
        "EOF",
    ]
    return "\n".join(lines)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Print a made-up delivery day as a VRPLIB file.")
    parser.add_argument("stops", type=int, nargs="?", default=1000)
    parser.add_argument("seed", type=int, nargs="?", default=1)
    args = parser.parse_args()
    print(make_city(args.stops, args.seed))
