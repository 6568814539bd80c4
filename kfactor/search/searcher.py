"""A local search that can be run in parts, and asked for its best graph at any moment."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from kfactor.arrays import NO_EDGES, Edges, Ints, degrees_of
from kfactor.compiled import clock, compiling
from kfactor.graph.neighbours import Neighbours, adjacency, table_edges
from kfactor.graph.spanning import local_order
from kfactor.instances.instance import Instance
from kfactor.instances.space import LINKS, MATRIX, Space, restrict
from kfactor.problem import Problem
from kfactor.search.candidates import Candidates, choose_candidates
from kfactor.search.chain import Chain, empty_chain
from kfactor.search.cycles import search_cycles
from kfactor.search.evolution import Evolution, affordable_size
from kfactor.search.guard import guard_of
from kfactor.search.half_edges import half_edges_of
from kfactor.search.progress import KICKS, ROUNDING, SAVED, WAITING, WORK, fresh_progress, wake_all
from kfactor.search.tour import search_tour, tour_of
from kfactor.settings import Deadline, Settings

_SLICE = 1_000_000  # work between two looks at the clock: some hundredths of a second
_INTERPRETED = 1_000_000  # work that takes the interpreter about as long as compiling would
_HEAT = 0.15  # of a kicked edge's weight: how much heavier a kick may at first leave the graph
_PAIRS = 300_000  # candidates beyond the degrees, over all vertices
_TOUR_PARTNERS = 8  # nearest candidates per vertex, as is usual for Lin–Kernighan
_TOUR_CHAINS = (5, 3, 2), 25  # the breadth of the first levels, and the depth
_CYCLE_CHAINS = (1, 5, 2), 12  # shorter, since each step must be tested for connectivity
_FIRST_CHAINS = (
    (1, 2),
    4,
)  # on a large graph, these make nearly all of the first gain in half the time
_LARGE = 10_000  # edges
_FAR_PARTNERS = 12  # candidates for each end of a new link among the other such ends
_TRIAL = 0.04  # of a run on a tour: kicks, which show how much work its time will buy
_BREEDING = 0.85  # of the rest: what a population is sized for, and when it is hurried
_SET_UP = 2.5e-5  # seconds per vertex, roughly, during which no clock is looked at
_SET_UP_PER_EDGE = 5e-6  # and so many more for each edge beyond two per vertex
_PATH = 2e-8  # seconds per edge of the graph, for each of the k paths that test one exchange

Show = Callable[[float], None]


class Searcher:
    """Improves a valid graph. ``pairs`` are candidates to try beside its own choice."""

    def __init__(self, problem: Problem, edges: Edges, seed: int, pairs: Edges) -> None:
        self._problem, self._start, self._seed = problem, edges, seed
        problem, self._vertices = _renumbered(problem)
        n, space, number = problem.n, problem.space, np.argsort(self._vertices)
        edges, pairs = number[edges], number[pairs]
        self._advance: Callable[[int, float], None]
        self._deeper: Callable[[int, float], None] | None = None  # for after the first descent
        self._on_tours: tuple[Space, Candidates, Chain] | None = None
        if is_tour(problem):
            candidates = choose_candidates(problem, _TOUR_PARTNERS, pairs)
            self._on_tours = space, candidates, empty_chain(*_TOUR_CHAINS)
            self._begin_tour(edges)
        else:
            degree, spare = edges.size // n, _spare_half_edges(problem, edges)
            graph, guard = (
                half_edges_of(problem, edges, spare),
                guard_of(problem, edges, spare.sum()),
            )
            # Clusters of degree + 1 points are the hard case: reach all points of several.
            width = min(degree, 3 if problem.multigraph else n) + min(
                8 * degree + 8, 48, max(5, _PAIRS // n)
            )
            candidates = choose_candidates(
                problem, width, np.vstack((pairs, _among_ends(problem, edges)))
            )
            self._progress = fresh_progress(len(graph.mate), seed)
            search = partial(search_cycles, space, candidates, graph, guard)
            self._advance = partial(search, empty_chain(*_CYCLE_CHAINS), self._progress)
            if len(edges) >= _LARGE:
                self._deeper = self._advance
                self._advance = partial(search, empty_chain(*_FIRST_CHAINS), self._progress)
            self._best = graph.best_edges

    @property
    def kicks(self) -> int:
        """How often the search has left a local optimum."""
        return int(self._progress.counts[KICKS])

    def best(self) -> Edges:
        """The lightest graph so far."""
        return min(self._start, self._vertices[self._best()], key=self._problem.added_weight)

    def run(
        self,
        work: float,
        deadline: Deadline,
        bound: float = 0.0,
        show: Show | None = None,
    ) -> None:
        """Search until the work is done, the time is up, or the weight has come down to the bound.

        ``show`` is told the best weight now and then. On a tour, a population breeds first if the
        work allows a large one.
        """
        n = self._problem.n
        if self._on_tours and affordable_size(n, work):
            started, begun = clock(), self._work
            self._kick(
                _TRIAL * min(work, work_for(self._problem, 10)), deadline.share(_TRIAL), bound, show
            )
            done = self._work - begun
            bought = deadline.remaining * done / max(clock() - started, 1e-9) if done else 0
            size = affordable_size(n, _BREEDING * min(work - done, bought))
            if size and self._problem.added_weight(self.best()) * (1 - ROUNDING) > bound:
                work -= self._breed(size, deadline, bound, show)
            work -= done
        if work > 0:
            self._kick(work, deadline, bound, show)

    def descend(self, deadline: Deadline, show: Show) -> None:
        """On a large graph, make the first descent with its short chains."""
        first = self._problem.added_weight(self._start)
        while self._deeper and not deadline.passed:
            self._step(_SLICE, 0.0)
            show(first - float(self._progress.weights[SAVED]))

    def _step(self, work: int, heat: float) -> None:
        self._advance(self._work + work, heat)
        if self._deeper and (self.kicks or not self._progress.counts[WAITING]):
            self._advance, self._deeper = self._deeper, None
            wake_all(self._progress)

    @property
    def _work(self) -> int:
        return int(self._progress.counts[WORK])

    def _begin_tour(self, edges: Edges) -> None:
        assert self._on_tours
        (space, candidates, chain), n = self._on_tours, self._problem.n
        tour, self._progress = tour_of(tour_order(n, edges)), fresh_progress(n, self._seed)
        self._advance = partial(search_tour, space, candidates, tour, chain, self._progress)
        self._best = tour.best_edges

    def _breed(self, size: int, deadline: Deadline, bound: float, show: Show | None) -> int:
        """Go on from the population's best tour, if that is lighter. Returns the work done."""
        assert self._on_tours
        evolution = Evolution(*self._on_tours, size, self._seed + self._work)
        known, late = self._problem.added_weight(self.best()), deadline.share(_BREEDING)
        try:
            with compiling(True):
                for _ in evolution.steps():
                    if show:
                        show(min(known, evolution.weight))
                    if deadline.passed or evolution.weight * (1 - ROUNDING) <= bound:
                        break
                    if late.passed:
                        evolution.hurry()
        finally:
            if evolution.weight < known:
                edges, counts = evolution.best(), self._progress.counts
                self._start = self._vertices[edges]
                self._begin_tour(edges)
                self._progress.counts[[WORK, KICKS]] = counts[[WORK, KICKS]]
        return evolution.work

    def _kick(self, work: float, deadline: Deadline, bound: float, show: Show | None) -> None:
        """Kicks that end a little worse are accepted at first, and less so towards the end."""
        counts, weights = self._progress.counts, self._progress.weights
        begun, started, seconds = int(counts[WORK]), clock(), deadline.remaining
        first = self._problem.added_weight(self._start)
        gap = first * (1 - ROUNDING) - bound
        step = int(min(_SLICE, work / 20)) + 1
        while weights[SAVED] < gap and not deadline.passed:
            progress = max((counts[WORK] - begun) / work, (clock() - started) / seconds)
            if progress >= 1:
                return
            with compiling(work > _INTERPRETED):
                self._step(step, _HEAT * (1 - float(progress)))
            if show:
                show(first - float(weights[SAVED]))


