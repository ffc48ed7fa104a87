"""What the public functions have in common."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from .._core.arrays import TOLERANCE, Array, Balls, by_degree
from .._core.graph_tool import Graph, new_map
from .._core.naming import original_nodes
from .._problem.decay import covered_items
from .._problem.demand import Demand
from .._problem.problem import Problem
from .._result.central_path import CentralPath
from .._runtime.limits import Limits
from .._runtime.run import OutOfTime, Run
from .._solvers.coverage.objective import (
    build_balls,
    new_objective,
    stack_bands,
    with_waypoints,
)
from .._solvers.detours.ellipse import Termini
from .._solvers.detours.search import best_detour
from .._solvers.engine import Engine, Request, Strategy
from .._solvers.exact.layers import longest_from
from .._solvers.exact.state import Answer

Result = TypeVar("Result")


def run_call(
    g: Graph, given: dict[str, Any], work: Callable[["Call"], Result]
) -> Result:
    """Check the graph and the options, then do the work under their limits."""
    run, strategy = Run(Limits.read(given)), given.get("strategy")
    return run.supervise(lambda: work(Call(Problem.read(g, given), run, strategy)))


class Call:
    """One call's problem and engine. No kernel runs until the engine is used."""

    def __init__(
        self, problem: Problem, run: Run, strategy: Strategy | None = None
    ) -> None:
        self.problem, self.run, self._strategy = problem, run, strategy
        #: The answer if time runs out at once. Only via and avoid can leave none.
        self.some_path: Array | None = problem.any_path()
        if not problem.obeys(self.some_path):
            self.some_path = None
        self._balls: dict[float, Balls] = {}

    @cached_property
    def engine(self) -> Engine:
        engine = Engine(self.problem, self.run, self._strategy)
        # Reporting takes about half as long as getting here, so keep that time back.
        self.run.deadline -= min(1.0, (time.monotonic() - self.run.started) / 2)
        return engine

    @cached_property
    def _termini(self) -> Termini:
        return Termini(self.problem, self.engine.layout)

    def allowed_path(self) -> Array:
        """Return some allowed path, even if that takes a search."""
        if self.some_path is None:
            return self.best_path(0, self.problem.demand).path
        return self.some_path

    def long_path(self, source: int) -> Array:
        """Return the longest path from one of the layout's sources, or else another."""
        layout = self.engine.layout
        found = longest_from(layout.route, source, layout.targets, layout.max_length)
        path = layout.callers_path(found)
        return path if len(path) and self.problem.obeys(path) else self.allowed_path()

    def best_path(
        self, k: float, demand: Demand, detour: float = 0.0, **wanted: Any
    ) -> CentralPath:
        """Find the path that covers the most demand; see Request for the rest."""
        return self.results(self.search(k, demand, detour, **wanted), k, demand)[0]

    def search(
        self, k: float, demand: Demand, detour: float = 0.0, **wanted: Any
    ) -> Answer:
        """Ask the engine. While no allowed path is known, the time limit waits."""
        engine, layout = self.engine, self.engine.layout
        suffix = int(min(max(2 * k, 1), layout.size))

        def show(covered: int) -> None:
            self.run.excuse(False)
            self.run.progress.best = demand.from_fixed(covered)

        request = Request(suffix=suffix, on_improvement=show, **wanted)
        self.run.excuse(self.some_path is None and request.wanted > 0)
        answer = Answer([], 0, 0, int(demand.fixed.sum()), finished=False)
        with suppress(OutOfTime):
            balls, closed = self._balls_for(k), self.problem.closed
            objective = new_objective(
                balls, demand.fixed[:, layout.vertex], closed=closed
            )
            objective = with_waypoints(objective, layout.via, layout.avoid)
            if detour:
                answer = best_detour(engine, self._termini, detour, objective, show)
            else:
                answer = engine.maximise(objective, request)
        if answer.paths and not detour:  # it also serves the rest of a sweep
            self.some_path = layout.callers_path(answer.paths[0])
        return answer

    def results(self, answer: Answer, k: float, demand: Demand) -> list[CentralPath]:
        """Report the paths of an answer, or if there was no time for any, some path."""
        paths = [self.engine.layout.callers_path(path) for path in answer.paths]
        if not paths:
            if self.some_path is None:
                raise self.problem.no_path_error()
            paths = [self.some_path]
            if len(self.some_path) == 1:  # a path of one vertex is of little use
                layout = self.engine.layout
                busiest = by_degree(layout.route)
                paths = [self.long_path(busiest[layout.is_source[busiest].argmax()])]
        bound = demand.ceiling(max(answer.unseen, 0))
        results = [self.report(path, k, demand, None) for path in paths]
        return results[: answer.proven] + [
            replace(result, optimal=False, bound=max(bound, result.centrality))
            for result in results[answer.proven :]
        ]

    def _balls_for(self, k: float) -> Balls:
        """Return the balls of all the vertices that the problem's paths can visit."""
        if k not in self._balls:
            self._balls.clear()
            engine, widest = self.engine, self.problem.detour
            reach, radii = engine.layout.reach, self.problem.radii(k)
            on_route = engine.layout.number[self.problem.on_route]
            wanted = self._termini.within(widest) if widest else on_route
            runtime = engine.pool, self.run, engine.strategy.widen_balls
            bands = {r: build_balls(reach, r, wanted, *runtime) for r in set(radii)}
            self._balls[k] = stack_bands([bands[r] for r in radii], self.run)
        return self._balls[k]

    def distance_from(self, vertices: Array) -> Array:
        """Return the reach distance of each of the caller's indices from some."""
        layout = self.engine.layout
        distance = np.full(len(self.problem.on_route), np.inf)
        distance[layout.vertex] = layout.distance_from(vertices, layout.reach)
        return distance

    def covered(self, distance: Array, k: float) -> Array:
        """Return a mask of the items that are within reach, given their distances."""
        tolerance = self.engine.layout.reach.tolerance
        return covered_items(distance, self.problem.radii(k), tolerance)

    def centrality(self, vertices: Array, covered: Array, demand: Demand) -> float:
        """Add up what some vertices cover, but for themselves unless it is closed."""
        counted = covered.copy()
        counted[:, vertices] = self.problem.closed
        return demand.sum(counted)

    def report(
        self, path: Array, k: float, demand: Demand, bound: float | None
    ) -> CentralPath:
        """Score a path from scratch. A bound of None says that it is optimal."""
        problem, g = self.problem, self.problem.g
        rows = problem.route.along(path, len(problem.on_route))
        distance = self.distance_from(path)
        covered = self.covered(distance, k)
        centrality, near = self.centrality(path, covered, demand), covered[-1].copy()
        near[path] = False
        neighbourhood = np.flatnonzero(near)
        nearest = shares = None
        if problem.metric:  # the result does not keep the lengths to work this out from
            radius = distance[neighbourhood].max(initial=0) * (1 + TOLERANCE)
            nearest = problem.reach.nearest(path, len(near), radius)[neighbourhood]
        if problem.decay:
            shares = np.array(problem.decay)[covered[:, neighbourhood].argmax(axis=0)]
        reached = problem.worth[covered[-1]].sum().item()
        return CentralPath(
            path=path,
            neighbourhood=neighbourhood,
            hops=len(rows),
            length=problem.route.total_length(rows),
            k=k,
            centrality=centrality,
            coverage=reached / (problem.worth[problem.vertices].sum().item() or 1),
            optimal=bound is None,
            bound=centrality if bound is None else bound,
            on_path=new_map(g, "v", "bool", True, path),
            in_neighbourhood=new_map(g, "v", "bool", near),
            path_edges=new_map(g, "e", "bool", True, problem.route.index[rows]),
            distance=new_map(g, "v", "double", distance),
            _graph=g,
            _reach_graph=problem.reach_graph,
            _size=len(problem.on_route),
            _demand=problem.worth if problem.has_demand else None,
            _closed=problem.closed,
            _nearest=nearest,
            decay=problem.decay,
            _shares=shares,
            _ids=tuple(original_nodes(g, path)),
        )
