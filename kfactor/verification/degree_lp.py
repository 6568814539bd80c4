"""Bounds from multipliers of the degree limits, worked out over all pairs. They need no metric.

A positive price belongs to a vertex's lower limit, and a negative one to its upper limit. Any
multipliers give a valid bound on the new links, and wrong ones a weak one.
"""

import math

import numpy as np

from kfactor.arrays import Floats
from kfactor.instances.space import distances
from kfactor.outcome import Evidence, SetDuals
from kfactor.problem import Problem
from kfactor.verification.claims import FalseClaim, require

_ROUNDING = 2.0**-50  # of the terms' size


def tree_bound(problem: Problem, duals: Evidence) -> float:
    """What links weigh at least that join the kept ones' components into a tree within the limits.

    It is the cheapest such tree of all under the priced weights, by Prim's algorithm.
    """
    costs, terms = _priced(problem, _checked(problem, duals).prices)
    costs[tuple(problem.keep.T)] = costs[tuple(problem.keep.T[::-1])] = -np.inf
    outside, nearest, v = np.ones(problem.n, np.bool_), costs[0], 0
    for _ in range(problem.n - 1):
        outside[v] = False
        nearest = np.where(outside, np.minimum(nearest, costs[v]), np.inf)
        v = int(nearest.argmin())
        terms += [nearest[v]] * bool(nearest[v] > -np.inf)
    return _total(terms)


def cut_bound(problem: Problem, duals: Evidence) -> float:
    """What the new links of a k-edge-connected simple graph within the limits weigh at least."""
    prices, sets, amounts = _checked(problem, duals)
    require(sets.any(axis=1).all() and not sets.all(axis=1).any(), "a multiplier belongs to no cut")
    costs, terms = _priced(problem, prices)
    amounts = np.maximum(amounts, 0)
    kept = (sets[:, problem.keep[:, 0]] != sets[:, problem.keep[:, 1]]).sum(axis=1)
    leaving = (sets.T * amounts) @ ~sets
    costs = (costs - leaving - leaving.T)[np.triu_indices(problem.n, 1)]
    return _total([*terms, *(amounts * (problem.k - kept)), *costs[costs < 0]])


def _checked(problem: Problem, duals: Evidence) -> SetDuals:
    if not isinstance(duals, SetDuals):
        raise FalseClaim("nothing shows what the LP weighs")
    prices, sets, amounts = duals
    require(
        prices.shape == (problem.n,)
        and sets.shape == (len(amounts), problem.n)
        and sets.dtype == np.bool_
        and np.isfinite([*prices, *amounts]).all(),
        "the multipliers of the LP are malformed",
    )
    return duals


def _priced(problem: Problem, prices: Floats) -> tuple[Floats, list[float]]:
    """Each possible new link's weight less its ends' prices, and what the limits earn at those."""
    n = problem.n
    weights = distances(problem.space, *np.divmod(np.arange(n * n), n)).reshape(n, n)
    limits = np.where(prices > 0, problem.low, np.minimum(problem.high, n - 1))
    new = limits - np.bincount(problem.keep.ravel(), minlength=n)
    return weights - prices - prices[:, None], (prices * new).tolist()


def _total(terms: list[float]) -> float:
    return max(0.0, math.fsum(terms) - _ROUNDING * math.fsum(map(abs, terms)))
