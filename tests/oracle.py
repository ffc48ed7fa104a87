"""Brute force in exact arithmetic. It shares no code with the package.

It lists every shortest path and scores each with sets. Floats are read as the
simplest nearby fraction, so 0.1 + 0.2 equals 0.3 and three thirds equal one.
"""

from fractions import Fraction
from itertools import pairwise
from math import ceil, inf


def exact(number):
    if number == inf or number == int(number):
        return number if number == inf else int(number)
    return Fraction(float(number)).limit_denominator(10**6)


def arcs_of(g, weights):
    """Return {u: {v: the lightest length}}."""
    arcs = {int(v): {} for v in g.vertices()}
    for u in g.vertices():
        for e in u.out_edges():
            v, length = int(e.target()), 1 if weights is None else exact(weights[e])
            if v != int(u):
                arcs[int(u)][v] = min(length, arcs[int(u)].get(v, inf))
    return arcs


def costs_from(arcs, source):
    """Return {v: (the least length, the fewest zero-length arcs at that length)}."""
    costs, changed = {source: (0, 0)}, [source]
    for u in changed:
        for v, length in arcs.get(u, {}).items():
            cost = (costs[u][0] + length, costs[u][1] + (length == 0))
            if cost < costs.get(v, (inf, 0)):
                costs[v] = cost
                changed.append(v)
    return costs


class Oracle:
    def __init__(self, g, **options):
        self.options = options
        self.arcs = arcs_of(g, options.get("weights"))
        reach = arcs_of(options.get("reach_graph", g), options.get("reach_weights"))
        self.vertices = set(self.arcs) | set(reach)
        demand = options.get("demand")
        self.demand = {
            v: 1 if demand is None else exact(demand.a[v]) for v in self.vertices
        }
        self.reach = {u: costs_from(reach, u) for u in self.arcs}
        self._balls = {}

    def paths(self):
        """List every allowed shortest path."""
        targets = set(self.options.get("target", self.arcs))
        limit, found = exact(self.options.get("max_length", inf)), []
        for source in set(self.options.get("source", self.arcs)):
            costs, partial = costs_from(self.arcs, source), [(source,)]
            for path in partial:
                length, zeros = costs[path[-1]]
                if length > limit:
                    continue
                if path[-1] in targets:
                    found.append(path)
                for v, step in self.arcs[path[-1]].items():
                    if costs[v] == (length + step, zeros + (step == 0)):
                        partial.append((*path, v))
        return list(filter(self.obeys, found))

    def obeys(self, path):
        via, avoid = (set(self.options.get(name, ())) for name in ("via", "avoid"))
        return via <= set(path) and not avoid & set(path)

    def detours(self, detour, legs):
        """List every path that visits no vertex twice and is few enough legs."""
        (source,), (target,) = self.options["source"], self.options["target"]
        costs = {u: costs_from(self.arcs, u) for u in self.arcs}
        if target not in costs[source]:
            return []
        limit = inf if detour == inf else (1 + exact(detour)) * costs[source][target][0]
        limit = min(limit, exact(self.options.get("max_length", inf)))

        # With each path go its costs so far, and the fewest legs of each beginning.
        found, partial = [], [((source,), [(0, 0)], [0])]
        for path, spent, fewest in partial:
            length, zeros = spent[-1]
            if length + costs[path[-1]].get(target, (inf,))[0] > min(limit, 10**30):
                continue
            if path[-1] == target:
                found.append(path)
                continue
            for v, step in self.arcs[path[-1]].items():
                cost = length + step, zeros + (step == 0)
                needed = [
                    count + 1
                    for u, (x, z), count in zip(path, spent, fewest, strict=True)
                    if costs[u][v] == (cost[0] - x, cost[1] - z)
                ]
                if v not in path and min(needed, default=inf) <= legs:
                    partial.append(((*path, v), [*spent, cost], [*fewest, min(needed)]))
        return list(filter(self.obeys, found))

    def length(self, path):
        return sum(self.arcs[u][v] for u, v in pairwise(path))

    def distance(self, path, v):
        stations = self.stations(path)
        return min((self.reach[u].get(v, (inf,))[0] for u in stations), default=inf)

    def stations(self, path):
        return [u for u in path if u in self.options.get("stations", path)]

    def eccentricity(self, path):
        return max(self.distance(path, v) for v in self.vertices)

    def covered(self, path, k):
        if k not in self._balls:
            radius = exact(k)
            self._balls[k] = {
                u: {v for v, cost in costs.items() if cost[0] <= radius}
                for u, costs in self.reach.items()
            }
        return set().union(*(self._balls[k][u] for u in self.stations(path)))

    def centrality(self, path, k):
        counted = self.covered(path, k) - set(
            () if self.options.get("closed") else self.stations(path)
        )
        if "decay" not in self.options:
            return sum(self.demand[v] for v in counted)
        return sum(self.demand[v] * self.share(path, k, v) for v in counted)

    def share(self, path, k, v):
        """Return the share of the band that a covered vertex is in."""
        shares, distance = self.options["decay"], self.distance(path, v)
        band = ceil(Fraction(distance) * len(shares) / exact(k)) if distance else 1
        return exact(shares[band - 1])

    def best(self, paths, k):
        """Return the optimal (centrality, hops)."""
        centrality, fewest = max(
            (self.centrality(path, k), -len(path)) for path in paths
        )
        return centrality, -fewest - 1
