"""Method ``auto``: the published algorithm, then local search, helped and bounded by the LP.

Every phase can only lower the weight or raise the bound, so the run can end at any moment. Each
has a limit in steps, which makes a run without a time limit repeatable. A time limit gives each
phase a share of what is left, and repeats the last two with growing effort.
"""

import math
from contextlib import suppress
from dataclasses import replace

from kfactor.arrays import NO_EDGES, Edges
from kfactor.compiled import plain_interrupt
from kfactor.errors import NotApplicableError, TimeLimitError
from kfactor.exact.branch import branch_and_cut
from kfactor.exact.incumbent import Incumbent
from kfactor.exact.relaxation import Relaxation, fits
from kfactor.exact.start import quick_bound
from kfactor.guarantees import Guarantee
from kfactor.methods.registry import PAPER, select
from kfactor.outcome import Outcome
from kfactor.problem import Problem
from kfactor.search import local_search
from kfactor.search.first import attempt, first_graph
from kfactor.search.guide import follows_a_tour, is_ring_like
from kfactor.search.searcher import Searcher, work_for, worth_starting
from kfactor.settings import NEVER, Deadline, Settings
from kfactor.verification.results import shown_bound

_LP_EDGES = 6_000  # without a time limit, the largest graph that gets the LP
_BRANCH_EDGES = 3_000  # and the largest that gets branch-and-cut
_LP_STEPS, _BRANCH_STEPS = 5_000, 2_000  # simplex iterations: enough to prove most small requests
_STEPS_PER_VERTEX = 30  # and so many more for each vertex

# The shares are of the time that is left when a phase begins.
_PUBLISHED_SHARE = 0.4  # nothing comes of it unless it ends, and it alone gives a guarantee
_FIRST_SEARCH = 0.05, 0.2  # an effort and a share: just enough to seed the LP with a fair graph
_LP_SHARES = 0.25, 0.7  # in any case, and while it narrows the gap
_TURN_SHARE = 0.6  # for each turn of searching and of branching
_EFFORT, _GROWTH = 0.5, 4  # of the first turn, and from one turn to the next
_FUTILE = 1e9  # an effort that is reached only if the turns have nothing left to do
_LAST_LAP = 0.85  # of the whole time, after which only the search runs


def run(problem: Problem, settings: Settings) -> Outcome:
    """The best graph and bound within the limits, or by the time of a Ctrl-C."""
    local_search.check_edges(problem)
    # Among barred links a construction takes long, so it is made once, along the good tour.
    tour_first = is_ring_like(problem) and not problem.all_pairs
    order, interrupted = local_search.good_tour(problem, settings) if tour_first else (None, False)
    phases = _Phases(first_graph(problem, settings, order), settings)
    try:
        with plain_interrupt():
            quick_bound(phases.best, Deadline(0))  # the weakest bound, even if the time is up
            if not interrupted:
                _solve(phases, settings.deadline, tour_first)
    except KeyboardInterrupt:
        interrupted = True
    if interrupted:
        phases.events["interrupted"] = 1
    return phases.outcome()


def _solve(phases: "_Phases", deadline: Deadline, has_tour: bool) -> None:
    last_lap = deadline.share(_LAST_LAP)
    phases.run_published(deadline.share(_PUBLISHED_SHARE))
    if not has_tour:
        phases.follow_tour()
    phases.search(*_FIRST_SEARCH)
    phases.relax(deadline.share(_LP_SHARES[1]), review=deadline.share(_LP_SHARES[0]))
    effort = _EFFORT
    while phases.open:
        phases.search(min(effort, local_search.PATIENT), _TURN_SHARE)
        phases.branch(effort, deadline.share(_TURN_SHARE))
        effort *= _GROWTH
        if not deadline.limited or last_lap.passed or effort > _FUTILE:
            break
    phases.search(math.inf if deadline.limited else _EFFORT, 1)


