"""What the solvers' absolute tolerances need: the size of the weights, and their common unit."""

import math

import numpy as np

from kfactor.arrays import Floats

HEADROOM = 256
"""A solver sees no weight as more than this multiple of the reference."""

SMALLEST = 1e-290
"""The least positive weight of a graph that can be scaled up for a solver."""

_REFERENCE_COST = 2.0**21
_RESOLUTION = 1e-10  # of a weight: smaller differences may be lost in SCIP or in CBC


class Scale:
    """Costs for a solver, in which a reference weight near the optimum is about 2 million.

    Solvers ignore differences below about 1e-7, and lose their way among costs beyond 1e9. So
    larger weights are capped. That only lowers costs: every bound stays valid.
    """

    def __init__(self, reference: float) -> None:
        self.reference = max(reference, SMALLEST)
        self.cap = HEADROOM * self.reference
        self.factor = math.ldexp(_REFERENCE_COST, -math.frexp(self.reference)[1])  # exact

    def costs(self, weights: Floats) -> Floats:
        """The weights as the solver gets them."""
        return np.minimum(weights, self.cap) * self.factor


def smallest_positive(weights: Floats) -> float:
    """What a graph on these pairs weighs at least, unless it is free."""
    positive = weights[weights > 0]
    return float(positive.min()) if positive.size else 1.0


def rounded_up(bound: float, unit: float) -> float:
    """The bound, raised to the next multiple of the unit. What may be rounding error stays."""
    if not unit or not 0 < bound < math.inf:
        return 0.0 if bound < 0 else bound
    multiple = math.ceil(bound / unit * (1 - _RESOLUTION)) * unit
    return max(bound, multiple if unit % 1 == 0 else multiple * (1 - 2**-48))


def resolves(weight: float, unit: float) -> bool:
    """Whether a solver in floating point tells graphs of this weight apart by a single unit."""
    return not unit or weight * _RESOLUTION < unit


def trusted(bound: float, unit: float) -> float:
    """What holds of a bound from SCIP or CBC. With whole weights it must hold to the last unit."""
    return bound if resolves(bound, unit) else bound * (1 - _RESOLUTION)
