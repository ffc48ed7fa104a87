"""Mistakes in planning, each with the words that name its cause; and rarer inputs."""

import datetime
from pathlib import Path

import pandas as pd
import pytest
from feeds import both_ways, town_with_jobs, write_feed

from kcsp_gt import transit


@pytest.fixture
def city():
    return town_with_jobs()


@pytest.fixture
def feed():
    return write_feed({"A": both_ways(200)})


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda city, _: transit.compare(city), "at least one line"),
        (lambda city, _: transit.compare(city, 3), "a route is a Line"),
        (lambda city, _: transit.coverage(city, []), "must be a GTFS feed"),
        (lambda city, feed: transit.coverage(city, feed, date="Monday"), "date"),
        (lambda city, _: transit.plan(city, avoid=[3]), "list of street names"),
        (lambda city, _: transit.plan(city, via="Main Street"), "via must be a list"),
        (lambda city, _: transit.plan(city, buses=2, layover=10), "layover"),
        (lambda city, _: transit.sweep(city, walks=[], max_lengths=[900]), "empty"),
        (lambda *_: transit.write_gtfs([], "a.zip"), "must be a Line"),
        (lambda *_: transit.load_city("town.osm", people_layer="a"), "give people"),
        (
            lambda *_: transit.load_city("town.osm", also={"pos": "people.csv"}),
            "name of a count",
        ),
        (lambda *_: transit.load_city(["town.osm", "town.osm"]), "streets must be"),
    ],
)
def test_the_cause_is_named(city, feed, call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call(city, feed)


def test_a_moment_stands_for_its_day(city, feed):
    days = datetime.datetime(2025, 1, 6, 8), "2025-01-06"
    moment, day = (transit.coverage(city, feed, date=x).served for x in days)
    assert moment == day > 0


def test_a_map_of_coverage_states_its_standard(city, feed):
    today = transit.coverage(city, feed, 300)
    transit.draw(today, "a.html", tiles=True)
    page = Path("a.html").read_text()
    assert "a walk of 300 m" in page
    assert "tile.openstreetmap.org" in page


@pytest.mark.usefixtures("city")
def test_people_in_a_frame_and_in_a_workbook():
    frame = pd.read_csv("people.csv")
    frame.to_excel("people.xlsx", index=False)
    cities = (
        transit.load_city("town.osm", x) for x in ("people.csv", frame, "people.xlsx")
    )
    plain, *others = (city.vp.population.a.tolist() for city in cities)
    assert sum(plain) > 0
    assert others == [plain, plain]
