import itertools

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

import kfactor
from kfactor import Instance
from kfactor.graph import factor as factors
from kfactor.instances.generators import RANDOM_FAMILIES
from tests.support import assert_valid, needs_shared, reference_cases


def integer_program(weights, degrees, multigraph=False):
    u, v = np.triu_indices(len(weights), 1)
    columns = np.tile(np.arange(len(u)), 2)
    incidence = coo_array((np.ones(2 * len(u)), (np.concatenate((u, v)), columns)))
    result = milp(
        1e4 * weights[u, v],
        integrality=np.ones(len(u)),
        bounds=Bounds(0, np.inf if multigraph else 1),
        constraints=LinearConstraint(incidence, degrees, degrees),
        options={"mip_rel_gap": 0},
    )
    return weights[u, v] @ result.x.round()


@needs_shared
def test_reference_cases():
    for case in reference_cases():
        solution = kfactor.solve(
            Instance.from_matrix(case["weights"]), case["degree"], 0, method="paper"
        )
        assert (solution.weight, solution.status) == (case["min_factor"], "optimal")


@pytest.mark.parametrize("multigraph", [False, True])
@pytest.mark.parametrize("family", RANDOM_FAMILIES)
def test_degree_sequences_match_an_integer_program(family, multigraph):
    for seed in range(10):
        n = 10 + 3 * seed
        instance = kfactor.generate(family, n, seed, degree=2 + seed % 3)
        degrees = np.array([d for _, d in nx.gnm_random_graph(n, n + 5 * seed, seed).degree])
        factor = factors.minimum_factor(instance.space, degrees, multigraph).edges
        assert_valid(n, factor, degrees, 0, multigraph=multigraph)
        optimum = integer_program(instance.matrix(), degrees, multigraph)
        assert instance.weight(factor) == pytest.approx(optimum, rel=1e-9)


@pytest.mark.parametrize("family", ["clusters", "nested"])
@pytest.mark.parametrize("size", [3, 7, 13])
def test_odd_clusters_need_pairs_beyond_the_nearest(family, size):
    instance = kfactor.generate(family, 6 * size, size, size=size)
    graph = nx.complete_graph(instance.n)
    nx.set_edge_attributes(graph, {e: instance.weight([e]) for e in graph.edges}, "weight")
    matching = factors.minimum_matching(instance.space, np.arange(instance.n)).edges
    assert instance.weight(matching) == pytest.approx(
        instance.weight(list(nx.min_weight_matching(graph)))
    )


@pytest.mark.parametrize("degree", [1, 3])
def test_the_tree_search_prices_as_a_scan_of_the_matrix_does(degree):
    points = kfactor.generate("nested", 450, size=9)
    scanned = Instance.from_matrix(points.matrix())
    weights = [
        i.weight(factors.minimum_factor(i.space, np.full(450, degree)).edges)
        for i in (points, scanned)
    ]
    assert weights[0] == pytest.approx(weights[1], rel=1e-12)


@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_scale_changes_nothing(scale):
    weights, degrees = kfactor.generate("clusters", 42, size=7).matrix(), np.full(42, 3)
    plain, scaled = Instance.from_matrix(weights), Instance.from_matrix(scale * weights)
    optimum = plain.weight(factors.minimum_factor(plain.space, degrees).edges)
    assert plain.weight(factors.minimum_factor(scaled.space, degrees).edges) == pytest.approx(
        optimum, rel=1e-12
    )


def test_huge_weights_that_mean_forbidden_do_not_blur_the_small_ones():
    rng = np.random.default_rng(0)
    for seed in range(40):
        allowed = nx.to_numpy_array(nx.random_regular_graph(5, 24, seed), range(24)) > 0
        small = np.triu(rng.random((24, 24)), 1)
        mild, wild = (
            np.where(allowed, small + small.T, big) * (1 - np.eye(24)) for big in (99, 1e18)
        )
        instance, degrees = Instance.from_matrix(wild), np.full(24, 2)
        optimum = integer_program(mild, degrees)
        assert instance.weight(
            factors.minimum_factor(instance.space, degrees).edges
        ) == pytest.approx(optimum)


def test_complete_and_empty_factors():
    instance = kfactor.generate("uniform", 7)
    complete = kfactor.solve(instance, 6, 0, method="min_factor")
    assert complete.edges.tolist() == [list(e) for e in itertools.combinations(range(7), 2)]
    assert kfactor.solve(instance, 0, 0, method="min_factor").edges.shape == (0, 2)


def test_refuses_a_gadget_beyond_its_limit():
    with pytest.raises(kfactor.NotApplicableError, match="limited to a sum"):
        kfactor.solve(kfactor.generate("uniform", 2000), 1000, 0, method="min_factor")


def test_coincident_points_are_matched_as_their_matrix_is():
    rng = np.random.default_rng(0)
    for _ in range(50):
        points = Instance.from_points(rng.integers(0, 3, (30, 2)))
        vertices = rng.permutation(30)[: 2 * rng.integers(0, 16)]
        matching = factors.minimum_matching(points.space, vertices).edges
        assert sorted(matching.ravel()) == sorted(vertices)
        expected = factors.minimum_matching(
            Instance.from_matrix(points.matrix()).space, vertices
        ).edges
        assert points.weight(matching) == pytest.approx(points.weight(expected))
