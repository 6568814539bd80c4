import numpy as np
import pytest

import kfactor
from kfactor.methods.exact import run
from kfactor.settings import Settings
from stressing import oracle
from tests.exact.enumeration import assert_optimal, optimum, random_problem
from tests.support import SHARED, needs_shared, reference_cases

pytestmark = pytest.mark.filterwarnings("ignore::kfactor.InputWarning")


@needs_shared
@pytest.mark.parametrize("scale", [1, 1e-9, 1e9])
def test_reference_optima(scale):
    for case in reference_cases():
        instance = kfactor.Instance.from_matrix(np.array(case["weights"]) * scale)
        solution = kfactor.solve(instance, case["degree"], case["k"], case["connectivity"], "exact")
        assert solution.status == "optimal", case["name"]
        assert solution.weight / scale == pytest.approx(case["optimum"], rel=1e-12), case["name"]


@needs_shared
@pytest.mark.parametrize(
    ("name", "weight"), [("berlin52", 7542), ("gr120", 6942), ("brg180", 1950), ("a280", 2579)]
)
def test_published_tours(name, weight):
    solution = kfactor.solve(kfactor.read(SHARED / f"data/tsplib/{name}.tsp"), 2, method="exact")
    assert (solution.status, solution.weight) == ("optimal", weight)


def test_every_kind_of_request_against_enumeration():
    for seed in range(200, 350):
        problem = random_problem(seed)
        assert_optimal(problem, run(problem, Settings()), optimum(problem))


@pytest.mark.parametrize("shrink", [0.1, 1e-4])
@pytest.mark.parametrize(
    ("degree", "k", "kind"), [(2, 2, "edge"), (3, 1, "edge"), (3, 3, "edge"), (None, 2, "vertex")]
)
def test_nested_clusters_against_cbc(shrink, degree, k, kind):
    instance = kfactor.generate("nested", 16, size=4, branching=2, shrink=shrink)
    exact, cbc = (kfactor.solve(instance, degree, k, kind, method) for method in ("exact", "cbc"))
    assert exact.status == cbc.status == "optimal"
    assert exact.weight == pytest.approx(cbc.weight, rel=1e-11)


@pytest.mark.parametrize("method", ["exact", "cbc"])
def test_a_huge_weight_forbids_a_pair_without_blurring_the_rest(method):
    weights = kfactor.generate("clusters", 12, degree=2).matrix()
    weights[0, 1:9] = weights[1:9, 0] = 100
    mild = kfactor.solve(kfactor.Instance.from_matrix(weights), 2, method="cbc")
    weights[weights == 100] = 1e100
    harsh = kfactor.solve(kfactor.Instance.from_matrix(weights), 2, method=method)
    assert (harsh.status, harsh.weight) == ("optimal", pytest.approx(mild.weight, rel=1e-12))


@pytest.mark.parametrize("limit", [1e-6, 0.5])
def test_the_time_limit_leaves_a_graph_and_a_bound(limit):
    instance = kfactor.generate("clusters", 600, degree=5)
    solution = kfactor.solve(instance, 5, 3, "vertex", "exact", time_limit=limit)
    assert (solution.status, solution.guarantee) == ("feasible", None)
    assert 0 < solution.lower_bound < solution.weight


@pytest.mark.parametrize("method", ["exact", "auto", "cbc"])
@pytest.mark.parametrize("base", [10**8, 3 * 10**10, 10**13])
def test_with_whole_weights_optimal_means_to_the_last_unit(method, base):
    """Every graph has 18 edges, so a common part of the weights leaves the optimum where it is."""
    proved = 0
    for seed in range(6):
        small = np.triu(np.random.default_rng(seed).integers(1, 12, (12, 12)), 1)
        small += small.T
        small *= 1 + seed % 2  # so that the unit is 2
        best = 18 * base + oracle.optimum(small, 3, 3, "vertex")
        instance = kfactor.Instance.from_matrix(small + base * (small > 0))
        found = kfactor.solve(instance, 3, 3, "vertex", method)
        assert found.lower_bound <= best <= found.weight
        assert found.status == "feasible" or found.weight == best
        proved += found.status == "optimal"
    assert proved == 6 or (method == "cbc" and base > 10**8)


@needs_shared
def test_near_ties():
    found = kfactor.solve(kfactor.read(SHARED / "cases/near_ties.csv"), 3, 3, "vertex", "exact")
    assert 540000000067 - 100 < found.lower_bound <= found.weight == 540000000067
