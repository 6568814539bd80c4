import numpy as np
import pytest

import kfactor
from kfactor.problem import Problem
from kfactor.search.construct import construct
from kfactor.search.searcher import Searcher, improve
from kfactor.settings import Deadline, Settings
from tests.support import SHARED, assert_valid, needs_shared, reference_cases


def search(instance, *request, **options):
    return kfactor.solve(instance, *request, method="local_search", **options)


@needs_shared
def test_the_gap_to_the_reference_optima():
    gaps = []
    for case in reference_cases()[::3]:
        instance = kfactor.Instance.from_matrix(case["weights"])
        found = search(instance, case["degree"], case["k"], case["connectivity"])
        gaps.append(found.weight / case["optimum"] - 1)
    assert min(gaps) == 0
    assert np.mean(gaps) <= 0.003
    assert max(gaps) <= 0.03


@needs_shared
@pytest.mark.filterwarnings("ignore::kfactor.InputWarning")
@pytest.mark.parametrize(("name", "optimum"), [("gr120", 6942), ("pr1002", 259045)])
def test_tours_come_close_to_the_published_optimum(name, optimum):
    instance = kfactor.read(SHARED / "data" / "tsplib" / f"{name}.tsp")
    assert optimum <= search(instance, 2).weight <= 1.015 * optimum


@pytest.mark.filterwarnings("ignore::kfactor.InputWarning")
@pytest.mark.parametrize(
    ("degree", "k", "kind", "multigraph"),
    [
        (None, 2, "vertex", False),
        (None, 3, "edge", True),
        (5, 3, "edge", True),
        (3, 3, "edge", False),
        ([1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 4, 4], 1, "edge", False),
    ],
)
def test_side_problems_and_weights_that_are_not_metric(degree, k, kind, multigraph):
    weights = np.triu(np.random.default_rng(1).integers(1, 100, (12, 12)), 1)
    instance = kfactor.Instance.from_matrix(weights + weights.T)
    optimum = kfactor.solve(instance, degree, k, kind, "cbc", multigraph=multigraph).weight
    found = search(instance, degree, k, kind, multigraph=multigraph)
    assert optimum <= found.weight <= 1.03 * optimum
    assert (found.status, found.guarantee) == ("feasible", None)


@pytest.mark.parametrize("n", [2, 3, 4, 7, 8])
def test_the_smallest_requests(n):
    instance = kfactor.generate("uniform", n)
    for degree, k in ((0, 0), (n - 1, n - 1), (min(2, n - 1), 1), (None, n - 1)):
        assert_valid(n, search(instance, degree, k).edges, degree, k)
    assert_valid(n, search(instance, 2, 2, multigraph=True).edges, 2, 2, multigraph=True)


def test_a_seed_fixes_the_whole_run():
    instance = kfactor.generate("clusters", 32)
    first, again, other = (search(instance, 3, seed=seed) for seed in (5, 5, 6))
    assert (first.edges.tolist(), first.events) == (again.edges.tolist(), again.events)
    assert first.events != other.events


def test_no_time_at_all_still_gives_a_graph():
    instance = kfactor.generate("uniform", 30)
    assert_valid(30, search(instance, 4, 3, "vertex", time_limit=1e-9).edges, 4, 3, "vertex")
    problem = Problem.of(instance, 4, 3)
    edges = construct(problem)
    assert improve(problem, edges, Settings(Deadline(0))) is edges


def test_ctrl_c_keeps_what_was_gained(monkeypatch):
    instance, run = kfactor.generate("uniform", 50), Searcher.run

    def interrupted(searcher, _work, deadline, **_):
        run(searcher, 100_000, deadline)
        raise KeyboardInterrupt

    monkeypatch.setattr(Searcher, "run", interrupted)
    found = search(instance, 2)
    assert found.events == {"interrupted": 1}
    assert found.weight < instance.weight(construct(found.problem))


@pytest.mark.parametrize("method", ["local_search", "auto"])
def test_too_many_edges_are_refused(method):
    with pytest.raises(kfactor.NotApplicableError, match="limited to 2,000,000 edges"):
        kfactor.solve(kfactor.generate("uniform", 4), 10**8, method=method, multigraph=True)
