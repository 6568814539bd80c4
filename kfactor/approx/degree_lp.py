"""The LP of iterative relaxation: 0 ≤ x ≤ 1 on pairs, rows for the degrees, and rows for sets.

The first optimum is over all pairs: the LP starts with near ones and no sets, and takes in violated
sets and pairs of negative reduced cost until neither is left. Later optima are on the pairs that
are still open, and of what the taken edges leave to do.
"""

from typing import Protocol

import numpy as np
from scipy import sparse

from kfactor.arrays import Bools, Edges, Floats, degrees_of, distinct_edges, without
from kfactor.errors import NotApplicableError, TimeLimitError, VerificationError
from kfactor.exact.highs import Simplex, Sparse, Vertex
from kfactor.exact.scale import HEADROOM, Scale, smallest_positive
from kfactor.graph.neighbours import Neighbours, table_edges
from kfactor.graph.spanning import minimum_spanning_tree
from kfactor.instances.space import distances
from kfactor.outcome import SetDuals
from kfactor.problem import Problem
from kfactor.settings import Deadline

VIOLATED = 1e-6
"""What a row must lack to count as violated: ten times HiGHS's tolerance."""

_SPARE = 4  # candidates per vertex beyond its lowest degree
_NEGATIVE = -1e-6  # a scaled reduced cost below this brings its pair in
_NOISE = 1e-9  # an x this close to a multiple of 1/2 is that multiple


class SetRows(Protocol):
    """A family of rows, one for each set S of vertices, given as a row of marks.

    A pair counts ``each_end`` for each of its ends in S, and ``both_ends`` more if it lies inside.
    """

    each_end: int
    both_ends: int

    def limits(self, sets: Bools) -> tuple[Floats, Floats]:
        """The least and the most that each set's row may come to."""

    def candidates(self, edges: Edges, x: Floats, reduced: Floats) -> Bools:
        """Some sets, and a violated one if there is any.

        ``reduced`` is the matrix of the costs, less the multipliers of the degrees alone.
        """


