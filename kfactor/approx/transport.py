"""The transportation problem between the vertices of a space, over all pairs without listing them.

Each source sends its whole supply, and each sink takes at most its room. Solve on near pairs and
one feasible plan, ask the prices which other pairs could help, add those, and solve again.

With small amounts the plan is a matching of single units, which is many times faster than the
simplex method where room is scarce. A hub's units would tie in that matching, and multiply its
edges, so large amounts go to HiGHS.
"""

from typing import NamedTuple

import numpy as np

from kfactor.arrays import NO_EDGES, Bools, Edges, Floats, Ints, distinct_edges, without
from kfactor.errors import TimeLimitError, VerificationError
from kfactor.exact.highs import Simplex, Sparse
from kfactor.graph.matching import Matching
from kfactor.graph.neighbours import Neighbours, table_edges
from kfactor.instances.space import Space, edge_weights, restrict
from kfactor.settings import Deadline

_NEAREST = 8  # partners that each vertex starts with
_PRICED = 4  # and that it may gain in a round
_SMALL = 12  # the most edges of the matching for one pair, on average
_COST_PER_VERTEX = 1e3  # HiGHS's tolerances are absolute, so the costs are scaled to about this
_NEGATIVE = 1e-6  # a scaled reduced cost below minus this brings its pair in
_TASK = "the transportation problem"


class Plan(NamedTuple):
    """A row (source, sink) for each unit, and a price for each vertex that shows it cheapest.

    No pair of a source and a sink weighs less than its two prices, and no sink's is positive.
    """

    arcs: Edges
    prices: Floats


def cheapest_plan(space: Space, excess: Ints, diameter: float, deadline: Deadline) -> Plan:
    """Send each positive excess to vertices of negative excess, which must have room for it all.

    ``diameter`` is at least any pair's weight if the space is metric. The plan is then the cheapest
    up to 10⁻⁸ times that.
    """
    vertices = np.flatnonzero(excess)
    vertices = vertices[Neighbours(restrict(space, vertices)).order]
    neighbours, sends = Neighbours(restrict(space, vertices)), excess[vertices] > 0
    n, amounts = len(vertices), np.minimum(np.abs(excess[vertices]), excess[excess > 0].sum())
    # Each unit's price is lowered by a margin at the end, and their sum must stay small.
    unit = diameter / max(n, int(amounts[sends].sum())) / _COST_PER_VERTEX or 1.0

    near = _partners(neighbours, sends, np.zeros(n), _NEAREST, diameter)
    fresh, known = distinct_edges(np.vstack((near, _northwest_corner(sends, amounts))), n), NO_EDGES
    small = amounts[fresh].prod(axis=1).mean() <= _SMALL
    solver = (_UnitMatching if small else _LinearProgram)(sends, amounts)
    while len(fresh):
        deadline.check(_TASK)
        fresh = np.where(sends[fresh[:, :1]], fresh, fresh[:, ::-1])
        costs = np.minimum(edge_weights(neighbours.space, fresh), 2 * diameter) / unit
        arcs, scaled = solver.solve(fresh, costs, deadline)
        duals, known = np.where(sends, scaled, scaled.clip(max=0)) * unit, np.vstack((known, fresh))
        fresh = without(_partners(neighbours, sends, duals, _PRICED, -_NEGATIVE * unit), known, n)
    prices = np.zeros(len(excess))
    prices[vertices] = duals - 2 * _NEGATIVE * unit * sends if diameter else 0
    return Plan(vertices[arcs], prices)


