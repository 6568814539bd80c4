"""A start for the search: the minimum factor, patched as in Algorithm 1 but along a good tour.

On clusters the weight of a cheap graph is mostly that of its tour through them. The search on
tours shortens that far sooner than the search on graphs could.
"""

from dataclasses import replace

import numpy as np

from kfactor.approx.algorithm2 import raise_connectivity
from kfactor.arrays import Edges, Ints
from kfactor.graph.connectivity import is_connected
from kfactor.graph.special import special_labels
from kfactor.instances.instance import Instance
from kfactor.instances.space import restrict
from kfactor.problem import Problem
from kfactor.search.assemble import assemble
from kfactor.search.guide import GuidingTour
from kfactor.settings import Settings

_TOUR = 1.0, 0.3  # the effort for the tour, and its share of the time


def patched(problem: Problem, factor: Edges, settings: Settings, tour: bool = True) -> Edges | None:
    """A valid graph that keeps most of the factor, or None."""
    n, graph, order = problem.n, factor, None
    settings = replace(settings, choice="cheapest")
    levels = min(max(2, problem.k), int(problem.low.min()) // 2 * 2)
    for p in range(2, levels * tour + 1):
        settings.deadline.check("patching the factor")
        if not is_connected(n, graph, p, by_vertex=False):
            if order is None:
                order = _tour_through(problem, special_labels(n, graph, p), settings)
            graph = raise_connectivity(problem.instance, graph, p, order, settings)[0]
    if is_connected(n, graph, problem.k, problem.by_vertex):
        return graph
    return assemble(problem, graph, settings.seed, settings.deadline)


def _tour_through(problem: Problem, label: Ints, settings: Settings) -> Ints:
    """All vertices, each with the nearest stop of a good tour that stops once in every component."""
    stops = np.unique(label, return_index=True)[1]
    space = restrict(problem.space, stops)
    tour = GuidingTour(Problem(Instance(space, tuple(map(str, stops))), None, 2))
    tour.improve(_TOUR[0], settings.seed, settings.deadline.share(_TOUR[1]))
    return np.argsort(np.argsort(tour.order)[np.unique(label, return_inverse=True)[1]], kind="stable")
