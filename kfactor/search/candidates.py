"""The pairs that a local search tries to add."""

from typing import NamedTuple

import numpy as np

from kfactor.arrays import NO_EDGES, Edges, Floats, Ints, distinct_edges, edge_keys
from kfactor.graph.factor import guess_duals
from kfactor.graph.neighbours import Neighbours, table_edges
from kfactor.graph.spanning import boruvka, components
from kfactor.instances.space import distances
from kfactor.problem import Problem

_OFFERS = 3  # nearest vertices in other groups that each vertex proposes
_BRIDGES = 4  # pairs kept between two groups
_EVERY_BORDER = 10_000  # vertices, up to which groups are bridged however far apart they are
_EVEN = 0.99  # beyond that: if near pairs join this share of the points, only the rest get bridges
_STRETCH = 1.5  # and how much longer than a group's shortest bridge another is sought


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
    mutual = np.concatenate((_bridges(neighbours, near), extra, problem.keep))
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


def _bridges(neighbours: Neighbours, near: Edges) -> Edges:
    """The shortest pairs between adjacent groups, as groups merge with their nearest ones.

    Nearest neighbours alone never leave a large cluster.
    """
    n, found = neighbours.n, [NO_EDGES]
    start, stretch = np.arange(n), np.inf
    if n > _EVERY_BORDER:
        pieces, stretch = components(n, near), _STRETCH
        start = pieces if np.bincount(pieces).max() > _EVEN * n else start
    for group, partners, weights, _ in boruvka(neighbours, start, _OFFERS, stretch):
        tails, places = np.nonzero((partners >= 0) & ((partners >= 0).cumsum(axis=1) <= _OFFERS))
        pairs = np.column_stack((tails, partners[tails, places]))
        once = np.unique(edge_keys(pairs, n), return_index=True)[1]
        pairs = pairs[once[np.argsort(weights[tails[once], places[once]], kind="stable")]]
        found.append(pairs[_ranks(edge_keys(group[pairs], n)) < _BRIDGES])
    return np.concatenate(found)


def _ranks(keys: Ints) -> Ints:
    """For each key, how many equal ones come before it."""
    order = np.argsort(keys, kind="stable")
    ranks = np.empty_like(order)
    ranks[order] = np.arange(len(keys)) - np.searchsorted(keys[order], keys[order])
    return ranks
