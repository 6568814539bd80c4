"""Edge and vertex connectivity of a multigraph whose edges come and go."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from kfactor.arrays import Bools, Edges, Floats, Ints
from kfactor.compiled import kernel
from kfactor.graph.flow import Flows, flow_between, flows_of, link, max_flow, reached, unlink

SHORTFALL = 1e-4
"""A flow counts as too small, and a cut as violated, when it lacks this much."""

_SECONDS_PER_EDGE = 1e-7  # of a flow that crosses the whole graph
_FAR_FLOWS = 30  # so many of those cost as much as the flows to earlier vertices together


class FlowNetwork(NamedTuple):
    """An undirected graph as a flow network.

    Flow enters vertex v at node v and leaves it from node ``v + shift``. For edge connectivity the
    shift is 0. For vertex connectivity it is n, and one unit can pass between the two nodes.
    """

    flows: Flows
    shift: int


def network_of(
    n: int, edges: Edges, by_vertex: bool, spare: int = 0, capacity: Floats | None = None
) -> FlowNetwork:
    """The network of these edges (of capacity 1 by default), with room for ``spare`` more."""
    u, v = edges.T
    capacity = np.ones(len(edges)) if capacity is None else capacity
    if not by_vertex:
        return FlowNetwork(flows_of(n, u, v, capacity, capacity, spare), 0)
    tails = np.concatenate((u + n, v + n, np.arange(n)))
    heads = np.concatenate((v, u, np.arange(n) + n))
    forward = np.concatenate((capacity, capacity, np.ones(n)))
    return FlowNetwork(flows_of(2 * n, tails, heads, forward, np.zeros(len(tails)), 2 * spare), n)


@kernel
def add_edge(network: FlowNetwork, u: int, v: int) -> None:
    """Add one copy of the edge."""
    flows, shift = network
    link(flows, u + shift, v, 1.0, 0.0 if shift else 1.0)
    if shift:
        link(flows, v + shift, u, 1.0, 0.0)


@kernel
def remove_edge(network: FlowNetwork, u: int, v: int) -> None:
    """Remove one copy of the edge."""
    flows, shift = network
    unlink(flows, u + shift, v)
    if shift:
        unlink(flows, v + shift, u)


@kernel
def joined(network: FlowNetwork, u: int, v: int, k: int) -> bool:
    """Whether k disjoint paths join u and v. Each copy of the edge uv is one of them."""
    return flow_between(network.flows, u + network.shift, v, float(k)) >= k


def shuffled(n: int) -> Ints:
    """A fixed order of the vertices in which those before any vertex are spread evenly."""
    return np.random.default_rng(n).permutation(n)


def near_side(network: FlowNetwork) -> tuple[Ints, Ints]:
    """After a flow that fell short: the vertices before its cut, and the vertices in the cut."""
    flows, shift = network
    nodes = reached(flows)
    side = nodes[nodes >= shift] - shift
    entered = nodes[nodes < shift]
    return side, entered[flows.seen[entered + shift] != flows.seen[entered]]


def short_flows(network: FlowNetwork, order: Ints, k: int, again: bool = False) -> Iterator[float]:
    """Even's test, which yields each flow below k. Ask ``near_side`` for that flow's cut.

    With vertex connectivity the first k vertices are tested in pairs. Every other vertex is tested
    against all before it. ``again`` repeats a test that failed, for a caller that adds an edge.
    """
    flows, shift = network
    first = k if shift else 1
    for j in range(first):
        for i in range(j):
            while (
                value := flow_between(flows, order[j] + shift, order[i], float(k))
            ) < k - SHORTFALL:
                yield value
                if not again:
                    break
    flows.sink[order[:first] + shift] = True
    sources = order[first:] + shift
    yield from shortfalls(flows, sources, np.full(len(sources), float(k)), again)
    flows.sink[:] = False


def shortfalls(flows: Flows, sources: Ints, limits: Floats, again: bool = False) -> Iterator[float]:
    """Each flow from a source to the sinks that stays below its limit. Sources then turn sinks."""
    done = 0
    while done < len(sources):
        passed, value = _next_shortfall(flows, sources[done:], limits[done:])
        done += passed
        if done < len(sources):
            yield value
            if not again:
                flows.sink[sources[done]] = True
                done += 1


@kernel
def _next_shortfall(flows: Flows, sources: Ints, limits: Floats) -> tuple[int, float]:
    for i in range(len(sources)):
        value = max_flow(flows, sources[i], limits[i])
        if value < limits[i] - SHORTFALL:
            return i, value
        flows.sink[sources[i]] = True
    return len(sources), np.inf


def seconds_to_test(edges: int, k: int, by_vertex: bool) -> float:
    """Roughly how long Even's test of a k-connected graph takes, which looks at no clock."""
    return _SECONDS_PER_EDGE * edges * (_FAR_FLOWS + by_vertex * k * k)


def is_connected(n: int, edges: Edges, k: int, by_vertex: bool) -> bool:
    """Whether the graph is k-connected, by Even's test."""
    if by_vertex and n <= k:
        return False
    if k == 0:
        return True
    order, start = shuffled(n), k if by_vertex else 1
    rank = np.argsort(order)[edges]
    apart = np.ones((start, start), np.bool_)  # no set of vertices parts two that are adjacent
    u, v = rank[(rank[:, 0] < start) & (rank[:, 1] < start)].T
    apart[u, v] = apart[v, u] = False
    return _is_connected(network_of(n, edges, by_vertex), order, apart, k)


@kernel
def _is_connected(network: FlowNetwork, order: Ints, apart: Bools, k: int) -> bool:
    flows, shift = network
    for j in range(len(apart)):
        for i in range(j):
            if apart[i, j] and not joined(network, order[i], order[j], k):
                return False
    for j in range(len(order)):
        if j >= len(apart) and max_flow(flows, order[j] + shift, float(k)) < k:
            return False
        flows.sink[order[j] + shift] = True
    return True
