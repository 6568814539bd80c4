"""Tables: find the header, and decide between points, places, a matrix and an edge list."""

import io
import math
import re
from dataclasses import replace

import numpy as np

from kfactor.errors import InputError
from kfactor.files.cells import HEADER_REACH, Sheet
from kfactor.files.columns import Row, Table, plain
from kfactor.files.grids import Grid, grid_instance, matrix_instance
from kfactor.files.labelled import aligned, labelled_matrix, trimmed
from kfactor.files.matrices import check_matrix_size
from kfactor.files.network import Network, Node, network_instance
from kfactor.files.numbers import (
    as_text,
    check_magnitudes,
    is_blank,
    is_number,
    parse_numbers,
)
from kfactor.files.sites import read_sites
from kfactor.files.source import Source, either_kind
from kfactor.instances.instance import Instance

_NO_FORMULA = re.compile(r"^'(?='*\s*[=+\-@])")  # the apostrophe that keeps =name from being run
_UNIT = re.compile(r"|-|[(\[].*[)\]]|k?m|mi|ft|deg(rees)?|°[NE]?")
_TOTAL = re.compile(r"(grand |sub)?(totals?|sum|summe|gesamt|totale|totaal)")


def table_instance(source: Source, sheet: Sheet) -> Instance:
    """The instance in the rows of a text file or a workbook."""
    if not sheet.rows:
        raise source.error("the file has no rows")
    sheet = _without_total(source, sheet)
    if source.kind in (None, "matrix") and (instance := labelled_matrix(source, sheet)):
        return instance
    table = None if source.kind == "matrix" else _headed_table(source, sheet)
    if table is None:
        return _unheaded_instance(source, sheet)
    if source.kind is None and len(table.kinds) > 1:
        cause = f"the columns allow for {' and for '.join(table.kinds)}"
        raise source.error(f"{cause}: {either_kind(*table.kinds)}", table.header.line)
    kind = source.kind or table.kinds[0]
    if kind == "edges":
        return network_instance(source, _edge_network(table))
    return read_sites(table, geographic=kind == "places")


def table_network(source: Source, sheet: Sheet) -> Network:
    """The edges in a table: its columns source and target, or else its first two."""
    if not sheet.rows:
        raise source.error("the file has no rows")
    sheet = _without_total(source, sheet)
    table = _headed_table(source, sheet)
    if table and "edges" not in table.kinds:
        raise source.error(f"expected edges, but these are {table.kinds[0]}", table.header.line)
    return _edge_network(table or Table(source, Row(0, ()), sheet.rows, sheet.separator))


def array_instance(source: Source) -> Instance:
    """The instance in a .npy file: a 2-D array of numbers, or records with named fields."""
    try:
        array = np.load(io.BytesIO(source.content), allow_pickle=False)
    except (ValueError, EOFError, SyntaxError) as error:
        raise source.error(f"not a .npy array of numbers: {error}") from None
    if array.dtype.names and array.ndim == 1:
        records = [array.dtype.names, *array.tolist()]
        cells = ([float(x) if isinstance(x, int | float) else str(x) for x in r] for r in records)
        return table_instance(source, Sheet([Row(*row) for row in enumerate(cells)]))
    if array.ndim != 2 or array.dtype.kind not in "iuf" or not array.size:
        raise source.error(
            f"expected a 2-D array of real numbers, not {array.dtype} of shape {array.shape}"
        )
    check_matrix_size(source, min(array.shape))
    values, lines = np.array(array, dtype=np.float64), range(1, len(array) + 1)
    check_magnitudes(source, values, lines)
    return grid_instance(Grid(source, values, lines))


def _headed_table(source: Source, sheet: Sheet) -> Table | None:
    """The table under the first row of known headings."""
    for start, row in enumerate(sheet.rows[:HEADER_REACH]):
        if Table(source, row, []).kinds and _is_header(source, sheet, start):
            return _table_from(source, sheet, start)
    return None


