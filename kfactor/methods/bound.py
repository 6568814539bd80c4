"""``kfactor.lower_bound``: the ascent and the LP, with a constructed graph to hold them against."""

from contextlib import suppress

from kfactor.errors import NotApplicableError, TimeLimitError
from kfactor.exact import ascent
from kfactor.exact.incumbent import Incumbent
from kfactor.exact.relaxation import Relaxation, fits
from kfactor.exact.start import quick_bound
from kfactor.problem import Problem
from kfactor.search.first import attempt
from kfactor.search.local_search import check_edges
from kfactor.settings import Deadline, Settings

_SLOW_LP = 1_000  # vertices, from which on the LP may end without a good bound


def run(problem: Problem, deadline: Deadline) -> float:
    """The bound on the new links, as far as it has come by the deadline."""
    best = Incumbent(problem)
    if problem.n > ascent.LIMIT:
        raise NotApplicableError(
            f"the lower bound is limited to n = {ascent.LIMIT:,}, and this request has "
            f"n = {problem.n:,}"
        )
    check_edges(problem)
    with suppress(TimeLimitError):
        if (edges := attempt(problem, Settings(deadline.share(0.1)))) is not None:
            best.offer(edges)
    share = deadline.share(0.5 if fits(problem) else 0.8)
    if problem.n >= _SLOW_LP and share.remaining >= ascent.seconds_for(problem):
        ascent.raise_by_ascent(best, share)
    if fits(problem):
        Relaxation(best, deadline).tighten(deadline)
    else:
        quick_bound(best, deadline)
    return best.weight if best.proved else best.bound
