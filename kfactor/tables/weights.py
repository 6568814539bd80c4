"""Weights that are given: as a matrix, as a list of links, or as shortest paths along links."""

from collections.abc import Callable, Hashable, Sequence

import numpy as np

from kfactor.arrays import Bools, Edges, Floats, Ints, edge_keys
from kfactor.errors import some
from kfactor.tables.sites import Sites
from kfactor.tables.source import Source, option

_MATRIX_LIMIT = 10_000  # 800 MB a copy
_NOISE = 1e-6  # of the largest weight: what single precision leaves of a distance that is 0
_ROUNDING = 1 + 1e-12
_MERGES: dict[str, Callable[[Floats, Floats], Floats]] = {
    "mean": lambda there, back: (there + back) / 2,
    "min": np.minimum,
    "max": np.maximum,
}
SYMMETRIZE = "To merge the two directions, give --symmetrize mean, --symmetrize min or " + option(
    symmetrize="max"
)


def check_matrix_size(source: Source, n: int) -> None:
    """Refuse a matrix that would exhaust the memory."""
    if n > _MATRIX_LIMIT:
        raise source.error(
            f"weights for all pairs are limited to {_MATRIX_LIMIT:,} vertices, and here are "
            f"{n:,}. Coordinates need no matrix, nor does a list of the only links that can be "
            f"built, with {option(kind='links')}"
        )


def is_noise(weights: Floats, values: Floats) -> Bools:
    """Whether each of the values is 0 but for rounding, beside these weights."""
    return np.abs(values) <= _NOISE * weights.max(initial=0, where=weights < np.inf)


def with_no_link(source: Source, weights: Floats) -> Floats:
    """The weights, with inf for the user's mark of a pair that cannot be linked."""
    if source.no_link is None:
        return weights
    marked = np.isnan(weights) if source.no_link == "blank" else weights == source.no_link
    return np.where(marked, np.inf, weights)


def matrix_sites(
    source: Source,
    weights: Floats,
    labels: Sequence[Hashable],
    line_of: Callable[[int, int], int] = lambda u, v: 0,
) -> Sites:
    """The sites of a square array, which is given up. NaN is a blank cell, and inf is no link."""

    def cell(u: int, v: int) -> str:
        return f"w({labels[u]}, {labels[v]}) = {weights[u, v]:.15g}"

    diagonal = with_no_link(source, weights.diagonal().copy())
    np.fill_diagonal(weights, 0)
    if (loops := np.flatnonzero(np.isfinite(diagonal) & ~is_noise(weights, diagonal))).size:
        u = int(loops[0])
        raise source.error(
            f"the diagonal must be 0 or empty, but w({labels[u]}, {labels[u]}) = {diagonal[u]:g}"
            + f". If that marks no link, give {option(no_link=f'{diagonal[u]:.15g}')}"
            * bool((diagonal == diagonal[u]).all()),
            line_of(u, u),
        )
    if np.isnan(weights).any():
        weights = np.where(np.isnan(weights), weights.T, weights)
    weights = with_no_link(source, weights)
    np.fill_diagonal(weights, 0)
    if (negative := weights < 0).any():
        u, v = np.argwhere(negative)[0]
        cause = f"the weight {cell(u, v)} is negative{_if_no_link(weights[u, v])}"
        raise source.error(cause, line_of(u, v))
    if (missing := np.isnan(weights)).any():
        u, v = np.argwhere(missing)[0]
        cause = f"there is no weight between {labels[u]} and {labels[v]}{_if_no_link(np.nan)}"
        raise source.error(cause, line_of(u, v))
    merged = np.ascontiguousarray(_MERGES[source.symmetrize or "min"](weights, weights.T))
    if not source.symmetrize and (lopsided := weights > merged * _ROUNDING).any():
        u, v = np.argwhere(lopsided)[0]
        where = f" on line {line}" if (line := line_of(v, u)) else ""
        raise source.error(
            f"the matrix is asymmetric, and kfactor's edges have no direction: {cell(u, v)}, but "
            f"{cell(v, u)}{where}. {SYMMETRIZE}",
            line_of(u, v),
        )
    if merged.max() < np.inf:
        return Sites("matrix", merged, labels)
    pairs = np.argwhere(np.triu(merged < np.inf, 1))
    return link_sites(source, pairs, merged[pairs[:, 0], pairs[:, 1]], labels).having(links=pairs)


def warn_of_marks(source: Source, sites: Sites) -> None:
    """Zeros between sites in different places, and 9999s, usually mean that there is no link."""
    if source.no_link is not None or sites.kind != "matrix":
        return
    weights, largest = sites.values, sites.values.max()
    adjacency = largest == 1 and np.isin(weights, (0, 1)).all()
    zeros = np.argwhere(np.triu(weights == 0, 1))[: len(weights)]
    marked = [(u, v) for u, v in zeros if adjacency or (weights[u] != weights[v]).any()]
    nines = largest >= 999 and not f"{largest:.0f}".strip("9")
    if nines and weights.max(initial=0, where=weights < largest) < largest / 2:
        marked.append(divmod(int(weights.argmax()), len(weights)))
    for u, v in marked[:1]:
        mark = f"{weights[u, v]:.15g}"
        source.warn(
            f"w({sites.labels[u]}, {sites.labels[v]}) = {mark} is read as a weight. If {mark} "
            f"means that there is no link, give {option(no_link=mark)}"
        )


