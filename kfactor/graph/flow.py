"""Augmenting paths that stop at a limit, on a network that can change between calls.

A search runs from one source to the nearest node marked in ``sink``, and a call cleans up only what
it touched. So it costs as much as the part of the graph that it had to see, and no more.
To test every vertex, go through them in a shuffled order and mark each as a sink afterwards.
"""

from typing import NamedTuple

import numpy as np

from kfactor.arrays import Bools, Floats, Ints
from kfactor.compiled import kernel, routine

EPSILON = 1e-9
_FREE, _SEARCHES, _REACHED = range(3)
_DEPTH, _UNTRIED = range(2)
_MANY = 8  # units of flow to go, beyond which one search is made to serve all shortest paths


class Flows(NamedTuple):
    """Nodes with linked lists of arcs. Arc ``a ^ 1`` is the reverse of arc ``a``.

    Set ``sink`` and, between calls, ``capacity`` together with ``residual``. The rest is private.
    """

    first: Ints
    following: Ints
    head: Ints
    capacity: Floats
    residual: Floats
    sink: Bools
    seen: Ints
    came_by: Ints
    queue: Ints
    levels: Ints
    touched: Ints
    is_touched: Bools
    state: Ints


def empty_flows(nodes: int, room: int) -> Flows:
    """A network without arcs that has room for this many calls of ``link``."""
    following = np.arange(2, 2 * room + 2)  # unused pairs of arcs form a list of their own
    return Flows(
        first=np.full(nodes, -1),
        following=following,
        head=np.zeros(2 * room, np.int64),
        capacity=np.zeros(2 * room),
        residual=np.zeros(2 * room),
        sink=np.zeros(nodes, np.bool_),
        seen=np.zeros(nodes, np.int64),
        came_by=np.zeros(nodes, np.int64),
        queue=np.zeros(nodes, np.int64),
        levels=np.zeros((nodes, 2), np.int64),
        touched=np.zeros(room, np.int64),
        is_touched=np.zeros(room, np.bool_),
        state=np.zeros(3, np.int64),
    )


def flows_of(
    nodes: int, tails: Ints, heads: Ints, forward: Floats, backward: Floats, spare: int = 0
) -> Flows:
    """A network in which arc 2i runs from tails[i] to heads[i], with room for ``spare`` more."""
    flows = empty_flows(nodes, len(tails) + spare)
    tails, heads = (np.ascontiguousarray(side, np.int64) for side in (tails, heads))
    forward, backward = (np.ascontiguousarray(side, np.float64) for side in (forward, backward))
    _link_all(flows, tails, heads, forward, backward)
    return flows


@kernel
def _link_all(flows: Flows, tails: Ints, heads: Ints, forward: Floats, backward: Floats) -> None:
    for i in range(len(tails)):
        link(flows, tails[i], heads[i], forward[i], backward[i])


@kernel
def link(flows: Flows, u: int, v: int, forward: float, backward: float) -> None:
    """Add an arc from u to v and its reverse, with these capacities."""
    arc = flows.state[_FREE]
    if arc >= len(flows.head):
        raise IndexError("the network has no room for another arc")
    flows.state[_FREE] = flows.following[arc]
    for side, tail, head, capacity in ((arc, u, v, forward), (arc + 1, v, u, backward)):
        flows.head[side] = head
        flows.capacity[side] = flows.residual[side] = capacity
        flows.following[side] = flows.first[tail]
        flows.first[tail] = side


@kernel
def unlink(flows: Flows, u: int, v: int) -> None:
    """Remove one arc of positive capacity from u to v, and its reverse."""
    arc = flows.first[u]
    while arc >= 0 and (flows.head[arc] != v or flows.capacity[arc] == 0):
        arc = flows.following[arc]
    if arc < 0:
        raise KeyError("the network has no such arc")
    for side, tail in ((arc, u), (arc ^ 1, v)):
        before = flows.first[tail]
        if before == side:
            flows.first[tail] = flows.following[side]
            continue
        while flows.following[before] != side:
            before = flows.following[before]
        flows.following[before] = flows.following[side]
    flows.following[arc & ~1] = flows.state[_FREE]
    flows.state[_FREE] = arc & ~1


