"""Branch-and-cut in SCIP on some of the pairs, with a constraint handler for connectivity."""

import math
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import pyscipopt
from pyscipopt import SCIP_PARAMSETTING, SCIP_RESULT, Expr
from pyscipopt.scip import Term

from kfactor.arrays import Edges, Floats, Ints
from kfactor.errors import VerificationError
from kfactor.exact.clusters import bundles, has_weak_links, partitions
from kfactor.exact.cuts import Cut, incidence, pack, rows_of, thinned
from kfactor.exact.scale import TOLERANCE, Scale
from kfactor.exact.separation import integer_cuts
from kfactor.exact.weak_cuts import weak_cuts
from kfactor.graph.connectivity import is_connected
from kfactor.problem import Problem
from kfactor.settings import Deadline

_PARAMETERS = {
    # SCIP does not see the connectivity cuts, so it must not reason from their absence.
    "misc/usesymmetry": 0,
    "misc/allowstrongdualreds": False,
    "constraints/components/maxprerounds": 0,
    "constraints/components/propfreq": -1,
    "misc/catchctrlc": False,
    "limits/gap": TOLERANCE / 2,
    "presolving/maxrestarts": 0,
    "separating/zerohalf/freq": 10,
    "separating/maxstallroundsroot": 3,
    "separating/maxroundsroot": 10,
    "separating/maxrounds": 3,
    "branching/relpscost/maxreliable": 1,
    "branching/relpscost/initcand": 10,
    "branching/relpscost/inititer": 30,
}
_CUTTING_DEPTH = 5  # weak links need many quick nodes, so deeper ones get connectivity cuts only
_ENDS = ("optimal", "gaplimit", "timelimit", "totalnodelimit", "userinterrupt")


class Core(NamedTuple):
    """Pairs with the fewest and most copies of each, and a feasible graph within those limits."""

    pairs: Edges
    fewest: Floats
    most: Floats
    start: Floats


class Result(NamedTuple):
    """The best graph, and a bound on the graphs of the core. ``complete`` if they meet."""

    edges: Edges
    bound: float
    complete: bool


class IntegerProgram:
    """The problem on a core. No pair in it may weigh more than the scale's cap."""

    def __init__(
        self, problem: Problem, core: Core, cuts: Sequence[Cut], clusters: Ints, scale: Scale
    ) -> None:
        self.problem, self.pairs, self.scale = problem, core.pairs, scale
        self.clusters = clusters
        self.incidence = incidence(problem.n, core.pairs)
        self.model = model = pyscipopt.Model()
        model.hideOutput()
        # SCIP's own heuristics and most of its cuts cost more here than they save.
        for switch in (model.setHeuristics, model.setPresolve, model.setSeparating):
            switch(SCIP_PARAMSETTING.OFF)
        model.setParams(_PARAMETERS)
        costs = scale.costs(problem.instance.weights(core.pairs))
        self.variables = [
            model.addVar(vtype="B" if most <= 1 else "I", lb=fewest, ub=most, obj=cost)
            for fewest, most, cost in np.column_stack((core.fewest, core.most, costs)).tolist()
        ]
        self._terms = [Term(variable) for variable in self.variables]
        starts, _, pair = self.incidence
        for v in range(problem.n):
            degree = Expr({self._terms[i]: 1.0 for i in pair[starts[v] : starts[v + 1]].tolist()})
            free = problem.degrees is None
            model.addCons(degree >= problem.k if free else degree == int(problem.low[v]))
        totals = []  # of bundles of pairs, as variables that SCIP can branch on
        for columns in bundles(problem, core.pairs, partitions(clusters, cuts)[:1]):
            total = model.addVar(vtype="I", lb=0, ub=core.most[columns].sum())
            model.chgVarBranchPriority(total, int(has_weak_links(problem)))
            terms = {self._terms[i]: 1.0 for i in columns.tolist()}
            model.addCons(Expr({**terms, Term(total): -1.0}) == 0)
            totals.append((total, core.start[columns].sum()))
        self._handler = _Connectivity(self, list(cuts))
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
        start = model.createSol()
        for variable, copies in zip(self.variables, core.start.tolist(), strict=True):
            model.setSolVal(start, variable, copies)
        for total, value in totals:
            model.setSolVal(start, total, value)
        model.addSol(start)
        self._start = core.start

    @property
    def iterations(self) -> int:
        """Simplex iterations so far."""
        if self.model.getStage() not in (pyscipopt.SCIP_STAGE.SOLVING, pyscipopt.SCIP_STAGE.SOLVED):
            return 0
        return int(self.model.getNLPIterations() + self.model.getNStrongbranchLPIterations())

    def solve(self, deadline: Deadline, work: float, nodes: int = -1) -> Result:
        """Start or resume, until ``work`` iterations or ``nodes`` nodes in all."""
        model, handler = self.model, self._handler
        handler.deadline, handler.work = deadline, work
        model.setParam("limits/time", min(model.getSolvingTime() + deadline.remaining, 1e20))
        model.setParam("limits/totalnodes", nodes)
        with _interruptible(model.interruptSolve):
            model.optimize()
        if handler.error:
            raise handler.error
        status = model.getStatus()
        if status not in _ENDS:
            raise VerificationError(
                f"SCIP ended as {status!r} on a feasible problem ({self.problem})"
            )
        x = self.values(model.getBestSol()) if model.getNSols() else self._start
        edges = np.repeat(self.pairs, np.rint(x).astype(np.int64), axis=0)
        return Result(edges, model.getDualbound() / self.scale.factor, status in _ENDS[:2])

    def close(self) -> None:
        """Free SCIP's memory now. The handler and the model refer to each other."""
        self.model.freeProb()

    def values(self, solution: Any) -> Floats:
        """The value of each pair in a solution, or in the current LP for None."""
        value = self.model.getSolVal
        return np.array([value(solution, variable) for variable in self.variables])

    def rows(self, cuts: Sequence[Cut]) -> Iterator[tuple[list[int], list[float], float]]:
        """The columns, coefficients and right-hand side of each cut."""
        packed = pack(thinned(self.problem, cuts, self.incidence))
        starts, columns, values = rows_of(packed, self.incidence)
        for begin, end, least in zip(starts[:-1], starts[1:], packed.least.tolist(), strict=True):
            yield columns[begin:end].tolist(), values[begin:end].tolist(), least


