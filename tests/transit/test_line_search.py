"""The search for a line: against an enumeration, and with via points and limits."""

import os
import random
import signal
import time
from itertools import combinations, pairwise, product

import geopandas
import networkx
import numpy as np
import pytest
from lines import even_town, random_town
from towns import (
    MAIN,
    assert_is_sound,
    degrees,
    grid,
    walking_distance,
    write_osm,
    write_people,
)

from kcsp_gt import NoPathError, transit
from kcsp_gt._runtime.progress import Progress


def best_by_enumeration(city, walk, max_length, detour):
    """Try every pair of simple trips whose ends meet, with a stop at every vertex."""
    streets = networkx.DiGraph()
    for u, v, length, bus in city.iter_edges([city.ep.length, city.ep.bus]):
        if bus:
            streets.add_edge(int(u), int(v), weight=length)
    apart = dict(networkx.all_pairs_dijkstra_path_length(streets.to_undirected()))
    ball = {v: walking_distance(city, [v], walk) for v in streets}

    def catchments(path, length, end, limit):
        if path[-1] == end:
            yield frozenset().union(*(ball[v] for v in path))
            return
        for v, edge in streets[path[-1]].items():
            if v not in path and length + edge["weight"] + apart[v][end] <= limit:
                yield from catchments([*path, v], length + edge["weight"], end, limit)

    best, people = 0, city.vp.population.a
    for a, b in combinations(streets, 2):
        limit = min(max_length, (1 + detour) * apart[a][b] + 1e-6)
        both = (set(catchments([u], 0, v, limit)) for u, v in ((a, b), (b, a)))
        for out, back in product(*both):
            best = max(best, people[list(out & back)].sum())
    return best


def share_of_the_best(seed):
    rng = random.Random(seed)
    kinds = [MAIN] * 8 + [MAIN | {"oneway": way} for way in ("yes", "-1")]
    nodes, ways = grid(4, 90, lambda *_: rng.choice(kinds))
    people = write_people({at: rng.randint(1, 99) for at in nodes.values()})
    city = transit.load_city(write_osm(nodes, ways), people)
    rules = {
        "walk": rng.choice([10, 100]),
        "max_length": rng.choice([370, 550, 730]),
        "detour": rng.choice([0.01, 0.45]),
    }
    (line,) = transit.plan(city, stop_spacing=0, **rules)
    assert_is_sound(line, city, rules["walk"], rules["max_length"], 0)
    best = best_by_enumeration(city, **rules)
    # The trips may end apart, which the enumeration does not try.
    out, back = line.trips
    if list(out.path[[0, -1]]) == list(back.path[[-1, 0]]):
        assert line.served <= best
    return line.served / best


def test_the_search_finds_what_an_enumeration_does():
    """It is a heuristic, so it may fall a little short now and then."""
    shares = sorted(map(share_of_the_best, range(12)))
    assert shares[0] >= 0.95
    assert shares[1] >= 1


def test_the_line_is_the_same_whatever_the_threads(monkeypatch):
    monkeypatch.setattr("kcsp_gt._runtime.threads._SIZE_PER_THREAD", 1)
    city = random_town(3)
    one, three = (transit.plan(city, 2, walk=150, threads=n) for n in (1, 3))
    assert [x.__geo_interface__["features"][1:] for x in one] == [
        x.__geo_interface__["features"][1:] for x in three
    ]


def test_ctrl_c_stops_the_search(monkeypatch, request):
    # A job in the background starts with this signal ignored.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, handler))
    add, moves = Progress.add, []

    def interrupt(progress, count):
        if progress.phase == "line":
            moves.append(count)
            os.kill(os.getpid(), signal.SIGINT)
            time.sleep(0.2)
        add(progress, count)

    monkeypatch.setattr(Progress, "add", interrupt)
    with pytest.raises(KeyboardInterrupt):
        transit.plan(even_town(), threads=1)
    assert 0 < len(moves) < 96


@pytest.mark.parametrize("seed", range(4))
def test_both_trips_stop_at_the_via_points_in_order(seed):
    city, rng = even_town(), random.Random(seed)
    via = [degrees(x, rng.choice([200, 400, 600])) for x in (200, 600, 1000)]
    via = via[:: rng.choice([1, -1])]
    (line,) = transit.plan(city, walk=150, via=via)
    assert_is_sound(line, city, 150)
    for trip, points in zip(line.trips, (via, via[::-1]), strict=True):
        stops = np.array([city.vp.pos[v] for v in trip.stops])
        gaps = [np.hypot(*((stops - p) * (78_700, 111_100)).T) for p in points]
        assert all(gap.min() <= 101 for gap in gaps)
        assert all(a.argmin() < b.argmin() for a, b in pairwise(gaps))
        assert trip.detour <= 0.2


def test_an_avoided_street_is_crossed_but_not_followed():
    def tags(a, b):
        return MAIN | {"name": "High Street" if 13 <= a < b <= 18 else "Lane"}

    nodes, ways = grid(tags=tags)
    people = {at: 1000 if 13 <= v <= 18 else 10 for v, at in nodes.items()}
    city = transit.load_city(write_osm(nodes, ways), write_people(people))
    for avoid, is_followed in ((None, True), (["high street"], False)):
        (line,) = transit.plan(city, walk=50, stop_spacing=0, avoid=avoid)
        steps = [step for trip in line.trips for step in pairwise(trip.path)]
        names = {city.ep.name[city.edge(*step)] for step in steps}
        assert ("High Street" in names) == is_followed
        assert line.served > 1000
    with pytest.raises(ValueError, match="'Hihg St'; the closest are 'High Street'"):
        transit.plan(city, avoid=["Hihg St"])


def test_a_via_point_that_buses_cannot_leave_is_refused():
    nodes = {1: (0, 0), 2: (1000, 0), 3: (2000, 0), 4: (1000, 800)}
    file = write_osm(nodes, [((1, 2, 3), MAIN), ((2, 4), MAIN)])
    city = transit.load_city(file, write_people({(0, 0): 5}))
    ends = {"source": degrees(0, 0), "target": degrees(2000, 0)}
    with pytest.raises(NoPathError, match="target cannot be reached from via point 1"):
        transit.plan(city, via=[degrees(1000, 800)], **ends)


def test_the_most_direct_line_is_given_when_none_is_direct_enough():
    nodes = {1: (0, 0), 2: (1000, 0), 3: (1000, 400), 4: (0, 400)}
    file = write_osm(nodes, [((1, 2, 3, 4, 1), MAIN | {"oneway": "yes"})])
    city = transit.load_city(file, write_people({(0, 0): 5}))
    with pytest.warns(UserWarning, match="no legal line was found within a detour"):
        (line,) = transit.plan(city, source=degrees(0, 0), target=degrees(1000, 0))
    assert 0.2 < max(trip.detour for trip in line.trips) <= 0.81


def test_the_summary_counts_buses_and_says_what_is_proven():
    street = write_osm({1: (0, 0), 2: (6000, 0)}, [((1, 2), MAIN)])
    city = transit.load_city(street, write_people({(0, 0): 5, (6000, 0): 5}))
    (line,) = transit.plan(city, source=degrees(0, 0), target=degrees(6000, 0))
    out, _, buses, found, corridor = str(line).splitlines()[1:]
    assert "0% detour" in out
    assert "4 buses to run every 10 min at 20 km/h: the round trip takes 36" in buses
    assert "heuristic" in found
    assert "; proven best" in corridor
    features = geopandas.GeoDataFrame.from_features(line)
    assert list(features[features.role == "trip"].detour) == [0, 0]
