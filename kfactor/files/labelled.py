"""Matrices that carry their vertices' names along the top and down the side."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from kfactor.files.cells import HEADER_REACH, Sheet
from kfactor.files.columns import Row, Table
from kfactor.files.grids import Grid, matrix_instance
from kfactor.files.matrices import check_matrix_size
from kfactor.files.numbers import Cell, as_text, is_blank, is_number, parse_numbers
from kfactor.files.sites import read_degrees
from kfactor.files.source import Source, listing
from kfactor.instances.instance import Instance

_MARKS = ("x", "X", "*", "\\")  # what people put on a diagonal


def labelled_matrix(source: Source, sheet: Sheet) -> Instance | None:
    """The instance, if the names in some row return in the first column below it."""
    for start, header in enumerate(sheet.rows[:HEADER_REACH]):
        rows, top = sheet.rows[start + 1 :], trimmed(header.cells)
        headed = bool(Table(source, header, []).kinds)
        if rows and abs(len(top) - len(rows)) <= 3:
            side = [as_text(row.cells[0]) for row in rows]
            if as_text(top[0]) in side and not is_number(top[0]) and _lacks_corner(top, rows):
                top = ["", *top]
            table = Table(source, Row(header.line, top), rows, sheet.separator)
            columns = sorted({*range(1, len(top))} - {*table.candidates("degree")})
            names = [as_text(top[j]) for j in columns]
            if _are_names(table, names, side) and (not headed or sorted(names) == sorted(side)):
                return _instance(table, columns, names, side)
        if headed:
            break
    return None


def trimmed(cells: Sequence[Cell]) -> list[Cell]:
    """The cells up to the last that is not empty."""
    kept = list(cells)
    while kept and kept[-1] == "":
        kept.pop()
    return kept


def aligned(rows: Sequence[Sequence[Cell]]) -> Sequence[Sequence[Cell]]:
    """The rows, with an upper triangle moved into its place if each of them starts at the left."""
    lengths = [len(trimmed(cells)) for cells in rows]
    if lengths[-1] > 1 or lengths != list(range(lengths[0], lengths[-1] - 1, -1)):
        return rows
    return [[*[""] * (len(rows) - n), *cells[:n]] for cells, n in zip(rows, lengths, strict=True)]


def _lacks_corner(top: list[Cell], rows: list[Row]) -> bool:
    return max(len(trimmed(row.cells)) for row in rows) > len(top) or len(top) == len(rows)


def _are_names(table: Table, top: list[str], side: list[str]) -> bool:
    shared = (Counter(top) & Counter(side)).total()
    if is_number(table.header.cell(0)) or "" in side or 2 * shared < max(len(top), len(side)):
        return False
    if not all(map(is_number, top)):  # in an edge list, the second column has names too
        return not all(_is_word(row.cell(1)) for row in table.rows)
    return len(top) > 1 and sorted(top) == sorted(side) and _numbers_are_names(table, top)


def _is_word(cell: Cell) -> bool:
    return not (is_number(cell) or is_blank(cell) or cell in _MARKS)


def _numbers_are_names(table: Table, names: list[str]) -> bool:
    """A bare matrix with a blank corner also has its first row again as its first column."""
    first, last = table.rows[0], table.rows[-1]
    if is_blank(first.cell(len(names))) or is_blank(last.cell(1)):  # a triangle within the names
        return True
    counted = any(names == [str(v + base) for v in range(len(names))] for base in (0, 1))
    open_diagonal = is_blank(table.header.cell(0)) and is_blank(first.cell(1))
    whole = all(name.isdecimal() for name in names)
    verdict = counted or (whole and not open_diagonal)
    if whole and (open_diagonal or not counted):
        meaning = "the vertices' names" if verdict else "weights"
        table.source.warn(f"the first row and column are read as {meaning}", table.header.line)
    return verdict


def _instance(table: Table, columns: list[int], top: list[str], side: list[str]) -> Instance:
    source, lines = table.source, [row.line for row in table.rows]
    check_matrix_size(source, len(side))
    for row in table.rows:
        if len(trimmed(row.cells)) > len(table.header.cells):
            raise source.error("this row has more cells than the matrix has names", row.line)
    cells = [["-" if row.cell(j) in _MARKS else row.cell(j) for j in columns] for row in table.rows]
    values = parse_numbers(source, aligned(cells) if top == side else cells, lines, table.separator)
    if top == side:
        instance = matrix_instance(Grid(source, values, lines, side))
        return replace(instance, degrees=read_degrees(table, side))

    # Rows and columns are in different orders, or a triangle omits its empty row and column.
    labels = side if set(top) <= set(side) else list(dict.fromkeys(top + side))
    stepped = top[1:] == side[:-1] or side[1:] == top[:-1]
    if len(set(top)) < len(top) or len(set(side)) < len(side):
        cause = "names repeat, so the rows must come in the order of the columns"
        raise source.error(cause, table.header.line)
    if len(odd := sorted(set(top) ^ set(side))) > 1 and not stepped:
        cause = f"the rows and the columns must have the same names, but differ in {listing(odd)}"
        raise source.error(cause, table.header.line)
    position = {name: v for v, name in enumerate(labels)}
    weights = np.full((len(labels), len(labels)), np.nan)
    weights[np.ix_([position[name] for name in side], [position[name] for name in top])] = values
    row_of = dict(zip(side, table.rows, strict=True))
    rows = [row_of.get(name, Row(table.header.line, ())) for name in labels]
    instance = matrix_instance(Grid(source, weights, [row.line for row in rows], labels))
    return replace(instance, degrees=read_degrees(replace(table, rows=rows), labels))