class _Connectivity(pyscipopt.Conshdlr):
    """SCIP's callbacks. An exception cannot pass through SCIP, so it waits in ``error``."""

    def __init__(self, program: IntegerProgram, cuts: list[Cut]) -> None:
        self.program, self.first_cuts = program, cuts
        self.sets = [cut for cut in cuts if len(cut.terms) == 1]
        self.packed_sets = rows_of(pack(self.sets), program.incidence)
        self.deadline, self.work = Deadline(), math.inf
        self.error: Exception | None = None

    def consinitlp(self, constraints: Any) -> dict[str, bool]:
        added = self._guarded(lambda: self._add(self.first_cuts, force=True), SCIP_RESULT.DIDNOTRUN)
        return {"infeasible": added["result"] == SCIP_RESULT.CUTOFF}

    def conscheck(self, constraints: Any, solution: Any, *flags: bool) -> dict[str, int]:
        return self._guarded(lambda: self._check(solution), SCIP_RESULT.INFEASIBLE)

    def consenfops(self, *arguments: Any) -> dict[str, int]:
        return self._guarded(lambda: self._check(None), SCIP_RESULT.INFEASIBLE)

    def consenfolp(self, *arguments: Any) -> dict[str, int]:
        return self._guarded(self._enforce, SCIP_RESULT.CUTOFF)

    def conssepalp(self, *arguments: Any) -> dict[str, int]:
        return self._guarded(self._separate, SCIP_RESULT.DIDNOTRUN)

    def conslock(self, constraint: Any, kind: int, down: int, up: int) -> None:
        for variable in self.program.variables:  # one edge less can break it; one more cannot
            self.model.addVarLocksType(variable, kind, down, up)

    def _guarded(self, callback: Callable[[], int], otherwise: int) -> dict[str, int]:
        try:
            return {"result": callback()}
        except Exception as error:
            self.error = error
            self.model.interruptSolve()
            return {"result": otherwise}

    def _check(self, solution: Any) -> int:
        program, problem = self.program, self.program.problem
        copies = np.rint(program.values(solution)).clip(min=0).astype(np.int64)
        edges = np.repeat(program.pairs, copies, axis=0)
        connected = is_connected(problem.n, edges, problem.k, problem.by_vertex)
        return SCIP_RESULT.FEASIBLE if connected else SCIP_RESULT.INFEASIBLE

    def _enforce(self) -> int:
        program = self.program
        cuts = weak_cuts(program.problem, program.pairs, np.rint(program.values(None)))
        return self._add(cuts, force=True) if cuts else SCIP_RESULT.FEASIBLE

    def _separate(self) -> int:
        program = self.program
        if program.iterations >= self.work:
            self.model.interruptSolve()
        x = program.values(None)
        cuts = weak_cuts(program.problem, program.pairs, x)
        if self.model.getDepth() <= _CUTTING_DEPTH or not has_weak_links(program.problem):
            starts, columns, values = self.packed_sets
            totals = np.diff(np.concatenate(([0], np.cumsum(x[columns] * values)))[starts])
            tight = [
                c for c, t in zip(self.sets, totals.tolist(), strict=True) if t < c.least + 1e-4
            ]
            cuts += integer_cuts(
                program.problem,
                program.pairs,
                x,
                partitions(program.clusters, tight),
                self.deadline,
            )
        return self._add(cuts, force=False) if cuts else SCIP_RESULT.DIDNOTFIND

    def _add(self, cuts: list[Cut], force: bool) -> int:
        model, variables = self.model, self.program.variables
        for columns, values, least in self.program.rows(cuts):
            row = model.createEmptyRowUnspec(lhs=least, rhs=None, local=False)
            model.cacheRowExtensions(row)
            for column, value in zip(columns, values, strict=True):
                model.addVarToRow(row, variables[column], value)
            model.flushRowExtensions(row)
            infeasible = model.addCut(row, forcecut=force)
            if not infeasible:
                model.addPoolCut(row)
            model.releaseRow(row)
            if infeasible:
                return SCIP_RESULT.CUTOFF
        return SCIP_RESULT.SEPARATED


@contextmanager
def _interruptible(stop: Callable[[], None]) -> Iterator[None]:
    """Hold Ctrl-C back until SCIP has stopped: raised in a callback, it would be lost."""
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
