"""Instances that need all n × n weights: given as a matrix, or as shortest paths."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace

import numpy as np

from kfactor.arrays import Edges, Floats, edge_keys
from kfactor.files.source import Source, listing
from kfactor.instances import space as spaces
from kfactor.instances.instance import Instance
from kfactor.instances.space import Space

_MATRIX_LIMIT = 10_000  # 800 MB a copy
_CLOSURE_LIMIT = 3_000  # its time is cubic


def check_matrix_size(source: Source, n: int) -> None:
    """Refuse a matrix that would exhaust the memory."""
    if n > _MATRIX_LIMIT:
        raise source.error(
            f"weights for all pairs are limited to {_MATRIX_LIMIT:,} vertices, and here are "
            f"{n:,}: give coordinates, which need no matrix"
        )


def checked_matrix(
    source: Source,
    weights: Floats,
    labels: Sequence[Hashable],
    line_of: Callable[[int, int], int],
) -> Instance:
    """The instance for a square array in which NaN marks a cell that the file leaves empty."""

    def cell(u: int, v: int) -> str:
        return f"w({labels[u]}, {labels[v]}) = {weights[u, v]:.15g}"

    if (negative := weights < 0).any():
        u, v = np.argwhere(negative)[0]
        raise source.error(f"the weight {cell(u, v)} is negative", line_of(u, v))
    if (loops := np.flatnonzero(weights.diagonal() > 0)).size:
        u = int(loops[0])
        raise source.error(f"the diagonal must be 0 or empty, but {cell(u, u)}", line_of(u, u))
    smaller = np.fmin(weights, weights.T, order="C")
    np.fill_diagonal(smaller, 0)
    if (missing := np.isnan(smaller)).any():
        u, v = np.argwhere(missing)[0].tolist()
        raise source.error(
            f"there is no weight between {labels[u]} and {labels[v]}: fill it in, or give an edge "
            "list, whose other pairs weigh their shortest paths",
            line_of(u, v),
        )
    if (lopsided := weights > smaller * (1 + 1e-12)).any():
        u, v = np.argwhere(lopsided)[0]
        raise source.error(
            f"the matrix is asymmetric, and kfactor's edges have no direction: {cell(u, v)}, but "
            f"{cell(v, u)} on line {line_of(v, u)}",
            line_of(u, v),
        )
    return Instance(Space(spaces.MATRIX, smaller), tuple(labels))


def shortest_paths(
    source: Source, edges: Edges, weights: Floats, labels: Sequence[Hashable]
) -> Instance:
    """The metric of a connected graph. Of parallel edges the lightest counts, and 0 is a weight."""
    from scipy.sparse import csgraph, csr_matrix

    n = len(labels)
    check_matrix_size(source, n)
    by_weight = np.argsort(weights, kind="stable")
    keys, first = np.unique(edge_keys(edges, n)[by_weight], return_index=True)
    (us, vs), weights = np.divmod(keys, n), weights[by_weight[first]]
    graph = csr_matrix((weights, (us, vs)), shape=(n, n))
    count, component = csgraph.connected_components(graph, directed=False)
    if count > 1:
        apart = np.flatnonzero(component != np.bincount(component).argmax()).tolist()
        raise source.error(
            f"weights are shortest paths, but no path leads to {listing(labels[v] for v in apart)} "
            "from the other vertices: add the missing edges"
        )
    paths = csgraph.shortest_path(graph, directed=False)
    paths = np.minimum(paths, paths.T)
    if (longer := np.flatnonzero((us != vs) & (weights > paths[us, vs] * (1 + 1e-9)))).size:
        u, v = int(us[longer[0]]), int(vs[longer[0]])
        source.warn(
            f"weights are shortest paths, which undercut {len(longer)} of the given edges: "
            f"{labels[u]} – {labels[v]} weighs {paths[u, v]:.15g}, not {weights[longer[0]]:.15g}"
        )
    return Instance(Space(spaces.MATRIX, paths), tuple(labels))


def metric_closure(source: Source, instance: Instance) -> Instance:
    """The instance in which each pair weighs as much as its shortest path."""
    if instance.metric_defect is None:
        return instance
    if instance.n > _CLOSURE_LIMIT:
        raise source.error(
            f"the metric closure is limited to {_CLOSURE_LIMIT:,} vertices, and here are "
            f"{instance.n:,}. Unrounded TSPLIB distances are metric at any size"
        )
    weights = instance.matrix()
    for via in weights:  # Floyd–Warshall; scipy's dense form would read a 0 as no edge
        for rows in range(0, instance.n, 64):
            block = weights[rows : rows + 64]
            np.minimum(block, via[rows : rows + 64, None] + via, out=block)
    return replace(instance, space=Space(spaces.MATRIX, weights))
