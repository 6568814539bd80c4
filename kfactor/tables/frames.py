"""pandas objects, which keep their labels and are matched by them. pandas is never imported."""

import sys
from collections.abc import Hashable, Iterable, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from kfactor.arrays import Edges, Floats, Ints, as_edges
from kfactor.errors import InputError, some
from kfactor.tables.coordinates import Coordinates, read_coordinates, with_crs
from kfactor.tables.crs import look_like_degrees
from kfactor.tables.headings import AXES, DEGREE_ROLES, Header
from kfactor.tables.names import Bearers, factorised, spelling, unified, warn_of_look_alikes
from kfactor.tables.numbers import as_cell, check_magnitudes, is_number
from kfactor.tables.positions import with_positions
from kfactor.tables.sites import Sites, located_sites, name_column
from kfactor.tables.source import Source, option
from kfactor.tables.table import Table
from kfactor.tables.weights import checked_weights, link_sites


def is_pandas(value: object, *kinds: str) -> bool:
    """Whether the value is of one of these pandas classes."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, tuple(getattr(pandas, k) for k in kinds))


def name_positions(names: Sequence[Hashable], labels: Sequence[Hashable], what: str) -> Ints:
    """The position of each name among the labels, or an InputError."""
    exact: dict[Hashable, list[int]] = {}
    for v, label in enumerate(labels):
        exact.setdefault(label, []).append(v)
    found = {name: exact.get(name) for name in dict.fromkeys(names)}
    if not all(found.values()):
        bearers = Bearers(labels)
        found = {name: at or bearers(name) for name, at in found.items()}
        if unknown := [name for name, at in found.items() if not at]:
            raise InputError(
                f"{what} names {some(map(repr, unknown))}{bearers.hint(unknown[0])}, but the "
                f"vertices are {some(map(repr, labels))}"
            )
    if repeated := [name for name, at in found.items() if at and len(at) > 1]:
        raise InputError(
            f"{what} names {repeated[0]!r}, which several vertices are: give positions"
        )
    position = {name: at[0] for name, at in found.items() if at}
    return np.fromiter(map(position.__getitem__, names), np.int64, len(names))


def label_order(index: Sequence[Hashable], labels: Sequence[Hashable], what: str) -> Ints:
    """For each label, its place in the index, which must have each of them once."""
    if list(map(spelling, index)) == list(map(spelling, labels)):
        return np.arange(len(labels))
    counts = np.bincount(found := name_positions(index, labels, what), minlength=len(labels))
    for wrong, fault in ((counts == 0, "lacks"), (counts > 1, "repeats")):
        if wrong.any():
            raise InputError(
                f"{what} {fault} {some(repr(labels[v]) for v in np.flatnonzero(wrong).tolist())}"
            )
    return np.argsort(found)


def has_names(index: Any) -> bool:
    """Whether an index is more than the row numbers that pandas gives, however they were cut."""
    return index.name is not None or index.dtype.kind not in "iu"


def aligned(series: Any, labels: Sequence[Hashable], rows: Sequence[int], what: str) -> Any:
    """A Series in the order of the labels.

    Row numbers that are no labels go by the sites' own ``rows``, or else by position.
    """
    index, unnamed = series.index.tolist(), list(labels) == list(range(len(labels)))
    own, names = list(map(spelling, index)), list(map(spelling, labels))
    numbered = not has_names(series.index)
    is_column = series.name is not None
    if numbered and sorted(index) == sorted(rows) and (is_column or set(own) != set(names)):
        if not is_column and index != list(rows):
            Source().warn(
                f"{what} is matched to the rows of the sites' DataFrame by its index. To match it "
                "by position, give its .to_numpy()"
            )
        return series.loc[list(rows)]
    if len(index) == len(labels) and set(own) != set(names):
        counted = numbered and index == list(range(len(index)))
        foreign = series.index.dtype.kind in "iu" and not any(map(is_number, names))
        if counted or foreign or unnamed:
            if unnamed and not numbered:
                Source().warn(f"the vertices have no names, so {what} is matched by position")
            elif index != sorted(index):
                Source().warn(
                    f"{what} is matched by position, though its rows were reordered. To match it "
                    "by name, index it by the vertices' names"
                )
            return series
    elif numbered and own != names and sorted(index) == list(range(len(labels))):
        Source().warn(
            f"{what} is matched to the vertices 0 to {len(index) - 1} by its index, which is in "
            "another order. To match it by position, give its .to_numpy()"
        )
    return series.iloc[label_order(index, labels, what)]


def beside(values: Any, rows: Any, what: str) -> Any:
    """The values, in the order of the rows if both are pandas objects and their index says so."""
    if not is_pandas(values, "Series") or not is_pandas(rows, "Series", "DataFrame"):
        return values
    if set(values.index) == set(rows.index) or (has_names(values.index) and has_names(rows.index)):
        return values.iloc[label_order(values.index.tolist(), rows.index.tolist(), what)]
    return values


def end_positions(ends: Sequence[Hashable], labels: Sequence[Hashable], what: str) -> Edges:
    """The positions of a table's or graph's ends. Under names that are words, numbers are those."""
    if all(isinstance(end, Integral) and 0 <= int(end) < len(labels) for end in ends) and not any(
        is_number(str(label)) for label in labels
    ):
        return as_edges(np.array(ends))
    return as_edges(name_positions(ends, labels, what))


def frame_table(source: Source, frame: Any) -> Table:
    """The DataFrame as a table, with the reference system of a GeoDataFrame."""
    cells = np.empty(frame.shape, object)
    for j in range(frame.shape[1]):
        cells[:, j] = [as_cell(value) for value in frame.iloc[:, j].tolist()]
    table = Table(frame_header(source, frame), cells, np.zeros(len(frame), np.int64))
    return with_crs(table, frame.crs if hasattr(type(frame), "crs") else None)


def frame_header(source: Source, frame: Any) -> Header:
    """The DataFrame's headings."""
    return Header(source, [str(title) for title in frame.columns])


