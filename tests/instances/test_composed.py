"""Each family against the count in docs/worst-case.md, in units, for several seeds."""

import numpy as np
import pytest

import kfactor
from kfactor.instances.composed import COMPOSED_FAMILIES, UNIT

SEEDS = pytest.mark.parametrize("seed", range(2))


def units(solution, stage=None):
    edges = solution.edges if stage is None else solution.stages[stage]
    return round(solution.problem.instance.weight(edges) / UNIT)


@pytest.mark.parametrize("family", COMPOSED_FAMILIES)
@pytest.mark.parametrize("n", [64, 71])
def test_weights_are_integers_and_exactly_metric(family, n):
    weights = kfactor.generate(family, n).matrix()
    assert len(weights) == n
    assert (weights == weights.round()).all()
    assert (weights <= (weights[:, :, None] + weights).min(axis=1)).all()
    other = kfactor.generate(family, n, seed=1).matrix()
    assert 0 < np.abs(weights - other).max() < 1e-6 * UNIT
    for size in (5, 10**6):
        with pytest.raises(kfactor.InputError, match="needs n from"):
            kfactor.generate(family, size)


@SEEDS
@pytest.mark.parametrize("surplus", [0, 1])
def test_chessboard(surplus, seed):
    rungs = 24
    instance = kfactor.generate("chessboard", rungs * (4 + surplus), seed, surplus=surplus)
    degree = instance.degrees if surplus else 2
    found = kfactor.solve(instance, degree, 2, method="algorithm1", choice="costliest")
    assert (units(found, "factor"), units(found)) == (2 * rungs, 5 * rungs - 2)


@pytest.mark.parametrize(("seed", "choice"), [(0, "cheapest"), (1, "costliest"), (2, "random")])
@pytest.mark.parametrize(
    ("n", "degree", "surplus", "k", "calls"),
    [
        *[(160, 2, 0, 2, 1), (202, 3, 0, 2, 1), (200, 4, 0, 4, 2), (200, 6, 0, 6, 3)],
        *[(300, 5, 0, 3, 2), (360, 5, 0, 4, 3), (320, 4, 1, 4, 3)],
    ],
)
def test_decoys(n, degree, surplus, k, calls, seed, choice):
    instance = kfactor.generate("decoys", n, seed, degree, k=k, surplus=surplus)
    lone = (instance.matrix()[0] // UNIT == 1).sum()
    tour = lone + 2 * (lone * degree // k)
    degrees = instance.degrees if surplus else degree
    found = kfactor.solve(instance, degrees, k, method="algorithm1", choice=choice)
    assert units(found, "factor") == degree * lone
    assert len(found.repairs) == calls
    assert all(tour - 6.1 < repair.cost / UNIT < tour for repair in found.repairs)


@SEEDS
@pytest.mark.parametrize("n", [200, 203])
def test_detours(n, seed):
    found = kfactor.solve(kfactor.generate("detours", n, seed), 2, method="paper", multigraph=True)
    assert (units(found, "factor"), units(found, "tour")) == (40, 58)
    assert units(found) >= 92


@SEEDS
@pytest.mark.parametrize(("k", "connectivity"), [(3, "edge"), (4, "vertex")])
def test_shores(k, connectivity, seed):
    instance = kfactor.generate("shores", 80, seed, k=k)
    assert units(kfactor.solve(instance, k, k, connectivity, "chan")) >= k * 80 - 3 * k * k


@SEEDS
@pytest.mark.parametrize(("degree", "method"), [(3, "algorithm3"), (4, "corollary33")])
def test_archipelago(degree, method, seed):
    groups = 32
    instance = kfactor.generate("archipelago", groups * (degree + 1), seed, degree)
    assert units(kfactor.solve(instance, degree, 2, "vertex", method)) >= 4 * groups - 32


@SEEDS
def test_trees(seed):
    shores, octagon = (
        kfactor.generate("shores", 60, seed, k=1),
        kfactor.generate("octagon", 62, seed),
    )
    assert units(kfactor.solve(shores, k=1, max_degree=2, method="fekete")) >= 2 * 60 - 8
    assert units(kfactor.solve(octagon, k=1, method="fekete")) >= 3 * 40 - 8
    groups = kfactor.generate("archipelago", 5 * 40, seed, 4, k=1)
    assert units(kfactor.solve(groups, 4, k=1, method="kern_manthey")) >= 4 * 40 - 54


@pytest.mark.parametrize(
    ("family", "n", "request_", "optimum"),
    [
        ("chessboard", 48, {"degree": 2}, 24),
        ("decoys", 82, {"degree": 3}, 21),
        ("detours", 80, {"degree": 2, "multigraph": True}, 16),
        ("shores", 40, {"degree": 3, "k": 3}, 60),
        ("archipelago", 64, {"degree": 3, "connectivity": "vertex"}, 16),
        ("octagon", 32, {"k": 1}, 28),
    ],
)
def test_the_cheap_network_exists(family, n, request_, optimum):
    found = kfactor.solve(kfactor.generate(family, n), method="local_search", **request_)
    assert units(found) == optimum


def test_a_sweep_checks_the_parameters_without_knowing_n(tmp_path):
    keys = {"n": 300, "degree": 5, "k": 3, "seeds": 1, "reference": "none", "out": tmp_path}
    rows = kfactor.sweep(family={"name": "decoys", "k": 4}, methods="paper", **keys)
    assert rows.status.tolist() == ["feasible"]
    with pytest.raises(kfactor.InputError, match="k must be"):
        kfactor.sweep(family={"name": "decoys", "k": 1}, **keys)
