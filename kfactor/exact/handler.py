"""The constraint that SCIP does not know, k-connectivity: it checks graphs, and adds cuts."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import SCIP_RESULT

from kfactor.arrays import Edges, Floats, Ints
from kfactor.exact.clusters import partitions
from kfactor.exact.cuts import Cut, incidence, pack, rows_of, sparse_rows, totals
from kfactor.exact.incumbent import Incumbent
from kfactor.exact.separation import integer_cuts
from kfactor.exact.weak_cuts import weak_cuts
from kfactor.graph.connectivity import SHORTFALL, is_connected
from kfactor.settings import Deadline


class ConnectivityHandler(pyscipopt.Conshdlr):
    """SCIP's callbacks. An exception cannot pass through SCIP, so it waits in ``error``."""

    def __init__(
        self,
        best: Incumbent,
        pairs: Edges,
        variables: list[Any],
        degrees: list[Any],
        cuts: list[Cut],
        clusters: Ints,
    ) -> None:
        """There is a variable for each pair, and for each degree that is not exact.

        The ``cuts`` are those of SCIP's first LP.
        """
        self.best, self.problem, self.pairs, self.variables = best, best.problem, pairs, variables
        self.degrees, self.first_cuts, self.clusters = degrees, cuts, clusters
        self.incidence = incidence(best.problem.n, pairs)
        self.sets = [cut for cut in cuts if len(cut.terms) == 1]
        self.packed_sets = rows_of(pack(self.sets), self.incidence)
        self.deadline, self.work = Deadline(), math.inf
        self.interrupted: Callable[[], bool] = lambda: False
        self.added: list[Cut] = []
        self.error: Exception | None = None

    @property
    def iterations(self) -> int:
        """Simplex iterations so far."""
        if self.model.getStage() not in (pyscipopt.SCIP_STAGE.SOLVING, pyscipopt.SCIP_STAGE.SOLVED):
            return 0
        return int(self.model.getNLPIterations() + self.model.getNStrongbranchLPIterations())

    def values(self, solution: Any) -> Floats:
        """The value of each pair in a solution, or in the current LP for None."""
        value = self.model.getSolVal
        return np.array([value(solution, variable) for variable in self.variables])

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
        for variable in self.variables:  # one edge less can break it; one more cannot
            self.model.addVarLocksType(variable, kind, down, up)

    def _guarded(self, callback: Callable[[], int], otherwise: int) -> dict[str, int]:
        if self.interrupted() and self.model.getStage() == pyscipopt.SCIP_STAGE.SOLVING:
            self.model.interruptSolve()
        try:
            return {"result": callback()}
        except Exception as error:
            self.error = error
            self.model.interruptSolve()
            return {"result": otherwise}

    def _check(self, solution: Any) -> int:
        problem = self.problem
        copies = np.rint(self.values(solution)).clip(min=0).astype(np.int64)
        edges = np.repeat(self.pairs, copies, axis=0)
        connected = is_connected(problem.n, edges, problem.k, problem.by_vertex)
        return SCIP_RESULT.FEASIBLE if connected else SCIP_RESULT.INFEASIBLE

    def _enforce(self) -> int:
        cuts = weak_cuts(self.problem, self.pairs, np.rint(self.values(None)))
        return self._add(cuts, force=True) if cuts else SCIP_RESULT.FEASIBLE

    def _separate(self) -> int:
        if self.iterations >= self.work:
            self.model.interruptSolve()
        x = self.values(None)
        cuts = weak_cuts(self.problem, self.pairs, x)
        reached = totals(self.packed_sets, x).tolist()
        tight = [c for c, t in zip(self.sets, reached, strict=True) if t < c.least + SHORTFALL]
        coarse = partitions(self.clusters, tight)
        cuts += integer_cuts(self.problem, self.pairs, x, coarse, self.deadline)
        return self._add(cuts, force=False) if cuts else SCIP_RESULT.DIDNOTFIND

    def _add(self, cuts: list[Cut], force: bool) -> int:
        model, variables = self.model, self.variables + self.degrees
        self.best.check_cuts(cuts)
        self.added += cuts
        (starts, pair, values), sides = sparse_rows(self.problem, cuts, self.incidence)
        for begin, end, least in zip(starts[:-1], starts[1:], sides.tolist(), strict=True):
            row = model.createEmptyRowUnspec(lhs=least, rhs=None, local=False)
            model.cacheRowExtensions(row)
            for column, value in zip(
                pair[begin:end].tolist(), values[begin:end].tolist(), strict=True
            ):
                model.addVarToRow(row, variables[column], value)
            model.flushRowExtensions(row)
            infeasible = model.addCut(row, forcecut=force)
            if not infeasible:
                model.addPoolCut(row)
            model.releaseRow(row)
            if infeasible:
                return SCIP_RESULT.CUTOFF
        return SCIP_RESULT.SEPARATED
