"""Kept or barred links and ranges only remove graphs, so the free requests here cover them."""

import numpy as np
import pytest

import kfactor
from kfactor.exact import series_parallel
from kfactor.exact.series_parallel import REST, Failure, series_parallel_cut, series_parallel_cuts
from tests.exact.enumeration import coefficients, feasible_graphs
from tests.exact.test_separation import request, violations


def random_cuts(problem, pairs, count, failing):
    """Of any tree on any parts, with the failures that a random point suggests."""
    rng = np.random.default_rng(problem.n)
    for _ in range(count):
        label = np.unique(rng.integers(problem.n, size=problem.n), return_inverse=True)[1] + REST
        if label.max() == REST:
            continue
        parent = rng.integers(np.arange(label.max() + 1).clip(min=1))
        x = 2 * rng.random(len(pairs)) ** 2
        failures = series_parallel._failures(pairs, x, label)[0] if failing else []
        yield series_parallel_cut(problem.k, label, parent, failures)


def least_slack(problem, failing, count=200):
    pairs, graphs = feasible_graphs(problem)
    graphs = graphs.astype(float)
    cuts = random_cuts(problem, pairs, count, failing)
    return min((graphs @ coefficients(cut, pairs)).min() - cut.least for cut in cuts)


@pytest.mark.parametrize(
    ("arguments", "failing"),
    [
        ((6, None, 3), False),
        ((5, None, 3, "edge", True), False),
        ((4, None, 5, "edge", True), False),
        ((6, None, 3, "vertex"), True),
        ((6, 3, 3), True),
        ((4, 3, 3, "edge", True), True),
    ],
)
def test_any_tree_holds_for_every_feasible_graph_and_some_are_tight(arguments, failing):
    assert least_slack(request(*arguments), failing, 60 if arguments[0] == 5 else 200) == 0


def test_failures_do_not_hold_for_edge_connectivity_with_higher_degrees():
    assert least_slack(request(4, None, 3, "edge", True), failing=True) < 0


def test_a_failure_replaces_the_edges_to_a_part_by_one():
    pairs, label = np.array([[0, 2], [1, 2], [0, 4], [2, 4], [3, 4]]), np.array([0, 0, 1, 1, REST])
    cut = series_parallel_cut(3, label, np.zeros(2, int), [Failure(2, 0), Failure(3, REST)])
    assert (coefficients(cut, pairs).tolist(), cut.least) == ([0, 0, 1, 1, 0], 3)


@pytest.mark.parametrize("k", [3, 5])
def test_a_ring_that_pays_half_of_k_per_link_is_cut_off(k):
    ring, x = np.sort(np.column_stack((np.arange(7), np.roll(np.arange(7), 1)))), np.full(7, k / 2)
    cuts = series_parallel_cuts(request(7, None, k, multigraph=True), ring, x, [])
    assert max(violations(cuts, ring, x)) == 7 * (k + 1) / 2 - 1 - x.sum()


@pytest.mark.parametrize(("degree", "kind"), [(None, "edge"), (3, "edge"), (5, "vertex")])
def test_the_bound_on_clusters_is_close_to_the_optimum(degree, kind):
    instance = kfactor.generate("clusters", 36, degree=degree or 3)
    best = kfactor.solve(instance, degree, 3, kind, "exact")
    assert best.status == "optimal"
    assert kfactor.lower_bound(instance, degree, 3, kind) > 0.997 * best.weight
