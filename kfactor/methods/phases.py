"""The ways in which ``auto`` lowers the weight and raises the bound."""

import math
from contextlib import suppress
from dataclasses import replace

from kfactor.arrays import NO_EDGES, Edges
from kfactor.compiled import clock, plain_interrupt
from kfactor.errors import NotApplicableError, TimeLimitError
from kfactor.exact import ascent
from kfactor.exact.branch import branch_and_cut
from kfactor.exact.relaxation import Relaxation, fits
from kfactor.exact.start import proved_factor, quick_bound
from kfactor.guarantees import Guarantee
from kfactor.methods.budget import Budget
from kfactor.methods.patching import is_worth_patching, patched
from kfactor.methods.registry import PAPER, Selection, select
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

# Rough seconds per edge. They only decide what is worth beginning, and what comes first.
_DEGREE_BOUND_SECONDS, _PATCHING_SECONDS = 2e-6, 2e-5
_PATCHING_DEGREE = 12  # beyond it, the factor's time per edge grows like the degree
_TREE_SECONDS = 2.5e-5  # per vertex, with the degree bound
_LP_SECONDS = 3e-4  # until the LP's bound is a good one

# The shares are of the time that is left when a phase begins.
_POSTPONED = 0.01, 0.15  # a first bound that needs between these shares comes after the limit
_PUBLISHED_SHARE = 0.4  # nothing comes of it unless it ends, and it alone gives a guarantee
_FACTOR_SHARE, _ASCENT_SHARE, _BRANCH_SHARE = 0.7, 0.5, 0.6
_LP_SHARES = 0.25, 0.7  # in any case, and while it narrows the gap


