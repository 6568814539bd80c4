"""Method ``auto``: the published algorithm, then local search, helped and bounded by the LP.

Every phase can only lower the weight or raise the bound, so the run can end at any moment. Each
has a limit in steps, which makes a run without a time limit repeatable. A time limit gives each
phase a share of what is left, and repeats the last two with growing effort.
"""

import math
from contextlib import suppress

from kfactor.arrays import Edges
from kfactor.compiled import plain_interrupt
from kfactor.errors import NotApplicableError, TimeLimitError
from kfactor.exact.bound import quick_bound
from kfactor.exact.branch import branch_and_cut
from kfactor.exact.relaxation import Relaxation
from kfactor.exact.scale import proves
from kfactor.methods.registry import PAPER, select
from kfactor.outcome import Inequality, Outcome
from kfactor.problem import Problem
from kfactor.search import local_search
from kfactor.search.construct import construct
from kfactor.search.searcher import Searcher, worth_starting
from kfactor.settings import Deadline, Settings

_LP_EDGES = 6_000  # without a time limit, the largest graph that gets the LP
_BRANCH_EDGES = 3_000  # and the largest that gets branch-and-cut


def run(problem: Problem, settings: Settings) -> Outcome:
    """The best graph and bound within the limits, or by the time of a Ctrl-C."""
    local_search.check_edges(problem)
    progress = _Progress(problem, settings, construct(problem, deadline=settings.deadline))
    try:
        with plain_interrupt():
            _solve(progress, settings.deadline)
    except KeyboardInterrupt:
        progress.events["interrupted"] = 1
    return progress.outcome()


def _solve(progress: "_Progress", deadline: Deadline) -> None:
    last_lap = deadline.share(0.85)
    progress.bound_quickly(Deadline(0))
    progress.run_published(deadline.share(0.4))
    progress.search(0.05, 0.2)
    progress.relax(deadline.share(0.3))
    effort = 0.5
    while progress.open:
        progress.search(min(effort, local_search.PATIENT), 0.6)
        progress.branch(effort, deadline.share(0.6))
        effort *= 4
        if not deadline.limited or last_lap.passed or effort > 1e9:
            break
    progress.search(math.inf if deadline.limited else 0.5, 1)


class _Progress:
    """The best graph and bound so far, and the phases that improve them."""

    def __init__(self, problem: Problem, settings: Settings, edges: Edges) -> None:
        self.problem, self.settings = problem, settings
        self.edges, self.bound = edges, 0.0
        self.events: dict[str, int] = {}
        self._published: tuple[Outcome, float] | None = None
        self._relaxation: Relaxation | None = None
        self._searcher: Searcher | None = None  # kept while it holds the best graph

    @property
    def open(self) -> bool:
        """Whether a gap is left, and time to work on it."""
        weight = self.problem.instance.weight(self.edges)
        return not proves(self.bound, weight) and not self.settings.deadline.passed

    def bound_quickly(self, deadline: Deadline) -> None:
        """The bounds without an LP. The weakest is computed even if the deadline has passed."""
        self._offer(self.edges, quick_bound(self.problem, deadline))

    def run_published(self, deadline: Deadline) -> None:
        """The algorithm with the best proven ratio, or in its place a graph along a good tour."""
        settings = Settings(deadline, self.settings.seed, self.settings.choice)
        with suppress(NotApplicableError, TimeLimitError):
            selection = select(PAPER, self.problem)
            assert selection.guarantee is not None
            deadline.check(selection.method.name)
            outcome = selection.run(settings)
            self._offer(outcome.edges, outcome.lower_bound)
            self._published = outcome, selection.guarantee.ratio
            return
        if self.open:
            with suppress(TimeLimitError):
                self._offer(local_search.start(self.problem, self.settings))

    def search(self, effort: float, share: float) -> None:
        """Local search from the best graph, for this share of the time that its set-up leaves."""
        deadline = self.settings.deadline
        if not self.open or not (self._searcher or worth_starting(self.problem, deadline)):
            return
        if self._searcher is None:
            pairs = local_search.NO_PAIRS
            if self._relaxation is not None:
                pairs = self._relaxation.pairs[self._relaxation.x > 0]
            self.events["searches"] = self.events.get("searches", 0) + 1
            seed = (self.settings.seed << 8) + self.events["searches"]
            self._searcher = Searcher(self.problem, self.edges, seed, pairs)
        try:
            work = local_search.work(self.problem, effort)
            self._searcher.run(work, deadline.share(share), self.bound)
        finally:
            self.edges = self._searcher.best()

    def relax(self, deadline: Deadline) -> None:
        """The LP's bound, or where that costs too much the minimum factor's."""
        if not self.open:
            return
        if deadline.limited or len(self.edges) <= _LP_EDGES:
            with suppress(NotApplicableError):
                self._relaxation = Relaxation(self.problem, self.edges, deadline)
        if self._relaxation is not None:
            self._tighten(self._relaxation, deadline)
            if self._relaxation.x.any():  # a new search gets the LP's pairs as candidates
                self._searcher = None
        elif self._published is None or "factor" not in self._published[0].stages:
            self.bound_quickly(deadline)

    def branch(self, effort: float, deadline: Deadline) -> None:
        """Branch-and-cut, once the LP is solved."""
        relaxation = self._relaxation
        if relaxation is None or not self.open:
            return
        if deadline.limited:
            self._tighten(relaxation, deadline.share(0.5))
        if self.open and (deadline.limited or len(self.edges) <= _BRANCH_EDGES):
            steps = effort * (2_000 + 30 * self.problem.n)
            outcome = branch_and_cut(relaxation, self.edges, deadline, steps)
            self._offer(outcome.edges, outcome.lower_bound)

    def outcome(self) -> Outcome:
        """The result, with the published algorithm's proof if that ran."""
        weight = self.problem.instance.weight(self.edges)
        bound = weight if proves(self.bound, weight) else self.bound
        if self._published is None:
            return Outcome(self.edges, bound, events=self.events)
        origin, ratio = self._published
        claims = (
            *origin.inequalities_as("published"),
            Inequality("result", {"published": 1}),
        )
        stages, events = (
            {**origin.stages, "published": origin.edges},
            {**origin.events, **self.events},
        )
        return Outcome(self.edges, bound, stages, origin.repairs, claims, events, ratio)

    def _tighten(self, relaxation: Relaxation, deadline: Deadline) -> None:
        try:
            relaxation.tighten(
                deadline, math.inf if deadline.limited else 5_000 + 30 * self.problem.n
            )
        finally:
            optimum = relaxation.graph
            self._offer(self.edges if optimum is None else optimum, relaxation.bound)

    def _offer(self, edges: Edges, bound: float | None = None) -> None:
        if self.problem.instance.weight(edges) < self.problem.instance.weight(self.edges):
            self.edges, self._searcher = edges, None
        self.bound = max(self.bound, bound or 0.0)
