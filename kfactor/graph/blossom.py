"""Edmonds' blossom algorithm: grow, augment, shrink and expand, driven by a heap of events.

Every exposed node roots a tree, and all trees move their duals at one speed. The one invariant
beside Edmonds' own: an edge whose slack is falling has an end that is queued for a scan, or is
scheduled no later than the edge becomes tight. Stale events are harmless, as a scan looks afresh.
No step tests floats for equality, so rounding can cost accuracy but never the structure.
"""

import numpy as np
from numpy.typing import NDArray

from kfactor.arrays import Floats, Ints
from kfactor.compiled import kernel
from kfactor.graph.forest import (
    FREE,
    INNER,
    OUTER,
    Forest,
    NodeTable,
    advance,
    index,
    join_tree,
    leave_tree,
    regroup,
    relabel,
    schedule,
)

PERFECT, PAUSED, IMPOSSIBLE = range(3)
_ROUNDING = 1e-15  # of the duals: an edge that is tight within this counts as tight now


@kernel
def plant(forest: Forest) -> None:
    """Make every exposed node the root of a tree, at time 0. All other groups must be free."""
    rows, counters = forest.rows, forest.counters[0]
    counters.now = 0.0
    counters.exposed = counters.heap = counters.read = counters.written = 0
    for row in range(counters.rows):
        rows[row].slot, rows[row].waiting = -1, 0
    for row in range(counters.rows):
        if rows[row].group == row and rows[row].mate_far < 0:
            rows[row].tree = rows[row].ring_next = rows[row].ring_previous = row
            relabel(forest, row, index(OUTER))
            counters.exposed += 1


@kernel
def run(forest: Forest, starts: Ints, heads: NDArray[np.int32], weights: Floats, steps: int) -> int:
    """Handle up to this many events, and say whether the matching is then perfect."""
    rows, counters = forest.rows, forest.counters[0]
    for _ in range(steps):
        if counters.exposed == 0:
            return PERFECT
        if counters.read != counters.written:
            u = index(forest.queue[counters.read])
            counters.read = (counters.read + 1) & (len(forest.queue) - 1)
            rows[u].waiting = 0
        elif counters.heap:
            u = advance(forest)
        else:
            return IMPOSSIBLE
        if rows[u].nodes > 1:
            state = rows[rows[u].leader]
            if state.top == u and rows[u].parent < 0 and state.rate == INNER:
                _expand(forest, u)
            continue

        soonest = np.inf
        for arc in range(starts[u], starts[u + 1]):
            own = rows[rows[u].group]
            if own.rate == INNER:
                break
            v = index(heads[arc])
            far = rows[rows[v].group]
            speed = own.rate + far.rate
            if speed <= 0 or rows[u].group == rows[v].group:
                continue
            dual = rows[u].dual + own.offset
            due = (weights[arc] - dual - (rows[v].dual + far.offset)) / speed
            if due > counters.now + _ROUNDING * (counters.now + abs(dual)):
                soonest = min(soonest, due)
            elif speed == 1:
                outer, free = (u, v) if own.rate == OUTER else (v, u)
                _grow(forest, outer, free)
            elif own.tree == far.tree:
                _shrink(forest, u, v)
            else:
                _augment(forest, u, v)
                _augment(forest, v, u)
        if soonest < np.inf:
            schedule(forest, u, soonest)
    return PAUSED


@kernel
def _grow(forest: Forest, outer: int, free: int) -> None:
    """Hang a free group, and the group matched to it, below an outer one."""
    rows = forest.rows
    inner = index(rows[free].group)
    rows[inner].entry_own, rows[inner].entry_far = free, outer
    for group, rate in ((inner, INNER), (index(rows[rows[inner].mate_far].group), OUTER)):
        join_tree(rows, group, index(rows[outer].group))
        relabel(forest, group, rate)


@kernel
def _augment(forest: Forest, own: int, far: int) -> None:
    """Match own to far, flip the path from own to its root, and set that whole tree free.

    Only outermost blossoms are rematched. Inside one, the matching follows from its matched edge.
    """
    rows = forest.rows
    start = index(rows[own].group)
    while True:
        outer = rows[rows[own].group]
        above = outer.mate_far
        outer.mate_own, outer.mate_far = own, far
        if above < 0:
            break
        inner = rows[rows[above].group]
        inner.mate_own, inner.mate_far = inner.entry_own, inner.entry_far
        own, far = inner.entry_far, inner.entry_own
    group = start
    while rows[group].rate != FREE:
        relabel(forest, group, index(FREE))
        group = index(rows[group].ring_next)
    forest.counters[0].exposed -= 1


@kernel
def _meeting(forest: Forest, a: int, b: int) -> int:
    """The lowest common ancestor of two outer groups of one tree."""
    rows, counters = forest.rows, forest.counters[0]
    counters.marks += 1
    while a < 0 or rows[a].mark != counters.marks:
        if a >= 0:
            rows[a].mark = counters.marks
            above = rows[a].mate_far
            a = -1 if above < 0 else rows[rows[rows[above].group].entry_far].group
        a, b = b, a
    return a


