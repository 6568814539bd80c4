"""The two compiled searches, through the class that drives them."""

import math

import numpy as np
import pytest

import kfactor
from kfactor.arrays import NO_EDGES
from kfactor.problem import Problem
from kfactor.search.construct import construct
from kfactor.search.progress import SAVED
from kfactor.search.searcher import Searcher
from kfactor.settings import NEVER, Deadline
from tests.support import assert_valid

REQUESTS = [
    (2, 2, "edge", False),
    (2, 1, "edge", True),
    (3, 0, "edge", False),
    (3, 1, "edge", False),
    (3, 3, "edge", False),
    (4, 4, "vertex", False),
    (5, 3, "vertex", False),
    (6, 4, "edge", True),
    ([1, 1, 4, 2] * 5 + [1, 1, 2, 2], 1, "edge", False),
    (None, 2, "edge", False),
    (None, 3, "vertex", False),
    (None, 3, "edge", True),
]


def searcher_from_a_bad_start(problem, seed=0):
    edges = construct(problem, np.random.default_rng(seed).permutation(problem.n))
    return Searcher(problem, edges, seed, NO_EDGES), problem.instance.weight(edges)


@pytest.mark.parametrize("family", ["clusters", "one_two", "line", "tree"])
@pytest.mark.parametrize("request_", REQUESTS, ids=str)
def test_the_best_graph_is_valid_and_its_account_is_right_at_every_stop(family, request_):
    instance = kfactor.generate(family, 24, degree=4)
    searcher, first = searcher_from_a_bad_start(Problem.of(instance, *request_))
    weights = [first]
    for work in (100, 3_000, 300_000):
        searcher.run(work, NEVER)
        assert_valid(24, searcher.best(), *request_)
        weights.append(instance.weight(searcher.best()))
        assert first - weights[-1] == pytest.approx(searcher._progress.weights[SAVED], abs=1e-9)
    assert weights == sorted(weights, reverse=True)
    assert weights[-1] < first


def test_points_on_a_circle_get_the_polygon_and_the_bound_ends_the_search():
    angles = np.random.default_rng(0).permutation(200) * 2 * np.pi / 200
    instance = kfactor.Instance.from_points(np.column_stack((np.cos(angles), np.sin(angles))))
    polygon = 400 * math.sin(math.pi / 200)
    searcher, _ = searcher_from_a_bad_start(Problem.of(instance, 2, 2))
    deadline = Deadline.after(600)
    searcher.run(math.inf, deadline, polygon * (1 + 1e-9))
    assert instance.weight(searcher.best()) == pytest.approx(polygon)
    assert not deadline.passed


@pytest.mark.parametrize("degree", [2, 3])
def test_the_scale_of_the_weights_changes_nothing(degree):
    points = np.random.default_rng(0).random((40, 2))
    found = []
    for scale in (2.0**-100, 1.0, 2.0**100):
        problem = Problem.of(kfactor.Instance.from_points(points * scale), degree, 2)
        searcher, _ = searcher_from_a_bad_start(problem)
        searcher.run(200_000, NEVER)
        found.append(searcher.best().tolist())
    assert found[0] == found[1] == found[2]