def worth_starting(problem: Problem, deadline: Deadline) -> bool:
    """Whether a ``Searcher`` is likely to be ready before the deadline."""
    per_edge = _SET_UP_PER_EDGE + _PATH * problem.k * (1 + 2 * problem.by_vertex)
    beyond = max(0, problem.fewest_edges - 2 * problem.n)
    return deadline.remaining > _SET_UP * problem.n + per_edge * beyond


def is_tour(problem: Problem) -> bool:
    """Whether the valid graphs are the tours, and there are enough vertices to cut one in four."""
    priced = problem.all_pairs or (problem.space.kind == LINKS and problem.space.longest < np.inf)
    return priced and problem.regular_degree == 2 and problem.k > 0 and problem.n >= 8


def tour_order(n: int, edges: Edges) -> Ints:
    """The vertices in the order of the tour that has these edges."""
    heads = adjacency(n, edges)[1].tolist()
    order = [0, heads[0]]
    while len(order) < n:
        v = order[-1]
        order.append(heads[2 * v] + heads[2 * v + 1] - order[-2])
    return np.array(order)


def improve(
    problem: Problem, edges: Edges, settings: Settings, effort: float = 1.0, pairs: Edges = NO_EDGES
) -> Edges:
    """A valid graph that is no heavier than this valid one. ``pairs`` are extra candidates."""
    if not worth_starting(problem, settings.deadline):
        return edges
    searcher = Searcher(problem, edges, settings.seed, pairs)
    searcher.run(work_for(problem, effort), settings.deadline)
    return searcher.best()


