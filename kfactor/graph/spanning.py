"""Minimum spanning trees over all pairs, the orders that they give, and connected components."""

import numpy as np

from kfactor.arrays import NO_EDGES, Bools, Edges, Ints
from kfactor.compiled import kernel
from kfactor.graph.neighbours import Neighbours, adjacency
from kfactor.instances.space import LINKS, Space, distances


def minimum_spanning_tree(space: Space, free: Edges = NO_EDGES) -> Edges:
    """Borůvka's algorithm: in each round every component takes its cheapest way out.

    The ``free`` edges count as weighing nothing. Where the space falls apart, this is a forest.
    """
    neighbours = Neighbours(space)
    component = np.arange(neighbours.n)
    tree = free[_unite(component, free.copy())]
    while len(tree) < neighbours.n - 1:
        nearest = neighbours.cheapest(1, group=component).ravel()
        if not len(ends := np.flatnonzero(nearest >= 0)):
            break
        by_weight = ends[np.lexsort((distances(space, ends, nearest[ends]), component[ends]))]
        best = by_weight[np.diff(component[by_weight], prepend=-1) != 0]
        offers = np.column_stack((best, nearest[best]))
        tree = np.concatenate((tree, offers[_unite(component, offers)]))  # only ties close cycles
    return tree


def tree_bound(tree_weight: float, k: int) -> float:
    """What a k-edge-connected graph weighs at least, given the weight of a minimum spanning tree.

    2/k times such a graph holds a convex combination of spanning trees.
    """
    return tree_weight if k <= 2 else k / 2 * tree_weight * (1 - 2**-51)


def tree_order(space: Space) -> Ints:
    """The vertices as depth-first walks of the minimum spanning forest meet them."""
    n, forest = len(space.data), minimum_spanning_tree(space)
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
    _unite(component, edges.copy())
    return component


@kernel
def _unite(component: Ints, edges: Edges) -> Bools:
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