class _Phases:
    """The ways to improve the best graph and the best bound."""

    def __init__(self, best: Incumbent, settings: Settings) -> None:
        self.best, self.problem, self.settings = best, best.problem, settings
        self.events: dict[str, int] = {}
        self._published: tuple[Outcome, Guarantee] | None = None
        self._relaxation: Relaxation | None = None
        self._searcher: Searcher | None = None
        self._searched: Edges | None = None  # the searcher is kept while it holds the best graph

    @property
    def open(self) -> bool:
        """Whether a gap is left, and time to work on it."""
        return not self.best.proved and not self.settings.deadline.passed

    @property
    def edges(self) -> Edges:
        """The best graph."""
        assert self.best.edges is not None
        return self.best.edges

    def run_published(self, deadline: Deadline) -> None:
        """The algorithm with the best proven ratio, if any. Its proof is checked at once."""
        with suppress(NotApplicableError, TimeLimitError):
            selection = select(PAPER, self.problem)
            assert selection.guarantee is not None
            deadline.check(selection.method.name)
            outcome = selection.run(replace(self.settings, deadline=deadline))
            bound = shown_bound(selection.guarantee, outcome)
            self.best.offer(outcome.edges)
            self.best.raise_bound(bound)
            self._published = outcome, selection.guarantee

    def follow_tour(self) -> None:
        """A graph along a good tour, where that is the best start or there is no published one."""
        problem = self.problem
        if self.open and follows_a_tour(problem) and (not self._published or is_ring_like(problem)):
            order, interrupted = local_search.good_tour(problem, self.settings)
            with suppress(TimeLimitError):
                if (edges := attempt(problem, self.settings, order)) is not None:
                    self.best.offer(edges)
            if interrupted:
                raise KeyboardInterrupt

    def search(self, effort: float, share: float) -> None:
        """Local search from the best graph, for this share of the time that its set-up leaves."""
        deadline = self.settings.deadline
        searcher = self._searcher if self._searched is self.edges else None
        if not self.open or not (searcher or worth_starting(self.problem, deadline)):
            return
        if searcher is None:
            pairs = self._relaxation.used_pairs if self._relaxation else NO_EDGES
            self.events["searches"] = self.events.get("searches", 0) + 1
            seed = (self.settings.seed << 8) + self.events["searches"]
            searcher = self._searcher = Searcher(self.problem, self.edges, seed, pairs)
        try:
            searcher.run(work_for(self.problem, effort), deadline.share(share), self.best.bound)
        finally:
            self.best.offer(searcher.best())
            self._searched = self.edges

    def relax(self, deadline: Deadline, review: Deadline) -> None:
        """The LP's bound, or where that costs too much the minimum factor's.

        After the ``review`` the LP goes on only while it narrows the gap.
        """
        if not self.open:
            return
        factor = self._published[0].stages.get("factor") if self._published else None
        if fits(self.problem) and (
            deadline.limited or len(self.problem.added(self.edges)) <= _LP_EDGES
        ):
            self._relaxation = Relaxation(self.best, review, factor)
            self._tighten(self._relaxation, deadline, review)
            if self._relaxation.x.any():  # a new search gets the LP's pairs as candidates
                self._searched = None
        elif factor is None:
            quick_bound(self.best, review)

    def branch(self, effort: float, deadline: Deadline) -> None:
        """Branch-and-cut, once the LP is solved."""
        relaxation = self._relaxation
        if relaxation is None or not self.open:
            return
        if deadline.limited:
            self._tighten(relaxation, deadline.share(0.5))
        if self.open and (deadline.limited or len(self.edges) <= _BRANCH_EDGES):
            branch_and_cut(
                relaxation, deadline, effort * (_BRANCH_STEPS + _STEPS_PER_VERTEX * self.problem.n)
            )

    def outcome(self) -> Outcome:
        """The result, with the published algorithm's stages and steps if that ran."""
        outcome = self.best.outcome(**self.events)
        if self._published is None:
            return outcome
        origin, guarantee = self._published
        return replace(
            outcome,
            repairs=origin.repairs,
            parts={"published": origin},
            events={**origin.events, **self.events},
            inherited=guarantee,
        )

    def _tighten(
        self, relaxation: Relaxation, deadline: Deadline, review: Deadline = NEVER
    ) -> None:
        work = math.inf if deadline.limited else _LP_STEPS + _STEPS_PER_VERTEX * self.problem.n
        relaxation.tighten(deadline, work, review=review)
