"""A small town with jobs, and feeds for it."""

from pathlib import Path

import numpy as np
from towns import MAIN, degrees, grid, walking_distance, write_osm

from kcsp_gt import transit

SIDE = range(0, 1201, 200)


def town_with_jobs():
    def street(a, b):
        return MAIN | {"name": f"Row {(a - 1) // 7}" if b == a + 1 else f"Lane {a % 7}"}

    rows = [
        "{},{},{},{}".format(*degrees(x, y), 10 + x // 100, y)
        for x in SIDE
        for y in SIDE
    ]
    Path("people.csv").write_text("\n".join(["lon,lat,population,jobs", *rows]))
    return transit.load_city(
        write_osm(*grid(7, tags=street)), "people.csv", also="jobs"
    )


def write_feed(routes, name="feed", **more):
    """Each route is a list of trips, and each trip a service and some places."""
    tables = {
        "routes": ["route_id,route_type"],
        "trips": ["route_id,trip_id,service_id"],
        "stops": ["stop_id,stop_lon,stop_lat"],
        "stop_times": ["trip_id,stop_id,stop_sequence"],
        "calendar": [
            "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,"
            "start_date,end_date",
            "week,1,1,1,1,1,0,0,20250101,20251231",
            "end,0,0,0,0,0,1,1,20250101,20251231",
            "old,1,1,1,1,1,1,1,20190101,20191231",
        ],
    }
    for route, trips in routes.items():
        tables["routes"].append(f"{route},3")
        for number, (service, places) in enumerate(trips):
            tables["trips"].append(f"{route},{route}{number},{service}")
            for n, place in enumerate(places):
                stop = f"{route}{number}-{n}"
                tables["stops"].append("{},{},{}".format(stop, *degrees(*place)))
                tables["stop_times"].append(f"{route}{number},{stop},{n}")
    Path(name).mkdir()
    for table, rows in (tables | more).items():
        Path(name, f"{table}.txt").write_text("\n".join(rows))
    return name


def both_ways(y, service="week"):
    places = [(x, y) for x in SIDE[::2]]
    return [(service, places), (service, places[::-1])]


def near(city, places, walk=300):
    points = city.vp.pos.get_2d_array([0, 1]).T
    stops = [np.hypot(*(points - degrees(*place)).T).argmin() for place in places]
    return walking_distance(city, stops, walk)
