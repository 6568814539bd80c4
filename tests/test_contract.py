"""What every method owes on every family: a valid graph, and no claim that is false."""

from functools import cache

import pytest

import kfactor
from kfactor.instances.composed import COMPOSED_FAMILIES
from kfactor.instances.generators import FAMILIES as ALL_FAMILIES
from kfactor.instances.generators import RANDOM_FAMILIES
from kfactor.methods.registry import NAMES, PUBLISHED, applicable
from stressing.cases import THEOREMS
from stressing.designs import RELAXING
from tests.support import assert_valid, needs_shared, reference_cases

REQUESTS = [  # n, degree, k, connectivity, multigraph
    (12, 3, 0, "edge", False),
    (12, 2, 2, "vertex", False),
    (12, 3, 1, "edge", False),
    (12, 3, 2, "edge", False),
    (12, 3, 3, "edge", False),
    (14, 6, 3, "edge", False),
    (12, 5, 4, "edge", False),
    (11, (2, 3, 4, 2, 3, 2, 2, 2, 4, 2, 2), 2, "edge", False),
    (10, (2, 3) * 4 + (2, 2), 1, "edge", False),
    (11, 4, 4, "vertex", False),
    (12, 5, 3, "vertex", False),
    (11, (5,) * 10 + (6,), 3, "vertex", False),
    (11, 4, 2, "vertex", False),
    (10, None, 3, "edge", False),
    (10, None, 3, "vertex", False),
    (10, 3, 3, "edge", True),
    (9, 4, 2, "edge", True),
    (10, (1, 3) * 4 + (1, 1), 1, "edge", False),
    (10, (1, 3) * 5, 1, "edge", False),
    (10, None, 1, "edge", False),
    # the open cases
    (10, 4, 3, "vertex", False),
    (7, 4, 4, "vertex", False),
    (10, (3, 4) * 4 + (3, 3), 3, "edge", False),
    (6, None, 3, "edge", True),
    # the smallest and the fullest
    (2, 1, 1, "edge", False),
    (2, 4, 3, "edge", True),
    (3, 2, 2, "vertex", False),
    (6, 5, 5, "vertex", False),
]


FAMILIES = [name for name in ALL_FAMILIES if name not in COMPOSED_FAMILIES]  # those need a large n


def requests_for(family):
    """The tight families have a smallest size."""
    return [request for request in REQUESTS if family in RANDOM_FAMILIES or request[0] >= 8]


@cache
def case(family, request):
    n, degree, k, connectivity, multigraph = request
    sized_for = 1 if family not in RANDOM_FAMILIES else degree if isinstance(degree, int) else 3
    instance = kfactor.generate(family, n, k, degree=sized_for)
    arguments = {"degree": degree, "k": k, "connectivity": connectivity, "multigraph": multigraph}
    optimum = kfactor.solve(instance, method="cbc", **arguments)
    assert optimum.status == "optimal"
    return optimum.problem, arguments, optimum.weight


def assert_honest(solution, optimum):
    problem = solution.problem
    assert_valid(
        problem.n,
        solution.edges,
        problem.degrees,
        problem.k,
        problem.connectivity,
        problem.multigraph,
    )
    assert solution.weight == pytest.approx(
        problem.instance.matrix()[tuple(solution.edges.T)].sum()
    )
    assert solution.weight >= optimum - 1e-8
    assert solution.status == "feasible" or solution.weight == pytest.approx(optimum, abs=1e-8)
    assert solution.lower_bound is None or solution.lower_bound <= optimum + 1e-8
    assert solution.guarantee is None or solution.weight <= solution.guarantee * optimum + 1e-8


@pytest.mark.parametrize("method", [name for name in NAMES if name not in RELAXING])
@pytest.mark.parametrize("family", FAMILIES)
def test_method_on_family(family, method):
    solved = 0
    for request in requests_for(family):
        problem, arguments, optimum = case(family, request)
        ratios = [
            g.ratio for g in applicable(problem) if method in ("paper", "auto", g.theorem.algorithm)
        ]
        if method in ("paper", *PUBLISHED) and not ratios:
            with pytest.raises(kfactor.NotApplicableError):
                kfactor.solve(problem.instance, method=method, **arguments)
            continue
        solution = kfactor.solve(problem.instance, method=method, **arguments)
        assert_honest(solution, optimum)
        if method in ("exact", "cbc"):
            assert (solution.status, solution.guarantee) == ("optimal", 1)
        else:
            assert solution.guarantee == min(ratios, default=None)
        solved += 1
    assert solved


@pytest.mark.parametrize("family", FAMILIES)
def test_lower_bound_on_family(family):
    for request in requests_for(family):
        problem, arguments, optimum = case(family, request)
        assert optimum / 2 <= kfactor.lower_bound(problem.instance, **arguments) <= optimum + 1e-8


def test_the_requests_reach_every_theorem():
    reached = {g.theorem for request in REQUESTS for g in applicable(case("uniform", request)[0])}
    assert reached >= set(THEOREMS)


@needs_shared
@pytest.mark.parametrize("choice", ["cheapest", "random", "costliest"])
def test_paper_on_every_covered_reference_case(choice):
    repaired = 0
    for known in reference_cases():
        request = (
            kfactor.Instance.from_matrix(known["weights"]),
            known["degree"],
            known["k"],
            known["connectivity"],
        )
        if applicable(kfactor.Problem.of(*request)):
            solution = kfactor.solve(*request, method="paper", choice=choice)
            assert solution.guarantee is not None
            assert_honest(solution, known["optimum"])
            repaired += bool(solution.repairs)
    assert repaired >= 50
