"""Planning for other counts, for a fleet or in a sweep, and what is handed over."""

import json
import pickle
import zipfile
from pathlib import Path

import geopandas
import pytest
from feeds import both_ways, near, town_with_jobs, write_feed

from kcsp_gt import transit

pytestmark = pytest.mark.filterwarnings("error::kcsp_gt.DataWarning")


@pytest.fixture
def city():
    return town_with_jobs()


def test_planning_for_jobs_beside_todays_service(city):
    feed = write_feed({"A": both_ways(1200)})
    (line,) = transit.plan(city, demand="jobs", existing=feed)
    line = pickle.loads(pickle.dumps(line))
    before = transit.compare(city, feed)[0]["jobs"] / city.vp.jobs.a.sum()
    after = before + line.added / city.vp.jobs.a.sum()
    assert f"jobs served: {before:.1%} before, {after:.1%} after" in str(line)
    assert "people" not in str(line)
    assert transit.plan(city, demand=city.vp.jobs, existing=feed)[0].added == line.added
    transit.draw(line, "a.html", tiles=False)
    page = Path("a.html").read_text()
    assert "openstreetmap.org" not in page
    assert all(
        x in page for x in ("unserved jobs", "s routes", "imageOverlay", "rotate(")
    )


def test_a_fleet_sets_the_length(city):
    (line,) = transit.plan(city, buses=2, headway=3, speed=20, layover=0.25)
    assert 600 < max(trip.length for trip in line.trips) <= 800
    assert "needs 2 buses to run every 3 min" in str(line)
    for options in (
        {"buses": 2, "max_length": 900},
        {"max_length": 0, "stop_spacing": 0},
    ):
        with pytest.raises(ValueError, match="max_length"):
            transit.plan(city, **options)


def test_a_sweep_measures_todays_service_with_each_rows_walk(city):
    feed = write_feed({"A": both_ways(0)})
    lines = transit.sweep(city, [200, 400], [600, 1200], existing=feed)
    pairs = [(row["walk"], row["max_length"]) for row in lines.table]
    assert pairs == [(200, 600), (200, 1200), (400, 600), (400, 1200)]
    for line, row in zip(lines, lines.table, strict=True):
        today = near(city, both_ways(0)[0][1], row["walk"])
        new = set(line._catchment) - today
        assert row["covered"] == city.vp.population.a[list(new | today)].sum()
        assert row["added"] == city.vp.population.a[list(new)].sum()
    transit.draw(lines, "sweep.svg")
    assert f"{lines[3].added:,}" in Path("sweep.svg").read_text()


def test_what_is_handed_over(city):
    (line,) = transit.plan(city)
    frame = geopandas.GeoDataFrame.from_features(
        json.loads(json.dumps(line.__geo_interface__))
    )
    stops, (area,) = (
        frame[frame.role == "stop"],
        frame[frame.role == "catchment"].geometry,
    )
    assert stops.name.is_unique
    assert stops.name.str.contains(" / ").all()
    assert stops.groupby("direction").served.sum().tolist() == [line.served] * 2
    assert area.is_valid
    assert stops.within(area).all()
    transit.write_gtfs(line, "a.zip", feed_lang="pt-BR", timezone="US/Eastern")
    with zipfile.ZipFile("a.zip") as feed:
        assert b",pt-BR," in feed.read("feed_info.txt")
        first, *_, last = stops[stops.direction == 0].name
        assert f"{first} - {last}".encode() in feed.read("routes.txt")
