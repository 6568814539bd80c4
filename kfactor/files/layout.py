"""What a sheet holds: points, places, a matrix or an edge list."""

from dataclasses import replace

import numpy as np

from kfactor.files.advice import are_chained, unknown_columns, unread_shapes
from kfactor.files.grids import Grid, grid_kind, grid_matrix, has_diagonal
from kfactor.files.headers import (
    first_data_row,
    headed_table,
    table_under,
    without_counts,
    without_total,
)
from kfactor.files.labelled import aligned, labelled_matrix
from kfactor.files.sheet import Sheet
from kfactor.tables.coordinates import Coordinates
from kfactor.tables.headings import AXES
from kfactor.tables.network import Network, network_sites
from kfactor.tables.numbers import as_text, is_blank, is_word, parse_numbers
from kfactor.tables.positions import is_geometry, with_positions
from kfactor.tables.sites import Sites, located_sites, table_sites
from kfactor.tables.source import Source, either_kind, option
from kfactor.tables.table import SAMPLE, Table

_PLACING = {*AXES, "source", "target"}


def sheet_sites(sheet: Sheet) -> Sites:
    """The sites in a text or a workbook: a matrix with names, a table with headings, or neither."""
    source, sheet = sheet.source, _with_rows(sheet)
    may_be_matrix = source.kind not in ("points", "places") and not _names_columns(source)
    if may_be_matrix and (sites := labelled_matrix(sheet)):
        return sites
    if source.kind != "matrix" and (table := headed_table(sheet)):
        return _table_sites(table)
    if (start := first_data_row(sheet)) is None:
        raise source.error(
            "found no numbers to read as coordinates or weights. Sites need x and y, lat and lon, "
            "or points in WKT; addresses and WKB are not read",
            sheet.lines[0],
        )
    return _unheaded_sites(sheet, start)


def _unheaded_sites(sheet: Sheet, start: int) -> Sites:
    """The rows from ``start`` on. That above them is a header in unknown words, a title or none."""
    source, body = sheet.source, without_counts(sheet[start:])
    table, above, line = body.table(), [*map(as_text, sheet.row(start - 1))], sheet.lines[start - 1]
    width, has_names = table.cells.shape[1], _has_words(table, 0)
    like_edges = width == 3 and has_names and _has_words(table, 1)
    has_positions = any(map(is_geometry, body.row(0)[:SAMPLE]))
    if like_edges and are_chained(table, 0, 1):
        has_positions = False  # networkx calls the nodes of a grid (0, 1)
    headed = len(above) >= width - has_names and sum(map(bool, above)) >= 2 - has_positions

    if _names_columns(source) or has_positions or (headed and source.kind in ("points", "places")):
        return _table_sites(table_under(sheet, start - 1) if headed else table)
    if like_edges and source.kind in (None, "edges", "links"):
        return _guessed_edges(body.table(above, line) if len(above) == 3 else table)
    if headed and (source.kind == "matrix" or _may_be_matrix(table, above)):
        return _topped_matrix(_grid(table, has_names), [title for title in above if title])
    if headed and source.kind is None:
        raise unknown_columns(body.table(above, line))
    if headed:
        return _edge_sites(table_under(sheet, start - 1))

    grid = _grid(table, has_names)
    if has_names and len(above) == 1:
        if _is_strict_triangle(grid):  # the first name has no numbers
            return grid_matrix(replace(grid, labels=[*above, *grid.labels]))
        if line == body.lines[0] - 1:
            source.warn(f"{above[0]!r} has no numbers, and is taken for a title", line)
    return grid_sites(grid)


def _topped_matrix(grid: Grid, top: list[str]) -> Sites:
    if grid.labels and top[-len(grid.labels) :] != grid.labels:
        grid.source.warn("the columns' names differ from the rows', whose names and order are used")
    return grid_matrix(replace(grid, labels=grid.labels or top))


def _names_columns(source: Source) -> bool:
    """Whether the user has said where the coordinates or the ends of links are."""
    return bool(_PLACING.intersection(source.named).difference(source.shared))


def grid_sites(grid: Grid) -> Sites:
    """The sites in bare numbers, which are read by the order of their columns."""
    source, width = grid.source, grid.values.shape[1]
    kind = None if _names_columns(source) else grid_kind(grid)
    if kind == "matrix":
        return grid_matrix(grid)
    cells = np.where(np.isnan(grid.values), "", grid.values.astype(object))
    table = Sheet(source, cells, grid.lines, np.full(len(cells), width)).table([""] * width)
    if kind is None:
        return _table_sites(table)
    if kind in ("edges", "links"):
        return _edge_sites(table)
    if kind == "places":
        if width != 2:
            raise source.error(
                f"places take 2 columns of numbers, not {width}: name them by number with "
                f"{option(lat='NUMBER', lon='NUMBER')}",
                grid.lines[0],
            )
        source.warn("without a header, the columns are read as latitude and then longitude")
    axes = [1, 0] if kind == "places" else list(range(width))
    coordinates = Coordinates(table.numbers(axes), kind == "places", axes)
    return located_sites(table, coordinates, grid.labels or range(len(cells)))


