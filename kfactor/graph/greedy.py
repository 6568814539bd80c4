"""Making a graph k-connected by adding the cheapest link across one weak cut after another."""

from typing import NamedTuple

import numpy as np

from kfactor.arrays import Edges, Ints, as_edges, degrees_of
from kfactor.compiled import kernel
from kfactor.errors import InfeasibleError, some
from kfactor.graph.connectivity import (
    FlowNetwork,
    add_edge,
    near_side,
    network_of,
    short_flows,
    shuffled,
)
from kfactor.graph.neighbours import Neighbours, adjacency, table_edges
from kfactor.instances.space import LINKS, Space, distance, listed_pairs
from kfactor.problem import Problem
from kfactor.settings import NEVER, Deadline

_NEAREST = 10  # partners per vertex, beyond k, that are tried before all others
_CHUNK = 128  # a large side gets a link per so many vertices, or it would grow in n small steps
_SINGLE_LEVELS = 8  # beyond these the connectivity doubles, as each level tests the whole graph
_SCANS = 16  # vertices of a side that look at all others, once some link across is known


class _Ports(NamedTuple):
    """Per vertex: its degree and limits, the copies that a new link may have, and a mark."""

    degree: Ints
    low: Ints
    high: Ints
    copies: Ints
    mark: Ints


def connect_greedily(
    problem: Problem, edges: Edges, deadline: Deadline = NEVER, level: int = 1
) -> Edges:
    """These edges, which hold the kept links, and enough allowed ones more to be k-connected.

    A link with a free port at both ends comes first. Where a cut has none, a degree ends too high.
    The connectivity is raised step by step from ``level`` on, which gives the cheaper graph.

    Raises:
        InfeasibleError: all links that can cross some cut are too few. It gives the bare reason.
    """
    n, space = problem.n, problem.space
    if space.kind == LINKS:
        near = adjacency(n, listed_pairs(space)[0])
    else:
        near = adjacency(
            n, table_edges(Neighbours(space).cheapest(min(n - 1, problem.k + _NEAREST)))
        )
    low, high, copies = problem.low.copy(), problem.high.copy(), problem.most_new_copies.copy()
    ports = _Ports(degrees_of(edges, n), low, high, copies, np.full(n, -1))
    while level <= problem.k:
        network = network_of(n, edges, problem.by_vertex and level > 1, spare=2 * n)
        added: list[tuple[int, int]] = []
        for paths in short_flows(network, shuffled(n), level, again=True):
            deadline.check("the construction")
            side, separator = near_side(network)
            turn = len(edges) + len(added)
            ports.mark[side] = ports.mark[separator] = turn
            links = [
                _way_out(space, network, *near, ports, part, turn, problem.multigraph, False)
                for part in (
                    np.array_split(side, len(side) // _CHUNK) if len(side) > 4 * _CHUNK else ()
                )
            ]
            if not (links := [link for link in links if link[0] >= 0]):
                links = [
                    _way_out(space, network, *near, ports, side, turn, problem.multigraph, True)
                ]
            if links[0][0] < 0:
                raise InfeasibleError(cut_reason(problem, side, separator, int(paths)))
            for u, v in {v: (u, v) for u, v in links}.values():
                add_edge(network, u, v)
                ports.degree[[u, v]] += 1
                added.append((u, v))
            if len(added) >= n:  # the network is full, and the level starts again with a new one
                break
        if len(added) < n:
            level = max(level + 1, min(2 * level, problem.k) if level >= _SINGLE_LEVELS else 0)
        edges = np.vstack((edges, as_edges(added)))
    return edges


def cut_reason(problem: Problem, side: Ints, separator: Ints, most: int) -> str:
    """In words: with every possible link, at most so many disjoint paths leave this side."""
    names = problem.instance.labels
    other = np.setdiff1d(np.arange(problem.n), np.concatenate((side, separator)))
    sites = some(
        names[v] for v in np.sort(side if len(side) <= len(other) or not len(other) else other)
    )
    links = most - len(separator)
    failure = f"when {some(names[v] for v in separator)} fail{'s' * (len(separator) == 1)}, "
    count = f"at most {links} link{'s' * (links > 1)}" if links else "no link"
    full = " with a free port at both ends" * (not problem.most_new_copies.all())
    return (
        f"{failure * bool(len(separator))}{count} can join {{{sites}}} to the rest, counting the "
        f"kept links and every allowed one{full}, and k = {problem.k} needs "
        f"{problem.k - len(separator)}"
    )


@kernel
def _way_out(
    space: Space,
    network: FlowNetwork,
    starts: Ints,
    heads: Ints,
    ports: _Ports,
    side: Ints,
    turn: int,
    parallel: bool,
    must: bool,
) -> tuple[int, int]:
    """The best new link from the side to an unmarked vertex, or two times -1.

    Unless it ``must`` find one, it takes only near pairs with a free port at both ends.
    """
    (flows, shift), (degree, low, high, copies, mark) = network, ports
    best, fewest_full, cheapest = (-1, -1), 3 if must else 0, np.inf
    for everyone in range(2 if must and space.kind != LINKS else 1):
        scans = 0
        for u in side:
            if everyone and (
                (not fewest_full and not scans) or (fewest_full < 3 and scans >= _SCANS)
            ):
                break
            if not copies[u] or (degree[u] >= high[u]) > fewest_full - everyone:
                continue
            scans += 1
            for i in range(len(degree) if everyone else starts[u + 1] - starts[u]):
                v = i if everyone else heads[starts[u] + i]
                if mark[v] == turn or not copies[v]:
                    continue
                full = int(degree[u] >= high[u]) + int(degree[v] >= high[v])
                # A link that an end needs in any case is half paid for.
                cost = distance(space, u, v) / (1 + (degree[v] < low[v]))
                if (
                    cost == np.inf
                    or full > fewest_full
                    or (full == fewest_full and cost >= cheapest)
                ):
                    continue
                arc = -1 if parallel else flows.first[u + shift]
                while arc >= 0 and (flows.head[arc] != v or flows.capacity[arc] == 0):
                    arc = flows.following[arc]
                if arc < 0:
                    best, fewest_full, cheapest = (u, v), full, cost
    return best
