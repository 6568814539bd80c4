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
from kfactor.problem import EDGE_LIMIT, Problem
from kfactor.search.first import first_graph
from kfactor.search.guide import GuidingTour, follows_a_tour, is_ring_like
from kfactor.search.searcher import Searcher, work_for, worth_starting
from kfactor.settings import Settings

PATIENT = 30
"""The effort beyond which more time is not worth spending on one run."""

_QUICK_TOUR = 0.05, 0.2  # the effort for a construction's tour, and its share of the time
_RING_SHARE = 0.4  # of the time, where that tour is nearly the answer


def run(problem: Problem, settings: Settings) -> Outcome:
    """The best graph that the search finds, with no bound on the optimum."""
    check_edges(problem)
    deadline, guide = settings.deadline, Guide(problem, settings)
    first = first_graph(problem, settings, guide.improved())
    edges = first.edges
    assert edges is not None
    if guide.interrupted or not worth_starting(problem, deadline):
        return Outcome(edges, events={"interrupted": 1} if guide.interrupted else {})
    searcher, work = None, work_for(problem, PATIENT if deadline.limited else 1)
    try:
        with plain_interrupt():
            searcher = Searcher(problem, edges, settings.seed, NO_EDGES)
            searcher.run(work, deadline, show=first.show)
    except KeyboardInterrupt:
        return Outcome(searcher.best() if searcher else edges, events={"interrupted": 1})
    return Outcome(searcher.best(), events={"kicks": searcher.kicks})


class Guide:
    """The tour to construct along, if one is of use.

    Attributes:
        interrupted: whether Ctrl-C has cut its search short.
    """

    def __init__(self, problem: Problem, settings: Settings) -> None:
        self._problem, self._settings, self.interrupted = problem, settings, False
        self._tour = GuidingTour(problem) if follows_a_tour(problem) else None

    @property
    def order(self) -> Ints | None:
        """The vertices along the tour as it is now."""
        return None if self._tour is None else self._tour.order

    def improved(self) -> Ints | None:
        """The order after a search, which is long where the tour is nearly the answer."""
        deadline, (effort, share) = self._settings.deadline, _QUICK_TOUR
        if is_ring_like(self._problem):
            effort, share = PATIENT if deadline.limited else 1, _RING_SHARE
        try:
            with plain_interrupt():
                if self._tour is not None:
                    self._tour.improve(effort, self._settings.seed, deadline.share(share))
        except KeyboardInterrupt:
            self.interrupted = True
        return self.order


def check_edges(problem: Problem) -> None:
    """Refuse a request for more edges than the search and the bounds can hold."""
    if problem.fewest_edges > EDGE_LIMIT:
        raise NotApplicableError(
            f"the search and the bounds are limited to {EDGE_LIMIT:,} edges, and this request "
            f"({problem}) needs {problem.fewest_edges:,}"
        )
