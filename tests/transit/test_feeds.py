"""Today's service, from GTFS as agencies publish it."""

import zipfile
from pathlib import Path

import pytest
from towns import degrees, grid, walking_distance, write_osm, write_people

from kcsp_gt import transit

#: Stops by node: along the south side, back one block north, and round a block.
EAST, WEST, LOOP = [1, 3, 6], [12, 9, 7], [29, 30, 36, 35, 29]


@pytest.fixture
def city():
    nodes, ways = grid()
    people = write_people(dict.fromkeys(nodes.values(), 100))
    return transit.load_city(write_osm(nodes, ways), people)


def tables(directions=("0", "1")):
    trips = {
        "a": ("both", EAST),
        "b": ("both", WEST),
        "c": ("loop", LOOP),
        "d": ("one", [19, 21]),
    }
    stops = ["{1},{0},".format(*degrees(*at)) + str(v) for v, at in grid()[0].items()]
    return {
        "routes.txt": ["route_id", "both", "loop", "one", "idle"],
        "trips.txt": [
            "route_id, trip_id, direction_id",
            *(f"{r},{t},{directions[t == 'b']}" for t, (r, _) in trips.items()),
        ],
        "stops.txt": ["stop_lat,stop_lon,stop_id", *stops, ",,entrance", ""],
        "stop_times.txt": [
            "trip_id,stop_id,stop_sequence,pickup_type,drop_off_type",
            "a,31,1000,1,1",
            *sorted(
                f'{t},"{v}",{5 * n},,'
                for t, (_, vs) in trips.items()
                for n, v in enumerate(vs)
            ),
        ],
    }


def write(tables, folder=""):
    with zipfile.ZipFile("feed.zip", "w") as archive:
        for name, rows in tables.items():
            archive.writestr(folder + name, "\ufeff" + "\r\n".join(rows))
    return "feed.zip"


def unzipped():
    zipfile.ZipFile(write(tables())).extractall("feed")
    return "feed"


def near(city, nodes):
    return walking_distance(city, [list(city.vp.id).index(str(v)) for v in nodes], 250)


@pytest.mark.parametrize(
    "save",
    [
        lambda: write(tables()),
        lambda: write(tables(), "gtfs/"),
        lambda: write(tables(("", ""))),
        lambda: write(tables(("0", "0"))),
        unzipped,
    ],
)
def test_routes_are_scored_in_both_directions(city, save):
    both, loop = near(city, EAST) & near(city, WEST), near(city, LOOP)
    people = [city.vp.population.a[list(found)].sum() for found in (both, loop)]
    assert min(people) > 0
    scores = transit.score_routes(city, save(), walk=250)
    assert scores == {"both": people[0], "loop": people[1], "one": 0, "idle": 0}


def test_existing_service_is_taken_out_of_the_demand(city):
    taken = (
        near(city, EAST) & near(city, WEST) | near(city, LOOP) | near(city, [19, 21])
    )
    (line,) = transit.plan(city, walk=250, existing=[write(tables())])
    out, back = (walking_distance(city, trip.stops, 250) for trip in line.trips)
    assert line.added == city.vp.population.a[list(out & back - taken)].sum()
    assert 0 < line.added < line.served
    transit.write_gtfs(transit.plan(city, walk=5000), "all.zip")
    assert transit.plan(city, walk=5000, existing="all.zip") == []


@pytest.mark.parametrize(
    ("name", "rows", "message"),
    [
        ("stops.txt", None, "stops.txt: it is missing"),
        ("trips.txt", ["route_id,trip"], "no column trip_id"),
        ("routes.txt", ["route_id", "both"], "line 4: routes.txt has no 'loop'"),
        ("stop_times.txt", ["trip_id,stop_id,stop_sequence"], "no trip stops"),
        ("stop_times.txt", ["trip_id,stop_id,stop_sequence", "a,99,1"], "has no '99'"),
        ("stop_times.txt", ["trip_id,stop_id,stop_sequence", "a,1"], "cut short"),
        (
            "stop_times.txt",
            ["trip_id,stop_id,stop_sequence", "a,entrance,1"],
            "no latitude",
        ),
        (
            "stops.txt",
            ["stop_id,stop_lat,stop_lon", *(f"{v},3,45" for v in range(40))],
            "none of its stops",
        ),
    ],
)
def test_broken_feeds(city, name, rows, message):
    broken = {file: x for file, x in (tables() | {name: rows}).items() if x}
    with pytest.raises(ValueError, match=f"^feed.zip.*{message}"):
        transit.plan(city, existing=write(broken))


def test_a_feed_that_is_cut_short_or_too_large(city, monkeypatch):
    Path("cut.zip").write_bytes(Path(write(tables())).read_bytes()[:-50])
    with pytest.raises(ValueError, match="not a whole GTFS zip"):
        transit.score_routes(city, "cut.zip")
    monkeypatch.setattr("kcsp_gt.transit._reading.feed.MAX_TABLE_BYTES", 100)
    with pytest.raises(ValueError, match="larger than the limit"):
        transit.score_routes(city, "feed.zip")
