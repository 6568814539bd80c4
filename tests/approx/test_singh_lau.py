import itertools

import numpy as np
import pytest

import kfactor
from kfactor.approx.singh_lau import _Subtours
from kfactor.arrays import NO_EDGES
from kfactor.settings import NEVER
from tests.approx.optima import KINDS, instance_of, solve
from tests.approx.trees import assert_tree, best_tree, tree_degrees
from tests.support import needs_shared, reference_cases


@pytest.mark.parametrize("kind", KINDS)
def test_against_all_trees(kind):
    for seed in range(5):
        instance, exact = instance_of(kind, 6, seed, 1), tree_degrees(6, seed)
        for low, high in ((1, 2), (exact, exact), (np.minimum(exact, 2), exact + 1)):
            found = solve(instance, k=1, min_degree=low, max_degree=high, method="singh_lau")
            degrees = assert_tree(found)
            assert found.weight <= best_tree(instance, low, high) + 1e-9
            assert found.violation == np.abs(degrees - degrees.clip(low, high)).max() <= 1


def test_lower_limits_give_no_guarantee_since_cycles_can_be_cheaper():
    line = kfactor.Instance.from_points([[0], [1], [2], [100], [101]])
    request = {"k": 1, "min_degree": [2, 2, 2, 1, 1]}
    tree, best = (kfactor.solve(line, method=name, **request) for name in ("singh_lau", "exact"))
    assert tree.weight > best.weight
    assert (tree.guarantee, tree.lower_bound) == (None, 0)


def test_the_cuts_find_a_violated_set_exactly_if_there_is_one():
    rng, pairs = np.random.default_rng(0), np.column_stack(np.triu_indices(7, 1))
    subsets = np.array(list(itertools.product([False, True], repeat=7))[1:])

    def excess(sets, x):
        return (sets[:, pairs].all(axis=2) @ x - sets.sum(axis=1) + 1).max() > 1e-9

    violated = 0
    for _ in range(60):
        x = rng.choice([0, 0.3, 0.6, 1], 21, p=[0.55, 0.2, 0.15, 0.1])
        found = np.vstack(_Subtours(NO_EDGES, NEVER)._densest_sets(7, pairs[x > 0], x[x > 0]))
        assert excess(found, x) == excess(subsets, x)
        violated += excess(subsets, x)
    assert 10 < violated < 50


@pytest.mark.parametrize("method", ["singh_lau", "lau_naor"])
def test_a_weight_far_above_the_rest_that_the_limits_force(method):
    weights = 1e12 * (1 + np.add.outer(np.arange(5), np.arange(5))) * (1 - np.eye(5))
    weights[0, 1:] = weights[1:, 0] = 1
    instance = kfactor.Instance.from_matrix(weights)
    found = solve(instance, k=1, max_degree=[1, 2, 2, 2, 2], method=method)
    assert 1e12 < found.lower_bound <= best_tree(instance, 1, [1, 2, 2, 2, 2])


def test_an_lp_without_a_point_is_no_proof_and_no_graph():
    claw = kfactor.Instance.from_links([(0, 1), (0, 2), (0, 3)], [1, 1, 1])
    with pytest.raises(kfactor.NotApplicableError, match=r"no point.*'exact'"):
        kfactor.solve(claw, k=1, max_degree=2, method="singh_lau")


@needs_shared
def test_the_published_optima():
    relaxed = 0
    for known in reference_cases("trees"):
        instance = kfactor.Instance.from_matrix(known["weights"])
        for limit, best in known["optima"].items():
            found = solve(instance, k=1, max_degree=int(limit), method="singh_lau")
            assert assert_tree(found).max() <= int(limit) + 1
            assert found.weight - 1e-6 <= found.lower_bound <= best
            assert found.violation or (found.status, found.weight) == ("optimal", best)
            relaxed += found.violation
    assert relaxed
