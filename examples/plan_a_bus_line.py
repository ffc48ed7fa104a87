"""From a town's open data to a bus line that can be driven both ways.

It makes up the town first, with one-way streets, so that there are files to read.
docs/planning.md explains each step.
"""

import csv
from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, SubElement

import kcsp_gt as kcsp
from kcsp_gt import transit

SIDE = 45  # junctions
SIDE_STREET = {"highway": "residential"}


def write_town(folder: Path) -> None:
    """Write a bent grid as OpenStreetMap XML, and its people as a table of points."""
    town = kcsp.generators.town(SIDE**2, seed=3)
    places = [(f"{x / 111_320:.7f}", f"{y / 110_574:.7f}") for x, y in town.vp.pos]
    osm = Element("osm", version="0.6")
    for v, (lon, lat) in enumerate(places):
        SubElement(osm, "node", id=str(v + 1), lon=lon, lat=lat)

    streets = dict.fromkeys(map(tuple, town.get_edges().tolist()), SIDE_STREET)
    for n in range(2, SIDE, 4):
        # All but the outer main roads are one-way, in turn.
        oneway = ("yes" if n % 8 == 2 else "-1") if 8 < n < 36 else "no"
        for name, first, step in (("Street", n * SIDE, 1), ("Avenue", n, SIDE)):
            tags = {"highway": "tertiary", "name": f"{name} {n}", "oneway": oneway}
            along = range(first, first + (SIDE - 1) * step, step)
            streets |= {(v, v + step): tags for v in along}
    for number, (ends, tags) in enumerate(streets.items(), 1):
        way = SubElement(osm, "way", id=str(number))
        way.extend(Element("nd", ref=str(v + 1)) for v in ends)
        way.extend(Element("tag", k=key, v=value) for key, value in tags.items())
    ElementTree(osm).write(folder / "town.osm")

    with (folder / "people.csv").open("w", newline="") as file:
        rows = [(*at, n) for at, n in zip(places, town.vp.population, strict=True)]
        csv.writer(file).writerows([("lon", "lat", "population"), *rows])


folder = Path("output")
folder.mkdir(exist_ok=True)
write_town(folder)

city = transit.load_city(folder / "town.osm", people=folder / "people.csv")
lines = transit.plan(city, 2, walk=400, max_length=4000)
for number, line in enumerate(lines, 1):
    print(f"Line {number} {line}\n")

transit.draw(lines, output=folder / "lines.png")
transit.draw(lines, output=folder / "lines.html")
transit.write_geojson(lines, folder / "lines.geojson")
transit.write_gtfs(
    lines, folder / "lines.zip", headway=12, speed=18, timezone="Etc/UTC"
)
print(f"The maps, the GeoJSON and the GTFS feed are in {folder}/.")