def checked_weights(
    source: Source,
    edges: Edges,
    weights: Floats,
    labels: Sequence[Hashable],
    lines: Ints,
    directed: bool,
) -> Floats:
    """The links' weights, with inf for no link, and with one weight for opposite directions."""
    weights = with_no_link(source, weights)
    if (wrong := ~(weights >= 0) & (edges[:, 0] != edges[:, 1])).any():
        i = int(wrong.argmax())
        (u, v), title = edges[i], source.used.get("weight", "weight")
        fault = f"the negative weight {weights[i]:g}" if weights[i] < 0 else f"no {title!r}"
        cause = f"the edge {labels[u]} – {labels[v]} has {fault}{_if_no_link(weights[i])}"
        raise source.error(cause, lines[i])
    if not directed or not len(edges):
        return weights
    n = len(labels)
    arcs, lightest = lightest_rows(edges[:, 0] * n + edges[:, 1], weights)
    opposite = arcs % n * n + arcs // n
    at = np.minimum(np.searchsorted(arcs, opposite), len(arcs) - 1)
    there = weights[lightest]
    back = np.where(arcs[at] == opposite, there[at], there)
    if source.symmetrize:
        merged = _MERGES[source.symmetrize](there, back)
        return merged[np.searchsorted(arcs, edges[:, 0] * n + edges[:, 1])]
    if (lopsided := np.flatnonzero(there > back * _ROUNDING)).size:
        arc = lopsided[lightest[lopsided].argmin()]
        u, v = edges[lightest[arc]]
        raise source.error(
            f"the weights are asymmetric, and kfactor's edges have no direction: {labels[u]} to "
            f"{labels[v]} weighs {there[arc]:.15g}, but the way back {back[arc]:.15g}. "
            f"{SYMMETRIZE}",
            lines[lightest[arc]],
        )
    return weights


def link_sites(source: Source, edges: Edges, weights: Floats, labels: Sequence[Hashable]) -> Sites:
    """The sites among which only these links, those of finite weight, can be built."""
    usable = (weights < np.inf) & (edges[:, 0] != edges[:, 1])
    if not usable.any():
        raise source.error("no two sites have a finite weight between them")
    edges, weights = edges[usable], weights[usable]
    keys = edge_keys(edges, len(labels))
    distinct, lightest = lightest_rows(keys, weights)
    if len(distinct) < len(keys):
        least = weights[lightest][np.searchsorted(distinct, keys)]
        if (dearer := np.flatnonzero(weights > least * _ROUNDING)).size:
            (u, v), i = edges[dearer[0]], dearer[0]
            source.warn(
                f"a pair that is listed again counts with its lowest weight: {labels[u]} – "
                f"{labels[v]} weighs {least[i]:.15g}, not {weights[i]:.15g} "
                f"({len(dearer):,} in all)"
            )
    return Sites("links", weights[lightest], labels, edges[lightest])


def shortest_paths(
    source: Source, edges: Edges, weights: Floats, labels: Sequence[Hashable]
) -> Sites:
    """The metric of a connected graph. Of parallel edges the lightest counts, and 0 is a weight."""
    from scipy.sparse import csgraph, csr_matrix

    n, usable = len(labels), weights < np.inf
    check_matrix_size(source, n)
    keys, lightest = lightest_rows(edge_keys(edges[usable], n), weights[usable])
    (us, vs), weights = np.divmod(keys, n), weights[usable][lightest]
    graph = csr_matrix((weights, (us, vs)), shape=(n, n))
    count, component = csgraph.connected_components(graph, directed=False)
    if count > 1:
        apart = np.flatnonzero(component != np.bincount(component).argmax()).tolist()
        raise source.error(
            f"weights are shortest paths, but no path leads to {some(labels[v] for v in apart)} "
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
    return Sites("matrix", paths, labels)


def lightest_rows(keys: Ints, weights: Floats) -> tuple[Ints, Ints]:
    """The distinct keys in order, and for each the first of its rows with the lowest weight."""
    order = np.argsort(keys)
    if not np.diff(keys[order]).all():
        order = np.lexsort((weights, keys))
    rows = order[np.diff(keys[order], prepend=-1) != 0]
    return keys[rows], rows


def _if_no_link(mark: float) -> str:
    spelt = "blank" if np.isnan(mark) else f"{mark:.15g}"
    return f". If that marks a pair that cannot be linked, give {option(no_link=spelt)}"
