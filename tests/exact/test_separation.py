"""Every cut that is separated from a fractional point must hold for every feasible graph."""

import itertools

import numpy as np
import pytest

from kfactor import Instance, Problem
from kfactor.exact.cuts import incidence, pack, rows_of, sparse_rows, thinned
from kfactor.exact.odd_cuts import odd_cuts
from kfactor.exact.partition_cuts import tree_cuts
from kfactor.exact.separation import integer_cuts
from kfactor.exact.weak_cuts import weak_cuts
from tests.exact.enumeration import coefficients, feasible_graphs, random_problem


def request(n, degree, k, kind="edge", multigraph=False):
    return Problem.of(Instance.from_points(np.zeros((n, 1))), degree, k, kind, multigraph)


def violations(cuts, pairs, x):
    return [cut.least - coefficients(cut, pairs) @ x for cut in cuts]


def test_cuts_hold_for_every_feasible_graph():
    checked = 0
    for seed in range(150):
        problem, rng = random_problem(seed, (6, 7), (4, 5)), np.random.default_rng(seed)
        pairs, graphs = feasible_graphs(problem)
        for _ in range(4):
            x = rng.choice([0, 0, 0.3, 0.5, 1, 1], len(pairs)) * rng.integers(
                1, 2 + problem.multigraph
            )
            part = np.unique(rng.integers(problem.n, size=problem.n), return_inverse=True)[1]
            cuts = weak_cuts(problem, pairs, x) + integer_cuts(problem, pairs, x, [part])
            by_vertex = incidence(problem.n, pairs)
            for cut in cuts + thinned(problem, cuts, by_vertex):
                _, columns, values = rows_of(pack([cut]), by_vertex)
                row = coefficients(cut, pairs)
                assert (np.bincount(columns, values, len(pairs)) == row).all()
                assert (graphs @ row).min() >= cut.least, (seed, cut)
                checked += 1
    assert checked > 2000


def test_a_whole_solution_has_weak_cuts_exactly_if_it_is_infeasible():
    for kind, k in itertools.product(("edge", "vertex"), (1, 2, 3)):
        problem, rng = request(6, None, k, kind), np.random.default_rng(k)
        pairs, graphs = feasible_graphs(problem)
        feasible = {tuple(graph) for graph in graphs.tolist()}
        for _ in range(150):
            x = (rng.random(len(pairs)) < 0.2 + 0.2 * k).astype(float)
            cuts = weak_cuts(problem, pairs, x)
            assert bool(cuts) == (tuple(x.tolist()) not in feasible)
            assert all(amount > 0 for amount in violations(cuts, pairs, x))


PRISM = np.array([[0, 1], [1, 2], [0, 2], [3, 4], [4, 5], [3, 5], [0, 3], [1, 4], [2, 5]])
HALVES = np.array([0.5] * 6 + [1.0] * 3)


@pytest.mark.parametrize("degree", [2, None])
def test_the_prism_violates_a_blossom(degree):
    cuts = odd_cuts(request(6, degree, 2), PRISM, HALVES, np.arange(6))
    assert max(violations(cuts, PRISM, HALVES)) == 1


def test_a_prism_of_clusters_violates_a_comb():
    pairs = np.concatenate((2 * PRISM + [0, 0], np.arange(12).reshape(6, 2)))
    pairs[6:9] += 1
    x = np.concatenate((HALVES, np.ones(6)))
    cuts = odd_cuts(request(12, 2, 2), pairs, x, np.arange(12) // 2)
    assert max(violations(cuts, pairs, x)) == 1


def test_an_even_ring_violates_the_partition_inequality():
    ring = np.sort(np.column_stack((np.arange(7), np.roll(np.arange(7), 1))))
    half = np.full(7, 0.5)
    assert violations(tree_cuts(7, ring, half), ring, half) == [6 - 3.5]


@pytest.mark.parametrize(
    "limits",
    [{"degree": 3}, {}, {"min_degree": [2, 2, 3, 3, 2, 4], "max_degree": [2, 4, 3, 5, 3, 4]}],
)
def test_a_row_over_pairs_and_degrees_has_its_cut_s_slack_or_half_of_it(limits):
    problem = Problem.of(Instance.from_points(np.zeros((6, 1))), k=2, **{"degree": None, **limits})
    pairs, graphs = feasible_graphs(problem)
    degrees = graphs @ (pairs[:, :, None] == np.arange(6)).any(axis=1)
    allowed = ((problem.low <= degrees) & (degrees <= problem.high)).all(axis=1)
    values, rng = np.hstack((graphs, degrees))[allowed], np.random.default_rng(0)
    halved = set()
    for _ in range(20):
        x = rng.choice([0, 0, 0.5, 1], len(pairs))
        cuts = weak_cuts(problem, pairs, x) + integer_cuts(problem, pairs, x, [])
        if not cuts:
            continue
        (starts, columns, factors), least = sparse_rows(problem, cuts, incidence(6, pairs))
        assert (problem.low < problem.high)[columns[columns >= 15] - 15].all()
        for i, cut in enumerate(cuts):
            row = slice(starts[i], starts[i + 1])
            slack = values[:, :15] @ coefficients(cut, pairs) - cut.least
            short = values[:, columns[row]] @ factors[row] - least[i]
            assert slack.min() >= 0
            assert (short == slack).all() or (short == slack // 2).all()
            halved.add(bool((short != slack).any()))
    assert halved == {True, False}
