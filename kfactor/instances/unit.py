"""The common unit of the weights: two graphs' weights differ by a multiple of it."""

import math

import numpy as np

from kfactor.instances import space as spaces
from kfactor.instances.space import Space

_BLOCK = 2**20  # weights looked at at once
_HUGE = 2**53  # from here on every float is whole. Such weights alone do not make a unit


def common_unit(space: Space) -> float:
    """A whole or decimal number of which every weight is a multiple, or 0 if none is known."""
    kind, data = space.kind, space.data
    if kind >= spaces.EUC:
        return 1.0
    if kind not in (spaces.MATRIX, spaces.LINKS):
        additive = kind in (spaces.NORM_1, spaces.NORM_MAX) or data.shape[1] == 1
        exact = np.abs(data).max() * data.shape[1] < 2**52
        return float(additive and exact and (data == np.rint(data)).all())
    values = data.ravel() if kind == spaces.MATRIX else spaces.listed_pairs(space)[1]
    has_huge = values.max(initial=0) >= _HUGE
    values = values[values < _HUGE] if has_huge else values
    if (largest := float(values.max(initial=0))) <= 1e-200:
        return 0.0
    shift = 10.0 ** max(0, 9 - math.floor(math.log10(largest)))
    divisor = int(shift) if has_huge else 0
    for start in range(0, len(values), _BLOCK):
        shifted = values[start : start + _BLOCK] * shift
        whole = np.rint(shifted)
        if (np.abs(shifted - whole) > 2**-50 * whole).any():
            return 0.0
        divisor = math.gcd(divisor, int(np.gcd.reduce(whole.astype(np.int64))))
    return divisor / shift
