"""Method ``local_search``: construct a graph, then improve it by exchanges and kicks.

>>> import kfactor
>>> groups = kfactor.generate("clusters", n=20, degree=4)
>>> found = kfactor.solve(groups, degree=4, k=3, connectivity="vertex", method="local_search")
>>> len(found.edges), found.guarantee
(40, None)
"""

from kfactor.arrays import NO_EDGES
from kfactor.compiled import plain_interrupt
from kfactor.errors import NotApplicableError
from kfactor.outcome import Outcome
from kfactor.problem import Problem
from kfactor.search.first import first_graph, follows_a_tour
from kfactor.search.searcher import Searcher, is_tour, work_for, worth_starting
from kfactor.settings import Deadline, Settings

EDGE_LIMIT = 2_000_000
"""The most edges that a graph may need."""

PATIENT = 30
"""The effort beyond which more time is not worth spending on one run."""

_RING_FROM = 500  # vertices. Below, the general search alone comes as close as a tour does


def run(problem: Problem, settings: Settings) -> Outcome:
    """The best graph that the search finds, with no bound on the optimum."""
    check_edges(problem)
    deadline = settings.deadline
    edges = first_graph(problem, settings, *tour_plan(problem, deadline)).edges
    assert edges is not None
    if not worth_starting(problem, deadline):
        return Outcome(edges)
    searcher = None
    try:
        with plain_interrupt():
            searcher = Searcher(problem, edges, settings.seed, NO_EDGES)
            searcher.run(work_for(problem, PATIENT if deadline.limited else 1), deadline)
    except KeyboardInterrupt:
        return Outcome(searcher.best() if searcher else edges, events={"interrupted": 1})
    return Outcome(searcher.best(), events={"kicks": searcher.kicks})


def is_ring_like(problem: Problem) -> bool:
    """Whether a large cheap graph is nearly a tour, which the search on tours finds much sooner."""
    path_or_ring = problem.low.max() <= 2 and (problem.k == 2 or problem.high.max() <= 2)
    large = problem.n >= _RING_FROM and not is_tour(problem)
    return bool(large and problem.k and path_or_ring and follows_a_tour(problem))


def tour_plan(problem: Problem, deadline: Deadline) -> tuple[float, float]:
    """The effort, and the share of the time, for the tour that a construction follows."""
    if is_ring_like(problem):
        return (PATIENT if deadline.limited else 1), 0.4
    return (0.05 if follows_a_tour(problem) else 0.0), 0.2


def check_edges(problem: Problem) -> None:
    """Refuse a request for more edges than the search can hold."""
    ends = max(int(problem.low.sum()), problem.keep.size)
    if ends > 2 * EDGE_LIMIT:
        raise NotApplicableError(
            f"the search is limited to {EDGE_LIMIT:,} edges, and this request ({problem}) "
            f"needs {ends // 2:,}"
        )