def frame_sites(source: Source, frame: Any, labels: Sequence[Hashable] | None) -> Sites:
    """A row for each site, named by the index or by a column. ``source.kind`` tells which kind."""
    table = with_positions(frame_table(source, frame))
    header, planar = table.header, source.kind == "points"
    if planar and not source.named and all(dtype.kind in "iufb" for dtype in frame.dtypes):
        coordinates = _all_columns(table, frame)
    else:
        coordinates = read_coordinates(table)
    earthly = header.kinds == ["places"] or (header.kinds and look_like_degrees(coordinates.values))
    if planar and earthly and not header.is_named("x"):
        source.warn("these are read as points on a plane. For places, use Instance.from_places")
    if labels is None:
        own = has_names(frame.index) and "name" not in source.named
        column = None if own else name_column(table, coordinates.columns)
        labels = (frame.index if column is None else frame.iloc[:, column]).tolist()
    elif len(labels) != len(frame):
        raise InputError(f"{len(labels)} labels for {len(frame)} vertices")
    sites = located_sites(table, coordinates, labels)
    if len(sites.labels) == len(frame) and frame.index.is_unique and not has_names(frame.index):
        return sites.having(rows=tuple(frame.index.tolist()))
    return sites


def frame_matrix(frame: Any) -> tuple[Any, Sequence[Hashable]]:
    """A matrix with its columns in the order of its rows, and their names."""
    texts = [j for j, dtype in enumerate(frame.dtypes) if dtype.kind not in "iufb"]
    if len(texts) == 1 and frame.shape[1] == len(frame) + 1:  # as read_csv leaves the names
        frame = frame.set_index(frame.columns[texts[0]])
    rows, columns = frame.index.tolist(), frame.columns.tolist()
    top, side = set(map(spelling, columns)), set(map(spelling, rows))
    if len(rows) != len(columns):
        return frame, rows
    if top != side and rows == list(range(len(rows))):
        return frame, columns
    if top != side and (columns == list(range(len(rows))) or not top & side):
        if has_names(frame.columns):
            Source().warn(
                "the columns' names differ from the rows', whose names and order are used"
            )
        return frame, rows
    return frame.iloc[:, label_order(columns, rows, "the matrix's header")], rows


