"""The one driver of HiGHS: a linear program that changes between runs of the simplex method."""

import math
from typing import Literal, NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike

from kfactor.arrays import Floats, Ints
from kfactor.settings import NEVER, Deadline

Ending = Literal["optimal", "stopped", "failed"]

_OPTIONS: dict[str, bool | int | str] = {
    "output_flag": False,
    "solver": "simplex",  # only a basic optimum is a vertex, and only a basis gives a warm start
    "presolve": "off",
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,  # Devex needs no fresh start after each change
}
_ATTEMPTS = 3  # on nearly equal costs HiGHS can stop a pivot short; the last attempt starts afresh
_STATUS = highspy.HighsModelStatus


class Sparse(NamedTuple):
    """Row or column i has ``values[starts[i]:starts[i + 1]]``, at the same stretch of indices."""

    starts: Ints
    indices: Ints
    values: Floats


class Vertex(NamedTuple):
    """Where the last run ended. ``valid`` tells whether HiGHS had values and duals to show."""

    valid: bool
    objective: float
    x: Floats
    reduced_costs: Floats
    row_values: Floats
    row_duals: Floats


class Simplex:
    """Minimises, on one thread. Each run starts from the last basis.

    Attributes:
        iterations: of all runs together.
    """

    def __init__(self) -> None:
        self._highs, self.iterations = highspy.Highs(), 0
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)

    def add_columns(
        self, costs: Floats, lower: ArrayLike, upper: ArrayLike, entries: Sparse | None = None
    ) -> None:
        """More variables, with their coefficients in the present rows."""
        count = len(costs)
        if entries is None:
            entries = Sparse(np.zeros(count + 1, np.int64), np.empty(0, np.int64), np.empty(0))
        self._highs.addCols(count, costs, *_arguments(lower, upper, entries))

    def add_rows(self, lower: ArrayLike, upper: ArrayLike, entries: Sparse) -> None:
        """More constraints, on the present variables."""
        self._highs.addRows(len(entries.starts) - 1, *_arguments(lower, upper, entries))

    def delete_rows(self, rows: Ints) -> None:
        """Remove constraints, which must be slack for the basis to survive."""
        self._highs.deleteRows(len(rows), rows)

    def set_costs(self, costs: Floats) -> None:
        """A new cost for every variable."""
        self._highs.changeColsCost(len(costs), np.arange(len(costs)), costs)

    def run(self, deadline: Deadline = NEVER, iterations: float = math.inf) -> Ending:
        """Solve, unless the deadline or so many more iterations stop it."""
        highs = self._highs
        highs.setOptionValue("simplex_iteration_limit", int(min(iterations, 2**31 - 1)))
        for attempt in range(1, _ATTEMPTS + 1):
            if attempt == _ATTEMPTS:
                highs.clearSolver()
            # HiGHS counts the time of all its runs together.
            highs.setOptionValue("time_limit", highs.getRunTime() + deadline.remaining)
            self._run_unnoticed()
            self.iterations += max(0, highs.getInfo().simplex_iteration_count)
            if highs.getModelStatus() == _STATUS.kOptimal:
                return "optimal"
            if highs.getModelStatus() in (_STATUS.kTimeLimit, _STATUS.kIterationLimit):
                return "stopped"
        return "failed"

    def vertex(self) -> Vertex:
        """The values and the duals after the last run."""
        found = self._highs.getSolution()
        arrays = found.col_value, found.col_dual, found.row_value, found.row_dual
        valid = bool(found.dual_valid and found.value_valid)
        return Vertex(valid, self._highs.getObjectiveValue(), *map(np.array, arrays))

    def _run_unnoticed(self) -> None:
        """HiGHS's first run fixes the number of threads for all later ones, the caller's too.

        So a scheduler for one thread is given back, and the caller's own is used as it is.
        """
        highs = self._highs
        highs.setOptionValue("threads", 1)
        try:
            refused = highs.run() == highspy.HighsStatus.kError
        except BaseException:
            highspy.Highs.resetGlobalScheduler(True)
            raise
        if refused:
            highs.setOptionValue("threads", 0)
            highs.run()
        else:
            highspy.Highs.resetGlobalScheduler(True)


def _arguments(
    lower: ArrayLike, upper: ArrayLike, entries: Sparse
) -> tuple[Floats, Floats, int, Ints, Ints, Floats]:
    starts, indices, values = entries
    low, high = (np.full(len(starts) - 1, side, np.float64) for side in (lower, upper))
    return low, high, len(indices), starts[:-1], indices, values
