"""The verifier's own connectivity test, written apart from the flows that the algorithms use.

It is Even's test. Each vertex in turn needs k disjoint paths to the vertices before it; for vertex
connectivity the first k are tested in non-adjacent pairs instead. In a shuffled order the earlier
vertices are soon close by, so the searches are short even where the graph is one long ring.
As in Dinic's method, one search serves all shortest paths, of which a dense graph has hundreds.
"""

import numpy as np
from numpy.typing import NDArray

from kfactor.arrays import NO_EDGES, Bools, Edges, Ints
from kfactor.compiled import kernel


def weak_cut(n: int, edges: Edges, k: int, by_vertex: bool) -> tuple[Bools, Bools] | None:
    """None if the graph is k-connected. Otherwise two masks: a side, and a set of vertices.

    Those vertices and the edges from the side to the rest number fewer than k together.
    """
    shift = n if by_vertex else 0  # arcs enter v at node v, and leave it from node v + shift
    arcs = edges
    if by_vertex:
        through = np.column_stack((np.arange(n), np.arange(n) + n))
        arcs = np.concatenate((edges, edges[:, ::-1], through))
        arcs[:-n, 0] += n
    tails = arcs.ravel()  # arc 2i + 1 is the opposite of arc 2i
    count = max(1, len(tails))
    by_tail = np.sort(tails * count + np.arange(len(tails))) % count
    place = np.empty_like(by_tail)
    place[by_tail] = np.arange(len(tails))
    room = (1 - by_tail % 2 * by_vertex).astype(np.int8)
    starts = np.concatenate(([0], np.cumsum(np.bincount(tails, minlength=n + shift))))
    heads, opposite = tails[by_tail ^ 1], place[by_tail ^ 1]

    order, pairs = np.random.default_rng(0).permutation(n), NO_EDGES.copy()
    if by_vertex:
        first, pairs = _close_vertices(starts[n:], heads, order, k)
        pairs[:, 0] += n
        order = np.concatenate((first, order[~np.isin(order, first)]))
    reached, settled = np.zeros(n + shift, np.bool_), k if by_vertex else 1
    if _all_pass(starts, heads, opposite, room, pairs, order + shift, settled, k, reached):
        return None
    side = reached[shift:]
    return side, reached[:n] & ~side


def _close_vertices(starts: Ints, heads: Ints, order: Ints, k: int) -> tuple[Ints, Edges]:
    """k vertices, each adjacent to most of those before it, and the pairs that are not."""
    first, pairs, contacts = np.empty(k, np.int64), [], np.zeros(len(order), np.int64)
    for i in range(k):
        v = first[i] = order[contacts[order].argmax()]
        near = np.zeros(len(order), np.bool_)
        near[heads[starts[v] : starts[v + 1]]] = True
        apart = first[:i][~near[first[:i]]]
        pairs.append(np.column_stack((apart, np.full(len(apart), v))))
        contacts += near
        contacts[v] = -len(order)
    return first, np.concatenate(pairs)


@kernel
def _all_pass(
    starts: Ints,
    heads: Ints,
    opposite: Ints,
    room: NDArray[np.int8],
    pairs: Edges,
    order: Ints,
    settled: int,
    k: int,
    reached: Bools,
) -> bool:
    """Test the pairs, then each node of the order against those before it.

    On a failure, ``reached`` marks the nodes that the last search came to.
    """
    size = len(reached)
    goal, depth = np.zeros(size, np.bool_), np.full(size, -1)
    queue, untried = np.empty(size, np.int64), np.empty(size, np.int64)
    used = [0]
    used.pop()
    for test in range(len(pairs) + len(order)):
        rank = test - len(pairs)
        source = pairs[test, 0] if rank < 0 else order[rank]
        if rank < 0:
            goal[pairs[test, 1]] = True
        missing = 0 if 0 <= rank < settled else k
        while missing:
            queue[0], depth[source], untried[source] = source, 0, starts[source]
            done, length, last = 0, 1, -1  # the last depth is the one just before a goal
            while done < length and last < 0:
                node = queue[done]
                for arc in range(starts[node], starts[node + 1]):
                    head = heads[arc]
                    if room[arc] and depth[head] < 0:
                        if goal[head]:
                            last = depth[node]
                            break
                        queue[length], depth[head] = head, depth[node] + 1
                        untried[head] = starts[head]
                        length += 1
                done += 1
            if last < 0:
                for i in range(length):
                    reached[queue[i]] = True
                return False

            # Walk down the depths, and back from a dead end. The last arcs in use are the way here.
            node = source
            while missing:
                arc, stop, below = untried[node], starts[node + 1], depth[node] + 1
                while arc < stop and not (
                    room[arc] and (goal[heads[arc]] if below > last else depth[heads[arc]] == below)
                ):
                    arc += 1
                untried[node] = arc
                if arc < stop:
                    used.append(arc)
                    node = heads[arc]
                elif node == source:
                    break
                else:
                    depth[node], node = size, heads[opposite[used.pop()]]
                if goal[node]:
                    for i in range(len(used) - below, len(used)):
                        room[used[i]] -= 1
                        room[opposite[used[i]]] += 1
                    node, missing = source, missing - 1
            for i in range(length):
                depth[queue[i]] = -1
        while used:
            arc = used.pop()
            room[arc] += 1
            room[opposite[arc]] -= 1
        goal[pairs[test, 1] if rank < 0 else source] = rank >= 0
    return True
