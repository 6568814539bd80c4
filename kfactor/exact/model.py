"""The one model that the LP, SCIP and CBC are built from: a row per vertex, a column per pair.

A column is the number of copies of its pair, the kept ones included. The objective is the weight
of the others.
"""

import math
from typing import NamedTuple

import numpy as np

from kfactor.arrays import UNLIMITED, Edges, Floats, degrees_of
from kfactor.instances import space as spaces
from kfactor.problem import Problem

IN_USE = 1e-7
"""A pair belongs to a fractional solution if its value is above this. Solvers ignore less."""


class Variables(NamedTuple):
    """For each pair: its kept copies, the most copies, and the weight of a new one."""

    kept: Floats
    most: Floats
    costs: Floats


def columns(problem: Problem, pairs: Edges) -> Variables:
    """The model's variables for these pairs."""
    kept, most = problem.copy_bounds(pairs)
    return Variables(kept.astype(float), most.astype(float), problem.costs(pairs) * (most > kept))


def degree_rows(problem: Problem) -> tuple[Floats, Floats]:
    """The least and the most that the columns at each vertex add up to. The most may be inf."""
    return problem.low.astype(float), np.where(problem.high < UNLIMITED, problem.high, math.inf)


def support(pairs: Edges, x: Floats) -> tuple[Edges, Floats]:
    """The pairs that a fractional solution uses, and their values."""
    used = x > IN_USE
    return pairs[used], x[used]


def ceiling(problem: Problem) -> float:
    """If any graph meets the request, then one whose new links weigh at most this."""
    n, space = problem.n, problem.instance.space
    if problem.space.kind == spaces.LINKS:
        heaviest = spaces.listed_pairs(problem.space)[1].max(initial=0)
    elif space.kind == spaces.MATRIX:
        heaviest = space.data.max()
    else:  # by way of vertex 0, and with room for rounded distances
        heaviest = 2.001 * spaces.distances(space, np.zeros(n, np.int64), np.arange(n)).max()
        heaviest += 2 * (space.kind >= spaces.EUC)
    ports = problem.high - degrees_of(problem.keep, n)
    ends = np.minimum(ports, (n - 1.0) * problem.most_new_copies).sum()
    return float(min(heaviest, problem.max_link) * ends / 2 * (1 + 1e-9))
