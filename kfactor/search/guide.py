"""The tour that a construction follows."""

import numpy as np

from kfactor.arrays import NO_EDGES, Ints, cycle_edges
from kfactor.graph.spanning import tree_order
from kfactor.instances import space as spaces
from kfactor.instances.instance import Instance
from kfactor.problem import Problem
from kfactor.search.searcher import Searcher, is_tour, tour_order, work_for, worth_starting
from kfactor.settings import Deadline

_MOSTLY_KEPT = 0.25  # kept links per vertex, from which on a tour that ignores them is no guide
_DETOUR = 2.0  # times the longest link: what the tour pays for a step that is no link
_RING_FROM = 500  # vertices. Below, the general search alone comes as close as a tour does
_CLUSTERED = 0.45  # a walk's median step over its mean one, which is 0.7 on uniform points


class GuidingTour:
    """A walk around the minimum spanning tree, which can be improved. It ignores kept links.

    On a list of links it may take a step that is no link. A construction leaves such steps out.

    Attributes:
        order: the vertices along the best tour so far, even after an interrupt.
    """

    def __init__(self, problem: Problem) -> None:
        space = problem.instance.space
        if problem.space.kind == spaces.LINKS:
            longest = spaces.listed_pairs(problem.space)[1].max(initial=0)
            space = problem.space._replace(longest=float(_DETOUR * longest or 1.0))
        self._salesman = Problem(Instance(space, problem.instance.labels), np.full(problem.n, 2), 2)
        self._worthwhile = is_tour(self._salesman) and not is_tour(problem)
        self.order: Ints = tree_order(space)

    def improve(self, effort: float, seed: int, deadline: Deadline) -> None:
        """Run the local search on it, unless the request is for a tour in any case."""
        if self._worthwhile and worth_starting(self._salesman, deadline):
            searcher = Searcher(self._salesman, cycle_edges(self.order), seed, NO_EDGES)
            try:
                searcher.run(work_for(self._salesman, effort), deadline)
            finally:
                self.order = tour_order(len(self.order), searcher.best())


def follows_a_tour(problem: Problem) -> bool:
    """Whether a cheap graph is likely to run along a good tour."""
    few_kept = len(problem.keep) < _MOSTLY_KEPT * problem.n
    needs_chords = problem.space.kind == spaces.LINKS and problem.low.max() > 2
    return few_kept and not needs_chords and not is_like_a_tree(problem)


def is_clustered(problem: Problem, order: Ints) -> bool:
    """Whether most steps of a walk in this order are much shorter than its mean step."""
    steps = problem.costs(cycle_edges(order))
    return bool(np.median(steps) < _CLUSTERED * steps.mean())


def is_like_a_tree(problem: Problem) -> bool:
    """Whether a cheap graph branches as a tree does, or need not be connected at all."""
    if problem.k == 0:
        return problem.degrees is None or not problem.all_pairs
    return bool(problem.k == 1 and problem.degrees is None and problem.high.max() > 2)


def is_ring_like(problem: Problem) -> bool:
    """Whether a large cheap graph is nearly a tour, which the search on tours finds much sooner."""
    path_or_ring = problem.low.max() <= 2 and (problem.k == 2 or problem.high.max() <= 2)
    large = problem.n >= _RING_FROM and not is_tour(problem)
    return bool(large and problem.k and path_or_ring and follows_a_tour(problem))
