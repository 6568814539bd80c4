import itertools

import numpy as np
import pytest

import kfactor
from kfactor import Instance
from kfactor.exact.scale import rounded_up
from kfactor.instances.unit import common_unit

WEIGHTS = np.array([[0, 6, 9], [6, 0, 12], [9, 12, 0]])


@pytest.mark.parametrize(("scale", "unit"), [(1, 3), (1e9, 3e9), (1e-9, 3e-9), (np.pi, 0), (0, 0)])
def test_the_unit_of_a_matrix(scale, unit):
    found = common_unit(Instance.from_matrix(WEIGHTS * scale).space)
    assert found == pytest.approx(unit, rel=1e-15, abs=0)


@pytest.mark.parametrize(
    ("norm", "shift", "unit"), [(1, 0, 1), ("max", 0, 1), (2, 0, 0), (1, 0.3, 0)]
)
def test_the_unit_of_points(norm, shift, unit):
    assert common_unit(Instance.from_points([[0, shift], [1, 1]], norm=norm).space) == unit


def test_rounding_up_spares_what_may_be_rounding_error():
    assert rounded_up(7.01, 1) == 8
    assert rounded_up(7.01, 0) == 7.01
    assert rounded_up(7 + 1e-14, 1) < 7.001
    assert rounded_up(-1, 1) == 0


@pytest.mark.filterwarnings("ignore:not metric")
@pytest.mark.parametrize(("base", "barred", "seed"), [(10**13, 1e18, 2), (4 * 10**15, 0, 0)])
def test_large_whole_weights_are_optimal_to_the_unit_or_not_called_so(base, barred, seed):
    weights = np.triu(base + np.random.default_rng(seed).integers(0, 20, (8, 8)), 1).astype(float)
    weights[0, 1] = barred or weights[0, 1]
    weights += weights.T

    def whole(edges):
        return sum(int(weights[u, v]) for u, v in edges)

    tours = (itertools.pairwise((0, *rest, 0)) for rest in itertools.permutations(range(1, 8)))
    optimum, instance = min(map(whole, tours)), Instance.from_matrix(weights)
    assert int(kfactor.lower_bound(instance, 2)) <= optimum
    for method in ("exact", "auto", "cbc"):
        found = kfactor.solve(instance, 2, method=method)
        assert int(found.lower_bound) <= optimum
        assert found.status == "feasible" or whole(found.edges) == optimum


@pytest.mark.parametrize("method", ["exact", "cbc"])
def test_weights_too_small_for_a_solver_are_refused(method):
    instance = Instance.from_matrix(kfactor.generate("uniform", 5, 6).matrix() * 1e-305)
    with pytest.raises(kfactor.InputError, match="multiply them all"):
        kfactor.solve(instance, 2, method=method)
