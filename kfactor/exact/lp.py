"""A linear program in HiGHS that gains pairs, and gains and loses cuts, between solves."""

import math
from typing import NamedTuple

import numpy as np

from kfactor.arrays import Bools, Edges, Floats, degrees_of
from kfactor.exact.cuts import Cut, incidence, pack, rows_of, thinned, totals
from kfactor.exact.highs import Simplex, Sparse
from kfactor.exact.model import Variables, columns, degree_rows
from kfactor.exact.scale import Scale
from kfactor.problem import Problem
from kfactor.settings import Deadline

TIGHT = 1e-6
"""A row counts as met exactly, and a value as whole, within this much."""


class Point(NamedTuple):
    """Where the simplex method ended, in the units of the weights.

    It is optimal only if ``solved``, and x meets the rows by itself only if ``real``.
    """

    solved: bool
    real: bool
    value: float
    x: Floats
    at_vertices: Floats
    at_cuts: Floats
    slack: Floats


class LinearProgram:
    """Rows: the degrees, then the cuts. Columns: one that stands for a whole graph, then the pairs.

    With the kept links alone, the first column meets every row, at the highest cost that the scale
    allows. So the program stays feasible when a cut needs pairs that it lacks, and its duals name
    them. It is never part of an answer.
    """

    def __init__(self, problem: Problem, pairs: Edges, scale: Scale) -> None:
        """``pairs`` must hold the kept ones."""
        self.problem, self.scale = problem, scale
        self.pairs: Edges = np.empty((0, 2), np.int64)
        self.cuts: list[Cut] = []
        self.rows: list[Cut] = []  # the cuts as HiGHS has them
        self._simplex, self._columns = Simplex(), columns(problem, self.pairs)
        n, (low, self._high) = problem.n, degree_rows(problem)
        lacking = np.maximum(low - degrees_of(problem.keep, n), 0)
        self._simplex.add_columns(scale.costs(np.array([math.inf])), 0, math.inf)
        first = Sparse(np.arange(n + 1), np.zeros(n, np.int64), lacking)
        self._simplex.add_rows(low, self._high, first)
        self._least: Floats = np.empty(0)
        self.add_pairs(pairs)

    @property
    def iterations(self) -> int:
        """Simplex iterations so far."""
        return self._simplex.iterations

    def add_pairs(self, pairs: Edges) -> None:
        """Add columns for pairs that have none."""
        n, m, new = self.problem.n, len(pairs), columns(self.problem, pairs)
        starts, pair, values = rows_of(pack(self.rows), incidence(n, pairs))
        rows = np.concatenate(
            (pairs.ravel(), n + np.repeat(np.arange(len(self.rows)), np.diff(starts)))
        )
        pair = np.concatenate((np.arange(2 * m) // 2, pair))
        order = np.argsort(pair, kind="stable")
        values = np.concatenate((np.ones(2 * m), values))
        entries = Sparse(np.searchsorted(pair[order], np.arange(m + 1)), rows[order], values[order])
        self._simplex.add_columns(self.scale.costs(new.costs), new.kept, new.most, entries)
        self.pairs = np.concatenate((self.pairs, pairs))
        self._columns = Variables(*map(np.concatenate, zip(self._columns, new, strict=True)))

    def add_cuts(self, cuts: list[Cut]) -> None:
        """Add a row for each cut."""
        by_vertex = incidence(self.problem.n, self.pairs)
        rows = thinned(self.problem, cuts, by_vertex)
        packed = pack(rows)
        starts, pair, values = entries = rows_of(packed, by_vertex)
        lacking = packed.least - totals(entries, self._columns.kept)
        entries = Sparse(
            starts + np.arange(len(starts)),
            np.insert(pair + 1, starts[:-1], 0),
            np.insert(values, starts[:-1], lacking),
        )
        self._simplex.add_rows(packed.least, math.inf, entries)
        self.cuts, self.rows = self.cuts + cuts, self.rows + rows
        self._least = np.concatenate((self._least, packed.least))

    def drop_cuts(self, dropped: Bools) -> None:
        """Remove cuts, which must be slack for the basis to survive."""
        self._simplex.delete_rows(self.problem.n + np.flatnonzero(dropped))
        kept = np.flatnonzero(~dropped).tolist()
        self.cuts, self.rows = [self.cuts[i] for i in kept], [self.rows[i] for i in kept]
        self._least = self._least[kept]

    def tight_cuts(self, point: Point) -> list[Cut]:
        """The cuts that the last point meets exactly."""
        return [self.cuts[i] for i in np.flatnonzero(point.slack < TIGHT).tolist()]

    def rescale(self, scale: Scale) -> None:
        """Give the solver the costs of another scale."""
        self.scale = scale
        self._simplex.set_costs(scale.costs(np.concatenate(([math.inf], self._columns.costs))))

    def solve(self, deadline: Deadline, work: float) -> Point | None:
        """Run the dual simplex method from the last basis. None if it has nothing to show."""
        ending, vertex = self._simplex.run(deadline, work), self._simplex.vertex()
        n, duals = self.problem.n, vertex.row_duals / self.scale.factor
        if not (vertex.valid and np.isfinite(duals).all()):
            return None
        sunk = float(self.scale.costs(self._columns.costs) @ self._columns.kept)
        return Point(
            ending == "optimal",
            bool(vertex.x[0] < TIGHT),
            (vertex.objective - sunk) / self.scale.factor,
            vertex.x[1:],
            np.where(self._high < math.inf, duals[:n], np.maximum(duals[:n], 0)),
            np.maximum(duals[n:], 0),
            vertex.row_values[n:] - self._least,
        )
