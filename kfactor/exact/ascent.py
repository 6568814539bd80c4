"""A lower bound for requests that are too large for the LP, by Held and Karp's ascent.

It works on a few pairs per vertex, and adds others by their reduced costs. Only the verifier turns
its multipliers into a bound.
"""

from kfactor.arrays import NO_EDGES
from kfactor.compiled import clock
from kfactor.exact.incumbent import Incumbent
from kfactor.exact.moats import MOST_PAIRS, MoatPacking, first_partners
from kfactor.exact.scale import rounded_up
from kfactor.exact.start import confirming
from kfactor.graph.spanning import local_order
from kfactor.problem import Problem
from kfactor.settings import Deadline
from kfactor.verification.moats import moat_bound

LIMIT = 200_000
"""The largest n."""

_STEPS = 200  # twice as many gain about 0.1%
_FEWEST_STEPS = 12  # even after the deadline: they gain all but about 1%
_RENEWALS, _LATE = (8, 30, 100), 0.6  # the steps that add pairs, unless it has come this far
_SECONDS_PER_PAIR = 1e-5  # for some dozen steps and the work around them, which looks at no clock


def fits(problem: Problem) -> bool:
    """Whether the request is small enough."""
    return problem.n <= LIMIT and problem.n * first_partners(problem) <= MOST_PAIRS


def seconds_for(problem: Problem) -> float:
    """About the least time in which the ascent gives a fair bound."""
    return _SECONDS_PER_PAIR * problem.n * first_partners(problem)


def raise_by_ascent(best: Incumbent, deadline: Deadline) -> bool:
    """Raise the bound, and tell whether the ascent could give one.

    A deadline makes the steps fewer. Without one they are repeatable.
    """
    problem, started = best.problem, clock()
    if not fits(problem):
        return False
    ascent = MoatPacking(problem, NO_EDGES if best.edges is None else best.edges)
    if not ascent.connected:
        return False
    begun = clock()
    seconds = max(deadline.remaining - 1.5 * (begun - started), 1e-9)  # the end is like the start
    for step in range(_STEPS):
        progress = max(step / _STEPS, min(step / _FEWEST_STEPS, (clock() - begun) / seconds))
        if progress >= 1:
            break
        if step in _RENEWALS and progress < _LATE:
            ascent.renew()
        ascent.step(progress)
    if (evidence := ascent.evidence()) is None:
        return False
    with confirming(problem):
        bound = moat_bound(problem, *evidence, local_order(ascent.neighbours))
    best.raise_bound(rounded_up(bound, problem.instance.unit))
    return True
