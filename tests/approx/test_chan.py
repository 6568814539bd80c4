from collections import Counter

import networkx as nx
import numpy as np
import pytest

import kfactor
from kfactor.approx.chan import regular_graph
from kfactor.settings import Settings
from tests.approx.optima import KINDS, instance_of, optimum, solve
from tests.support import assert_valid


@pytest.mark.parametrize("connectivity", ["edge", "vertex"])
@pytest.mark.parametrize("kind", KINDS)
def test_each_stage_against_its_own_bound(kind, connectivity):
    for n, k in ((10, 3), (9, 4)):
        instance = instance_of(kind, n, k, k)
        problem = kfactor.Problem.of(instance, k, k, connectivity)
        outcome = regular_graph(problem, Settings(), np.zeros(n, bool))
        near, weight = outcome.all_stages["near-regular"], instance.weight
        assert_valid(n, outcome.all_stages["K"], None, k, connectivity)
        assert_valid(n, near, None, k, connectivity)
        assert_valid(n, outcome.edges, k, k, connectivity)
        degrees = np.bincount(near.ravel())
        assert degrees.max() <= k + 1

        odd, w = np.flatnonzero(degrees > k).tolist(), instance.matrix()
        pairs = nx.Graph((u, v, {"weight": w[u, v]}) for u in odd for v in odd if u < v)
        matching = list(nx.min_weight_matching(pairs))
        assert weight(outcome.all_stages["matching"]) == pytest.approx(weight(matching))

        free = optimum(instance, None, k, connectivity) * (1 + 1e-9)
        assert outcome.lower_bound <= free
        if kind != "not_metric":
            ratio = 2 + (k - 1) / n * (connectivity == "vertex")
            assert weight(near) <= weight(outcome.all_stages["K"]) * (1 + 1e-9) <= ratio * free
            assert weight(matching) <= free / k
            assert weight(outcome.edges) <= (ratio + 1 / k) * free


def test_every_branch_runs_and_the_repairs_lead_from_k_to_the_result():
    events = Counter()
    for seed in range(14):
        instance = instance_of(KINDS[seed % 7], 40, seed, 4)
        connectivity = ("edge", "vertex")[seed % 2]
        solution = solve(instance, 4, 4, connectivity, "chan")
        assert_valid(40, solution.edges, 4, 4, connectivity)
        assert solution.before_repair(0).tolist() == solution.stages["K"].tolist()
        events.update(solution.events)
    assert {"deletions", "splits", "double splits", "doubled edges"} <= set(+events)


def test_any_vertex_can_be_the_spare_one_when_k_and_n_are_odd():
    events = Counter()
    for kind in KINDS:
        problem = kfactor.Problem.of(instance_of(kind, 9, 0), None, 3, "vertex")
        for spare in np.eye(9, dtype=bool):
            outcome = regular_graph(problem, Settings(), spare)
            assert_valid(9, outcome.edges, 3 + spare, 3, "vertex")
            events.update(outcome.events)
    assert events["spare vertex kept"]
    assert events["spare vertex matched"]


@pytest.mark.parametrize(("n", "k"), [(4, 3), (6, 3), (6, 5), (7, 6), (8, 5)])
def test_dense_requests(n, k):
    for kind in KINDS:
        assert_valid(n, solve(instance_of(kind, n, 0), k, k, method="chan").edges, k, k)
