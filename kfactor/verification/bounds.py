"""What a lower bound says about a graph: nothing yet, that it is optimal, or that one is wrong."""

import math

from kfactor.errors import VerificationError
from kfactor.verification.claims import TOLERANCE

OPTIMALITY = 1e-12
"""A graph counts as optimal when no graph is lighter by more than this share of its weight."""


def proves(bound: float, weight: float, unit: float = 0.0) -> bool:
    """Whether the bound shows that a graph of this weight is optimal.

    Where all weights are multiples of a unit, that means to the last unit.

    Raises:
        VerificationError: the bound lies above the weight, so it is no bound.
    """
    excess = min(TOLERANCE * weight, max(unit / 2, 4 * math.ulp(weight)) if unit else math.inf)
    if math.isnan(bound) or bound > weight + excess:
        raise VerificationError(
            f"the lower bound {bound!r} exceeds the weight {weight!r} of a valid graph"
        )
    to_the_unit = not unit or (weight - bound < unit and math.ulp(weight) <= unit)
    return bound >= weight * (1 - OPTIMALITY) and to_the_unit
