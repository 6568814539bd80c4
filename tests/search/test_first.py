import numpy as np
import pytest
from scipy.spatial import KDTree

import kfactor
from kfactor.arrays import cycle_edges
from kfactor.problem import Problem
from kfactor.search import first, rebalance
from kfactor.search.assemble import from_near_pairs
from kfactor.settings import Deadline, Settings
from tests.support import assert_valid


@pytest.mark.parametrize(
    ("degree", "k", "kind"), [(None, 16, "edge"), (16, 16, "edge"), (17, 2, "vertex")]
)
def test_a_first_graph_of_high_degree_is_near_the_nearest_partners(degree, k, kind):
    instance = kfactor.generate("uniform", 200)
    points = instance.coordinates
    bound = KDTree(points).query(points, (degree or k) + 1)[0].sum() / 2
    problem = Problem.of(instance, degree, k, kind)
    assert instance.weight(first.attempt(problem, Settings())) > 1.4 * bound  # the ring
    edges = first.first_graph(problem, Settings()).edges
    assert_valid(200, edges, degree, k, kind)
    assert instance.weight(edges) < 1.2 * bound


def test_near_pairs_are_given_up_at_the_deadline_and_not_begun_on_clusters(monkeypatch):
    uniform, clusters = (
        Problem.of(kfactor.generate(family, 170, degree=16), 16, 16)
        for family in ("uniform", "clusters")
    )
    assert from_near_pairs(uniform, 0, Deadline(0)) is None
    monkeypatch.delattr(first, "from_near_pairs")
    for problem, settings in ((clusters, Settings()), (uniform, Settings(Deadline(0)))):
        ring = first.attempt(problem, settings)
        assert np.array_equal(first.first_graph(problem, settings).edges, ring)


def test_a_trail_can_end_at_an_outlier_that_is_nobodys_near_partner(monkeypatch):
    """Two far sites have no edge. They are not near each other, and all others are full."""
    angles = 2 * np.pi * np.arange(60) / 60
    points = np.vstack((np.column_stack((np.cos(angles), np.sin(angles))), [(9, 0), (-9, 0)]))
    problem = Problem.of(kfactor.Instance.from_points(points), 2, 0)
    monkeypatch.delattr(rebalance._Walk, "_additions")  # the single steps where no trail is found
    edges = rebalance.rebalance(problem, cycle_edges(np.arange(60)), 0, Deadline())
    assert_valid(62, edges, 2, 0, "edge")