def _is_header(source: Source, sheet: Sheet, start: int) -> bool:
    """Tell a header from a title in the same words, and from an edge between 'x' and 'y'."""
    cells = trimmed(sheet.rows[start].cells)
    below = [trimmed(row.cells) for row in sheet.rows[start + 1 : start + 6]]
    if any(len(row) > len(cells) and Table(source, Row(0, row), []).kinds for row in below):
        return False
    if sheet.separator == " " and below and all(abs(len(c) - len(cells)) > 1 for c in below):
        return False
    return not (len(cells) == 3 and is_number(cells[2]))


def _table_from(source: Source, sheet: Sheet, start: int) -> Table:
    """The table under this row, once it is clear that no cell has slipped into another column."""
    header, rows = sheet.rows[start], sheet.rows[start + 1 :]
    width = len(trimmed(header.cells))
    for row in sheet.rows[:start]:
        if sum(map(is_number, row.cells)) > 1 and len(trimmed(row.cells)) == width:
            source.warn("this row stands above the header, and is not read", row.line)
    if rows and all(_UNIT.fullmatch(as_text(cell)) for cell in rows[0].cells):
        source.warn("this row is taken for units, and is not read", rows.pop(0).line)
    if not rows:
        raise source.error("there are no rows under the header", header.line)
    for row in rows if sheet.separator else ():
        length = len(trimmed(row.cells))
        spilt = sheet.separator == "," and any(map(is_number, row.cells[width:]))
        if length > len(header.cells) or spilt or (sheet.separator == " " and length < width):
            raise source.error(
                f"this row has {length} cells, but the header on line {header.line} has {width}. "
                f"A name or number that contains {sheet.separator!r} needs quotation marks",
                row.line,
            )
    return Table(source, header, rows, sheet.separator)


def _without_total(source: Source, sheet: Sheet) -> Sheet:
    """A spreadsheet's row of sums is no vertex."""
    *rows, last = sheet.rows
    if len(rows) < 2 or not any(_TOTAL.fullmatch(plain(cell)) for cell in last.cells):
        return sheet
    for j in (j for j, cell in enumerate(last.cells) if is_number(cell)):
        cells = [[row.cell(j)] for row in sheet.rows if is_number(row.cell(j))]
        try:
            *parts, total = parse_numbers(source, cells, [0] * len(cells), sheet.separator)[:, 0]
        except InputError:  # if the column is used, reading it says so with the line
            continue
        if len(parts) > 1 and math.isclose(sum(parts), total, rel_tol=1e-4):
            source.warn("this row holds the totals, and is left out", last.line)
            return sheet._replace(rows=rows)
    source.warn("this row is read as data: delete it if it holds totals", last.line)
    return sheet


def _edge_network(table: Table) -> Network:
    """Where names repeat, the columns source_index and target_index tell their bearers apart."""
    ends = [j for j in map(table.column, ("source", "target")) if j is not None]
    ends = ends if len(ends) == 2 else [0, 1]
    indices = [
        table.headings.index(heading) if heading in table.headings else None
        for heading in ("source index", "target index")
    ]
    titles = [as_text(cell) for cell in table.header.cells] or ["", "", "weight"]
    others = [j for j, title in enumerate(titles) if title and j not in ends + indices]
    for j in others:
        if titles.count(titles[j]) > 1:
            raise table.source.error(f"two columns are headed {titles[j]!r}", table.header.line)

    def end(row: Row, side: int) -> Node:
        name, column = as_text(row.cell(ends[side])), indices[side]
        if not name:
            raise table.source.error("an edge needs two ends, and this row lacks one", row.line)
        name = _NO_FORMULA.sub("", name)
        index = "" if column is None else as_text(row.cell(column))
        return Node((name, index), {"label": name, "index": index}, row.line)

    network = Network.of_ends(
        (end(row, 0), end(row, 1), {titles[j]: row.cell(j) for j in others}) for row in table.rows
    )
    return replace(network, directed=True, separator=table.separator)