@kernel
def max_flow(flows: Flows, source: int, limit: float) -> float:
    """The largest flow from the source to the sinks, or ``limit`` if that is smaller.

    Below the limit, ``reached`` then gives the source's side of the minimum cut nearest to it.
    """
    first, following, head, residual = flows.first, flows.following, flows.head, flows.residual
    sink, seen, came_by, queue = flows.sink, flows.seen, flows.came_by, flows.queue
    total, touched, levels = 0.0, 0, flows.levels
    while total < limit - EPSILON:
        flows.state[_SEARCHES] += 1
        search = flows.state[_SEARCHES]
        queue[0], seen[source] = source, search
        done, length, end = 0, 1, -1
        while done < length and end < 0:
            arc = first[queue[done]]
            done += 1
            while arc >= 0:
                node = head[arc]
                if seen[node] != search and residual[arc] > EPSILON:
                    queue[length], seen[node], came_by[node] = node, search, arc
                    length += 1
                    if sink[node]:
                        end = node
                        break
                arc = following[arc]
        flows.state[_REACHED] = length
        if end < 0:
            break
        many = limit - total > _MANY
        for i in range(length if many else 0):
            node = queue[i]
            levels[node, _DEPTH] = levels[head[came_by[node] ^ 1], _DEPTH] + 1 if i else 0
            levels[node, _UNTRIED] = first[node]
        steps = levels[end, _DEPTH]
        while end >= 0:
            amount, node = limit - total, end
            while node != source:
                amount = min(amount, residual[came_by[node]])
                node = head[came_by[node] ^ 1]
            while end != source:
                arc = came_by[end]
                residual[arc] -= amount
                residual[arc ^ 1] += amount
                if not flows.is_touched[arc >> 1]:
                    flows.is_touched[arc >> 1], flows.touched[touched] = True, arc
                    touched += 1
                end = head[arc ^ 1]
            total += amount
            end = _next_path(flows, source, steps) if many and total < limit - EPSILON else -1
    for i in range(touched):
        arc = flows.touched[i]
        residual[arc], residual[arc ^ 1] = flows.capacity[arc], flows.capacity[arc ^ 1]
        flows.is_touched[arc >> 1] = False
    return total if total < limit - EPSILON else limit


@routine
def _next_path(flows: Flows, source: int, steps: int) -> int:
    """The sink at the end of one more path of so many steps, or -1. This is Dinic's method.

    It is the path that a new search would find: the first of the shortest, in the arcs' order.
    """
    head, levels, node = flows.head, flows.levels, source
    while True:
        arc, below = levels[node, _UNTRIED], levels[node, _DEPTH] + 1
        while arc >= 0:
            far = head[arc]
            if flows.residual[arc] > EPSILON and far != source:
                if below == steps and flows.sink[far]:
                    break
                known = flows.seen[far] == flows.seen[source]
                if below < steps and known and levels[far, _DEPTH] == below:
                    break
            arc = flows.following[arc]
        levels[node, _UNTRIED] = arc
        if arc >= 0:
            node = head[arc]
            flows.came_by[node] = arc
            if below == steps:
                return node
        elif node == source:
            return -1
        else:  # a dead end
            levels[node, _DEPTH] = 0
            node = head[flows.came_by[node] ^ 1]


@kernel
def flow_between(flows: Flows, source: int, target: int, limit: float) -> float:
    """``max_flow`` with the target as one more sink."""
    was_sink = flows.sink[target]
    flows.sink[target] = True
    value = max_flow(flows, source, limit)
    flows.sink[target] = was_sink
    return value


@kernel
def reached(flows: Flows) -> Ints:
    """The nodes that the last search came to, as a view that the next search overwrites."""
    return flows.queue[: flows.state[_REACHED]]
