"""The best graph and the best bound of a run, each held against the other as they come in."""

import math
from collections.abc import Sequence

import numpy as np

from kfactor.arrays import Edges
from kfactor.errors import InputError, VerificationError
from kfactor.exact.cuts import Cut, Incidence, incidence, pack, rows_of, totals
from kfactor.exact.scale import SMALLEST
from kfactor.outcome import Outcome
from kfactor.problem import Problem
from kfactor.settings import Progress
from kfactor.verification.bounds import proves
from kfactor.verification.network import check_network


class Incumbent:
    """What is known about a problem. Both figures are of the new links, and survive an interrupt.

    A bound above the graph, or a cut that the graph breaks, is a VerificationError. The graph
    itself is verified then, to tell which is at fault, and otherwise once, as the run's result.

    Attributes:
        edges, weight: the lightest graph so far, or None and inf.
        bound: the highest lower bound so far.
        has_degree_bound: whether that covers the nearest partners' bound, which is slow if dense.
    """

    def __init__(
        self, problem: Problem, edges: Edges | None = None, progress: Progress | None = None
    ) -> None:
        self.problem, self._progress = problem, progress
        self.edges: Edges | None = None
        self.weight, self.bound = math.inf, 0.0
        self.has_degree_bound = False
        self._by_vertex: Incidence | None = None
        if edges is not None:
            self.offer(edges)

    @property
    def proved(self) -> bool:
        """Whether the graph is known to be optimal."""
        return self.edges is not None and self.is_proved_by(self.bound)

    def is_proved_by(self, bound: float) -> bool:
        """Whether this bound, which must be valid, would leave no room for a lighter graph."""
        try:
            return proves(bound, self.weight, self.problem.instance.unit)
        except VerificationError:
            self._check_graph()
            raise

    def offer(self, edges: Edges) -> bool:
        """Take a graph that is claimed to be feasible, if it is lighter. Tells whether it was."""
        if (weight := self.problem.added_weight(edges)) >= self.weight:
            return False
        if 0 < weight < SMALLEST:
            raise InputError(
                f"a network weighs {weight:.3g}, and below {SMALLEST:g} weights cannot be compared "
                "safely: multiply them all by a large number"
            )
        self.edges, self.weight, self._by_vertex = edges, weight, None
        self.is_proved_by(self.bound)
        self.show(weight)
        return True

    def raise_bound(self, bound: float) -> None:
        """Take a lower bound, if it is higher."""
        self.is_proved_by(bound)
        self.bound = max(self.bound, bound)
        self.show(self.weight)

    def show(self, weight: float) -> None:
        """Tell the user's function the bound, and a weight that a search has reached."""
        if self._progress is not None and self.edges is not None:
            self._progress(max(min(weight, self.weight), self.bound), self.bound)

    def check_cuts(self, cuts: Sequence[Cut]) -> None:
        """Hold inequalities that are claimed for every feasible graph against this one."""
        if self.edges is None or not cuts:
            return
        self._by_vertex = self._by_vertex or incidence(self.problem.n, self.edges)
        packed = pack(cuts)
        have = totals(rows_of(packed, self._by_vertex), np.ones(len(self.edges)))
        if (broken := np.flatnonzero(have < packed.least - 1e-6)).size:
            self._check_graph()
            raise VerificationError(
                f"a cut is invalid ({self.problem}): it asks for {packed.least[broken[0]]:g}, and "
                f"a feasible graph has {have[broken[0]]:g}"
            )

    def outcome(self, **events: int) -> Outcome:
        """The graph, which must exist, with a bound that equals its weight if it is proved."""
        assert self.edges is not None
        return Outcome(self.edges, self.weight if self.proved else self.bound, events=events)

    def _check_graph(self) -> None:
        if self.edges is not None and not (verdict := check_network(self.problem, self.edges)):
            raise VerificationError(
                f"a solver gave a wrong graph ({self.problem}): {'; '.join(verdict.faults)}"
            )
