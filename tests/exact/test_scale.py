import numpy as np
import pytest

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
