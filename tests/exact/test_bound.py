import time

import numpy as np
import pytest

import kfactor
from kfactor.exact.ascent import LIMIT
from kfactor.exact.incumbent import Incumbent
from kfactor.exact.relaxation import Relaxation
from kfactor.exact.start import quick_bound
from kfactor.settings import NEVER
from kfactor.solving import bound_problem
from tests.exact.enumeration import optimum, random_problem
from tests.support import SHARED, needs_shared, reference_cases


def test_no_bound_exceeds_the_enumerated_optimum():
    for seed in range(150):
        problem = random_problem(seed)
        quick, bound = Incumbent(problem), bound_problem(problem, NEVER)
        quick_bound(quick, NEVER)
        assert 0 <= quick.bound <= bound * (1 + 1e-12)
        assert bound <= optimum(problem) * (1 + 1e-12)


@needs_shared
def test_the_bound_lies_between_the_minimum_factor_and_the_optimum():
    ratios = []
    for case in reference_cases():
        instance = kfactor.Instance.from_matrix(case["weights"])
        bound = kfactor.lower_bound(instance, case["degree"], case["k"], case["connectivity"])
        assert case["min_factor"] <= bound <= case["optimum"], case["name"]
        assert bound == int(bound)
        ratios.append(bound / case["optimum"] if case["optimum"] else 1)
    assert np.mean(ratios) > 0.998


@needs_shared
def test_the_bound_is_valid_wherever_the_simplex_method_stops():
    relaxation = Relaxation(
        Incumbent(kfactor.Problem.of(kfactor.read(SHARED / "data/tsplib/kroA200.tsp"), 2, 2))
    )
    bounds = []
    for _ in range(60):
        relaxation.tighten(work=25)
        bounds.append(relaxation.duals.bound)
    assert len(set(bounds)) > 5
    assert 29_065 <= max(bounds) <= 29_368


@needs_shared
def test_pr1002_beats_held_karp():
    relaxation = Relaxation(
        Incumbent(kfactor.Problem.of(kfactor.read(SHARED / "data/tsplib/pr1002.tsp"), 2, 2))
    )
    relaxation.tighten(work=6000)
    assert 256_766 <= relaxation.best.bound <= 259_045


def test_the_bound_repeats_and_scales():
    points = kfactor.generate("clusters", 60, degree=4).coordinates
    bounds = [
        kfactor.lower_bound(kfactor.Instance.from_points(points * scale), 4, 4) / scale
        for scale in (1, 1, 1e-9, 1e9)
    ]
    assert bounds[0] == bounds[1]
    assert bounds == pytest.approx([bounds[0]] * 4, rel=1e-4)


def test_a_time_limit_holds_and_leaves_a_bound():
    kfactor.lower_bound(kfactor.generate("clusters", 40), 3, 2)  # compiles the kernels
    instance, started = kfactor.generate("clusters", 10_000), time.monotonic()
    assert kfactor.lower_bound(instance, 3, 2, time_limit=1) > 0
    assert time.monotonic() - started < 60


def test_too_large_a_request_is_refused():
    with pytest.raises(kfactor.NotApplicableError, match="limited to n = 200,000"):
        kfactor.lower_bound(kfactor.generate("uniform", LIMIT + 2), 3, 2)
