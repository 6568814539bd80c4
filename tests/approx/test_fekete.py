import numpy as np
import pytest

import kfactor
from tests.approx.optima import KINDS, instance_of, solve
from tests.approx.trees import assert_tree, best_tree, tree_degrees
from tests.support import needs_shared, reference_cases


@pytest.mark.parametrize("kind", KINDS)
def test_against_all_trees(kind):
    adopted = 0
    for seed in range(8):
        instance, exact = instance_of(kind, 6, seed, 1), tree_degrees(6, seed)
        for limits, ratio in ((2, 2), (exact, 3), (exact + (np.arange(6) == seed), 3)):
            found = solve(instance, k=1, max_degree=limits, method="fekete")
            best = best_tree(instance, 1, limits)
            assert (assert_tree(found) <= limits).all()
            assert found.lower_bound - 1e-9 <= best <= found.weight + 1e-9
            assert found.guarantee == (None if instance.metric_defect else ratio)
            assert instance.metric_defect or found.weight <= ratio * best + 1e-9
            adopted += len(found.repairs)
    assert adopted > 8


def test_a_star_comes_close_to_the_ratio_against_its_tree():
    weights = 2 * (1 - np.eye(40))
    weights[0, 1:] = weights[1:, 0] = 1
    path = kfactor.solve(kfactor.Instance.from_matrix(weights), k=1, max_degree=2, method="paper")
    assert (path.algorithm, path.weight, path.lower_bound) == ("fekete", 2 * 39 - 2, 39)


@pytest.mark.parametrize("family", ["uniform", "line", "nested"])
def test_long_paths_and_hubs(family):
    instance, access = kfactor.generate(family, 400), np.where(np.arange(400) < 3, 400, 1)
    for limits in (2, tree_degrees(400, 0), access):
        found = kfactor.solve(instance, k=1, max_degree=limits, method="paper")
        assert (assert_tree(found) <= limits).all()
        assert np.array_equal(
            found.before_repair(0), kfactor.arrays.sorted_edges(found.stages["tree"])
        )


def test_equal_points():
    instance = kfactor.Instance.from_points(np.zeros((30, 2)))
    assert kfactor.solve(instance, tree_degrees(30, 0), 1, method="fekete").status == "optimal"


def test_lower_limits_that_a_tree_may_miss_are_refused():
    with pytest.raises(kfactor.NotApplicableError, match="upper limits only"):
        solve(instance_of("line", 8, 0), k=1, min_degree=2, max_degree=3, method="fekete")


@needs_shared
def test_the_published_optima():
    for known in reference_cases("trees"):
        instance = kfactor.Instance.from_matrix(known["weights"])
        for limit, best in known["optima"].items():
            found = solve(instance, k=1, max_degree=int(limit), method="fekete")
            assert assert_tree(found).max() <= int(limit)
            assert found.lower_bound <= best <= found.weight <= (found.guarantee or np.inf) * best


@pytest.mark.parametrize("leaves", [40, 400])
def test_a_hub_that_hands_on_all_its_leaves(leaves):
    weights = 2 * (1 - np.eye(leaves + 2))
    weights[0, 2:] = weights[2:, 0] = 1
    weights[1, 2:] = weights[2:, 1] = 1.5
    limits = [1, leaves + 1] + [1] * leaves
    instance = kfactor.Instance.from_matrix(weights)
    found = kfactor.solve(instance, k=1, max_degree=limits, method="fekete")
    assert found.weight == 1.5 * leaves + 2  # the only tree within these limits is a star
