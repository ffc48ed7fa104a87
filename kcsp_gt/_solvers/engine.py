"""The engine: it chooses a strategy once, and runs its stages for each question."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from .._core.arrays import Array, Gains, Objective, Task, ends_among
from .._core.errors import warn
from .._core.lanewise import LANES
from .._problem.problem import Problem
from .._runtime.run import OutOfTime, Run
from .._runtime.workers import start_workers
from .coverage.gains import bound_by_length, build_gains
from .exact.batch import UNLIMITED
from .exact.search import Search, Stage
from .exact.sources import ENTRIES_RECALLED, Method
from .exact.stage import ExactSearch
from .exact.state import Answer, SearchState
from .grids.prices import EarlyBound, Pricing
from .grids.umbrellas import ByLayers, Umbrellas, meeting_share
from .hierarchy.build import contraction_allowance
from .hierarchy.stage import Shrinking
from .hubs.landmarks import place_landmarks
from .hubs.stage import Branching
from .hubs.thinning import Thinning
from .layout import Layout
from .screen.openings import Openings
from .screen.stage import Rescreening, Screening

#: Branching takes some milliseconds to set up, in which the screen follows this many
#: arcs for one source or another.
_BRANCHING_SETUP = 2**25
#: Branching costs as much as this many searches of the graph, even where it goes well.
_FEWEST_SEARCHES = 200
#: Where branching can take over, a hierarchy gets this share of its usual allowance.
_BESIDE_BRANCHING = 1 / 4
#: Shares of the vertices at which shortest paths meet. Above the first, a search by
#: layers pays where a hierarchy gives up; above the second, also on a small graph; and
#: above the third, a hierarchy would fill in.
_OFTEN, _MOSTLY, _NEARLY_ALWAYS = 0.3, 0.5, 0.65
#: A hierarchy's search takes as long as the lanes do for so many sources times arcs.
_SCREEN_PER_LIMIT = 2**28
_TINY = 128  # vertices


class Strategy(NamedTuple):
    """How the engine goes about one call's questions."""

    stages: list[Stage]  # in order; the last leaves no survivor
    widen_balls: bool = False  # see build_balls


def choose_strategy(layout: Layout, pruning: str) -> Strategy:
    """Choose from the graph's size, degrees and ties, and its number of sources."""
    sources, arcs = len(layout.sources), len(layout.route.head)
    stages: list[Stage] = [Openings()]
    is_long = sources >= _FEWEST_SEARCHES and sources * arcs >= _BRANCHING_SETUP
    allowance = contraction_allowance(layout.route, sources)
    # The paper's experiment searches every source. So does a tiny graph, for which the
    # other stages would save less time than they take to compile.
    if pruning != "dominance" or layout.size <= _TINY:
        return Strategy([ExactSearch()], widen_balls=layout.reach_has_hubs)
    meetings = 0 if layout.has_hubs else meeting_share(layout.route)
    if meetings > (_OFTEN if allowance else _MOSTLY):
        if meetings <= _NEARLY_ALWAYS:
            stages.append(Shrinking(allowance, EarlyBound()))
        stages += [ByLayers(), Pricing(), Screening(), Umbrellas(), ExactSearch()]
        return Strategy(stages, layout.reach_has_hubs)
    if not layout.has_hubs or (layout.route.weighted and not is_long):
        stages.append(Shrinking(allowance, EarlyBound()))
    elif layout.route.weighted:
        # Branching suits lengths that are alike, and the hierarchy those that are not.
        shrinking = Shrinking(allowance * _BESIDE_BRANCHING)
        stages += [Thinning(), Branching(is_patient=False), shrinking, Branching()]
    elif is_long:  # in hops, hubs would make a hierarchy fill in
        stages.append(Branching())
    return Strategy([*stages, Screening(), ExactSearch()], layout.reach_has_hubs)


class Request(NamedTuple):
    """Which of the best paths are wanted."""

    wanted: int = 1  # how many; with 0, last_stage keeps what it needs
    at_least: int = 0  # the demand that they have to cover
    min_length: float = 0.0
    sources: Array | None = None  # those of the layout that can meet min_length
    suffix: int = UNLIMITED  # how many last vertices pruning="suffix" compares
    on_improvement: Callable[[int], None] = lambda demand: None
    last_stage: Stage | None = None  # in place of the strategy's own


