"""What a longer walk buys, beside what a longer route buys.

The paper's closing claim is that, where people will walk farther, a direct route can
serve more of them than a winding one. Here are both, on a made-up town.
"""

from pathlib import Path

import kcsp_gt as kcsp

town = kcsp.generators.town(4000, seed=3)
model = {
    "source": 1208,
    "target": 2825,
    "weights": "length",
    "reach_weights": "length",
    "demand": "population",
    "closed": True,
}
detours = [0, 0.05, 0.1, 0.2, 0.3]
sweeps = {
    f"walk of {walk} m": kcsp.sweep_detour(town, detours, walk, **model)
    for walk in (800, 600, 400)
}

direct = sweeps["walk of 400 m"][0]
print(f"The direct route has {direct.centrality:,} people within 400 m.")
for change, result in [
    ("A walk of 600 m", sweeps["walk of 600 m"][0]),
    ("A walk of 800 m", sweeps["walk of 800 m"][0]),
    ("A route 20% longer", sweeps["walk of 400 m"][detours.index(0.2)]),
]:
    print(f"{change} adds {result.centrality / direct.centrality - 1:.0%}.")

Path("output").mkdir(exist_ok=True)
kcsp.plots.coverage_by_length(sweeps, "output/walk-or-detour.png")
print("The plot is output/walk-or-detour.png.")
