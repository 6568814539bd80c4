"""Array types, and the one form that an edge list takes."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
Edges = NDArray[np.int64]
"""An (m, 2) array of vertex positions. A parallel edge is a repeated row."""
UNLIMITED = 2**31 - 1
"""The highest degree of a vertex that has no limit."""


def as_edges(pairs: ArrayLike) -> Edges:
    """The pairs as a contiguous (m, 2) array, in the order given."""
    return np.ascontiguousarray(pairs, dtype=np.int64).reshape(-1, 2)


def sorted_edges(pairs: ArrayLike) -> Edges:
    """The pairs with the smaller end first, in lexicographic order. Repeats stay."""
    edges = as_edges(pairs)
    n = edges.max(initial=0) + 1
    return np.column_stack(np.divmod(np.sort(edge_keys(edges, n)), n))


def edge_keys(edges: Edges, n: int) -> Ints:
    """One integer per edge, equal for equal unordered pairs."""
    return np.minimum(edges[:, 0], edges[:, 1]) * n + np.maximum(edges[:, 0], edges[:, 1])


def distinct_edges(pairs: ArrayLike, n: int) -> Edges:
    """Each unordered pair once, sorted."""
    keys = np.sort(edge_keys(as_edges(pairs), n))
    return np.column_stack(np.divmod(keys[np.diff(keys, prepend=-1) != 0], n))


def degrees_of(edges: Edges, n: int) -> Ints:
    """The degree of each of the n vertices."""
    return np.bincount(edges.ravel(), minlength=n)


def cycle_edges(order: Ints) -> Edges:
    """The closed walk through the vertices in this order."""
    return np.column_stack((order, np.roll(order, -1)))


def read_only(values: NDArray[Any]) -> NDArray[Any]:
    """A contiguous view that refuses writing, even after ``setflags``. Give up the array itself."""
    values = np.ascontiguousarray(values)
    values.flags.writeable = False
    return np.asarray(values.data.toreadonly()) if values.size else values.view()


def copies_of(pairs: Edges, edges: Edges, n: int) -> Ints:
    """How often each of the pairs is among the edges."""
    keys, have = edge_keys(pairs, n), np.sort(edge_keys(edges, n))
    return np.searchsorted(have, keys, "right") - np.searchsorted(have, keys, "left")


def without(edges: Edges, others: Edges, n: int) -> Edges:
    """The edges in their order, less one copy for each of the others that is among them."""
    if not len(others):
        return edges
    keys = edge_keys(edges, n)
    order = np.argsort(keys, kind="stable")
    copy = np.empty_like(order)
    copy[order] = np.arange(len(keys)) - np.searchsorted(keys[order], keys[order])
    return edges[copy >= copies_of(edges, others, n)]


NO_EDGES: Edges = read_only(np.empty((0, 2), np.int64))