@kernel
def _link(rows: NodeTable, own: int, far: int) -> None:
    """Make the edge own–far the step from one outermost blossom to the next on a cycle."""
    child, following = rows[rows[own].group].top, rows[rows[far].group].top
    rows[child].next, rows[child].link_own, rows[child].link_far = following, own, far
    rows[following].previous = child


@kernel
def _shrink(forest: Forest, u: int, v: int) -> None:
    """Make an outer blossom of the odd cycle that the edge uv closes."""
    rows, counters = forest.rows, forest.counters[0]
    base = _meeting(forest, index(rows[u].group), index(rows[v].group))
    _link(rows, u, v)
    largest = rows[base].top
    for end in (u, v):
        group = index(rows[end].group)
        while group != base:
            state = rows[group]
            own = index(state.mate_own if state.rate == OUTER else state.entry_own)
            far = index(state.mate_far if state.rate == OUTER else state.entry_far)
            tail, head = (own, far) if end == v else (far, own)
            _link(rows, tail, head)
            if rows[state.top].nodes > rows[largest].nodes:
                largest = state.top
            relabel(forest, group, index(OUTER))
            group = index(rows[far].group)

    row = counters.unused
    if row < 0:
        row = counters.rows
        counters.rows += 1
        rows[row].slot = rows[row].group = -1
    else:
        counters.unused = rows[row].next
    leader = index(rows[largest].leader)
    blossom, shared = rows[row], rows[leader]
    blossom.parent, blossom.leader, blossom.largest, blossom.nodes = -1, leader, largest, 0
    blossom.first = blossom.last = rows[largest].first
    child = index(largest)
    while rows[child].parent < 0:
        part, group = rows[child], index(rows[child].leader)
        if part.nodes > 1:
            part.dual += rows[group].offset + counters.now  # a nested blossom's dual stands still
        if group != leader:
            regroup(rows, child, leader, rows[group].offset - shared.offset)
            leave_tree(rows, group)
            rows[blossom.last].next_node = part.first
        part.parent, blossom.last = row, part.last
        blossom.nodes += part.nodes
        child = index(part.next)
    blossom.dual = -(shared.offset + counters.now)
    shared.top, shared.mate_own, shared.mate_far = row, rows[base].mate_own, rows[base].mate_far


@kernel
def _step(rows: NodeTable, child: int, forward: bool) -> tuple[int, int, int]:
    """The neighbour of a child on its cycle, and the edge to it as (own end, far end)."""
    if forward:
        return index(rows[child].next), index(rows[child].link_own), index(rows[child].link_far)
    before = index(rows[child].previous)
    return before, index(rows[before].link_far), index(rows[before].link_own)


@kernel
def _expand(forest: Forest, row: int) -> None:
    """Dissolve an inner blossom whose dual is 0. The even way through it stays in the tree."""
    rows, counters = forest.rows, forest.counters[0]
    leader = index(rows[row].leader)
    shared = rows[leader]
    mate_own, mate_far = shared.mate_own, shared.mate_far
    entry_own, entry_far = shared.entry_own, shared.entry_far

    child = index(rows[row].largest)
    while rows[child].parent >= 0:
        part, group = rows[child], index(rows[child].leader)
        if group != leader:
            regroup(rows, child, group, 0.0)
            join_tree(rows, group, leader)
            rows[group].offset, rows[group].rate = shared.offset, INNER
        if part.nodes > 1:
            part.dual -= shared.offset - counters.now
        part.parent, rows[group].top = -1, child
        child = index(part.next)
    rows[row].next, rows[row].parent = counters.unused, row
    counters.unused = row

    leaving, entering = rows[rows[mate_own].group], rows[rows[entry_own].group]
    leaving.mate_own, leaving.mate_far = mate_own, mate_far
    entering.entry_own, entering.entry_far = entry_own, entry_far
    child, forward = index(leaving.top), True
    while child != entering.top:
        child, forward = index(rows[child].next), not forward

    child, in_tree = index(leaving.top), True
    relabel(forest, index(rows[child].leader), index(INNER))
    while True:
        in_tree = in_tree and child != entering.top
        near, own, far = _step(rows, child, forward)
        if near == leaving.top:
            return
        if in_tree:
            state = rows[rows[child].leader]
            state.entry_own, state.entry_far = own, far
        child, own, far = _step(rows, near, forward)
        for end, other, rate in ((own, far, OUTER), (far, own, INNER)):
            group = index(rows[end].group)
            rows[group].mate_own, rows[group].mate_far = end, other
            relabel(forest, group, rate if in_tree else FREE)
            if not in_tree:
                leave_tree(rows, group)