def sheet_network(sheet: Sheet) -> Network:
    """The links in a table: its columns source and target, or else its first two."""
    source, sheet = sheet.source, _with_rows(sheet)
    if (table := headed_table(sheet, may_be_empty=True)) is not None:
        if "edges" not in table.header.kinds:
            cause = f"expected edges, but these are {table.header.kinds[0]}"
            raise source.error(cause, table.header.line)
        return Network.of_table(table)
    top = sheet.row(0)
    indexed = len(top) > 2 and top[0] == "" and len(sheet) > 1  # as pandas and R number the rows
    table = table_under(sheet, 0) if indexed else without_counts(sheet).table()
    if table.header.kinds:
        return Network.of_table(table)
    if len(top) > 3 and top == sheet.cells[:, 0].tolist():
        raise source.error("this is a matrix: list the links, a row each, under source,target")
    if remedy := unread_shapes(table, 2):
        raise source.error(remedy)
    if table.cells.shape[1] < 2:
        raise source.error("an edge needs two ends, and this row lacks one", table.lines[0])
    return Network.of_table(_by_order(table, indexed))


def _with_rows(sheet: Sheet) -> Sheet:
    if not len(sheet):
        raise sheet.source.error("the file has no rows")
    return without_total(sheet)


def _table_sites(table: Table) -> Sites:
    """The sites of a table whose columns are known by their headings or their cells."""
    source = table.source
    table.header.check_named(*source.named)
    if source.kind not in ("edges", "links") and "edges" not in table.header.kinds:
        table = with_positions(table)
    kinds = table.header.kinds
    if not kinds and source.kind is None:
        raise unknown_columns(table)
    if source.kind is None and len(kinds) > 1:
        cause = f"the columns allow for {' and for '.join(kinds)}"
        raise source.error(f"{cause}: {either_kind(*kinds)}", table.header.line)
    if (source.kind or kinds[0]) in ("edges", "links"):
        return network_sites(Network.of_table(table))
    return table_sites(table)


def _by_order(table: Table, indexed: bool) -> Table:
    """The table with its columns as source, target and perhaps weight, behind any row numbers."""
    first = int(indexed)
    roles = ("source", "target", "weight")[: 2 + (table.cells.shape[1] == first + 3)]
    given = {role: first + j for j, role in enumerate(roles)}
    return replace(table, header=replace(table.header, given=given))


def _edge_sites(table: Table) -> Sites:
    """An edge list that the user has called one, without naming its columns."""
    titles = table.header.titles
    table = _by_order(table, len(titles) > 3 and any(titles) and not titles[0])
    if "weight" not in table.header.given:
        columns = option(source="NAME", target="NAME", weight="NAME")
        raise table.source.error(
            f"each row of an edge list needs two ends and a weight: name their columns, by heading "
            f"or by number, with {columns}",
            table.lines[0],
        )
    return network_sites(Network.of_table(table))


def _guessed_edges(table: Table) -> Sites:
    """Two columns of words and one of numbers: edges, or sites with a town and a postcode."""
    header, titled = table.header, any(table.header.titles)
    linked = are_chained(table, 0, 1) or len(set(table.texts(0))) < len(table)
    weighed = 2 in header.candidates("weight")
    listed = 0 in header.having("name", "id")
    if table.source.kind is None and not (linked and (weighed or not titled)):
        if titled and linked + weighed + (not listed) < 2:
            raise unknown_columns(table)
        table.source.warn(
            f"the columns {header.listed(range(3))} are read as two ends and a weight"
        )
    return _edge_sites(table)


def _grid(table: Table, named: bool) -> Grid:
    labels = [name or f"#{v}" for v, name in enumerate(table.texts(0))] if named else []
    cells = aligned(table.cells[:, int(named) :])
    values = parse_numbers(table.source, cells, table.lines, table.separator, infinite=True)
    return Grid(table.source, values, table.lines, labels)


def _may_be_matrix(table: Table, top: list[str]) -> bool:
    """Whether a table under unknown headings has the shape of a matrix, and nothing but numbers."""
    height, width = table.cells.shape
    if abs(sum(map(bool, top)) - height) > 1 or width <= 3:
        return False
    if any(_has_words(table, j) for j in range(1, min(width, 8))):
        return False
    values = _grid(table, _has_words(table, 0)).values
    return bool(np.isnan(values).any()) or has_diagonal(values) or np.ptp(values.diagonal()) == 0


def _has_words(table: Table, column: int) -> bool:
    cells = table.cells[:SAMPLE, column : column + 1].ravel()
    words = [is_word(cell) for cell in cells if not is_blank(cell)]
    return 2 * sum(words) > len(words)


def _is_strict_triangle(grid: Grid) -> bool:
    height, width = grid.values.shape
    lower = height == width and (np.isnan(grid.values) != np.tri(width, dtype=bool)).all()
    return bool(lower and height > 1 and grid.values.diagonal().all())
