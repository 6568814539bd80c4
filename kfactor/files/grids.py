"""Numbers whose headings say nothing: matrices, and bare columns told apart by their shape."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from kfactor.arrays import Floats, Ints
from kfactor.tables.crs import look_like_degrees
from kfactor.tables.sites import Sites
from kfactor.tables.source import Source, either_kind, option
from kfactor.tables.weights import check_matrix_size, is_noise, matrix_sites, warn_of_marks


@dataclass(frozen=True)
class Grid:
    """Numbers with NaN for blanks, the line of each row, and the vertices' labels if any."""

    source: Source
    values: Floats
    lines: Ints
    labels: Sequence[Hashable] = ()


def grid_kind(grid: Grid) -> str:
    """The kind that the user names, or that the numbers leave no doubt about."""
    source, values, line = grid.source, grid.values, grid.lines[0]
    height, width = values.shape
    squarish = abs(height - width) <= 1 if np.isnan(values).any() else height == width
    if source.kind in ("links", "edges") and width > 3 and squarish and has_diagonal(values):
        return "matrix"
    numbered = min(height - 1, width) > 2 and not grid.labels and _counts(values[:, 0])
    if source.kind == "points" and numbered:
        source.warn(f"the first column is read as a coordinate. {_if_numbered(width)}", line)
    if source.kind:
        return source.kind
    if width > 3 or source.symmetrize or (source.no_link is not None and squarish):
        return "matrix"
    if squarish and (np.isnan(values).any() or has_diagonal(values)):
        cause = "this table can be points or a matrix"
        raise source.error(f"{cause}: {either_kind('points', 'matrix')}", line)
    if width == 1:
        cause = "there is only one column of numbers. If they are points on a line"
        raise source.error(f"{cause}, say so with {option(kind='points')}", line)
    if width == 3 and not grid.labels:
        _check_three_columns(source, values, line)
    if source.suffix != ".npy":
        if (values[0] == range(width)).all() and (values[1:] % 1).any(axis=1).all():
            source.warn("this row is read as a point: delete it if it numbers the columns", line)
        elif width == 3:
            cause = "without a header, the three columns of numbers are read as x, y and z"
            rising = not (values[:, 0] % 1).any() and (np.diff(values[:, 0]) > 0).all()
            hint = f". {_if_numbered(3)}"
            source.warn(cause + hint * bool(rising and not grid.labels))
    if width == 2 and (orders := _orders_of_places(values, first=1 + bool(grid.labels))):
        source.warn(f"without a header, these are read as points on a plane. If they are {orders}")
    return "points"


def grid_matrix(grid: Grid) -> Sites:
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
    holes = np.argwhere(blank & ~blank.T) if not _is_triangle(weights) else ()
    sites = matrix_sites(source, weights, labels, lambda u, _: lines[u])
    for u, v in holes[:1]:
        source.warn(f"w({labels[u]}, {labels[v]}) is blank, so its mirror image counts", lines[u])
    warn_of_marks(source, sites)
    return sites


def has_diagonal(values: Floats) -> bool:
    """Whether the diagonal is mostly 0, blank or infinite. A few other entries are then errors."""
    diagonal = np.nan_to_num(values.diagonal(), posinf=0)
    return bool(2 * np.count_nonzero(~is_noise(values, 10 * diagonal)) < min(values.shape))


def _square(grid: Grid) -> tuple[Floats, list[int]]:
    """The numbers in their places in an n × n array, and each row's line."""
    values, lines = grid.values, grid.lines.tolist()
    height, width = values.shape
    if height == width and _is_triangle(values) and not has_diagonal(values):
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
            f"{width} numbers. For coordinates, give a header, or name their columns by number "
            f"with {option(x='NUMBER', y='NUMBER')}",
            lines[int(np.abs(lengths - height).argmax())],
        )
    return values, lines


def _is_triangle(values: Floats) -> bool:
    given = ~np.isnan(values)
    return not np.triu(given, 1).any() or not np.tril(given, -1).any()


def _counts(column: Floats) -> bool:
    return bool(column[0] % 1 == 0 and (np.diff(column) == 1).all())


def _if_numbered(width: int) -> str:
    columns = dict(zip(("names", "x", "y", "z"), "1234"[: min(width, 4)], strict=False))
    return f"If the first column numbers the points, give {option(**columns)}"


def _check_three_columns(source: Source, values: Floats, line: int) -> None:
    first, whole = values[:, 0], (values == np.floor(values)).all(axis=0)
    numbered = whole[0] and len(set(first)) == len(values)
    linked = (
        whole[:2].all() and (values >= 0).all() and len(np.unique(values[:, :2])) <= len(values) + 1
    )
    if numbered and (_counts(first) or not whole[1:].any()):
        places = _orders_of_places(values[:, 1:], first=2, names="1")
        raise source.error(
            f"the first column can be a vertex's number or a coordinate. {_if_numbered(3)}. "
            + f"If it numbers places, and the others are {places}. " * bool(places)
            + f"If the rows are edges, give {option(kind='edges')}. " * bool(whole[1])
            + f"If it is the first of three coordinates, give {option(x='1', y='2', z='3')}",
            line,
        )
    if linked:
        cause = "this table can be points (x, y, z) or an edge list (from, to, weight)"
        raise source.error(f"{cause}: {either_kind('points', 'edges')}", line)


def _orders_of_places(values: Floats, first: int, **more: str) -> str:
    """The options for two columns that look like degrees, in each order that can be meant."""
    a, b = str(first), str(first + 1)
    orders = (
        ("latitude and longitude", values[:, ::-1], option(**more, lat=a, lon=b)),
        ("longitude and latitude", values, option(**more, lon=a, lat=b)),
    )
    return ", or if ".join(
        f"{name}, give {flags}" for name, xy, flags in orders if look_like_degrees(xy)
    )
