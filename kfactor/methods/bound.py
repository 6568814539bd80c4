"""``kfactor.lower_bound``: the LP, with a constructed graph to hold its cuts and bounds against."""

from contextlib import suppress

from kfactor.errors import TimeLimitError
from kfactor.exact.incumbent import Incumbent
from kfactor.exact.relaxation import Relaxation, check_size, fits
from kfactor.exact.start import quick_bound
from kfactor.instances.space import LINKS
from kfactor.problem import Problem
from kfactor.search.first import attempt
from kfactor.settings import Deadline, Settings


def run(problem: Problem, deadline: Deadline) -> float:
    """The bound on the new links, as far as it has come by the deadline.

    A list of links that is too long for the LP gets the quick bound.
    """
    best = Incumbent(problem)
    if problem.space.kind != LINKS:
        check_size(problem)
    with suppress(TimeLimitError):
        if (edges := attempt(problem, Settings(deadline.share(0.1)))) is not None:
            best.offer(edges)
    if fits(problem):
        Relaxation(best, deadline).tighten(deadline)
    else:
        quick_bound(best, deadline)
    return best.weight if best.proved else best.bound