def frame_ends(header: Header, frame: Any) -> list[Hashable]:
    """The names at the ends of a DataFrame's links, two to a row."""
    if "edges" in header.kinds or header.is_named("source"):
        columns = [header.needed("source"), header.needed("target")]
    elif frame.index.nlevels > 1:  # as OSMnx and DataFrame.stack give them
        return [name for key in frame.index for name in key[:2]]
    elif frame.shape[1] in (2, 3):
        columns = [0, 1]
    else:
        raise InputError(
            f"cannot tell which of the columns {header.listed(range(frame.shape[1]))} are the ends "
            "of the links: head them source and target, or give those two alone"
        )
    if frame.iloc[:, columns].isna().any(axis=None):
        raise InputError("a link needs two ends, and a row lacks one")
    ends = np.column_stack([frame.iloc[:, j].to_numpy(object) for j in columns])
    return ends.ravel().tolist()


def frame_links(
    source: Source, frame: Any, weights: Any, labels: Iterable[Hashable] | None
) -> Sites:
    """A row for each link that can be built, with its weight in a column unless they are given."""
    header = frame_header(source, frame)
    ends = frame_ends(header, frame)
    if labels is None:  # as in a file, 2, 2.0 and '2' are one vertex
        spelt, codes = factorised(ends)
        merged = factorised(unified(list(map(spelling, spelt))))[1]
        names, links = [spelt[i] for i in np.unique(merged, return_index=True)[1]], merged[codes]
        warn_of_look_alikes(source, names)
    else:
        links = end_positions(ends, names := list(labels), "pairs")
    weights = (
        _weight_column(header, frame) if weights is None else beside(weights, frame, "weights")
    )
    try:
        costs = np.array(weights, float).reshape(len(frame))
    except (TypeError, ValueError):
        raise InputError(f"weights must be a number for each of the {len(frame)} links") from None
    links, lines = as_edges(links), np.zeros(len(frame), np.int64)
    check_magnitudes(source, costs[:, None], lines, infinite=True)
    costs = checked_weights(source, links, costs, names, lines, bool(source.symmetrize))
    return link_sites(source, links, costs, names)


def _weight_column(header: Header, frame: Any) -> Floats:
    """The column of a DataFrame's links that is headed as their weights, or else the third."""
    if (column := header.column("weight")) is None:
        if frame.shape[1] != 3 - 2 * (frame.index.nlevels > 1):
            raise InputError("no column is headed weight: give its name as weights")
        ends = header.having("source", "target")
        column = max(set(range(frame.shape[1])) - ends)
        if ends:
            header.source.warn(f"the column {header.listed([column])} is read as the weights")
    return frame.iloc[:, header.use("weight", column)].to_numpy()


def _all_columns(table: Table, frame: Any) -> Coordinates:
    """In a frame of numbers alone, each column is an axis, but for ids and degrees."""
    header = table.header
    other = header.having("name", "id", *DEGREE_ROLES)
    columns = [j for j in range(frame.shape[1]) if j not in other]
    extra = [j for j in columns if j not in header.having(*AXES) and header.headings[j] != "z"]
    if header.kinds and extra:
        table.source.warn(
            f"the columns {header.listed(extra)} are read as coordinates too. To leave them out, "
            f"name the others with {option(x='NAME', y='NAME')}"
        )
    return Coordinates(frame.iloc[:, columns].to_numpy(float, na_value=np.nan), False, columns)