def work_for(problem: Problem, effort: float) -> float:
    """The steps that this effort buys. Beyond a few thousand edges they grow only slowly."""
    ends = int(np.maximum(problem.low - degrees_of(problem.keep, problem.n), 0).sum())
    ends = max(ends, problem.n // 4)  # where most links are kept, the cuts still ask for some
    return effort * min(100_000 * ends + 1, 500_000_000 + 3_000 * ends)


def _renumbered(problem: Problem) -> tuple[Problem, Ints]:
    """The problem with close points close in memory, and the vertex that each number stands for.

    Only its ``space`` has the right weights: those of kept links are lost.
    """
    if problem.space.kind == MATRIX:
        return problem, np.arange(problem.n)
    order = local_order(Neighbours(problem.space))
    per_vertex: dict[str, Any] = {
        name: values[order]
        for name in ("degrees", "min_degree", "max_degree")
        if (values := getattr(problem, name)) is not None
    }
    local = Instance(restrict(problem.space, order), problem.instance.labels)
    keep = np.argsort(order)[problem.keep]
    return replace(
        problem, instance=local, keep=keep, allowed=None, forbidden=NO_EDGES, **per_vertex
    ), order


def _among_ends(problem: Problem, edges: Edges) -> Edges:
    """Near pairs among the ends of the new links, which a large kept network leaves far apart."""
    ends = np.unique(problem.added(edges))
    if not len(problem.keep) or len(ends) < 2:
        return NO_EDGES
    among = Neighbours(restrict(problem.space, ends))
    return ends[table_edges(among.cheapest(min(len(ends) - 1, _FAR_PARTNERS)))]


def _spare_half_edges(problem: Problem, edges: Edges) -> Ints:
    """How far each degree may rise: within its limit, by more at vertices that many are near to."""
    if problem.degrees is not None:
        return np.zeros(problem.n, np.int64)
    typical = max(1, int(np.median(problem.low)))
    partners, copies = (1, typical) if problem.multigraph else (typical, 1)
    nearest = Neighbours(problem.space).cheapest(partners)
    wanted = copies * np.bincount(nearest[nearest >= 0], minlength=problem.n) + 2
    return np.minimum(wanted, problem.high - degrees_of(edges, problem.n))
