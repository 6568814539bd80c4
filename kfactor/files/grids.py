"""Tables whose headings say nothing: matrices, and bare columns told apart by their shape."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from kfactor.arrays import Floats
from kfactor.files.matrices import check_matrix_size, checked_matrix
from kfactor.files.network import Network, Node, network_instance
from kfactor.files.numbers import as_text
from kfactor.files.sites import complete_rows, located
from kfactor.files.source import Kind, Source, either_kind, option
from kfactor.instances.instance import Instance


@dataclass(frozen=True)
class Grid:
    """Numbers with NaN for blanks, the line of each row, and the vertices' labels if any."""

    source: Source
    values: Floats
    lines: Sequence[int]
    labels: Sequence[Hashable] = ()


def grid_instance(grid: Grid) -> Instance:
    """The instance of the kind that the user names, or that the numbers leave no doubt about."""
    source, (height, width) = grid.source, grid.values.shape
    kind = source.kind or _evident_kind(grid)
    if kind == "matrix":
        return matrix_instance(grid)
    if kind == "edges":
        return _edge_list(grid)
    if kind == "places":
        if width != 2:
            raise source.error(f"places take 2 columns of numbers, not {width}", grid.lines[0])
        source.warn("without a header, the columns are read as latitude and then longitude")
    labels = grid.labels or range(height)
    kept = complete_rows(source, grid.values, labels, grid.lines)
    return located(source, grid.values, kind == "places", labels, grid.lines, kept)


def matrix_instance(grid: Grid) -> Instance:
    """A square matrix, or a triangle with or without its diagonal."""
    source = grid.source
    check_matrix_size(source, len(grid.values))
    weights, lines = _square(grid)
    n = len(weights)
    if n < 2 or (grid.labels and len(grid.labels) != n):
        named = f", but {len(grid.labels)} names" if grid.labels else ": it takes at least 2"
        raise source.error(f"the matrix has {n} vertices{named}", lines[0])
    below = np.tri(n, k=-1, dtype=bool)
    for half, other in ((below, below.T), (below.T, below)):
        if n > 2 and not weights[half].any() and (weights[other] > 0).any():
            source.warn("one half of the matrix is all zeros, so the other is read as a triangle")
            weights[half] = np.nan
    labels, blank = grid.labels or range(n), np.isnan(weights)
    instance = checked_matrix(source, weights, labels, lambda u, _: lines[u])
    if not _is_triangle(weights) and (holes := np.argwhere(blank & (below | below.T))).size:
        u, v = holes[0]
        source.warn(f"w({labels[u]}, {labels[v]}) is blank, so its mirror image counts", lines[u])
    return instance


def _square(grid: Grid) -> tuple[Floats, list[int]]:
    """The numbers in their places in an n × n array, and each row's line."""
    values, lines = grid.values, list(grid.lines)
    height, width = values.shape
    if height == width and _is_triangle(values) and not _has_diagonal(values):
        lower = height > 1 and not np.isnan(values[-1, 0])
        padding = ((1, 0), (0, 1)) if lower else ((0, 1), (1, 0))
        lines = [lines[0], *lines] if lower else [*lines, lines[-1]]
        return np.pad(values, padding, constant_values=np.nan), lines
    if abs(height - width) == 1:  # a blank diagonal leaves a triangle's last row or column empty
        size = max(height, width)
        padded = np.pad(values, ((0, size - height), (0, size - width)), constant_values=np.nan)
        beside = np.nan_to_num(np.fmax(padded.diagonal(1), padded.diagonal(-1)))
        if _is_triangle(padded) and np.isnan(padded.diagonal()).all() and beside.any():
            return padded, [*lines, lines[-1]]
    if height != width:
        lengths = (~np.isnan(values)).sum(axis=1)
        raise grid.source.error(
            f"a matrix must be square or triangular, but this one has {height} rows of up to "
            f"{width} numbers. For coordinates, give a header or {option('kind', 'points')}",
            lines[int(np.abs(lengths - height).argmax())],
        )
    return values, lines


def _is_triangle(values: Floats) -> bool:
    given = ~np.isnan(values)
    return not np.triu(given, 1).any() or not np.tril(given, -1).any()


def _has_diagonal(values: Floats) -> bool:
    """Whether the diagonal is mostly 0 or blank. A few other entries are then errors."""
    return bool(2 * np.count_nonzero(np.nan_to_num(values.diagonal())) < min(values.shape))


def _evident_kind(grid: Grid) -> Kind:
    source, values, line = grid.source, grid.values, grid.lines[0]
    height, width = values.shape
    if width > 3:
        return "matrix"
    blanks = np.isnan(values).any()
    if abs(height - width) <= 1 if blanks else height == width and _has_diagonal(values):
        cause = "this table can be points or a matrix"
        raise source.error(f"{cause}: {either_kind('points', 'matrix')}", line)
    if width == 1:
        cause = "there is only one column of numbers. If they are points on a line"
        raise source.error(f"{cause}, say so with {option('kind', 'points')}", line)
    if width == 3 and not grid.labels:
        first, whole = values[:, 0], (values == np.floor(values)).all(axis=0)
        numbered = whole[0] and len(set(first)) == height
        if numbered and ((np.diff(first) == 1).all() or not whole[1:].any()):
            raise source.error(
                "the first column can be a vertex's number or a coordinate: add a header such as "
                f"id,x,y, or {either_kind('points', 'edges')}",
                line,
            )
        if whole[:2].all() and (values >= 0).all() and len(np.unique(values[:, :2])) <= height + 1:
            cause = "this table can be points (x, y, z) or an edge list (from, to, weight)"
            raise source.error(f"{cause}: {either_kind('points', 'edges')}", line)
    if source.suffix != ".npy":
        if (values[0] == range(width)).all() and (values[1:] % 1).any(axis=1).all():
            source.warn("this row is read as a point: delete it if it numbers the columns", line)
        elif width == 3:
            source.warn("without a header, the three columns of numbers are read as x, y and z")
    return "points"


def _edge_list(grid: Grid) -> Instance:
    if grid.values.shape[1] != 3 or np.isnan(grid.values[:, :2]).any():
        raise grid.source.error("each row of an edge list needs two ends and a weight")
    network = Network.of_ends(
        (Node(as_text(u), {}, line), Node(as_text(v), {}, line), {"weight": weight})
        for (u, v, weight), line in zip(grid.values.tolist(), grid.lines, strict=True)
    )
    return network_instance(grid.source, replace(network, directed=True))
