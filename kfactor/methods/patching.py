"""A start for the search: the minimum factor, patched as in Algorithm 1 but along a good tour.

On clusters the weight of a cheap graph is mostly that of its tour through them. The search on
tours shortens that far sooner than the search on graphs could.
"""

from dataclasses import replace

import numpy as np

from kfactor.approx.algorithm2 import raise_connectivity
from kfactor.arrays import Edges, Ints
from kfactor.graph.connectivity import is_connected
from kfactor.graph.neighbours import Neighbours
from kfactor.graph.special import special_labels
from kfactor.instances.instance import Instance
from kfactor.instances.space import restrict
from kfactor.problem import Problem
from kfactor.search.guide import GuidingTour, is_clustered
from kfactor.settings import Settings

_TOUR = 0.5, 0.35  # the effort for the tour, and its share of the time


def is_worth_patching(problem: Problem, order: Ints | None) -> bool:
    """Whether Algorithm 2 can make the factor valid, and the points lie in clusters."""
    k, least = problem.k, int(problem.low.min())
    if order is None or not problem.all_pairs or problem.multigraph or k == 0:
        return False
    if least < max(3, k + k % 2) or (problem.by_vertex and k > 1 and problem.high.max() > 3):
        return False  # up to degree 3, edge and vertex connectivity are the same
    return is_clustered(problem, order)


def patched(problem: Problem, factor: Edges, settings: Settings) -> Edges:
    """A valid graph that keeps all but an edge or a few of each special component.

    Raises:
        TimeLimitError: the limit passed before the last level of connectivity.
    """
    graph, order = factor, None
    for p in range(2, max(2, problem.k) + 1):
        settings.deadline.check("patching")
        if not is_connected(problem.n, graph, p, by_vertex=False):
            if order is None:
                order = _tour_through(problem, special_labels(problem.n, graph, p), settings)
            cheaply = replace(settings, choice="cheapest")
            graph = raise_connectivity(problem.instance, graph, p, order, cheaply)[0]
    return graph


def _tour_through(problem: Problem, label: Ints, settings: Settings) -> Ints:
    """The vertices, component by component along a good tour. Those in none join the nearest."""
    inside = label >= 0
    nearest = Neighbours(problem.space).cheapest(1, group=1 * inside, asked=~inside)[:, 0]
    stops = np.flatnonzero(inside)[np.unique(label[inside], return_index=True)[1]]
    labels = tuple(problem.instance.labels[v] for v in stops)
    tour = GuidingTour(Problem(Instance(restrict(problem.space, stops), labels), None, 2))
    tour.improve(_TOUR[0], settings.seed, settings.deadline.share(_TOUR[1]))
    return np.argsort(
        np.argsort(tour.order)[np.where(inside, label, label[nearest])], kind="stable"
    )
