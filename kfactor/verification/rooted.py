"""Bounds that the proofs of the rooted algorithms need, worked out over all pairs."""

import math
from collections.abc import Iterator

import numpy as np

from kfactor.arrays import Floats, Ints
from kfactor.instances.space import distances, overriding
from kfactor.outcome import Evidence, RootedDuals
from kfactor.problem import Problem
from kfactor.verification.claims import FalseClaim, require

_BLOCK = 2**18  # pairs weighed at once


def rooted_bound(problem: Problem, duals: Evidence, by_vertex: bool) -> float:
    """What the arcs of k disjoint paths from a root to every vertex weigh at least.

    Both directions of any k-connected graph are such arcs, whatever the roots. Kept links are free.
    """
    if not isinstance(duals, RootedDuals):
        raise FalseClaim("nothing shows that the arcs are the cheapest")
    k, (roots, inner, outer, amounts) = problem.k, duals
    inner, outer = inner.astype(bool).astype(float), outer.astype(bool).astype(float)
    held, failed = inner[:, roots].sum(axis=1), (outer - inner).sum(axis=1)
    require(
        len(np.unique(roots)) == len(roots) == (k if by_vertex else 1)
        and (amounts >= 0).all()
        and inner.sum(axis=1).all()
        and not (inner > outer).nnz
        and (by_vertex or not (held.any() or failed.any())),
        "the multipliers of the arcs are not those of cuts",
    )
    terms = (amounts * (k - failed - held)).tolist()
    around = inner.multiply(amounts[:, None]).T.tocsr()
    for heads, weights in _rows(problem):
        earned = around[heads].sum(axis=1)[:, None] - (around[heads] @ outer).toarray()
        # The cheapest such arcs need only k into each vertex.
        terms.append(np.partition(np.minimum(weights - earned, 0), k - 1)[:, :k].sum())
    return math.fsum(terms)


def lightest_star(problem: Problem) -> float:
    """The least that k edges at one vertex weigh."""
    k = problem.k
    return min(np.partition(row, k - 1)[:, :k].sum(axis=1).min() for _, row in _rows(problem))


def _rows(problem: Problem) -> Iterator[tuple[Ints, Floats]]:
    """Some vertices at a time, each with its weight to all, and infinity to itself."""
    n, space = problem.n, overriding(problem.space, problem.keep, 0.0)
    for heads in np.array_split(np.arange(n), min(n, math.ceil(n * n / _BLOCK))):
        weights = distances(space, heads.repeat(n), np.tile(np.arange(n), len(heads))).reshape(
            -1, n
        )
        weights[np.arange(len(heads)), heads] = np.inf
        yield heads, weights
