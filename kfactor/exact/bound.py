"""Lower bounds that hold over all pairs, for any weights."""

from kfactor.exact.relaxation import Relaxation
from kfactor.exact.scale import rounded_up
from kfactor.exact.start import first_bound
from kfactor.graph.neighbours import Neighbours
from kfactor.problem import Problem
from kfactor.settings import NEVER, Deadline


def certified_bound(problem: Problem, deadline: Deadline = NEVER) -> float:
    """The bound of the LP relaxation, as far as it has come by the deadline."""
    relaxation = Relaxation(problem, deadline=deadline)
    relaxation.tighten(deadline)
    return relaxation.bound


def quick_bound(problem: Problem, deadline: Deadline = NEVER) -> float:
    """A weaker bound that needs no LP, and has no size limit."""
    space = problem.instance.space
    return rounded_up(
        first_bound(problem, Neighbours(space), deadline).bound, problem.instance.unit
    )
