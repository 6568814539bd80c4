"""Separation of the inequalities that follow from parity: blossoms, and combs on tight sets.

The degrees fix the parity of x(δ(H)) for every handle H. Take an inequality for each of some pairs
that leave H, its teeth, whose slack is a whole number with the parity of that pair's x, up to a
constant. If the parities clash, the slacks and the other pairs that leave H total at least 1.

- Between two vertices the tooth is x(uv) ≤ capacity. That gives the blossom inequalities.
- Between two sets A and B, with requirements r, it is x(δ(A ∪ B)) + x(A : B) ≥ (r(A) + r(B) +
  r(A ∪ B)) / 2, which is half the sum of three cuts. For tours that gives the comb inequalities.

The best handle is one of the cuts of a Gomory–Hu tree (Letchford, Reinelt and Theis).
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from kfactor.arrays import Bools, Edges, Floats, Ints, edge_keys
from kfactor.compiled import kernel
from kfactor.exact.cuts import Cut, Incidence, across, edge_cut, incidence, within
from kfactor.exact.model import IN_USE
from kfactor.graph.connectivity import SHORTFALL, network_of
from kfactor.graph.flow import Flows, flow_between, reached
from kfactor.graph.spanning import components
from kfactor.problem import Problem
from kfactor.settings import NEVER, Deadline

_LIMIT = 0.99  # a total below this is worth a cut
_OVERLAP = 2  # handles of one round that a node may lie in, on average
_FLOWS_PER_CALL = 200  # between two looks at the clock


class _Shrunk(NamedTuple):
    """The support with each part as one node. A link's ``offset`` is its tooth's constant.

    Node 0 has no vertices. A node whose degree is not exact counts as one of the ``degree`` at its
    nearer limit, and what it differs from that by leads to node 0. ``sign`` is 1 for a lower limit,
    -1 for an upper one, and 0 for an exact degree.
    """

    degree: Ints
    sign: Ints
    links: Edges
    x: Floats
    slack: Floats
    offset: Ints
    plain: Bools


def odd_cuts(
    problem: Problem,
    pairs: Edges,
    x: Floats,
    part: Ints,
    deadline: Deadline = NEVER,
) -> list[Cut]:
    """Violated blossoms, or combs whose handle and teeth keep each part whole."""
    node_of = 1 + part
    members: list[list[int]] = [[] for _ in range(node_of.max() + 1)]
    if len(members) <= 3:
        return []
    for v, node in enumerate(node_of.tolist()):
        members[node].append(v)
    graph = _shrink(problem, pairs, x, node_of)
    broken = graph.slack < -SHORTFALL
    cuts = [
        _tooth_cut(problem, members[a], members[b], -offset)
        for a, b, offset in np.column_stack((graph.links, graph.offset))[broken].tolist()
    ]
    np.maximum(graph.slack, 0.0, out=graph.slack)
    by_node, violated = incidence(len(members), graph.links), []
    for handle in _handles(graph, deadline):
        total, teeth = _best_teeth(graph, by_node, handle)
        if total < _LIMIT:
            violated.append(((1 - total) / math.sqrt(len(handle) + len(teeth)), handle, teeth))

    # Handles in one tree differ by a few nodes each. Taking them all would only bloat the LP.
    covered = np.zeros(len(members), np.int64)
    for _, handle, teeth in sorted(violated, key=lambda found: -found[0]):
        if covered[handle].sum() < _OVERLAP * len(handle):
            covered[handle] += 1
            cuts.append(_comb(problem, graph, members, handle.tolist(), teeth))
    return cuts


def _tooth_cut(problem: Problem, first: list[int], second: list[int], least: int) -> Cut:
    if problem.degrees is not None:
        return edge_cut(problem, np.array(first + second))
    terms = (across(side, 0.5) for side in (first, second, first + second))
    return Cut(tuple(terms), least)


def _comb(
    problem: Problem, graph: _Shrunk, members: list[list[int]], handle: list[int], teeth: Ints
) -> Cut:
    inside = [v for node in handle for v in members[node]]
    if problem.degrees is not None and not len(teeth):
        return edge_cut(problem, np.array(inside))
    terms, least = [across(inside)], 1 - int(graph.offset[teeth].sum())
    counted = set(handle)  # the nodes whose degree enters the parity an odd number of times
    for (a, b), plain in zip(graph.links[teeth].tolist(), graph.plain[teeth], strict=True):
        tooth = members[a] + members[b]
        terms.append(within(tooth, -2.0) if plain else across(tooth))
        if not plain:
            counted ^= {a, b}
    for node in counted:
        if sign := int(graph.sign[node]):
            terms.append(across(members[node], sign))
            least += sign * int(graph.degree[node])
    return Cut(tuple(sorted(terms)), least)


def _shrink(problem: Problem, pairs: Edges, x: Floats, node_of: Ints) -> _Shrunk:
    k, size = problem.k, np.bincount(node_of)
    nodes, ends = len(size), node_of[pairs]
    between = ends[:, 0] != ends[:, 1]
    keys, first, link_of = np.unique(
        edge_keys(ends[between], nodes), return_index=True, return_inverse=True
    )
    links = np.column_stack(np.divmod(keys, nodes))
    value = np.bincount(link_of, x[between], len(links)).astype(np.float64)
    leaving = np.bincount(links.ravel(), np.repeat(value, 2), nodes)
    low, high = (
        np.bincount(node_of, side).astype(np.int64) for side in (problem.low, problem.high)
    )
    alone, exact = size == 1, low == high
    needed = np.where(alone, low, k + (low + k) % 2 * exact)
    sign = np.where(exact, 0, np.where(alone & (high - leaving < leaving - low), -1, 1))
    degree = np.select([sign < 0, sign > 0], [high, needed], low)
    least = (needed[links].sum(axis=1) + k + 1) // 2
    bounded = not problem.multigraph or (k == 0 and problem.degrees is not None)
    plain = (size[links].sum(axis=1) == 2) & bounded
    offset = np.where(plain, problem.copy_bounds(pairs[between][first])[1], -least)
    slack = offset - value + np.where(plain, 0.0, leaving[links].sum(axis=1))
    surplus = sign * (leaving - degree)
    spare = np.flatnonzero(surplus > IN_USE)
    none = np.zeros_like(spare)
    return _Shrunk(
        degree,
        sign,
        np.concatenate((links, np.column_stack((none, spare)))),
        np.concatenate((value, surplus[spare])),
        np.concatenate((slack, none + np.inf)),
        np.concatenate((offset, none)),
        np.concatenate((plain, none == 0)),
    )


def _handles(graph: _Shrunk, deadline: Deadline) -> Iterator[Ints]:
    """The odd components of the undecided links, and the light cuts inside each component."""
    nodes = len(graph.degree)
    cost = np.minimum(graph.x, graph.slack)
    undecided = cost > 1e-6
    component = components(nodes, graph.links[undecided])
    flows = network_of(nodes, graph.links[undecided], False, capacity=cost[undecided]).flows
    parent, value = component.copy(), np.zeros(nodes)
    sources = np.flatnonzero(component != np.arange(nodes))
    for start in range(0, len(sources), _FLOWS_PER_CALL):
        if deadline.passed:
            return
        _grow_cut_tree(flows, sources[start : start + _FLOWS_PER_CALL], parent, value)

    children: list[list[int]] = [[] for _ in range(nodes)]
    for node, above in enumerate(parent.tolist()):
        if above != node:
            children[above].append(node)
    for root in np.flatnonzero(np.bincount(component, minlength=nodes) > 1).tolist():
        preorder, stack = [], [root]
        while stack:
            preorder.append(stack.pop())
            stack += children[preorder[-1]]
        size = dict.fromkeys(preorder, 1)
        tree = np.array(preorder)
        for place in reversed(range(len(tree))):
            node = preorder[place]
            size[node] += sum(size[child] for child in children[node])
            if value[node] < _LIMIT and node != 0:
                end = place + size[node]
                smaller = place == 0 or root == 0 or 2 * size[node] <= len(tree)
                yield tree[place:end] if smaller else np.concatenate((tree[:place], tree[end:]))


@kernel
def _grow_cut_tree(flows: Flows, sources: Ints, parent: Ints, value: Floats) -> None:
    """Gusfield's method. Nodes that no light cut separates count as one."""
    for source in sources:
        target = parent[source]
        value[source] = flow_between(flows, source, target, _LIMIT)
        if value[source] >= _LIMIT:
            continue
        swap = False
        for node in reached(flows):
            swap = swap or node == parent[target]
            if node != source and parent[node] == target:
                parent[node] = source
        if swap:
            parent[source], parent[target] = parent[target], source
            value[source], value[target] = value[target], value[source]