class _UnitMatching:
    """A node for each unit, in two layers. Room that stays empty is matched to its twin."""

    def __init__(self, sends: Bools, amounts: Ints) -> None:
        self._sends, self._amounts, self._first = sends, amounts, np.cumsum(amounts) - amounts
        self._vertex, self._prices = np.arange(len(sends)).repeat(amounts), np.zeros(len(sends))
        self._ends, self._costs = NO_EDGES, np.empty(0)

    def solve(self, fresh: Edges, costs: Floats, deadline: Deadline) -> Plan:
        """The cheapest plan with these further arcs. It starts from the sinks' last prices."""
        vertex, size, prices = self._vertex, len(self._vertex), self._prices
        fan = self._amounts[fresh].prod(axis=1)
        arcs, place = fresh.repeat(fan, axis=0), np.arange(fan.sum())
        copies = np.divmod(place - (np.cumsum(fan) - fan).repeat(fan), self._amounts[arcs[:, 1]])
        self._ends = np.vstack((self._ends, self._first[arcs] + np.column_stack(copies)))
        self._costs = np.concatenate((self._costs, costs.repeat(fan)))

        sources, sinks = vertex[self._ends].T
        prices[self._sends] = np.inf
        np.minimum.at(prices, sources, self._costs - prices[sinks])
        matching, room = Matching(), np.flatnonzero(~self._sends[vertex])
        matching.add_nodes(np.tile(prices[vertex], 2))
        matching.add_edges(np.vstack((self._ends, self._ends + size)), np.tile(self._costs, 2))
        matching.add_edges(np.column_stack((room, room + size)), np.zeros(len(room)))
        if (found := matching.solve(deadline)) is None:
            raise VerificationError(f"{_TASK} has no plan")
        # A vertex's units have the same edges, so the dearest can stand for them all.
        self._prices = np.maximum.reduceat(found.dual.reshape(2, -1).mean(axis=0), self._first)
        units = np.flatnonzero(self._sends[vertex])
        return Plan(vertex[np.column_stack((units, found.mate[units]))], self._prices)


class _LinearProgram:
    """A row for each vertex. The matrix is totally unimodular, so a basic optimum is whole."""

    def __init__(self, sends: Bools, amounts: Ints) -> None:
        self._simplex, self._arcs = Simplex(), NO_EDGES
        empty = Sparse(np.zeros(len(sends) + 1, np.int64), np.empty(0, np.int64), np.empty(0))
        self._simplex.add_rows(np.where(sends, amounts, -np.inf), amounts, empty)

    def solve(self, fresh: Edges, costs: Floats, deadline: Deadline) -> Plan:
        """The cheapest plan with these further arcs. It starts from the last basis."""
        ends = Sparse(2 * np.arange(len(fresh) + 1), fresh.ravel(), np.ones(fresh.size))
        self._simplex.add_columns(costs, 0, np.inf, ends)
        self._arcs = np.vstack((self._arcs, fresh))
        if (ending := self._simplex.run(deadline)) == "stopped":
            raise TimeLimitError(f"the time limit passed during {_TASK}")
        if ending == "failed":
            raise VerificationError(f"HiGHS found no optimum of {_TASK}")
        optimum = self._simplex.vertex()
        units = np.rint(optimum.x).astype(np.int64)
        return Plan(self._arcs.repeat(units, axis=0), optimum.row_duals)


def _partners(
    neighbours: Neighbours, sends: Bools, prices: Floats, count: int, below: float
) -> Edges:
    """For each vertex, its pairs with the other side of least reduced cost, if less than ``below``.

    A shift from one side's prices to the other's leaves those costs as they are. It makes all pairs
    within the first side too dear, so that the search from there meets the other side alone.
    """
    found, shift = [], np.abs(prices).max() + max(below, 0)
    for side in (sends, ~sends):
        table = neighbours.cheapest(count, prices + np.where(side, -shift, shift), below=below)
        table[~side[:, None] | side[table]] = -1
        found.append(table_edges(table))
    return distinct_edges(np.vstack(found), len(sends))


def _northwest_corner(sends: Bools, amounts: Ints) -> Edges:
    """A feasible plan: the units in their order, spread evenly over the room in its order."""
    sources, sinks = np.flatnonzero(sends), np.flatnonzero(~sends)
    senders, room = sources.repeat(amounts[sources]), np.cumsum(amounts[sinks])
    places = np.arange(len(senders)) * room[-1] // len(senders)
    return np.column_stack((senders, sinks[np.searchsorted(room, places, side="right")]))