class Phases:
    """The best graph and bound, which begin with a construction, and the ways to improve them."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        self.problem, self.settings = problem, settings
        self._budget = Budget(settings.deadline)
        self._selection: Selection | None = None
        with suppress(NotApplicableError):
            self._selection = select(PAPER, problem)
        # Among barred links a construction takes long, so it is made once, along the good tour.
        self._has_tour = is_ring_like(problem) and not problem.all_pairs
        self._tour = local_search.Guide(problem, settings)
        order = self._tour.improved() if self._has_tour else self._tour.order
        self.best = first_graph(problem, settings, order)
        self.events = {"interrupted": 1} if self._tour.interrupted else {}
        self._published: tuple[Outcome, Guarantee] | None = None
        self._factor: Edges | None = None
        self._relaxation: Relaxation | None = None
        self._searcher: Searcher | None = None
        self._searched: Edges | None = None  # the searcher is kept while it holds the best graph
        self._ascended = False

    @property
    def open(self) -> bool:
        """Whether a gap is left, and time to work on it."""
        return not self.best.proved and not self.settings.deadline.passed

    @property
    def edges(self) -> Edges:
        """The best graph."""
        assert self.best.edges is not None
        return self.best.edges

    @property
    def published_seconds(self) -> float:
        """About how long the published algorithm takes."""
        return self._selection.method.seconds_per_edge * len(self.edges) if self._selection else 0

    def bound_by_degrees(self) -> None:
        """The weakest bound, unless the search needs the time and it can follow at the end."""
        seconds, (least, most) = _DEGREE_BOUND_SECONDS * len(self.edges), _POSTPONED
        if not least * self._budget.seconds < seconds <= most * self._budget.seconds:
            quick_bound(self.best, Deadline(0))

    def run_published(self, at_once: bool = False) -> None:
        """The algorithm with the best proven ratio, if any. Its proof is checked at once."""
        selection, deadline = self._selection, self.settings.deadline.share(_PUBLISHED_SHARE)
        if selection is None or not (at_once or self._affords(self.published_seconds)):
            return
        self._selection = None
        assert selection.guarantee is not None
        with self._budget.aside(1) as spare, suppress(NotApplicableError, TimeLimitError):
            deadline = deadline if at_once else spare
            deadline.check(selection.method.name)
            outcome = selection.run(replace(self.settings, deadline=deadline))
            bound = shown_bound(selection.guarantee, outcome)
            self.best.offer(outcome.edges)
            self.best.raise_bound(bound)
            self._published = outcome, selection.guarantee
            self._factor = outcome.stages.get("factor", self._factor)

    def find_start(self) -> None:
        """The patched factor on clusters, or else a graph along a good tour where that helps."""
        problem, deadline = self.problem, self.settings.deadline
        if not self.open or self._has_tour:
            return
        with suppress(NotApplicableError, TimeLimitError):
            density = max(1.0, 2 * len(self.edges) / problem.n / _PATCHING_DEGREE)
            in_time = deadline.remaining > _PATCHING_SECONDS * density * len(self.edges)
            if in_time and is_worth_patching(problem, self._tour.order):
                if self._factor is None:
                    self._factor = proved_factor(self.best, deadline.share(_FACTOR_SHARE))
                if not self.best.proved:
                    self.best.offer(patched(problem, self._factor, self.settings))
                return
        if follows_a_tour(problem) and (not self._published or is_ring_like(problem)):
            order = self._tour.improved()
            with suppress(TimeLimitError):
                if (edges := attempt(problem, self.settings, order)) is not None:
                    self.best.offer(edges)
            if self._tour.interrupted:
                raise KeyboardInterrupt

    def search(self, effort: float, share: float) -> None:
        """Local search from the best graph, for this share of the time that its set-up leaves."""
        best, deadline = self.best, self.settings.deadline
        searcher = self._searcher if self._searched is self.edges else None
        if not self.open or not (searcher or worth_starting(self.problem, deadline)):
            self._budget.note_search(1e-9, 0.0)  # what time is left is of no use to it
            return
        if searcher is None:
            pairs = self._relaxation.used_pairs if self._relaxation else NO_EDGES
            turn = self.events["searches"] = self.events.get("searches", 0) + 1
            seed = self.settings.seed if turn == 1 else (self.settings.seed << 8) + turn
            searcher = self._searcher = Searcher(self.problem, self.edges, seed, pairs)
        started, before = clock(), best.weight
        try:
            searcher.descend(deadline, best.show)  # nothing else pays as well
            searcher.run(
                work_for(self.problem, effort), deadline.share(share), best.bound, best.show
            )
        finally:
            best.offer(searcher.best())
            self._searched = self.edges
        self._budget.note_search(clock() - started, 1 - best.weight / before if before else 0.0)

    def ascend(self) -> None:
        """The ascent's bound, where the LP would take long. Failing that, the quick bounds."""
        if self._ascended or not self.open:
            return
        if self._gets_lp(self._budget.seconds * _LP_SHARES[0]) and len(self.edges) <= _LP_EDGES:
            return
        if self._affords(ascent.seconds_for(self.problem)):
            self._ascended = True
            with self._budget.aside(_ASCENT_SHARE) as deadline:
                if not ascent.raise_by_ascent(self.best, deadline):
                    quick_bound(self.best, deadline, self._factor is None)

    def relax(self) -> None:
        """The LP's bound. After its first share it goes on only while it narrows the gap."""
        if self._relaxation is None and self.open and self._gets_lp(self._budget.spare):
            review = self.settings.deadline.share(_LP_SHARES[0])
            with self._budget.aside(_LP_SHARES[1]) as deadline:
                review = Deadline(min(review.at, deadline.at))
                self._relaxation = Relaxation(self.best, review, self._factor)
                self._tighten(self._relaxation, deadline, review)
            if self._relaxation.x.any():  # a new search gets the LP's pairs as candidates
                self._searched = None

    def branch(self, effort: float) -> None:
        """Branch-and-cut, once the LP is solved."""
        relaxation = self._relaxation
        if relaxation is None or not self.open:
            return
        with self._budget.aside(_BRANCH_SHARE) as deadline:
            if deadline.limited:
                self._tighten(relaxation, deadline.share(0.5))
            if self.open and (deadline.limited or len(self.edges) <= _BRANCH_EDGES):
                work = effort * (_BRANCH_STEPS + _STEPS_PER_VERTEX * self.problem.n)
                branch_and_cut(relaxation, deadline, work)

    def outcome(self) -> Outcome:
        """The result, with the published algorithm's stages and steps if that ran."""
        best, seconds = self.best, _TREE_SECONDS * self.problem.n
        unbounded = not (best.proved or self._ascended or self._relaxation or self._published)
        tree = (
            unbounded
            and not self.events.get("interrupted")
            and seconds <= _POSTPONED[1] * self._budget.seconds
        )
        if tree or not best.bound:
            with suppress(KeyboardInterrupt), plain_interrupt():
                quick_bound(best, NEVER if tree else Deadline(0), with_factor=False)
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

    def _affords(self, seconds: float) -> bool:
        return self._budget.spare >= seconds

    def _gets_lp(self, seconds: float) -> bool:
        """Whether the LP is worth beginning, if it could have so much of a time limit."""
        if not self.settings.deadline.limited:
            return len(self.problem.added(self.edges)) <= _LP_EDGES and fits(self.problem)
        return seconds >= _LP_SECONDS * len(self.edges) and fits(self.problem)

    def _tighten(
        self, relaxation: Relaxation, deadline: Deadline, review: Deadline = NEVER
    ) -> None:
        work = math.inf if deadline.limited else _LP_STEPS + _STEPS_PER_VERTEX * self.problem.n
        relaxation.tighten(deadline, work, review=review)
