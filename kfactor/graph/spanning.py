"""Minimum spanning trees over all pairs, the orders that they give, and connected components."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from kfactor.arrays import NO_EDGES, Bools, Edges, Floats, Ints
from kfactor.compiled import kernel
from kfactor.graph.neighbours import Neighbours, adjacency
from kfactor.instances.space import LINKS, Space, distances

_REMEMBERED = 6  # partners per vertex: most rounds then need no new search for it


def minimum_spanning_tree(space: Space, free: Edges = NO_EDGES) -> Edges:
    """The ``free`` edges count as weighing nothing. Where the space falls apart, it is a forest."""
    component = np.arange(len(space.data))
    tree = [free[unite(component, free.copy())]]
    return np.concatenate(tree + [r.joins for r in boruvka(Neighbours(space), component)])


class Round(NamedTuple):
    """The components before a round of Borůvka's algorithm, and the edges that then join them.

    ``partners`` has each vertex's nearest in other components that are known, with -1 in between.
    """

    component: Ints
    partners: Ints
    weights: Floats
    joins: Edges


def boruvka(
    neighbours: Neighbours, component: Ints, offers: int = 1, stretch: float = 1.0
) -> Iterator[Round]:
    """In each round every component takes its cheapest way out.

    A vertex with fewer than ``offers`` partners left looks for more, unless those would be over
    ``stretch`` times as far as its component's best.
    """
    n, component, everyone = neighbours.n, component.copy(), np.arange(neighbours.n)
    partners, weights = np.full((n, _REMEMBERED), -1), np.full((n, _REMEMBERED), np.inf)
    reach = np.zeros(n)  # no partner that a vertex does not know is nearer

    def look(asked: Bools) -> None:
        if len(rows := np.flatnonzero(asked)):
            partners[rows] = found = neighbours.cheapest(_REMEMBERED, group=component, asked=asked)[
                rows
            ]
            ends = np.repeat(rows, _REMEMBERED), found.ravel() % n
            weights[rows] = np.where(
                found < 0, np.inf, distances(neighbours.space, *ends).reshape(found.shape)
            )
            reach[rows] = weights[rows, -1]

    def cheapest_way_out() -> tuple[Ints, Floats, Floats]:
        column = weights.argmin(axis=1)
        own, least = weights[everyone, column], np.full(n, np.inf)
        np.minimum.at(least, component, own)
        return partners[everyone, column], own, least[component]

    while component.any():
        inside = component[partners] == component[:, None]
        partners[inside], weights[inside] = -1, np.inf
        short = ((partners >= 0) @ np.ones(_REMEMBERED, np.int8) < offers) & (reach < np.inf)
        look(short & (np.where(short, reach, 0) / stretch <= cheapest_way_out()[2]))
        nearest, own, least = cheapest_way_out()
        if not len(ends := np.flatnonzero((own == least) & (own < np.inf))):
            return
        best = ends[np.unique(component[ends], return_index=True)[1]]
        before, joins = component.copy(), np.column_stack((best, nearest[best]))
        yield Round(before, partners, weights, joins[unite(component, joins)])  # ties close cycles


def tree_bound(tree_weight: float, k: int) -> float:
    """What a k-edge-connected graph weighs at least, given the weight of a minimum spanning tree.

    2/k times such a graph holds a convex combination of spanning trees.
    """
    return tree_weight if k <= 2 else k / 2 * tree_weight * (1 - 2**-51)


def tree_order(space: Space) -> Ints:
    """The vertices as depth-first walks of the minimum spanning forest meet them."""
    return preorder(len(space.data), minimum_spanning_tree(space))


def preorder(n: int, forest: Edges) -> Ints:
    """The vertices as depth-first walks of this forest meet them."""
    starts, heads = (part.tolist() for part in adjacency(n, forest))
    order, stack = [], [(root, -1) for root in np.unique(components(n, forest)).tolist()]
    while stack:
        u, parent = stack.pop()
        order.append(u)
        stack += [(v, u) for v in heads[starts[u] : starts[u + 1]] if v != parent]
    return np.array(order)


def local_order(neighbours: Neighbours) -> Ints:
    """An order that keeps close vertices close: by their coordinates, or else by their links."""
    return tree_order(neighbours.space) if neighbours.space.kind == LINKS else neighbours.order


def components(n: int, edges: Edges) -> Ints:
    """For each vertex, the smallest vertex of its connected component."""
    component = np.arange(n)
    unite(component, edges.copy())
    return component


@kernel
def unite(component: Ints, edges: Edges) -> Bools:
    """Merge components along the edges, and tell which of them joined two."""
    useful = np.zeros(len(edges), np.bool_)
    for edge in range(len(edges)):
        u, v = edges[edge, 0], edges[edge, 1]
        while component[u] != component[v]:
            if component[u] < component[v]:
                u, v = v, u
            above = component[u]
            component[u] = component[v]
            if above == u:
                useful[edge] = True
            u = above
    for v in range(len(component)):
        component[v] = component[component[v]]
    return useful
