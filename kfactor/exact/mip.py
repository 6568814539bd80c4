"""Branch-and-cut in SCIP on some of the pairs."""

import math
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple

import numpy as np
import pyscipopt
from pyscipopt import SCIP_PARAMSETTING, Expr
from pyscipopt.scip import ExprCons, Term

from kfactor.arrays import Edges, Floats, Ints
from kfactor.errors import VerificationError
from kfactor.exact.clusters import bundles, has_weak_links, partitions
from kfactor.exact.cuts import Cut, incidence
from kfactor.exact.handler import ConnectivityHandler
from kfactor.exact.incumbent import Incumbent
from kfactor.exact.model import columns, degree_rows
from kfactor.exact.scale import HEADROOM, Scale, resolves, rounded_up, trusted
from kfactor.settings import Deadline

_PARAMETERS = {
    # SCIP does not see the connectivity cuts, so it must not reason from their absence.
    "misc/usesymmetry": 0,
    "misc/allowstrongdualreds": False,
    "constraints/components/maxprerounds": 0,
    "constraints/components/propfreq": -1,
    "misc/catchctrlc": False,
    "misc/scaleobj": False,  # or it rounds costs that are nearly multiples of one number
    "presolving/maxrestarts": 0,
    "separating/zerohalf/freq": 10,
    "separating/maxstallroundsroot": 3,
    "separating/maxroundsroot": 10,
    "separating/maxrounds": 3,
    "branching/relpscost/maxreliable": 1,
    "branching/relpscost/initcand": 10,
    "branching/relpscost/inititer": 30,
}
_COMPLETE = ("optimal",)
_STOPPED = ("timelimit", "totalnodelimit", "sollimit", "userinterrupt")
_COARSEST = 8  # times the best graph: a reference beyond that blurs too much to prove anything
_AGREEMENT = 1e-9  # of a weight: how far SCIP's own sum for a graph may be from the exact one


class Core(NamedTuple):
    """Pairs with the fewest and most copies of each, and the copies in the best graph, if any."""

    pairs: Edges
    fewest: Floats
    most: Floats
    start: Floats


