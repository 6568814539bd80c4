"""Small random requests, and every feasible graph of each by enumeration."""

import itertools

import numpy as np
import pytest

from kfactor import InfeasibleError, Instance, Problem
from kfactor.feasibility import check_feasible
from tests.support import assert_valid


def feasible_graphs(problem):
    """All pairs, and one row of multiplicities for each feasible graph."""
    n, k, degrees = problem.n, problem.k, problem.degrees
    pairs = np.array(list(itertools.combinations(range(n), 2)))
    most = 1 if not problem.multigraph else k if degrees is None else degrees.max()
    graphs = np.indices([most + 1] * len(pairs), np.int8).reshape(len(pairs), -1).T
    for v in range(n if degrees is not None else 0):
        graphs = graphs[graphs[:, (pairs == v).any(axis=1)].sum(axis=1) == degrees[v]]
    for sides in itertools.product((1, -1, 0) if problem.by_vertex else (1, -1), repeat=n):
        if 1 in sides and -1 in sides and sides.index(1) < sides.index(-1) and sides.count(0) < k:
            crossing = np.array(sides)[pairs].prod(axis=1) < 0
            graphs = graphs[graphs[:, crossing].sum(axis=1) >= k - sides.count(0)]
    return pairs, graphs


def optimum(problem):
    pairs, graphs = feasible_graphs(problem)
    return (graphs @ problem.instance.weights(pairs)).min()


def random_weights(rng, n):
    """Not metric, and in turn with ties and zeros, in two far groups, or over 30 decades."""
    group = rng.integers(2, size=n)
    weights = [
        rng.random((n, n)),
        rng.integers(3, size=(n, n)),
        rng.random((n, n)) + 1e7 * (group[:, None] != group),
        10.0 ** rng.uniform(-15, 15, (n, n)),
    ][rng.integers(4)]
    return np.triu(weights, 1) + np.triu(weights, 1).T


def random_problem(seed, sizes=(2, 7), multigraph_sizes=(2, 5)):
    """A feasible request of any kind."""
    rng = np.random.default_rng(seed)
    while True:
        multigraph = rng.random() < 0.25
        n = int(rng.integers(*(multigraph_sizes if multigraph else sizes), size=2).max())
        k = int(rng.integers(4))
        degree = [None, k + rng.integers(2), k + rng.integers(3, size=n)][rng.integers(3)]
        kind = "edge" if multigraph or rng.random() < 0.5 else "vertex"
        if degree is None and k == 0:
            continue
        problem = Problem.of(
            Instance.from_matrix(random_weights(rng, n)), degree, k, kind, multigraph
        )
        try:
            check_feasible(problem)
        except InfeasibleError:
            continue
        return problem


def assert_optimal(problem, outcome, weight):
    assert_valid(
        problem.n,
        outcome.edges,
        problem.degrees,
        problem.k,
        problem.connectivity,
        problem.multigraph,
    )
    assert outcome.lower_bound == problem.instance.weight(outcome.edges)
    assert outcome.lower_bound == pytest.approx(weight, rel=1e-11, abs=0)


def coefficients(cut, pairs):
    """The cut's row, straight from the definition of its terms."""
    row = np.zeros(len(pairs))
    for members, each, both in cut.terms:
        ends = np.isin(pairs, members).sum(axis=1)
        row += each * ends + both * (ends == 2)
    return row
