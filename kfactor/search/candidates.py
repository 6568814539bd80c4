"""The pairs that a local search tries to add."""

from typing import NamedTuple

import numpy as np

from kfactor.arrays import NO_EDGES, Edges, Floats, Ints, distinct_edges
from kfactor.graph.factor import guess_duals
from kfactor.graph.neighbours import Neighbours, table_edges
from kfactor.graph.spanning import components
from kfactor.instances.space import distances
from kfactor.problem import Problem

_OFFERS = 3  # nearest vertices in other groups that each vertex proposes
_BRIDGES = 4  # pairs kept between two groups


class Candidates(NamedTuple):
    """Vertex v's partners are ``heads[starts[v]:starts[v + 1]]``, the nearest first.

    Kept links come last, at an infinite weight: a walk may follow them, but nothing adds them.
    """

    starts: Ints
    heads: Ints
    weights: Floats


def choose_candidates(problem: Problem, width: int, extra: Edges) -> Candidates:
    """Each vertex's ``width`` nearest, and the pairs that nearness misses, the extra ones too."""
    space, n = problem.space, problem.n
    neighbours, width = Neighbours(space), min(width, n - 1)
    near = np.column_stack((np.repeat(np.arange(n), width), neighbours.cheapest(width).ravel()))
    near = near[near[:, 1] >= 0]
    mutual = np.concatenate((_bridges(neighbours), extra, problem.keep))
    if problem.degrees is not None and problem.all_pairs:
        # Where all are nearest to the same few vertices, those fill up. Prices point elsewhere.
        count = min(width, int(problem.degrees.mean()) + 2)
        prices = guess_duals(neighbours, problem.degrees, width)
        mutual = np.concatenate((mutual, table_edges(neighbours.cheapest(count, prices))))
    mutual = distinct_edges(mutual, n)
    arcs = np.concatenate((near, mutual, mutual[:, ::-1]))
    keys = np.sort(arcs[:, 0] * n + arcs[:, 1])
    tails, heads = np.divmod(keys[np.diff(keys, prepend=-1) != 0], n)
    weights = distances(space, tails, heads)
    order = np.lexsort((weights, tails))
    return Candidates(np.searchsorted(tails, np.arange(n + 1)), heads[order], weights[order])


def _bridges(neighbours: Neighbours) -> Edges:
    """The shortest pairs between adjacent groups, as groups merge with their nearest ones.

    Nearest neighbours alone never leave a large cluster.
    """
    n = neighbours.n
    group, found, links = np.arange(n), [NO_EDGES], NO_EDGES
    while group.any():
        pairs = table_edges(neighbours.cheapest(_OFFERS, group=group))
        if not len(pairs):
            break
        pairs = pairs[np.argsort(distances(neighbours.space, *pairs.T.copy()), kind="stable")]
        sides = np.sort(group[pairs], axis=1)
        found.append(pairs[_ranks(sides[:, 0] * n + sides[:, 1]) < _BRIDGES])
        shortest = (_ranks(sides.ravel()) == 0).reshape(-1, 2).any(axis=1)
        links = np.concatenate((links, pairs[shortest]))
        group = components(n, links)
    return np.concatenate(found)


def _ranks(keys: Ints) -> Ints:
    """For each key, how many equal ones come before it."""
    order = np.argsort(keys, kind="stable")
    ranks = np.empty_like(order)
    ranks[order] = np.arange(len(keys)) - np.searchsorted(keys[order], keys[order])
    return ranks
