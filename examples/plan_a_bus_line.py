"""From a spreadsheet of streets to the bus line that serves most people.

It makes up a town first, so that there are files to read. docs/planning.md
explains each step.
"""

import csv
from pathlib import Path

import kcsp_gt as kcsp

folder = Path("output")
folder.mkdir(exist_ok=True)

town = kcsp.generators.town(2000, seed=3)
with (folder / "streets.csv").open("w", newline="") as file:
    rows = town.iter_edges([town.ep.length])
    csv.writer(file).writerows([("from", "to", "length"), *rows])
with (folder / "junctions.csv").open("w", newline="") as file:
    rows = [
        (v, 500_000 + x, 5_500_000 + y, town.vp.population[v])
        for v, (x, y) in enumerate(town.vp.pos)
    ]
    csv.writer(file).writerows([("id", "x", "y", "population"), *rows])

g = kcsp.load_network(
    folder / "streets.csv", nodes=folder / "junctions.csv", crs="EPSG:32633"
)
model = {
    "k": 400,
    "weights": g.ep.length,
    "reach_weights": g.ep.length,
    "demand": g.vp.population,
    "closed": True,
}

best = kcsp.central_shortest_path(g, max_length=4000, **model)
print(f"The best line of up to 4 km serves {best.centrality:,} people.")
kcsp.draw(best, output=folder / "line.png")
kcsp.write_geojson(best, folder / "line.geojson")

# Say that today's line takes the shortest way from the west side to the east.
vertex = {name: v for v, name in enumerate(g.vp.id)}
stops = kcsp.central_shortest_path(
    g, source=vertex["990"], target=vertex["1034"], weights=g.ep.length
).path
today = kcsp.evaluate_path(g, stops, **model)
print(f"Today's line of {today.length / 1000:.1f} km serves {today.centrality:,}.")

lines = kcsp.plan_lines(g, 3, max_length=4000, **model)
print("Three lines add", ", ".join(f"{line.centrality:,}" for line in lines))
kcsp.draw(lines, output=folder / "three-lines.png")
print(f"The maps and the GeoJSON are in {folder}/.")
