"""Checks of the values that users pass: whole numbers, degrees, and pairs of vertices."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from numbers import Integral, Number
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kfactor.arrays import UNLIMITED, Edges, Ints
from kfactor.errors import InputError
from kfactor.tables import frames
from kfactor.tables.source import Source

_NO_LIMIT = {"min_degree": 0, "max_degree": UNLIMITED}


def whole_number(value: object, what: str, least: int = 0) -> int:
    """The value as an int of at least ``least``, or an InputError."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        kind = f"an integer of at least {least}" if least else "a non-negative integer"
        raise InputError(f"{what} must be {kind}, not {value!r}")
    return int(value)


def per_vertex(
    degree: ArrayLike, labels: Sequence[Hashable], rows: Sequence[int], what: str
) -> Ints:
    """One degree for each of these vertices, from one for all or one each, or an InputError.

    A Series or a mapping is matched by its labels, or by the ``rows`` of the sites' DataFrame.
    Among limits, None and NaN are no limit.
    """
    n = len(labels)
    listed = _in_order(degree, labels, rows, what)
    try:
        values = np.asarray(listed)
        if what in _NO_LIMIT and values.dtype.kind in "fO":
            most = UNLIMITED if what == "max_degree" else np.inf
            values = np.nan_to_num(values.astype(float), nan=_NO_LIMIT[what], posinf=most)
    except (TypeError, ValueError):
        raise InputError(f"{what} must be one integer, or a flat list of them") from None
    if values.dtype.kind not in "iuf" or (values != np.floor(values)).any():
        raise InputError(f"{what} must be an integer, one per vertex, or None, not {degree!r:.60}")
    if values.shape not in ((), (n,)):
        raise InputError(f"{what} has shape {values.shape}, but there are {n} vertices")
    if not 0 <= values.min() <= values.max() < 2**31:
        wrong = values.min() if values.min() < 0 else values.max()
        raise InputError(f"a {what} must be between 0 and 2^31, not {wrong}")
    return np.broadcast_to(values, n).astype(np.int64)


def positions(edges: ArrayLike, labels: Sequence[Hashable], what: str = "edges") -> Edges:
    """Somebody's pairs of these vertices as a new (m, 2) array of positions, or an InputError.

    Plain numbers are positions. Anything else is a name, as is all in a DataFrame or a graph.
    """
    n, edges = len(labels), list(edges) if isinstance(edges, Iterator) else edges
    if _is_on_positions(edges, labels):
        edges = list(edges.edges())  # type: ignore[union-attr]
    if (names := pair_names(edges, what)) is not None:
        plain = isinstance(edges, list | tuple | set | np.ndarray)
        find = frames.name_positions if plain else frames.end_positions
        return find(names, labels, what).reshape(-1, 2)
    if isinstance(edges, str | PathLike):
        raise InputError(f"{what} takes pairs, not a path: use kfactor.read_links(path, instance)")
    expected = f"{what} must be pairs of integer positions from 0 to {n - 1}"
    try:
        pairs = np.array(edges if isinstance(edges, np.ndarray) else list(edges))  # type: ignore[arg-type]
    except (TypeError, ValueError):
        raise InputError(f"{expected}, not {edges!r:.60}") from None
    if pairs.size == 0:
        return np.empty((0, 2), np.int64)
    if pairs.ndim != 2 or pairs.shape[1] != 2 or pairs.dtype.kind not in "iuf":
        raise InputError(f"{expected}, not an array of {pairs.dtype} with shape {pairs.shape}")
    if (wrong := pairs[(pairs != np.floor(pairs)) | (pairs < 0) | (pairs >= n)]).size:
        raise InputError(f"{expected}, not {wrong[0]}")
    pairs = pairs.astype(np.int64, order="C")
    if type(edges).__module__.startswith("networkx"):
        ends = set(pairs.ravel().tolist())
        if ends <= set(labels) and any(labels[v] != v for v in ends):
            Source().warn(f"{what} is read as positions. If these are names, give the graph itself")
    return pairs


def _is_on_positions(graph: Any, labels: Sequence[Hashable]) -> bool:
    """Whether this is a graph as ``Solution.to_networkx`` gives it for these vertices."""
    undirected = hasattr(graph, "is_directed") and not graph.is_directed()
    return undirected and dict(graph.nodes(data="label")) == dict(enumerate(labels))


def pair_names(edges: Any, what: str) -> list[Hashable] | None:
    """The names at the ends of these pairs, two for each, or None if they are plain numbers."""
    if frames.is_pandas(edges, "DataFrame"):
        return frames.frame_ends(frames.frame_header(Source(), edges), edges)
    if frames.is_pandas(edges, "Series") and edges.index.nlevels > 1:
        edges = edges.index
    if frames.is_pandas(edges, "MultiIndex"):
        return [end for edge in edges for end in edge[:2]]
    if hasattr(edges, "is_directed"):  # a networkx graph, in which two opposite arcs are one link
        graph = edges.to_undirected(as_view=True) if edges.is_directed() else edges
        return [end for edge in graph.edges() for end in edge]
    if isinstance(edges, str) or (isinstance(edges, np.ndarray) and edges.dtype.kind not in "OUS"):
        return None
    try:
        pairs = edges.tolist() if isinstance(edges, np.ndarray) else list(edges)
        if any(isinstance(pair, str) or len(pair) != 2 for pair in pairs):
            return None
        ends = [end for pair in pairs for end in pair]
        kinds = {type(end) for end in set(ends)}
    except TypeError:
        return None
    return None if all(issubclass(kind, Number | np.bool_) for kind in kinds) else ends


def _in_order(degree: Any, labels: Sequence[Hashable], rows: Sequence[int], what: str) -> Any:
    if frames.is_pandas(degree, "DataFrame") and degree.shape[1] == 1:
        degree = degree.iloc[:, 0]
    if frames.is_pandas(degree, "Series"):
        ordered = frames.aligned(degree, labels, rows, what)
        return [None if gap else x for x, gap in zip(ordered, ordered.isna(), strict=True)]
    if isinstance(degree, Mapping):
        values = list(degree.values())
        return [values[i] for i in frames.label_order(list(degree), labels, what)]
    return degree
