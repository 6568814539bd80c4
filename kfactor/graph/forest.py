"""The state of the blossom algorithm: nested blossoms, alternating trees, and an event queue.

Nodes and blossoms are rows of one record array. All nodes of an outermost blossom name one of them
as their ``group``, and that node's row holds what they share. So a blossom changes its label, or
its duals, in constant time, and shrinking or expanding renames all children but the largest.

Duals move with a clock: the total dual of a node (its own and its blossoms') and the dual of an
outermost blossom are both ``dual + offset + rate · now``, with the group's offset and rate.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from kfactor.arrays import Floats
from kfactor.compiled import kernel

INNER, FREE, OUTER = -1, 0, 1
"""The labels, which are also the rates at which duals change."""

_INTEGERS = (
    # of a node: its group, whether it waits for a scan, and the next node of its blossom
    "group waiting next_node",
    # of a group: its label, outermost blossom, tree, and neighbours in that tree's ring of groups
    "rate top tree ring_next ring_previous mark",
    # of a group: its matched edge and, if inner, its edge to its parent; each as (own end, far end)
    "mate_own mate_far entry_own entry_far",
    # of a node or blossom: its nodes, its group when outermost, its heap slot, its largest child
    "nodes first last leader slot largest",
    # of a child: its blossom, its neighbours on that odd cycle, and the edge to the next one
    "parent next previous link_own link_far",
)
_TALLIES = "rows unused exposed marks heap read written"


def _record(floats: str, integers: str, width: str) -> np.dtype:
    """A type whose fields are attributes in Python too, unless numpy has the name, as with size."""
    fields = [(name, "f8") for name in floats.split()]
    fields += [(name, width) for name in integers.split()]
    return np.dtype((np.record, np.dtype(fields, align=True)))


ROW = _record("dual offset", " ".join(_INTEGERS), "i4")
COUNTERS = _record("now", _TALLIES, "i8")
NodeTable = NDArray[Any]
index = cast(Callable[[Any], int], np.int64)
"""Rows store 32 bits. Widening what is passed on keeps each kernel to one compiled signature."""


class Forest(NamedTuple):
    """The rows, a heap of (time, row), a circular queue of nodes to scan, and the counters."""

    rows: NodeTable
    times: Floats
    heap: NDArray[np.int32]
    queue: NDArray[np.int32]
    counters: NodeTable


@kernel
def _settle(forest: Forest, slot: int, row: int, time: float) -> None:
    """Put the row into the heap, starting from this vacant slot."""
    rows, times, heap, size = forest.rows, forest.times, forest.heap, forest.counters[0].heap
    while True:
        other = (slot - 1) >> 2
        if slot == 0 or times[other] <= time:
            other = 4 * slot + 1
            for child in range(other + 1, min(other + 4, size)):
                if times[child] < times[other]:
                    other = child
            if other >= size or times[other] >= time:
                break
        times[slot], heap[slot] = times[other], heap[other]
        rows[heap[slot]].slot = slot
        slot = other
    times[slot], heap[slot], rows[row].slot = time, row, slot


@kernel
def schedule(forest: Forest, row: int, time: float) -> None:
    """Look at this node or blossom again at the given time, and not at any time set before."""
    slot = index(forest.rows[row].slot)
    if slot < 0:
        slot = forest.counters[0].heap
        forest.counters[0].heap += 1
    _settle(forest, slot, row, time)


@kernel
def advance(forest: Forest) -> int:
    """Move the clock to the earliest event, and return its row."""
    counters = forest.counters[0]
    row = index(forest.heap[0])
    counters.now = max(counters.now, forest.times[0])
    counters.heap -= 1
    forest.rows[row].slot = -1
    if counters.heap:
        _settle(forest, index(0), index(forest.heap[counters.heap]), forest.times[counters.heap])
    return row


@kernel
def relabel(forest: Forest, group: int, rate: int) -> None:
    """Change a group's label. If the rate rises its edges can tighten sooner, and are scanned."""
    rows, counters = forest.rows, forest.counters[0]
    state = rows[group]
    top = rows[state.top]
    if rate > state.rate:
        node = top.first
        for _ in range(top.nodes):
            if not rows[node].waiting:
                rows[node].waiting = 1
                forest.queue[counters.written] = node
                counters.written = (counters.written + 1) & (len(forest.queue) - 1)
            node = rows[node].next_node
    state.offset += (state.rate - rate) * counters.now
    state.rate = rate
    if rate == INNER and top.nodes > 1:
        schedule(forest, index(state.top), top.dual + state.offset)


@kernel
def join_tree(rows: NodeTable, group: int, member: int) -> None:
    """Put the group into the tree of another."""
    after = rows[member].ring_next
    rows[group].tree, rows[group].ring_previous, rows[group].ring_next = (
        rows[member].tree,
        member,
        after,
    )
    rows[member].ring_next = rows[after].ring_previous = group


@kernel
def leave_tree(rows: NodeTable, group: int) -> None:
    """Take the group out of its tree's ring."""
    before, after = rows[group].ring_previous, rows[group].ring_next
    rows[before].ring_next, rows[after].ring_previous = after, before


@kernel
def regroup(rows: NodeTable, child: int, group: int, change: float) -> None:
    """Move all nodes of a blossom to a group, and shift their duals."""
    node = rows[child].first
    for _ in range(rows[child].nodes):
        rows[node].group = group
        rows[node].dual += change
        node = rows[node].next_node
