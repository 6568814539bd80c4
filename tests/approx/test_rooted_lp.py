import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog

import kfactor
from kfactor.approx import rooted_lp, rooted_paths, rooted_sets
from kfactor.approx.rooted_lp import cheapest_rooted, cheapest_star
from kfactor.approx.rooted_matroid import Rooting
from kfactor.arrays import distinct_edges
from kfactor.settings import NEVER, Deadline
from kfactor.verification.rooted import rooted_bound
from tests.approx.optima import KINDS, all_arcs, instance_of, rooted_constraints

STYLES = [(False, True), (True, False), (True, True)]  # by vertex, and with a single root


def rooted(instance, k, by_vertex, deadline=NEVER, single=False):
    roots = np.arange(k if by_vertex and not single else 1)
    return cheapest_rooted(
        kfactor.Problem.of(instance, None, k), Rooting(instance.n, k, by_vertex, roots), deadline
    )


@pytest.mark.parametrize(("by_vertex", "single"), STYLES)
@pytest.mark.parametrize("kind", KINDS)
def test_optimum_of_the_lp_with_all_arcs_and_all_cuts(kind, by_vertex, single, monkeypatch):
    monkeypatch.setattr(rooted_lp, "_SPARE", 0)  # so that even a small instance needs pricing
    for n, k in ((7, 1), (7, 2), (7, 3), (5, 4)):
        instance, roots = instance_of(kind, n, k, 2), np.arange(1 if single else k)
        matrix, demand = rooted_constraints(n, k, by_vertex, roots, all_arcs(n))
        best = linprog(instance.weights(all_arcs(n)), -matrix, -demand, bounds=(0, 1)).fun
        found = rooted(instance, k, by_vertex, single=single)
        matrix, demand = rooted_constraints(n, k, by_vertex, roots, found.arcs)
        assert (matrix.sum(axis=1) >= demand).all()
        assert len(np.unique(found.arcs, axis=0)) == len(found.arcs)
        assert instance.weight(found.arcs) == pytest.approx(best)
        assert found.bound == pytest.approx(best if k == 1 else best / 2)
        if k > 1 and best:
            problem = kfactor.Problem.of(instance, None, k)
            bound = rooted_bound(problem, found.evidence, by_vertex, len(roots))
            assert bound == pytest.approx(best)


@pytest.mark.parametrize("by_vertex", [False, True])
def test_pricing_reaches_the_optimum_over_all_arcs(by_vertex, monkeypatch):
    instance = kfactor.generate("nested", 72, degree=11)
    priced = rooted(instance, 3, by_vertex)
    monkeypatch.setattr(rooted_lp, "_SPARE", 72)
    complete = rooted(instance, 3, by_vertex)
    assert priced.events["LP arcs priced in"] > 0 == complete.events["LP arcs priced in"]
    assert instance.weight(priced.arcs) == pytest.approx(instance.weight(complete.arcs))


@pytest.mark.parametrize("scale", [1e-140, 1e-9, 1e9, 1e140])
def test_scale_does_not_matter(scale):
    instance = kfactor.generate("clusters", 30)
    scaled = kfactor.Instance.from_matrix(instance.matrix() * scale)
    assert rooted(scaled, 3, True).bound / scale == pytest.approx(rooted(instance, 3, True).bound)


def test_forbidden_pairs_cost_no_precision():
    weights = instance_of("not_metric", 24, 0).matrix()
    forbidden = np.abs(np.arange(24)[:, None] - np.arange(24)) == 1  # the first feasible arcs
    found = [
        rooted(kfactor.Instance.from_matrix(np.where(forbidden, huge, weights)), 3, False).bound
        for huge in (1e4, 1e100)
    ]
    assert found[1] == pytest.approx(found[0], rel=1e-9)


@pytest.mark.parametrize("size", [0, 1e-12, 1e-10, 1e-8, 1e-6])
def test_nearly_equal_weights(size):
    noise = np.triu(1 + size * np.random.default_rng(0).random((60, 60)), 1)
    found = rooted(kfactor.Instance.from_matrix(noise + noise.T), 3, False)
    assert len(found.arcs) == 3 * 59
    assert found.bound == pytest.approx(3 * 59 / 2, rel=2e-6)


def test_a_free_solution_is_found_among_arcs_that_are_not_free():
    ring = [(v, (v + 1) % 12) for v in range(12)]
    instance = kfactor.Instance.from_points(np.random.default_rng(0).integers(3, size=(12, 1)))
    problem = kfactor.Problem.of(instance, None, 2, keep=ring)
    found = cheapest_rooted(problem, Rooting(12, 2, False, np.array([0])), NEVER)
    assert problem.added_weight(distinct_edges(found.arcs, 12)) == found.bound == 0


def test_coincident_points():
    found = rooted(kfactor.Instance.from_points(np.zeros((6, 2))), 3, True)
    matrix, demand = rooted_constraints(6, 3, True, np.arange(3), found.arcs)
    assert found.bound == 0
    assert (matrix.sum(axis=1) >= demand).all()


@pytest.mark.parametrize("style", STYLES)
def test_the_pivot_and_borrowed_pebbles_change_nothing_on_larger_instances(style):
    """Sets here outgrow a search's budget. networkx counts the paths, the verifier bounds."""
    by_vertex, single = style
    for family, k in (("clusters", 3), ("nested", 4), ("one_two", 3), ("line", 2), ("uniform", 6)):
        instance, roots = kfactor.generate(family, 150, k, 5), np.arange(1 if single else k)
        problem = kfactor.Problem.of(instance, None, k)
        found = cheapest_rooted(problem, Rooting(150, k, by_vertex, roots), NEVER)
        bound = rooted_bound(problem, found.evidence, by_vertex, len(roots))
        assert instance.weight(found.arcs) == pytest.approx(bound, rel=1e-10)
        graph = nx.DiGraph(found.arcs.tolist())
        graph.add_edges_from((150, root) for root in roots.tolist())
        paths = nx.node_connectivity if by_vertex else nx.edge_connectivity
        assert all(paths(graph, 0 if single else 150, v) == k for v in range(k, 150, 29))


def test_a_search_can_pause_anywhere(monkeypatch):
    instance = kfactor.generate("clusters", 90, degree=5)
    whole = rooted(instance, 3, True)
    for module in (rooted_paths, rooted_sets):
        monkeypatch.setattr(module, "SLICE", 3)
    assert np.array_equal(rooted(instance, 3, True).arcs, whole.arcs)


def test_candidates_without_a_solution_are_an_error():
    ring = np.column_stack((np.arange(5), np.roll(np.arange(5), 1)))
    with pytest.raises(kfactor.VerificationError, match="no solution"):
        rooted_paths.cheapest_among(Rooting(5, 2, False, np.array([0])), ring, np.ones(5), NEVER)


def test_deadline():
    with pytest.raises(kfactor.TimeLimitError, match="rooted LP"):
        rooted(kfactor.generate("uniform", 20), 2, True, Deadline(0))


def test_cheapest_star():
    instance = kfactor.generate("uniform", 40)
    weights = instance.weights(cheapest_star(instance.space, 4))
    assert weights.tolist() == min(np.sort(instance.matrix())[:, 1:5].tolist(), key=sum)
