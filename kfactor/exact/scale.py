"""What the solvers' absolute tolerances need: the size of the weights, and their common unit."""

import math

import numpy as np

from kfactor.arrays import Floats
from kfactor.graph.neighbours import Neighbours
from kfactor.problem import Problem

TOLERANCE = 1e-12
"""A graph counts as optimal when no graph is lighter by more than this share of its weight."""

HEADROOM = 256
"""A solver sees no weight as more than this multiple of the reference."""

_REFERENCE_COST = 2.0**21


class Scale:
    """Costs for a solver, in which a reference weight near the optimum is about 2 million.

    Solvers ignore differences below about 1e-7, and lose their way among costs beyond 1e9. So
    larger weights are capped. That only lowers costs: every bound stays valid.
    """

    def __init__(self, reference: float) -> None:
        self.reference = max(reference, 1e-290)
        self.cap = HEADROOM * self.reference
        self.factor = math.ldexp(_REFERENCE_COST, -math.frexp(self.reference)[1])  # exact

    def costs(self, weights: Floats) -> Floats:
        """The weights as the solver gets them."""
        return np.minimum(weights, self.cap) * self.factor


def degree_bound(problem: Problem, neighbours: Neighbours) -> float:
    """Half of what the vertices would pay if each could have its nearest partners."""
    wanted = np.full(problem.n, problem.k) if problem.degrees is None else problem.degrees
    partners = np.minimum(wanted, 1) if problem.multigraph else wanted
    table = neighbours.cheapest(min(int(partners.max()), 64))
    vertices, ranks = np.nonzero(np.arange(table.shape[1]) < partners[:, None])
    weights = problem.instance.weights(np.column_stack((vertices, table[vertices, ranks])))
    copies = wanted[vertices] if problem.multigraph else 1
    return math.fsum((weights * copies).tolist()) / 2 * (1 - 2**-51)


def smallest_positive(weights: Floats) -> float:
    """What a graph on these pairs weighs at least, unless it is free."""
    positive = weights[weights > 0]
    return float(positive.min()) if positive.size else 1.0


def rounded_up(bound: float, unit: float) -> float:
    """The bound, raised to the next multiple of the unit. What may be rounding error stays."""
    if not unit or bound <= 0:
        return max(bound, 0.0)
    multiple = math.ceil(bound / unit * (1 - 1e-10)) * unit
    return max(bound, multiple if unit % 1 == 0 else multiple * (1 - 2**-48))


def proves(bound: float, weight: float) -> bool:
    """Whether the bound shows that a graph of this weight is optimal."""
    return bound >= weight * (1 - TOLERANCE)