class Engine:
    """Answers any number of questions about one problem's graph."""

    def __init__(self, problem: Problem, run: Run) -> None:
        self.problem, self.run = problem, run
        self.layout = layout = Layout(problem)
        run.budget.hold(layout.route, "the graph", "use a smaller graph")
        self.pool, self.workers = start_workers(layout.route, run)
        self.strategy = choose_strategy(layout, problem.pruning)
        self._gains: Gains | None = None

    def forget_gains(self) -> None:
        """Take note that the next question has another objective."""
        self._gains = None

    def expect_falling_limits(self, count: float) -> None:
        """Prepare for so many questions that differ only in an ever lower max_length.

        One screen then serves them all, which beats a hierarchy except on large graphs.
        """
        route, stages = self.layout.route, self.strategy.stages
        work = (
            len(self.layout.sources)
            * len(route.head)
            * (LANES if route.weighted else 1)
        )
        if work <= _SCREEN_PER_LIMIT * min(count, 32):
            kept = (x for x in stages if not isinstance(x, Shrinking | Pricing))
            stages = [Rescreening() if isinstance(x, Screening) else x for x in kept]
            self.strategy = self.strategy._replace(stages=stages)

    def maximise(self, objective: Objective, request: Request) -> Answer:
        """Find the best paths. The gains are kept until forget_gains."""
        layout, run, task, finished = self.layout, self.run, None, False
        state = SearchState(
            objective, request.at_least, request.on_improvement, request.wanted
        )
        with suppress(OutOfTime):
            gains = self._gains = self._gains or build_gains(
                layout.route, objective, self.pool, run, directed=layout.directed
            )
            ends = ends_among(layout.targets, layout.size, layout.max_length)
            task = Task(objective, gains, ends._replace(min_length=request.min_length))
            sources = layout.sources if request.sources is None else request.sources
            state.begin(task, sources, layout.max_hops)
            self._run_stages(task, state, request)
            finished = True
        if (
            task
            and not finished
            and min(state.bounds.max(), state.cap) == objective.total
        ):
            # No stage has bounded the paths yet, so their length will have to.
            landmarks = place_landmarks(layout.route, directed=layout.directed)
            longest = min(landmarks.longest(layout.route), layout.max_length)
            state.lower(slice(None), bound_by_length(layout.route, gains, longest))
        return state.answer(finished)

    def _method(self, suffix: int) -> Method:
        pruning = self.problem.pruning
        if pruning == "suffix":
            return Method(pruning, suffix)
        if pruning == "dominance" and not self.problem.suffix_lemma_holds:
            return Method(pruning, ENTRIES_RECALLED)
        return Method(pruning, UNLIMITED)

    def _run_stages(self, task: Task, state: SearchState, request: Request) -> None:
        """Run them in order, and do without any that lacks memory, but the last."""
        method = self._method(request.suffix)._replace(wanted=request.wanted)
        # Nothing else may refer to the search or its pool, which _without has to free.
        about = self.layout, self.layout.route, task, method, state
        search = Search(*about, self.pool, self.workers, self.run)
        waiting = list(self.strategy.stages)
        while len(waiting) > 1:
            try:
                search = waiting[0].narrow(search)
            except MemoryError:
                search = self._without(waiting[0], search)
            del waiting[0]  # a stage that was dropped takes its arrays along
        (request.last_stage or waiting[0]).narrow(search)

    def _without(self, stage: Stage, search: Search) -> Search:
        """Drop a stage for good, along with the arrays that the threads made for it."""
        self.run.check()
        warn(
            f"memory_limit leaves no room for {stage.name}, so a slower method takes "
            "over; the answer is as exact"
        )
        stages = [other for other in self.strategy.stages if other is not stage]
        self.strategy = self.strategy._replace(stages=stages)
        pool, workers = start_workers(search.route, self.run)
        if search.route is self.layout.route:
            self.pool, self.workers = pool, workers
        return replace(search, pool=pool, workers=workers)
