"""The LP relaxation: solve, price all pairs, add violated cuts, and again."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from kfactor.arrays import Edges, Floats, degrees_of, distinct_edges
from kfactor.compiled import clock
from kfactor.errors import NotApplicableError, TimeLimitError
from kfactor.exact.clusters import partitions, pieces
from kfactor.exact.cuts import Cut
from kfactor.exact.lp import LinearProgram, Point
from kfactor.exact.pricing import Pricer, Prices, Scan
from kfactor.exact.scale import TOLERANCE, Scale, proves, rounded_up, smallest_positive
from kfactor.exact.separation import integer_cuts
from kfactor.exact.start import first_bound, first_pairs
from kfactor.exact.weak_cuts import weak_cuts
from kfactor.graph.connectivity import is_connected
from kfactor.graph.neighbours import Neighbours
from kfactor.problem import Problem
from kfactor.settings import NEVER, Deadline

LIMIT = 20_000
"""The largest n. Each round of pricing looks at all pairs."""

EDGE_LIMIT = 1_000_000
"""The most distinct edges that a feasible graph may need."""

_NEW_PAIRS = 3  # per vertex and round
_IDLE_ROUNDS = 3  # a cut that is slack for so long is dropped
_MAX_ROUNDS = 400


class DualBound(NamedTuple):
    """Multipliers and the bound that they give. Both are for the LP as it was then."""

    bound: float
    prices: Prices
    pairs: Edges
    x: Floats
    cuts: list[Cut]


def check_size(problem: Problem) -> None:
    """Refuse a problem that is too large for the LP."""
    wanted = np.full(problem.n, problem.k) if problem.degrees is None else problem.degrees
    edges = int(np.minimum(wanted, 3 if problem.multigraph else problem.n).sum()) // 2
    if problem.n > LIMIT or edges > EDGE_LIMIT:
        raise NotApplicableError(
            f"the LP bound is limited to n = {LIMIT:,} and {EDGE_LIMIT:,} edges, and this request "
            f"has n = {problem.n:,} and {edges:,}: method 'auto' gives a weaker bound at any size"
        )


class Relaxation:
    """The LP over all pairs, of which it holds only those that have ever paid off.

    Attributes:
        bound: valid at every moment, even after an interrupt.
        pairs, x: the last fractional solution.
        graph: an optimal graph, if one has turned up.
        clusters: a number per vertex, for the pieces that the LP fell into before its first cut.
        duals: the best multipliers so far, if the LP has run.
    """

    def __init__(
        self, problem: Problem, start: Edges | None = None, deadline: Deadline = NEVER
    ) -> None:
        """``start`` is a feasible graph: it seeds the LP, and ends the work once it is proved."""
        check_size(problem)
        self.problem, self.unit = problem, problem.instance.unit
        neighbours = Neighbours(problem.instance.space)
        first = first_bound(problem, neighbours, deadline.share(0.5))
        self.bound, self.graph = rounded_up(first.bound, self.unit), first.optimum
        self.duals: DualBound | None = None
        self.clusters = np.arange(problem.n)
        self._neighbours, self._pricer = neighbours, Pricer(problem, neighbours.order)
        self._start = first.edges[:0] if start is None else start
        self._start_weight = problem.instance.weight(self._start)
        self._seeds = np.concatenate((first.edges, self._start))
        shown = self._seeds if self.graph is None else self.graph
        self.pairs, copies = np.unique(np.sort(shown, axis=1), axis=0, return_counts=True)
        self.x: Floats = copies.astype(np.float64) * (self.graph is not None)
        self._lp: LinearProgram | None = None
        self._idle: dict[Cut, int] = {}
        self._values: list[float] = []
        self._pricing_time = 5e-9 * problem.n**2  # a guess, until it is measured
        self._cutting, self._finished = True, False
        self._consider(self._start)

    def tighten(
        self, deadline: Deadline = NEVER, work: float = math.inf, thorough: bool = False
    ) -> None:
        """Go on until cuts no longer help, or for ``work`` more simplex iterations.

        ``thorough`` goes on for gains too small to matter to a bound, but not to branching.
        """
        if self.graph is not None or deadline.remaining <= self._pricing_time:
            return
        if self._lp is None:
            pairs = first_pairs(self.problem, self._neighbours, self._seeds, len(self._start) > 0)
            reference = self.bound or smallest_positive(self.problem.instance.weights(pairs))
            self._lp = LinearProgram(self.problem, pairs, Scale(reference))
        lp, limit = self._lp, self._lp.iterations + work
        with suppress(TimeLimitError):
            while not self._finished and lp.iterations < limit:
                early = Deadline(deadline.at - 1.5 * self._pricing_time)  # leaves time to price
                point = None if early.passed else lp.solve(early, limit - lp.iterations)
                if point is None:
                    return
                scan = self._price(lp, point, deadline)
                if not point.solved or self.graph is not None or early.passed:
                    return
                self._finished = not self._extend(lp, point, scan, early, thorough)

    def _price(self, lp: LinearProgram, point: Point, deadline: Deadline) -> Scan:
        started = clock()
        paying = np.flatnonzero(point.at_cuts)
        rows = [lp.rows[i] for i in paying.tolist()]
        prices = self._pricer.prices(point.at_vertices, rows, point.at_cuts[paying])
        scan = prices.scan(lp.pairs, _NEW_PAIRS, -1e-7 / lp.scale.factor, deadline)
        self._pricing_time = clock() - started
        self.bound = max(self.bound, rounded_up(scan.bound, self.unit))
        best = self.duals
        if best is None or scan.bound >= best.bound - TOLERANCE * abs(best.bound):
            self.duals = DualBound(scan.bound, prices, lp.pairs, point.x, lp.tight_cuts(point))
        if point.solved and point.real:
            self.pairs, self.x = lp.pairs, point.x
            whole = np.rint(point.x)
            if np.abs(point.x - whole).max() < 1e-6:
                self._consider(np.repeat(lp.pairs, whole.astype(np.int64), axis=0))
        if proves(self.bound, self._start_weight):
            self._consider(self._start)
        return scan

    def _consider(self, edges: Edges) -> None:
        """Keep the graph if it meets the bound and is feasible."""
        problem = self.problem
        weight = problem.instance.weight(edges)
        if self.graph is None and proves(self.bound, weight) and is_feasible(problem, edges):
            self.graph, self.bound = edges, weight

    def _extend(
        self, lp: LinearProgram, point: Point, scan: Scan, deadline: Deadline, thorough: bool
    ) -> bool:
        """Add what the point lacks, and tell whether there was anything."""
        values, problem = self._values, self.problem
        rising = not values or point.value > values[-1] * (1 + 1e-9)
        if not lp.cuts:
            self.clusters = pieces(problem.n, lp.pairs, point.x)
        values.append(point.value)
        cuts = []
        if point.real and len(values) < _MAX_ROUNDS and not _stalled(values, 40, 1e-9):
            cuts = weak_cuts(problem, lp.pairs, point.x)
            tailing_off = _tailing_off(values, problem.n, thorough)
            if tailing_off and not cuts:
                self._cutting = False
            if self._cutting and not tailing_off:
                coarse = partitions(self.clusters, lp.tight_cuts(point))
                cuts += integer_cuts(problem, lp.pairs, point.x, coarse, deadline)
        held = set(lp.cuts)
        cuts = [cut for cut in dict.fromkeys(cuts) if cut not in held]
        outgrown = self.bound > 4 * lp.scale.reference
        if not (cuts or len(scan.pairs) or outgrown):
            return False

        slack = (point.slack > 1e-6).tolist()
        self._idle = {c: self._idle.get(c, 0) + 1 for c, s in zip(lp.cuts, slack, strict=True) if s}
        if rising and lp.cuts:  # dropping cuts on a plateau could go round in circles
            lp.drop_cuts(np.array([self._idle.get(cut, 0) >= _IDLE_ROUNDS for cut in lp.cuts]))
        if len(scan.pairs):
            lp.add_pairs(scan.pairs)
        if cuts:
            lp.add_cuts(cuts)
        if outgrown:
            lp.rescale(Scale(self.bound))
        return True


def is_feasible(problem: Problem, edges: Edges) -> bool:
    """Whether the graph meets the request."""
    n = problem.n
    if problem.degrees is not None and (degrees_of(edges, n) != problem.degrees).any():
        return False
    if not problem.multigraph and len(distinct_edges(edges, n)) < len(edges):
        return False
    return is_connected(n, edges, problem.k, problem.by_vertex)


def _tailing_off(values: list[float], n: int, thorough: bool) -> bool:
    """Whether only connectivity cuts are still worth a round, whose cost grows like n²."""
    if thorough:
        return _stalled(values, 10, 5e-6)
    return _stalled(values, 5, float(np.clip(2e-11 * n**2, 2e-5, 2e-3)))


def _stalled(values: list[float], rounds: int, gain: float) -> bool:
    """Whether the last values all lie within this share of one another."""
    recent = values[-rounds - 1 :]
    return len(recent) > rounds and max(recent) - min(recent) <= gain * abs(recent[-1])