class IntegerProgram:
    """The problem on a core, as a context manager. The graphs that it finds go to ``best``.

    Ctrl-C stops SCIP, and is raised only once its graph is saved and its memory freed. SCIP calls
    back into Python throughout, and an exception there would be lost, or become its own error.
    """

    def __init__(
        self,
        best: Incumbent,
        core: Core,
        cuts: Sequence[Cut],
        clusters: Ints,
        until_feasible: bool = False,
    ) -> None:
        self.best, self.problem, self.core, self.pairs = best, best.problem, core, core.pairs
        self.clusters, self._cuts, self._until_feasible = clusters, list(cuts), until_feasible
        self.incidence = incidence(best.problem.n, core.pairs)
        self._kept, _, costs = columns(self.problem, core.pairs)
        self._costs, self._certain = _lowered(best, core.pairs, costs)
        reference = self._open_weight
        if best.edges is None:
            reference = max(best.bound, costs.max(initial=0) / HEADROOM) or 1.0
        self.scale = Scale(reference)
        self.interrupted = False

    def __enter__(self) -> "IntegerProgram":
        with ExitStack() as stack:
            stack.enter_context(_held_back(self._interrupt))
            self.model = pyscipopt.Model()
            stack.callback(
                self.model.freeProb
            )  # now: the handler and the model refer to each other
            self._build()
            self._open = stack.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        self._open.close()

    @property
    def scale_fits(self) -> bool:
        """Whether the scale was fine enough for so light a graph as has been found."""
        return self._open_weight >= self.scale.reference / _COARSEST

    @property
    def _open_weight(self) -> float:
        return max(self.best.weight - self._certain, self.problem.instance.unit)

    def _interrupt(self) -> None:
        self.interrupted = True

    def _build(self) -> None:
        problem, core, clusters, cuts = self.problem, self.core, self.clusters, self._cuts
        model = self.model
        model.hideOutput()
        # SCIP's own heuristics and most of its cuts cost more here than they save.
        for switch in (model.setHeuristics, model.setPresolve, model.setSeparating):
            switch(SCIP_PARAMSETTING.OFF)
        model.setParams(_PARAMETERS)
        costs = self.scale.costs(self._costs)
        self.variables = [
            model.addVar(vtype="B" if most <= 1 else "I", lb=fewest, ub=most, obj=cost)
            for fewest, most, cost in np.column_stack((core.fewest, core.most, costs)).tolist()
        ]
        self._terms = [Term(variable) for variable in self.variables]
        model.addObjoffset(-float(costs @ self._kept))
        self._start = list(zip(self.variables, core.start.tolist(), strict=True))
        starts, _, pair = self.incidence
        degrees = [
            self._total(pair[starts[v] : starts[v + 1]], low, high)
            for v, (low, high) in enumerate(np.column_stack(degree_rows(problem)).tolist())
        ]
        for bundle in bundles(problem, core.pairs, partitions(clusters, cuts)[:1]):
            total = self._total(bundle, 0, math.inf)
            model.chgVarBranchPriority(total, int(has_weak_links(problem)))
        self._handler = ConnectivityHandler(
            self.best, core.pairs, self.variables, degrees, cuts, clusters
        )
        self._handler.interrupted = lambda: self.interrupted
        model.includeConshdlr(
            self._handler,
            "connectivity",
            "the graph is k-connected",
            sepapriority=1,
            enfopriority=-10,
            chckpriority=-5_000_000,  # after the degrees
            sepafreq=1,
        )
        model.addPyCons(model.createCons(self._handler, "connectivity", propagate=False))
        if self.best.edges is not None:
            start = model.createSol()
            for variable, copies in self._start:
                model.setSolVal(start, variable, copies)
            model.addSol(start)
        elif self._until_feasible:
            model.setParam("limits/solutions", 1)

    def _total(self, positions: Ints, low: float, high: float) -> Any:
        """Limit the sum of some pairs. Unless that fixes it, it is a variable to branch on."""
        terms = {self._terms[i]: 1.0 for i in positions.tolist()}
        if low == high:
            self.model.addCons(ExprCons(Expr(terms), low, high))
            return None
        most = max(low, min(high, self.core.most[positions].sum()))
        total = self.model.addVar(vtype="I", lb=low, ub=most)
        self.model.addCons(Expr({**terms, Term(total): -1.0}) == 0)
        self._start.append((total, self.core.start[positions].sum()))
        return total

    @property
    def iterations(self) -> int:
        """Simplex iterations so far."""
        return self._handler.iterations

    def solve(self, deadline: Deadline, work: float, nodes: int = -1) -> tuple[float, bool]:
        """Start or resume, until ``work`` iterations or ``nodes`` nodes in all.

        Returns:
            A bound on the graphs of the core, and whether the search has come to its end.
        """
        model, handler, best = self.model, self._handler, self.best
        handler.deadline, handler.work = deadline, work
        model.setParam("limits/time", min(model.getSolvingTime() + deadline.remaining, 1e20))
        model.setParam("limits/totalnodes", nodes)
        if self.interrupted:
            return 0.0, False
        model.optimize()
        if handler.error:
            raise handler.error
        if (status := model.getStatus()) == "infeasible" and best.edges is None:
            return math.inf, True
        if status not in _COMPLETE + _STOPPED:
            raise VerificationError(
                f"SCIP ended as {status!r} on a feasible problem ({self.problem})"
            )
        if model.getNSols():
            copies = np.rint(handler.values(model.getBestSol())).astype(np.int64)
            if best.offer(np.repeat(self.pairs, copies, axis=0)):
                best.check_cuts(handler.added)
        unit, bound = self.problem.instance.unit, model.getDualbound() / self.scale.factor
        weight = best.weight - self._certain
        if self.scale_fits and abs(bound - weight) <= _AGREEMENT * weight:
            bound = weight if status in _COMPLETE else min(bound, weight)
        bound = self._certain + rounded_up(trusted(bound, unit), unit)
        if self.scale_fits:
            best.is_proved_by(bound)  # the best graph is in the core, so this must not exceed it
        return bound, status in _COMPLETE


def _lowered(best: Incumbent, pairs: Edges, costs: Floats) -> tuple[Floats, float]:
    """The costs less a part that every graph pays alike, and that part.

    It is only taken out where whole weights are too large for SCIP to see their last unit.
    """
    problem, unit = best.problem, best.problem.instance.unit
    if best.edges is None or resolves(best.weight, unit) or unit % 1 or len(problem.keep):
        return costs, 0.0
    cheapest = np.full(problem.n, math.inf)
    np.minimum.at(cheapest, pairs.ravel(), costs.repeat(2))
    exact = (problem.low == problem.high) & (problem.low > 0)
    share = np.where(exact, np.floor(cheapest / (2 * unit)) * unit, 0.0)
    return costs - share[pairs].sum(axis=1), float(share @ problem.low)


@contextmanager
def _held_back(stop: Callable[[], None]) -> Iterator[None]:
    """On Ctrl-C call ``stop``, and raise the interrupt only at the end of the block."""
    previous = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(previous):
        yield
        return
    pressed = []

    def note(number: int, frame: Any) -> None:
        pressed.append(frame)
        stop()

    signal.signal(signal.SIGINT, note)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
        if pressed:
            previous(signal.SIGINT, pressed[0])
