"""Method ``local_search``: construct a graph, then improve it by exchanges and kicks.

>>> import kfactor
>>> groups = kfactor.generate("clusters", n=20, degree=4)
>>> found = kfactor.solve(groups, degree=4, k=3, connectivity="vertex", method="local_search")
>>> len(found.edges), found.guarantee
(40, None)
"""

from kfactor.arrays import NO_EDGES, Ints
from kfactor.compiled import plain_interrupt
from kfactor.errors import NotApplicableError
from kfactor.outcome import Outcome
from kfactor.problem import Problem
from kfactor.search.first import first_graph
from kfactor.search.guide import GuidingTour, follows_a_tour, is_ring_like
from kfactor.search.searcher import Searcher, work_for, worth_starting
from kfactor.settings import Settings

EDGE_LIMIT = 2_000_000
"""The most edges that a graph may need."""

PATIENT = 30
"""The effort beyond which more time is not worth spending on one run."""

_QUICK_TOUR = 0.05, 0.2  # the effort for a construction's tour, and its share of the time
_RING_SHARE = 0.4  # of the time, where that tour is nearly the answer


def run(problem: Problem, settings: Settings) -> Outcome:
    """The best graph that the search finds, with no bound on the optimum."""
    check_edges(problem)
    deadline, (order, interrupted) = settings.deadline, good_tour(problem, settings)
    edges = first_graph(problem, settings, order).edges
    assert edges is not None
    if interrupted or not worth_starting(problem, deadline):
        return Outcome(edges, events={"interrupted": 1} if interrupted else {})
    searcher = None
    try:
        with plain_interrupt():
            searcher = Searcher(problem, edges, settings.seed, NO_EDGES)
            searcher.run(work_for(problem, PATIENT if deadline.limited else 1), deadline)
    except KeyboardInterrupt:
        return Outcome(searcher.best() if searcher else edges, events={"interrupted": 1})
    return Outcome(searcher.best(), events={"kicks": searcher.kicks})


def good_tour(problem: Problem, settings: Settings) -> tuple[Ints | None, bool]:
    """A tour to construct along, if one is of use, and whether Ctrl-C has cut its search short."""
    if not follows_a_tour(problem):
        return None, False
    deadline, (effort, share) = settings.deadline, _QUICK_TOUR
    if is_ring_like(problem):
        effort, share = PATIENT if deadline.limited else 1, _RING_SHARE
    tour = GuidingTour(problem)
    try:
        with plain_interrupt():
            tour.improve(effort, settings.seed, deadline.share(share))
    except KeyboardInterrupt:
        return tour.order, True
    return tour.order, False


def check_edges(problem: Problem) -> None:
    """Refuse a request for more edges than the search can hold."""
    ends = max(int(problem.low.sum()), problem.keep.size)
    if ends > 2 * EDGE_LIMIT:
        raise NotApplicableError(
            f"the search is limited to {EDGE_LIMIT:,} edges, and this request ({problem}) "
            f"needs {ends // 2:,}"
        )
