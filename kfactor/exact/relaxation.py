"""The LP relaxation: solve, price all pairs, add violated cuts, and again."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from kfactor.arrays import NO_EDGES, Edges, Floats
from kfactor.compiled import clock
from kfactor.errors import NotApplicableError, TimeLimitError
from kfactor.exact.clusters import partitions, pieces
from kfactor.exact.conflict import conflict
from kfactor.exact.cuts import Cut
from kfactor.exact.incumbent import Incumbent
from kfactor.exact.lp import TIGHT, LinearProgram, Point
from kfactor.exact.model import ceiling, support
from kfactor.exact.pricing import Pricer, Prices, Scan
from kfactor.exact.scale import Scale, rounded_up, smallest_positive
from kfactor.exact.separation import integer_cuts
from kfactor.exact.start import first_bounds, first_pairs, likely_partners
from kfactor.exact.weak_cuts import weak_cuts
from kfactor.feasibility import infeasible
from kfactor.graph.connectivity import seconds_to_test
from kfactor.graph.neighbours import Neighbours
from kfactor.graph.spanning import local_order
from kfactor.instances.space import MATRIX
from kfactor.problem import Problem
from kfactor.settings import NEVER, Deadline
from kfactor.verification.bounds import OPTIMALITY
from kfactor.verification.network import check_network

LIMIT = 20_000
"""The largest n. Each round of pricing looks at all pairs."""

EDGE_LIMIT = 1_000_000
"""The most distinct edges that a feasible graph may need."""

_NEW_PAIRS = 3  # per vertex and round
_GAIN = 1e-7  # the least scaled reduced cost that HiGHS would act on
_IDLE_ROUNDS = 3  # a cut that is slack for so long is dropped
_MAX_ROUNDS = 400  # of cuts: a safety net, since the rules for tailing off end nearly every run
_PLATEAU = 40, 1e-9  # rounds, and the share that they gain, after which no cut is sought at all
_TAIL = 5, 2e-5, 2e-3  # rounds, and the least share that they must gain at small and at large n
_THOROUGH_TAIL = 10, 5e-6  # before branching, where a small gain saves many nodes
_SECONDS_PER_PAIR = 5e-9  # what pricing is guessed to take, until it is measured
_SET_UP_PER_EDGE = 1e-5  # seconds before the first solve, during which no clock is looked at
_PAIRS_PER_VERTEX = 2_000  # and how many it is guessed to look at where it can skip some
_LARGE = 2_000  # vertices, from which on connectivity cuts come first
_LAG = 0.002  # ... until the bound is within this share of the LP's value
_PROMISE = 0.05  # of the gap: what three rounds must gain to be worth more time
_OUTGROWN = 4  # a bound this many times the scale's reference gets a new scale
_PATIENCE = 1e6  # times the heaviest graph: what the LP's first column may cost before it gives up


class DualBound(NamedTuple):
    """Multipliers and the bound that they give. Both are for the LP as it was then."""

    bound: float
    prices: Prices
    pairs: Edges
    x: Floats
    cuts: list[Cut]


def fits(problem: Problem) -> bool:
    """Whether the problem is small enough for the LP."""
    return problem.n <= LIMIT and likely_partners(problem).sum() // 2 <= EDGE_LIMIT


def check_size(problem: Problem) -> None:
    """Refuse a problem that is too large for the LP."""
    if not fits(problem):
        raise NotApplicableError(
            f"the LP bound is limited to n = {LIMIT:,} and {EDGE_LIMIT:,} edges, and this request "
            f"has n = {problem.n:,} and {likely_partners(problem).sum() // 2:,}: method 'auto' "
            "gives a weaker bound at any size"
        )


class Relaxation:
    """The LP over all pairs, of which it holds only those that have ever paid off.

    Attributes:
        best: where its bounds go, and any feasible graph that turns up.
        pairs, x: the last fractional solution.
        clusters: a number per vertex, for the pieces that the LP fell into before its first cut.
        duals: the best multipliers so far, if the LP has run.
    """

    def __init__(
        self, best: Incumbent, deadline: Deadline = NEVER, factor: Edges | None = None
    ) -> None:
        """The best graph seeds the LP, and so does the minimum ``factor``, if that is known."""
        self.best, self.problem = best, best.problem
        problem, n = best.problem, best.problem.n
        check_size(problem)
        self._neighbours = Neighbours(problem.space)
        first = first_bounds(best, self._neighbours, deadline.share(0.5), factor is None)
        self._seeds = np.vstack((first, NO_EDGES if factor is None else factor))
        self._pricer = Pricer(problem, local_order(self._neighbours))
        self.duals: DualBound | None = None
        self.clusters = np.arange(n)
        self.pairs: Edges = NO_EDGES
        self.x: Floats = np.empty(0)
        self._lp: LinearProgram | None = None
        self._idle: dict[Cut, int] = {}
        self._values: list[float] = []
        pairs = n**2 if problem.space.kind == MATRIX else _PAIRS_PER_VERTEX * n
        self._pricing_time = _SECONDS_PER_PAIR * pairs
        self._cutting, self._finished = True, False

    @property
    def used_pairs(self) -> Edges:
        """Those of the last fractional solution."""
        return support(self.pairs, self.x)[0]

    def tighten(
        self,
        deadline: Deadline = NEVER,
        work: float = math.inf,
        thorough: bool = False,
        review: Deadline = NEVER,
    ) -> None:
        """Go on until cuts no longer help, or for ``work`` more simplex iterations.

        ``thorough`` goes on for gains too small to matter to a bound, but not to branching.
        After the moment of ``review``, a further round must promise to narrow the gap.

        Raises:
            InfeasibleError: the bound has passed what any graph could weigh.
        """
        best = self.best
        if best.proved or deadline.remaining <= self._pricing_time:
            return
        if self._lp is None:
            if deadline.remaining <= _SET_UP_PER_EDGE * self.problem.fewest_edges:
                return
            known = self._seeds if best.edges is None else np.vstack((self._seeds, best.edges))
            pairs = first_pairs(self.problem, self._neighbours, known, best.edges is not None)
            reference = best.bound or smallest_positive(self.problem.costs(pairs))
            self._lp = LinearProgram(self.problem, pairs, Scale(reference))
        lp, limit = self._lp, self._lp.iterations + work
        problem = self.problem
        separating = seconds_to_test(problem.fewest_edges, problem.k, problem.by_vertex)
        best.check_cuts(lp.cuts)  # the graph may be a new one
        with suppress(TimeLimitError):
            while not self._finished and lp.iterations < limit:
                early = Deadline(deadline.at - 1.5 * self._pricing_time)  # leaves time to price
                point = None if early.passed else lp.solve(early, limit - lp.iterations)
                if point is None:
                    return
                scan = self._price(lp, point, deadline)
                if not point.solved or best.proved or early.remaining <= separating:
                    return
                self._finished = not self._extend(lp, point, scan, early, thorough)
                if review.passed and not self._is_promising():
                    return

    def _is_promising(self) -> bool:
        best, recent = self.best, self._values[-4:]
        return max(recent) - min(recent[0], best.bound) > _PROMISE * (best.weight - best.bound)

    def _price(self, lp: LinearProgram, point: Point, deadline: Deadline) -> Scan:
        started, problem = clock(), self.problem
        paying = np.flatnonzero(point.at_cuts)
        rows = [lp.rows[i] for i in paying.tolist()]
        prices = self._pricer.prices(point.at_vertices, rows, point.at_cuts[paying])
        scan = prices.scan(lp.pairs, _NEW_PAIRS, -_GAIN / lp.scale.factor, deadline)
        self._pricing_time = clock() - started
        self.best.raise_bound(rounded_up(scan.bound, problem.instance.unit))
        if self.best.edges is None and scan.bound > ceiling(problem):
            raise infeasible(problem, conflict(problem, point.at_vertices, lp.cuts, point.at_cuts))
        last = self.duals
        if last is None or scan.bound >= last.bound - OPTIMALITY * abs(last.bound):
            self.duals = DualBound(scan.bound, prices, lp.pairs, point.x, lp.tight_cuts(point))
        if point.solved and point.real:
            self.pairs, self.x = lp.pairs, point.x
            whole = np.rint(point.x)
            if np.abs(point.x - whole).max(initial=0) < TIGHT:
                edges = np.repeat(lp.pairs, whole.astype(np.int64), axis=0)
                if check_network(problem, edges):
                    self.best.offer(edges)
        return scan

    def _extend(
        self, lp: LinearProgram, point: Point, scan: Scan, deadline: Deadline, thorough: bool
    ) -> bool:
        """Add what the point lacks, and tell whether there was anything."""
        values, problem, best = self._values, self.problem, self.best
        rising = not values or point.value > values[-1] * (1 + 1e-9)
        if not lp.cuts:
            self.clusters = pieces(problem.n, lp.pairs, point.x)
        values.append(point.value)
        cuts = []
        if point.real and len(values) < _MAX_ROUNDS and not _stalled(values, *_PLATEAU):
            cuts = weak_cuts(problem, lp.pairs, point.x)
            tailing_off = _tailing_off(values, problem.n, thorough)
            if tailing_off and not cuts:
                self._cutting = False
            # The other cuts make each solve much slower, while the bound waits for missing pairs.
            lagging = problem.n > _LARGE and cuts and scan.bound < point.value * (1 - _LAG)
            if self._cutting and not tailing_off and not lagging:
                coarse = partitions(self.clusters, lp.tight_cuts(point))
                cuts += integer_cuts(problem, lp.pairs, point.x, coarse, deadline)
        held = set(lp.cuts)
        cuts = [cut for cut in dict.fromkeys(cuts) if cut not in held]
        best.check_cuts(cuts)
        reference = best.bound if best.bound > _OUTGROWN * lp.scale.reference else None
        if not (cuts or len(scan.pairs) or reference):
            # The first column may only be cheap. If it is needed at any price, there is no graph.
            if point.real or lp.scale.reference > _PATIENCE * ceiling(problem):
                return False
            reference = _OUTGROWN * lp.scale.reference

        slack = (point.slack > TIGHT).tolist()
        self._idle = {c: self._idle.get(c, 0) + 1 for c, s in zip(lp.cuts, slack, strict=True) if s}
        if rising and lp.cuts:  # dropping cuts on a plateau could go round in circles
            lp.drop_cuts(np.array([self._idle.get(cut, 0) >= _IDLE_ROUNDS for cut in lp.cuts]))
        if len(scan.pairs):
            lp.add_pairs(scan.pairs)
        if cuts:
            lp.add_cuts(cuts)
        if reference:
            lp.rescale(Scale(reference))
        return True


def _tailing_off(values: list[float], n: int, thorough: bool) -> bool:
    """Whether only connectivity cuts are still worth a round, whose cost grows like n²."""
    if thorough:
        return _stalled(values, *_THOROUGH_TAIL)
    rounds, small, large = _TAIL
    return _stalled(values, rounds, float(np.clip(small * (n / 1_000) ** 2, small, large)))


def _stalled(values: list[float], rounds: int, gain: float) -> bool:
    """Whether the last values all lie within this share of one another."""
    recent = values[-rounds - 1 :]
    return len(recent) > rounds and max(recent) - min(recent) <= gain * abs(recent[-1])
