"""Tells whether an exchange kept the graph k-connected, and remembers the cuts that said no.

It is enough that k paths still join the ends of each removed edge. Most exchanges that would pay
fail this test, by cutting off a small part at one end or the other. So the paths are sought from
both ends at once, and a failure costs only as much as its smaller side. That side is remembered
as one bit at each of its nodes, and rules out similar exchanges without any search.

The one-sided search of ``graph.flow`` would make a kick two to four times slower here.
"""

from typing import NamedTuple

import numpy as np

from kfactor.arrays import Edges, Ints
from kfactor.compiled import routine
from kfactor.graph.connectivity import FlowNetwork, network_of
from kfactor.problem import Problem
from kfactor.search.progress import WORK

_CUTS = 62  # remembered at once
_PRIME = 67  # the powers of two up to 2^65 all differ modulo this, so `bit % _PRIME` is an index
_KNOWN, _MARKED, _SEARCHES = range(3)


class Guard(NamedTuple):
    """The graph as a flow network, and a few of its cuts.

    Attributes:
        sides: for each node, the bits of the cuts that have it on their source side.
        slack: for each cut, how much it exceeds k.
        marked: the nodes that have any bit.
        seen, came_by, queues, pushed: room for the search.
    """

    network: FlowNetwork
    k: int
    sides: Ints
    slack: Ints
    marked: Ints
    seen: Ints
    came_by: Ints
    queues: Ints
    pushed: Ints
    state: Ints


def guard_of(problem: Problem, edges: Edges, spare: int) -> Guard:
    """The guard of a k-connected graph that may gain ``spare`` edges."""
    network = network_of(problem.n, edges, problem.by_vertex, spare)
    nodes = problem.n + network.shift
    sides, marked, seen, came_by = (np.zeros(nodes, np.int64) for _ in range(4))
    slack, queues = np.zeros(_PRIME, np.int64), np.zeros((2, nodes), np.int64)
    pushed = np.zeros(problem.k * nodes, np.int64)
    state = np.zeros(3, np.int64)
    return Guard(network, problem.k, sides, slack, marked, seen, came_by, queues, pushed, state)


@routine
def count_edge(guard: Guard, u: int, v: int, change: int) -> None:
    """Add ``change`` copies of uv to the slack of the remembered cuts."""
    sides, slack, shift = guard.sides, guard.slack, guard.network.shift
    for crossed in (sides[u + shift] & ~sides[v], sides[v + shift] & ~sides[u]):
        while crossed:
            bit = crossed & -crossed
            crossed ^= bit
            slack[bit % _PRIME] += change


@routine
def breaks_known_cut(guard: Guard, owner: Ints, path: Ints, length: int, closed: int) -> bool:
    """Whether the exchange along the path of half-edges would leave a remembered cut short."""
    sides, slack, shift = guard.sides, guard.slack, guard.network.shift
    crossed = 0
    for i in range(0, length, 2):
        u, v = owner[path[i]], owner[path[i + 1]]
        crossed |= sides[u + shift] & ~sides[v] | sides[v + shift] & ~sides[u]
    while crossed:
        bit = crossed & -crossed
        crossed ^= bit
        left = slack[bit % _PRIME]
        for i in range(length - 1 + closed):
            u, v = owner[path[i]], owner[path[i + 1 if i + 1 < length else 0]]
            if u != v:
                arcs = int(sides[u + shift] & ~sides[v] & bit != 0)
                arcs += sides[v + shift] & ~sides[u] & bit != 0
                left += arcs if i % 2 else -arcs
        if left < 0:
            return True
    return False


@routine
def still_joined(guard: Guard, counts: Ints, u: int, v: int) -> bool:
    """Whether k disjoint paths join u and v. If not, the cut between them is remembered."""
    (flows, shift), k, _, _, _, seen, came_by, queues, pushed, state = guard
    first, following, head, residual = flows.first, flows.following, flows.head, flows.residual
    paths, pushes, work = 0, 0, 0
    while paths < k:
        # Side 0 grows from the source along the arcs, and side 1 from the target against them.
        state[_SEARCHES] += 2
        search = state[_SEARCHES]
        queues[0, 0], queues[1, 0] = u + shift, v
        seen[u + shift], seen[v], came_by[u + shift], came_by[v] = search, search + 1, -1, -1
        side, done, size, other_done, other_size, meeting = 0, 0, 1, 0, 1, -1
        while meeting < 0 and done < size:
            if done > other_done + 4:
                side, done, size, other_done, other_size = (
                    side ^ 1,
                    other_done,
                    other_size,
                    done,
                    size,
                )
            arc = first[queues[side, done]]
            done += 1
            while arc >= 0:
                work += 1
                node = head[arc]
                if seen[node] != search + side and residual[arc ^ side] > 0:
                    if seen[node] >= search:
                        meeting = arc ^ side
                        break
                    seen[node], came_by[node], queues[side, size] = search + side, arc ^ side, node
                    size += 1
                arc = following[arc]
        if meeting < 0:
            _remember(guard, side, size, paths - k)
            break
        paths += 1
        for side in range(2 * (paths < k)):  # the last path need not be marked
            arc = came_by[head[meeting]] if side else meeting
            while arc >= 0:
                residual[arc] -= 1
                residual[arc ^ 1] += 1
                pushed[pushes] = arc
                pushes += 1
                arc = came_by[head[arc ^ side ^ 1]]
    for i in range(pushes):
        residual[pushed[i]] += 1
        residual[pushed[i] ^ 1] -= 1
    counts[WORK] += work // 2 + 10
    return paths == k


@routine
def _remember(guard: Guard, side: int, size: int, slack: int) -> None:
    """Store the cut around the nodes that one side of the search reached."""
    sides, marked, state, shift = guard.sides, guard.marked, guard.state, guard.network.shift
    if state[_KNOWN] == _CUTS:
        for i in range(state[_MARKED]):
            sides[marked[i]] = 0
        state[_KNOWN] = state[_MARKED] = 0
    bit = 1 << state[_KNOWN]
    state[_KNOWN] += 1
    guard.slack[bit % _PRIME] = slack
    for i in range(size):
        # Swapping each vertex's two nodes reverses all arcs, and makes a source side of the other.
        node = (guard.queues[side, i] + side * shift) % len(sides)
        if not sides[node]:
            marked[state[_MARKED]] = node
            state[_MARKED] += 1
        sides[node] |= bit
