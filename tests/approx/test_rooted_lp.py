import numpy as np
import pytest
from scipy.optimize import linprog

import kfactor
from kfactor.approx import rooted_lp
from kfactor.approx.rooted_cuts import Rooting
from kfactor.approx.rooted_lp import cheapest_rooted, cheapest_star
from kfactor.settings import NEVER, Deadline
from tests.approx.optima import KINDS, all_arcs, instance_of, rooted_constraints


def rooted(instance, k, by_vertex, deadline=NEVER):
    roots = np.arange(k if by_vertex else 1)
    return cheapest_rooted(
        kfactor.Problem.of(instance, None, k), Rooting(instance.n, k, by_vertex, roots), deadline
    )


@pytest.mark.parametrize("by_vertex", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_optimum_of_the_lp_with_all_arcs_and_all_cuts(kind, by_vertex, monkeypatch):
    monkeypatch.setattr(rooted_lp, "_SPARE", 0)  # so that even a small instance needs pricing
    for n, k in ((7, 1), (7, 2), (7, 3), (5, 4)):
        instance, roots = instance_of(kind, n, k, 2), np.arange(k if by_vertex else 1)
        matrix, demand = rooted_constraints(n, k, by_vertex, roots, all_arcs(n))
        best = linprog(instance.weights(all_arcs(n)), -matrix, -demand, bounds=(0, 1)).fun
        found = rooted(instance, k, by_vertex)
        matrix, demand = rooted_constraints(n, k, by_vertex, roots, found.arcs)
        assert (matrix.sum(axis=1) >= demand).all()
        assert len(np.unique(found.arcs, axis=0)) == len(found.arcs)
        assert instance.weight(found.arcs) == pytest.approx(best)
        assert found.bound == pytest.approx(best if k == 1 else best / 2)


@pytest.mark.parametrize("by_vertex", [False, True])
def test_pricing_reaches_the_optimum_over_all_arcs(by_vertex, monkeypatch):
    instance = kfactor.generate("nested", 72, degree=11)
    monkeypatch.setattr(rooted_lp, "_BLOCK", 500)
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


def test_coincident_points():
    found = rooted(kfactor.Instance.from_points(np.zeros((6, 2))), 3, True)
    matrix, demand = rooted_constraints(6, 3, True, np.arange(3), found.arcs)
    assert found.bound == 0
    assert (matrix.sum(axis=1) >= demand).all()


def test_a_fractional_optimum_is_refused_and_never_rounded(monkeypatch):
    solve = rooted_lp._Relaxation.solve
    monkeypatch.setattr(
        rooted_lp._Relaxation,
        "solve",
        lambda *a: solve(*a)._replace(x=np.maximum(solve(*a).x, 0.25)),
    )
    with pytest.raises(kfactor.VerificationError, match="integral"):
        rooted(kfactor.generate("uniform", 8), 2, False)


def test_deadline():
    with pytest.raises(kfactor.TimeLimitError, match="rooted LP"):
        rooted(kfactor.generate("uniform", 20), 2, True, Deadline(0))


def test_cheapest_star():
    instance = kfactor.generate("uniform", 40)
    weights = instance.weights(cheapest_star(instance.space, 4))
    assert weights.tolist() == min(np.sort(instance.matrix())[:, 1:5].tolist(), key=sum)
