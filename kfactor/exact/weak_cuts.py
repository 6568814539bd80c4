"""Separation of the connectivity inequalities: one flow per vertex, to the vertices before it."""

from collections.abc import Iterator

import numpy as np

from kfactor.arrays import Edges, Floats, Ints
from kfactor.exact.cuts import Cut, edge_cut, requirement, tree_cut, vertex_cut
from kfactor.exact.model import support
from kfactor.graph.connectivity import (
    SHORTFALL,
    near_side,
    network_of,
    short_flows,
    shortfalls,
    shuffled,
)
from kfactor.graph.flow import reached
from kfactor.graph.spanning import components
from kfactor.problem import Problem


def weak_cuts(problem: Problem, pairs: Edges, x: Floats) -> list[Cut]:
    """Connectivity cuts that x violates. A whole x has none exactly if it is k-connected."""
    if problem.k == 0:
        return []
    pairs, x = support(pairs, x)
    alone, order = np.arange(problem.n), shuffled(problem.n)
    cuts = list(edge_cuts(problem, pairs, x, alone, order))
    if cuts:  # the cuts around the first vertices are found only from the other side
        cuts += edge_cuts(problem, pairs, x, alone, order[::-1].copy())
    if cuts and problem.k == 1 and len(np.unique(piece := components(problem.n, pairs))) > 2:
        cuts.append(tree_cut(piece))
    if problem.by_vertex:
        network = network_of(problem.n, pairs, True, capacity=x)
        for _ in short_flows(network, order, problem.k):
            cuts.append(vertex_cut(problem, *near_side(network)))
    return list(dict.fromkeys(cuts))


def edge_cuts(problem: Problem, pairs: Edges, x: Floats, part: Ints, order: Ints) -> Iterator[Cut]:
    """Violated edge cuts that keep each part whole. ``order`` lists the parts."""
    k, degrees = problem.k, problem.degrees
    flows = network_of(len(order), part[pairs], False, capacity=x).flows
    flows.sink[order[0]] = True
    limits = np.full(len(order), float(k))
    if degrees is not None and (k % 2 or (degrees % 2).any()):
        limits += np.bincount(part, degrees) > k  # for the sets whose parity asks for one more
    for value in shortfalls(flows, order[1:], limits[order[1:]]):
        chosen = np.zeros(len(order), np.bool_)
        chosen[reached(flows)] = True
        side = np.flatnonzero(chosen[part])
        if value < requirement(problem, side) - SHORTFALL:
            yield edge_cut(problem, side)