@kernel
def _best_teeth(graph: _Shrunk, by_node: Incidence, handle: Ints) -> tuple[float, Ints]:
    """The teeth that make the parity odd at the least total, and that total."""
    degree, _, _, x, slack, offset, plain = graph
    starts, heads, pair = by_node
    inside, room = np.zeros(len(degree), np.bool_), 0
    for node in handle:
        inside[node] = True
        room += starts[node + 1] - starts[node]
    teeth, count = np.empty(room, np.int64), 0
    total, parity, change, changed = 0.0, 0, np.inf, -1
    for node in handle:
        parity += degree[node]
        for i in range(starts[node], starts[node + 1]):
            if inside[heads[i]]:
                continue
            link = pair[i]
            flips = offset[link] + (0 if plain[link] else degree[node] + degree[heads[i]])
            total += min(x[link], slack[link])
            if slack[link] < x[link]:
                teeth[count] = link
                count += 1
                parity += flips
            if flips % 2 and abs(x[link] - slack[link]) < change:
                change, changed = abs(x[link] - slack[link]), link
    if parity % 2:
        return total, teeth[:count]
    for i in range(count):
        if teeth[i] == changed:
            teeth[i] = teeth[count - 1]
            return total + change, teeth[: count - 1]
    if changed >= 0:
        teeth[count] = changed
        count += 1
    return total + change, teeth[:count]