def _unheaded_instance(source: Source, sheet: Sheet) -> Instance:
    """A table without known headings: titles, perhaps a row of names, and then the numbers."""
    start = _first_data_row(source, sheet)
    rows = [Row(line, trimmed(cells)) for line, cells in sheet.rows[start:]]
    above = trimmed(sheet.rows[start - 1].cells) if start else []
    named = [_is_text_column(rows, j) for j in (0, 1)]
    width = max(len(row.cells) for row in rows)
    if source.kind == "edges" or (source.kind is None and all(named) and width == 3):
        header = Row(0, ("", "", above[2] if len(above) == 3 else "weight"))
        source = replace(source, weight=source.weight or as_text(header.cells[2]))
        if width != 3:
            raise source.error("head the edges' columns source, target and weight", rows[0].line)
        return network_instance(source, _edge_network(Table(source, header, rows, sheet.separator)))

    top = [as_text(cell) for cell in above if cell != ""]
    headed = len(top) > 1 and len(above) >= width - named[0]
    if headed and source.kind in ("points", "places"):
        return read_sites(_table_from(source, sheet, start - 1), source.kind == "places")
    if headed and source.kind is None and (abs(len(top) - len(rows)) > 1 or width <= 3):
        raise source.error(
            f"cannot tell what the columns {', '.join(top[:12])} hold: head them x and y, lat and "
            f"lon, or source, target and weight; or {either_kind('points', 'matrix', 'edges')}",
            sheet.rows[start - 1].line,
        )
    labels = [as_text(row.cells[0]) or f"#{v}" for v, row in enumerate(rows)] if named[0] else []
    lines = [row.line for row in rows]
    values = parse_numbers(
        source, aligned([r.cells[named[0] :] for r in rows]), lines, sheet.separator
    )
    grid = Grid(source, values, lines, labels)
    if headed:
        if labels and top[-len(labels) :] != labels:
            source.warn("the columns' names differ from the rows', whose names and order are used")
        return matrix_instance(replace(grid, labels=labels or top))
    if labels and len(above) == 1 and _is_strict_triangle(grid):  # the first name has no numbers
        return matrix_instance(replace(grid, labels=[*top, *labels]))
    if labels and len(above) == 1 and sheet.rows[start - 1].line == lines[0] - 1:
        source.warn(f"{top[0]!r} has no numbers, and is taken for a title", lines[0] - 1)
    return grid_instance(grid)


def _first_data_row(source: Source, sheet: Sheet) -> int:
    """The first row with numbers, other than a title that has one or a header that counts."""
    for start, row in enumerate(sheet.rows):
        count = sum(map(is_number, row.cells))
        words = sum(not is_number(cell) and not is_blank(cell) for cell in row.cells)
        following = sheet.rows[start + 1 : start + 3]
        named = all(_is_text_column([later], 0) for later in following)
        if not count or words > 2 or (words and count == 1 and not named):
            continue
        counting = [as_text(cell) for cell in trimmed(row.cells)]
        if counting == ["", *map(str, range(count))] and following:  # as pandas writes a header
            continue
        counts = any(counting == [str(v + base) for v in range(count)] for base in (0, 1))
        if counts and 3 < count == len(sheet.rows) - start - 1:
            continue
        above = trimmed(sheet.rows[start - 1].cells) if start else []
        return start - (above[-1:] == ["-"])  # a lower triangle's first row has only its diagonal
    raise source.error("found no numbers to read as coordinates or weights", sheet.rows[0].line)


def _is_text_column(rows: list[Row], column: int) -> bool:
    texts = [not is_number(cell) for row in rows if not is_blank(cell := row.cell(column))]
    return 2 * sum(texts) > len(texts)


def _is_strict_triangle(grid: Grid) -> bool:
    height, width = grid.values.shape
    lower = height == width and (np.isnan(grid.values) != np.tri(width, dtype=bool)).all()
    return bool(lower and height > 1 and grid.values.diagonal().all())
