"""Minimum-weight perfect matching on a sparse graph that may grow, with its dual solution."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kfactor.arrays import Edges, Floats, Ints
from kfactor.compiled import kernel
from kfactor.graph import blossom
from kfactor.graph.forest import COUNTERS, ROW, Forest, NodeTable
from kfactor.settings import NEVER, Deadline

_STEPS = 200_000  # events between two looks at the clock, and at Ctrl-C


class MatchingDuals(NamedTuple):
    """A perfect matching and the duals that prove it cheapest. The first three are per node.

    ``dual`` is a node's own dual plus those of the blossoms around it. ``rank`` orders the nodes so
    that each blossom is an interval, and ``shared[i]`` is the total dual of the blossoms that hold
    both ranks i and i + 1. So the slack of uv is its weight, less ``dual[u] + dual[v]``, plus twice
    the minimum of ``shared`` between their ranks.
    """

    mate: Ints
    dual: Floats
    rank: Ints
    shared: Floats


class Matching:
    """Add nodes and edges, solve, and then add more: each ``solve`` resumes from the last."""

    def __init__(self) -> None:
        self._rows = np.zeros(0, ROW)
        self._counters = np.zeros(1, COUNTERS)
        self._counters["unused"] = -1
        self._nodes = 0
        self._ends = np.empty((0, 2), np.int32)
        self._weights = np.empty(0)

    def add_nodes(self, duals: Floats) -> Ints:
        """New exposed nodes, and their numbers. The duals must leave no edge a negative slack."""
        used = int(self._counters["rows"][0])
        self._nodes += len(duals)
        needed = used + len(duals) + self._nodes // 2  # each blossom takes two more nodes
        if needed > len(self._rows):
            rows = np.zeros(needed + needed // 4, ROW)
            rows.view(np.uint8)[: used * ROW.itemsize] = self._rows[:used].view(np.uint8)
            self._rows = rows
        self._counters["rows"] += len(duals)
        _initialise(self._rows, used, np.ascontiguousarray(duals, np.float64))
        return np.arange(used, used + len(duals))

    def add_edges(self, ends: Edges, weights: Floats) -> None:
        """New edges between existing nodes."""
        self._ends = np.concatenate((self._ends, ends), dtype=np.int32)
        self._weights = np.concatenate((self._weights, weights), dtype=np.float64)

    def match(self, ends: Edges) -> None:
        """A head start: match these disjoint edges, which are tight and join new nodes."""
        self._rows["mate_far"][ends] = ends[:, ::-1]

    def solve(self, deadline: Deadline = NEVER) -> MatchingDuals | None:
        """The cheapest perfect matching, or None if there is none."""
        size = len(self._rows)
        queue = np.empty(2 ** size.bit_length(), np.int32)
        forest = Forest(self._rows, np.empty(size), np.empty(size, np.int32), queue, self._counters)
        arcs = _arcs(size, self._ends, self._weights)
        blossom.plant(forest)
        while (state := blossom.run(forest, *arcs, _STEPS)) == blossom.PAUSED:
            deadline.check("a minimum matching")
        if state == blossom.IMPOSSIBLE:
            return None
        used = int(self._counters["rows"][0])
        found = MatchingDuals(
            np.full(used, -1), np.zeros(used), np.full(used, -1), np.zeros(self._nodes)
        )
        _read_mates(self._rows, found.mate)
        _read_duals(self._rows, found.dual, found.rank, found.shared)
        return found


@kernel
def _initialise(rows: NodeTable, start: int, duals: Floats) -> None:
    for i in range(len(duals)):
        row = rows[start + i]
        row.group = row.top = row.leader = row.first = row.last = row.mate_own = start + i
        row.dual, row.nodes, row.parent, row.mate_far = duals[i], 1, -1, -1


@kernel
def _arcs(
    size: int, ends: NDArray[np.int32], weights: Floats
) -> tuple[Ints, NDArray[np.int32], Floats]:
    """Both directions of every edge, sorted by tail."""
    starts = np.zeros(size + 2, np.int64)
    for edge in range(len(ends)):
        for side in range(2):
            starts[ends[edge, side] + 2] += 1
    for node in range(size):
        starts[node + 2] += starts[node + 1]
    heads, costs = np.empty(2 * len(ends), np.int32), np.empty(2 * len(ends))
    for edge in range(len(ends)):
        for side in range(2):
            arc = starts[ends[edge, side] + 1]
            starts[ends[edge, side] + 1] += 1
            heads[arc], costs[arc] = ends[edge, 1 - side], weights[edge]
    return starts, heads, costs


@kernel
def _read_mates(rows: NodeTable, mate: Ints) -> None:
    """Match every blossom's inside, given the one node of it that is matched to the outside."""
    blossoms, bases = np.empty(len(mate), np.int64), np.empty(len(mate), np.int64)
    for group in range(len(mate)):
        if rows[group].group != group:
            continue
        mate[rows[group].mate_own] = rows[group].mate_far
        blossoms[0], bases[0], size = rows[group].top, rows[group].mate_own, 1
        while size:
            size -= 1
            whole, holder = blossoms[size], bases[size]
            while holder != whole:
                near = rows[holder].next
                while near != holder:
                    other, own, far = rows[near].next, rows[near].link_own, rows[near].link_far
                    mate[own], mate[far] = far, own
                    blossoms[size], bases[size] = near, own
                    blossoms[size + 1], bases[size + 1] = other, far
                    size += 2
                    near = rows[other].next
                holder = rows[holder].parent


@kernel
def _read_duals(rows: NodeTable, dual: Floats, rank: Ints, shared: Floats) -> None:
    """Walk each blossom from the top, with the total dual of the blossoms passed on the way."""
    stack, around = np.empty(len(dual), np.int64), np.empty(len(dual))
    count = 0
    for group in range(len(dual)):
        if rows[group].group != group:
            continue
        top, offset = rows[group].top, rows[group].offset
        stack[0], around[0], size = top, 0.0, 1
        while size:
            size -= 1
            row, outside = stack[size], around[size]
            if rows[row].nodes == 1:
                dual[row], rank[row] = rows[row].dual + offset, count
                shared[count] = around[size - 1] if size else 0.0  # what is next shares this much
                count += 1
                continue
            inside = outside + max(0.0, rows[row].dual + (offset if row == top else 0.0))
            child = rows[row].largest
            while True:
                stack[size], around[size] = child, inside
                size += 1
                child = rows[child].next
                if child == rows[row].largest:
                    break
