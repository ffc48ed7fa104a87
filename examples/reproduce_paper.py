"""Print the tables of Phosavanh and Matsypura's paper, and write its figures.

The generated families always run. Give a folder of Urban Streets files, CITY.net
and CITY_edge_info.txt, for the cities as well.
"""

import argparse
import time
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from graph_tool import Graph
from tqdm import tqdm

import kcsp_gt as kcsp
from kcsp_gt import generators, plots

try:
    from graph_tool.structure import extract_largest_component  # graph-tool 3
except ImportError:
    from graph_tool.topology import extract_largest_component

FAMILIES = {
    "Barabasi-Albert": generators.barabasi_albert,
    "Watts-Strogatz (4, 0.1)": partial(generators.watts_strogatz, p=0.1),
    "Watts-Strogatz (4, 0.2)": partial(generators.watts_strogatz, p=0.2),
}

Row = dict[str, Any]


def print_table(title: str, rows: list[Row]) -> None:
    """Print rows that have the same keys, in Markdown."""
    lines = [list(rows[0]), ["---"] * len(rows[0])]
    for row in rows:
        digits = [4 if "seconds" in name else 2 for name in row]
        values = zip(row.values(), digits, strict=True)
        lines.append(
            [f"{x:.{n}f}" if isinstance(x, float) else str(x) for x, n in values]
        )
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    print(f"\n## {title}\n")
    for line in lines:
        print("|", " | ".join(map(str.rjust, line, widths)), "|", flush=True)


def timed(solve: Callable[..., Any], *given: Any, **options: Any) -> tuple[Any, float]:
    """Return a solver's result and its seconds."""
    start = time.perf_counter()
    return solve(*given, progress=False, **options), time.perf_counter() - start


def table_rows(g: Graph, ks: Iterable[int]) -> list[Row]:
    """Measure what the paper's tables give for one graph."""
    summary, rows = kcsp.graph_summary(g), []
    for k in ks:
        best, seconds = timed(kcsp.central_shortest_path, g, k)
        diametral = kcsp.central_diametral_path(g, k, progress=False)
        rows.append(
            {
                "vertices": summary.vertices,
                "edges": summary.edges,
                "diameter": summary.diameter,
                "paths/pair": summary.paths_per_pair,
                "k": k,
                "diam centrality": diametral.centrality,
                "hops": best.hops,
                "centrality": best.centrality,
                "seconds": seconds,
            }
        )
    return rows


def random_families(sizes: list[int], instances: int) -> None:
    """Print the means over random instances of each family."""
    for name, generate in FAMILIES.items():
        table = []
        for size in tqdm(sizes, name, leave=False):
            runs = [
                table_rows(generate(size, seed=i), (1, 2)) for i in range(instances)
            ]
            for rows in zip(*runs, strict=True):
                means = {key: np.mean([row[key] for row in rows]) for key in rows[0]}
                table.append(
                    means | {key: rows[0][key] for key in ("vertices", "edges", "k")}
                )
        print_table(f"{name}, means of {instances}", table)


def pruning_experiment(sides: list[int], instances: int, output: Path) -> None:
    """Time each pruning rule on chains of ever more, and smaller, loops."""
    timings = {k: {"none": [], "suffix": [], "dominance": []} for k in (1, 2)}
    for side in tqdm(sides, "loop chains", leave=False):
        loops = round(250 / (2 * side + 1))
        chains = [generators.loop_chain(loops, side, seed=i) for i in range(instances)]
        paths = np.mean([kcsp.graph_summary(g).paths_per_pair for g in chains])
        for k, rules in timings.items():
            for rule, points in rules.items():
                if rule != "none" or loops <= 11:  # each further loop doubles its time
                    solve = partial(kcsp.central_shortest_path, k=k, pruning=rule)
                    points.append(
                        (paths, np.mean([timed(solve, g)[1] for g in chains]))
                    )
    for k, rules in timings.items():
        plots.pruning_times(rules, output / f"pruning-k{k}.png")


def load_city(file: Path) -> Graph:
    """Read a city, with coordinates if its table of edges is there."""
    g, edges = kcsp.load_network(file), file.with_name(f"{file.stem}_edge_info.txt")
    if edges.exists():  # its columns: edge, u, x, y, v, x, y, metres
        ends = np.loadtxt(edges, ndmin=2)[:, 1:7].reshape(-1, 3)
        point = {f"{v:.0f}": (x, y) for v, x, y in ends}
        g.vp.pos = g.new_vp("vector<double>", vals=[point[v] for v in g.vp.id])
    return g


def urban_streets(files: list[Path], output: Path) -> None:
    """Print the cities' two tables, and draw their maps and curves."""
    table, closeness, sweeps = [], [], {}
    for file in tqdm(files, "cities", leave=False):
        city, g = file.stem, load_city(file)
        table += [{"city": city} | row for row in table_rows(g, range(1, 6))]
        sweeps[city] = kcsp.sweep_k(g, range(1, 10), progress=False)
        plots.map_panel(sweeps[city], output=output / f"maps-{city}.png")

        connected = extract_largest_component(g)
        best, seconds = timed(kcsp.closeness_central_shortest_path, connected)
        row = {"city": city, "vertices": connected.num_vertices()}
        closeness.append(row | {"k": best.k, "hops": best.hops, "seconds": seconds})
    print_table("Urban Streets", table)
    print_table("Exact closeness, on the largest component", closeness)
    plots.length_and_coverage(sweeps, output / "length-and-coverage.png")


def main() -> None:
    """Run every experiment."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cities", nargs="?", type=Path, help="the Urban Streets folder")
    parser.add_argument("--output", type=Path, default="output", help="for the figures")
    parser.add_argument("--quick", action="store_true", help="few, small instances")
    parser.add_argument(
        "--chains", type=int, default=3, help="loop chains per point (the paper: 30)"
    )
    flags = parser.parse_args()
    files = sorted(flags.cities.glob("*.net")) if flags.cities else []
    if flags.cities and not files:
        parser.error(f"there is no CITY.net file in {flags.cities}")
    flags.output.mkdir(parents=True, exist_ok=True)

    # So that no time below includes compiling. Large graphs need one more kernel.
    kcsp.central_shortest_path(generators.town(5000))
    kcsp.central_shortest_path(generators.town(50), pruning="suffix")
    wheels = {k: generators.subdivided_wheel(k) for k in (1, 2)}
    for k, wheel in wheels.items():
        result = kcsp.central_shortest_path(wheel, k)
        plots.map_panel([result], output=flags.output / f"wheel-k{k}.png")
    if flags.quick:
        random_families([100, 200], 2)
        pruning_experiment([41, 24], 1, flags.output)
    else:
        random_families([100, 200, 500, 1000, 2000], 30)
        sides = [41, 31, 24, 20, 17, 15, 13, 12, 11, 10, 9, 8, 7, 6]
        pruning_experiment(sides, flags.chains, flags.output)
    if files:
        urban_streets(files, flags.output)
    print(f"\nThe figures are in {flags.output}/.")


if __name__ == "__main__":
    main()
