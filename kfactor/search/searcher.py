"""A local search that can be run in parts, and asked for its best graph at any moment."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from kfactor.arrays import Edges, Ints
from kfactor.compiled import clock
from kfactor.graph.neighbours import Neighbours, adjacency
from kfactor.instances.instance import Instance
from kfactor.instances.space import MATRIX, restrict
from kfactor.problem import Problem
from kfactor.search.candidates import choose_candidates
from kfactor.search.chain import empty_chain
from kfactor.search.cycles import search_cycles
from kfactor.search.guard import guard_of
from kfactor.search.half_edges import half_edges_of
from kfactor.search.progress import KICKS, ROUNDING, SAVED, WORK, fresh_progress
from kfactor.search.tour import search_tour, tour_of
from kfactor.settings import Deadline

_SLICE = 1_000_000  # work between two looks at the clock: some hundredths of a second
_HEAT = 0.15
_PAIRS = 300_000  # candidates beyond the degrees, over all vertices
_SET_UP = 3e-5  # seconds per vertex, roughly, during which no clock is looked at


class Searcher:
    """Improves a valid graph. ``pairs`` are candidates to try beside its own choice."""

    def __init__(self, problem: Problem, edges: Edges, seed: int, pairs: Edges) -> None:
        self._problem, self._start = problem, edges
        problem, self._vertices = _renumbered(problem)
        n, space, number = problem.n, problem.instance.space, np.argsort(self._vertices)
        edges, pairs = number[edges], number[pairs]
        self._advance: Callable[[int, float], None]
        if is_tour(problem):
            tour = tour_of(tour_order(n, edges))
            candidates = choose_candidates(problem, 8, pairs)
            chain, self._progress = empty_chain((5, 3, 2), depth=25), fresh_progress(n, seed)
            self._advance = partial(search_tour, space, candidates, tour, chain, self._progress)
            self._best = tour.best_edges
        else:
            degree, spare = edges.size // n, _spare_half_edges(problem)
            graph, guard = (
                half_edges_of(problem, edges, spare),
                guard_of(problem, edges, spare.sum()),
            )
            # Clusters of degree + 1 points are the hard case: reach all points of several.
            width = min(degree, 3 if problem.multigraph else n) + min(
                8 * degree + 8, 48, max(5, _PAIRS // n)
            )
            candidates = choose_candidates(problem, width, pairs)
            chain = empty_chain((1, 5, 2), depth=12)
            self._progress = fresh_progress(len(graph.mate), seed)
            self._advance = partial(
                search_cycles, space, candidates, graph, guard, chain, self._progress
            )
            self._best = graph.best_edges

    @property
    def kicks(self) -> int:
        """How often the search has left a local optimum."""
        return int(self._progress.counts[KICKS])

    def best(self) -> Edges:
        """The lightest graph so far."""
        return min(self._start, self._vertices[self._best()], key=self._problem.instance.weight)

    def run(self, work: float, deadline: Deadline, bound: float = 0.0) -> None:
        """Search until the work is done, the time is up, or the weight has come down to the bound.

        Kicks that end a little worse are accepted at first, and less so towards the nearer end.
        """
        counts, weights = self._progress.counts, self._progress.weights
        begun, started, seconds = int(counts[WORK]), clock(), deadline.remaining
        gap = self._problem.instance.weight(self._start) * (1 - ROUNDING) - bound
        step = int(min(_SLICE, work / 20)) + 1
        while weights[SAVED] < gap and not deadline.passed:
            progress = max((counts[WORK] - begun) / work, (clock() - started) / seconds)
            if progress >= 1:
                return
            self._advance(int(counts[WORK]) + step, _HEAT * (1 - float(progress)))


def worth_starting(problem: Problem, deadline: Deadline) -> bool:
    """Whether a ``Searcher`` is likely to be ready before the deadline."""
    return deadline.remaining > _SET_UP * problem.n


def is_tour(problem: Problem) -> bool:
    """Whether the valid graphs are the tours, and there are enough vertices to cut one in four."""
    return problem.regular_degree == 2 and problem.k > 0 and problem.n >= 8


def tour_order(n: int, edges: Edges) -> Ints:
    """The vertices in the order of the tour that has these edges."""
    heads = adjacency(n, edges)[1].tolist()
    order = [0, heads[0]]
    while len(order) < n:
        v = order[-1]
        order.append(heads[2 * v] + heads[2 * v + 1] - order[-2])
    return np.array(order)


def _renumbered(problem: Problem) -> tuple[Problem, Ints]:
    """The problem with close points close in memory, and the vertex that each number stands for."""
    instance = problem.instance
    if instance.space.kind == MATRIX:
        return problem, np.arange(problem.n)
    order = Neighbours(instance.space).order
    local = Instance(restrict(instance.space, order), instance.labels)
    degrees = None if problem.degrees is None else problem.degrees[order]
    return replace(problem, instance=local, degrees=degrees), order


def _spare_half_edges(problem: Problem) -> Ints:
    """How far each degree may rise: where it is free, by more at vertices that many are near to."""
    if problem.degrees is not None:
        return np.zeros(problem.n, np.int64)
    partners, copies = (1, problem.k) if problem.multigraph else (problem.k, 1)
    nearest = Neighbours(problem.instance.space).cheapest(partners)
    return copies * np.bincount(nearest.ravel(), minlength=problem.n) + 2