class DegreeLp:
    """The state of the rounding.

    Attributes:
        taken: the edges of the result so far that count in the rows for sets.
        pairs: those that are still open.
        low, high: each vertex's limits on x at the open pairs. A dropped limit is infinite.
        bound, duals: the first optimum's weight, and its multipliers.
    """

    def __init__(self, problem: Problem, rows: SetRows, taken: Edges, deadline: Deadline) -> None:
        self._problem, self._rows, self._deadline = problem, rows, deadline
        n, kept = problem.n, degrees_of(problem.keep, problem.n)
        self.taken, self.pairs = taken, taken[:0]
        self.low = np.where(problem.low > kept, problem.low - kept, -np.inf)
        self.high = np.where(problem.high < n - 1, problem.high - kept, np.inf)
        self._sets = np.zeros((0, n), np.bool_)
        self._weights = distances(problem.space, *np.divmod(np.arange(n * n), n)).reshape(n, n)
        np.fill_diagonal(self._weights, np.inf)
        self.bound, self.duals = 0.0, SetDuals(np.zeros(n), self._sets, np.zeros(0))

    def first_optimum(self) -> Floats:
        """A basic optimum over all pairs. Only its support stays open."""
        problem, n = self._problem, self._problem.n
        neighbours, usable = Neighbours(problem.space), np.isfinite(self._weights)
        if not usable.any():  # the kept links are all there is
            return np.zeros(0)
        tree = problem.added(minimum_spanning_tree(problem.space, problem.keep))
        order, count = neighbours.order, min(n - 1, int(np.median(problem.low)) + _SPARE)
        band = [np.column_stack((order, np.roll(order, s + 1))) for s in range(problem.k // 2 + 1)]
        self.pairs = np.vstack((tree, *band))
        # The reference starts below the optimum, and grows while that needs a capped weight.
        reference = problem.instance.weight(tree) or smallest_positive(self._weights[usable])
        while True:
            pairs = distinct_edges(
                np.vstack((self.pairs, table_edges(neighbours.cheapest(count)))), n
            )
            self.pairs, self._scale = pairs[usable[tuple(pairs.T)]], Scale(reference)
            if (found := self._optimum(pricing=True)) is None:
                if count == n - 1:
                    raise self._no_point()
                count = min(n - 1, 4 * count)
            elif found.x[self._weights[tuple(self.pairs.T)] > self._scale.cap].any():
                reference *= HEADROOM
            else:
                break
        prices, amounts = np.split(found.row_duals / self._scale.factor, [n])
        self.duals = SetDuals(prices, self._sets[amounts != 0], amounts[amounts != 0])
        self.bound = float(self._weights[tuple(self.pairs.T)] @ found.x)
        return self._support(found)

    def next_optimum(self) -> Floats:
        """A basic optimum on the open pairs. Only its support stays open."""
        if (found := self._optimum(pricing=False)) is None:
            raise VerificationError("HiGHS found no optimum of an LP that has one")
        return self._support(found)

    def take(self, chosen: Bools, charges: Floats) -> None:
        """Make these open pairs edges. Each lowers its ends' upper limits by its charge."""
        edges, n = self.pairs[chosen], self._problem.n
        self.low = self.low - degrees_of(edges, n)
        self.high = self.high - np.bincount(edges.ravel(), charges[chosen].repeat(2), n)
        self.taken, self.pairs = np.vstack((self.taken, edges)), self.pairs[~chosen]

    def _support(self, found: Vertex) -> Floats:
        """The positive values, whose pairs stay. So do the sets that have a multiplier."""
        self._sets = self._sets[found.row_duals[self._problem.n :] != 0]
        self.pairs = self.pairs[found.x > 0]
        return found.x[found.x > 0]

    def _optimum(self, pricing: bool) -> Vertex | None:
        """Cut and price from a fresh LP. None if the pairs at hand hold no point."""
        n, simplex = self._problem.n, Simplex()
        costs = np.where(np.isfinite(self._weights), self._scale.costs(self._weights), np.inf)
        simplex.add_columns(costs[tuple(self.pairs.T)], 0, 1)
        simplex.add_rows(self.low, self.high, _entries(self._ends(self.pairs).tocsr()))
        self._add_rows(simplex, self._sets)
        while True:
            self._deadline.check("the LP with degree limits")
            if (ending := simplex.run(self._deadline)) == "stopped":
                raise TimeLimitError("the time limit passed during the LP with degree limits")
            if ending == "failed":
                return None
            found = simplex.vertex()
            halves = np.rint(2 * found.x) / 2
            x = np.where(np.abs(found.x - halves) < _NOISE, halves, found.x.clip(0, 1))
            prices, amounts = np.split(found.row_duals, [n])
            reduced = costs - prices - prices[:, None]
            sets = self._violated(x, reduced)
            better = self._priced(reduced, amounts) if pricing else self.pairs[:0]
            if not len(sets) and not len(better):
                return found._replace(x=x)
            columns = sparse.vstack((self._ends(better), self._counts(self._sets, better)))
            simplex.add_columns(costs[tuple(better.T)], 0, 1, _entries(sparse.csc_array(columns)))
            self.pairs, self._sets = np.vstack((self.pairs, better)), np.vstack((self._sets, sets))
            self._add_rows(simplex, sets)

    def _violated(self, x: Floats, reduced: Floats) -> Bools:
        edges = np.vstack((self.taken, self.pairs[x > 0]))
        values = np.concatenate((np.ones(len(self.taken)), x[x > 0]))
        sets = self._rows.candidates(edges, values, reduced)
        totals, (least, most) = self._counts(sets, edges) @ values, self._rows.limits(sets)
        sets = sets[(totals < least - VIOLATED) | (totals > most + VIOLATED)]
        return sets[list({row.tobytes(): place for place, row in enumerate(sets)}.values())]

    def _priced(self, reduced: Floats, amounts: Floats) -> Edges:
        """For each vertex, its missing pair of least reduced cost, if that is negative."""
        n, sets = self._problem.n, self._sets[amounts != 0].astype(float)
        paying = sets.T * amounts[amounts != 0]
        around = self._rows.each_end * paying.sum(axis=1)
        reduced = reduced - around - around[:, None] - self._rows.both_ends * (paying @ sets)
        reduced[tuple(self.pairs.T)] = reduced[tuple(self.pairs.T[::-1])] = np.inf
        best = np.column_stack((np.arange(n), reduced.argmin(axis=1)))
        return without(distinct_edges(best[reduced.min(axis=1) < _NEGATIVE], n), self.pairs, n)

    def _add_rows(self, simplex: Simplex, sets: Bools) -> None:
        done, (least, most) = self._counts(sets, self.taken).sum(axis=1), self._rows.limits(sets)
        simplex.add_rows(least - done, most - done, _entries(self._counts(sets, self.pairs)))

    def _counts(self, sets: Bools, pairs: Edges) -> sparse.csr_array:
        """What each pair counts in each set's row."""
        u, v = (sets[:, end].view(np.int8) for end in pairs.T)
        counts = self._rows.each_end * (u + v) + self._rows.both_ends * (u & v)
        return sparse.csr_array(counts).astype(float)

    def _ends(self, pairs: Edges) -> sparse.csc_array:
        entries = np.ones(pairs.size), pairs.ravel(), 2 * np.arange(len(pairs) + 1)
        return sparse.csc_array(entries, shape=(self._problem.n, len(pairs)))

    def _no_point(self) -> Exception:
        if self._problem.all_pairs:  # then feasibility has been decided
            return VerificationError("HiGHS found no optimum of an LP that has one")
        return NotApplicableError(
            f"HiGHS finds no point to round in this method's LP ({self._problem}), so there may be "
            "no such network: method 'exact' decides that"
        )


def _entries(matrix: sparse.csr_array | sparse.csc_array) -> Sparse:
    return Sparse(matrix.indptr, matrix.indices, matrix.data)
