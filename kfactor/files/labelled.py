"""Matrices that carry their vertices' names along the top and down the side."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from kfactor.errors import some
from kfactor.files.grids import Grid, grid_matrix
from kfactor.files.sheet import HEADER_REACH, Sheet
from kfactor.tables.headings import DEGREE_ROLES
from kfactor.tables.names import as_integer
from kfactor.tables.numbers import Cell, Cells, as_text, is_blank, is_number, is_word, parse_numbers
from kfactor.tables.sites import Sites, read_degrees
from kfactor.tables.table import Table
from kfactor.tables.weights import check_matrix_size

_MARKS = ("x", "X", "*", "\\")  # what people put on a diagonal
_SPARE_COLUMNS = 6  # for names, degrees and the like


def labelled_matrix(sheet: Sheet) -> Sites | None:
    """The matrix, if the names in some row return in a column below it."""
    for start in range(min(len(sheet) - 1, HEADER_REACH)):
        header, body = sheet.header(start), sheet[start + 1 :]
        headed = bool(header.kinds)
        if abs(len(header.titles) - len(body)) <= _SPARE_COLUMNS:
            table = _names_first(body, list(header.titles), header.line)
            columns = _weight_columns(table)
            top, side = _one_spelling(table, columns)
            if _are_names(table, top, side) and (not headed or sorted(top) == sorted(side)):
                return _matrix(table, columns, top, side)
        if headed:
            break
    return None


def aligned(cells: Cells) -> Cells:
    """The cells, with an upper triangle moved into its place if each row starts at the left."""
    filled = cells[:, ::-1] != ""
    lengths = np.where(filled.any(axis=1), cells.shape[1] - filled.argmax(axis=1), 0)
    if lengths[-1] > 1 or (np.diff(lengths) != -1).any():
        return cells
    moved = np.full((len(cells), len(cells)), "", object)
    for u, length in enumerate(lengths):
        moved[u, len(cells) - length :] = cells[u, :length]
    return moved


def _names_first(body: Sheet, top: list[str], line: int) -> Table:
    """The table with the rows' names in its first column, under a corner of the header."""
    table = body.table(top, line)
    titles, keys = table.header.titles, list(map(_key, table.header.titles))
    for j, first in enumerate(map(as_text, table.cells[0]) if not table.header.kinds else ()):
        if j and (is_word(titles[j]) or (not titles[j] and is_word(first))) and _key(first) in keys:
            names = set(map(_key, table.texts(j)))
            if len(names) == len(body) > 1 and names <= {*keys} - {keys[j], ""}:
                order = [j, *(c for c, key in enumerate(keys) if key in names)]
                order += table.header.having(*DEGREE_ROLES)
                header = replace(table.header, titles=[titles[c] for c in order])
                return replace(table, header=header, cells=table.cells[:, order])
    longer, square = body.lengths.max() > len(top), len(top) == len(body)
    if (longer and square and (top == table.texts(0) or not all(map(is_number, top)))) or (
        top[0] in table.texts(0) and not is_number(top[0]) and (longer or square)
    ):
        return body.table(["", *top], line)  # R's write.table leaves the corner out
    return table


def _weight_columns(table: Table) -> list[int]:
    """The titled columns behind the names, but for degrees and for remarks after the matrix."""
    titles, degrees = table.header.titles, table.header.having(*DEGREE_ROLES)
    last = max(j for j, title in enumerate(titles) if title)
    while (
        last > len(table)
        and not any(map(is_number, table.cells[:, last]))
        and any(map(is_word, table.cells[:, last]))
    ):
        last -= 1
    return [j for j in range(1, last + 1) if j not in degrees]


def _one_spelling(table: Table, columns: list[int]) -> tuple[list[str], list[str]]:
    """The names along the top and down the side, without what R and pandas make of either."""
    top, side = [table.header.titles[j] for j in columns], table.texts(0)
    if len(top) != len(side) or len(top) < 2 or sorted(top) == sorted(side):
        return top, side
    rows = {_key(name): name for name in side}
    if len(rows) == len(side) and set(map(_key, top)) == set(rows):
        return [rows[_key(name)] for name in top], side
    counts = [[str(v + base) for v in range(len(top))] for base in (0, 1)]
    if not all(_is_diagonal(table.cells[v, columns[v]]) for v in (0, 1)):
        return top, side
    if [re.sub("(?i)^[VX]", "", name) for name in top] == counts[1] != top:
        return side, side
    if list(rows) in counts and not table.header.titles[0]:
        return top, top
    return top, side


def _key(name: str) -> str:
    """What survives of a name in a header: R writes St.Ives for 'St Ives', and X7 for 7."""
    return re.sub(r"\W", ".", re.sub(r"^X(?=[\d.])", "", as_integer(name))).casefold()


def _is_diagonal(cell: Cell) -> bool:
    return bool(re.fullmatch(r"(?i)[0.,-]*(e[-+]0+)?|[\d.]+e-\d+|inf|nan?", as_text(cell)))


def _are_names(table: Table, top: list[str], side: list[str]) -> bool:
    shared = (Counter(top) & Counter(side)).total()
    if is_number(table.header.titles[0]) or "" in side or 2 * shared < max(len(top), len(side)):
        return False
    if not all(map(is_number, top)):  # in an edge list, the second column has names too
        return not all(is_word(cell) and cell not in _MARKS for cell in table.cells[:, 1])
    return len(top) > 1 and sorted(top) == sorted(side) and _numbers_are_names(table, top)


def _numbers_are_names(table: Table, names: list[str]) -> bool:
    """A bare matrix with a blank corner also has its first row again as its first column."""
    first: list[Cell] = table.cells[0].tolist()
    if is_blank(first[len(names)]) or is_blank(table.cells[-1, 1]):  # a triangle within the names
        return True
    names = list(map(as_integer, names))
    counted = any(names == [str(v + base) for v in range(len(names))] for base in (0, 1))
    open_diagonal = is_blank(table.header.titles[0]) and is_blank(first[1])
    whole = all(name.isdecimal() for name in names)
    verdict = counted or (whole and not open_diagonal)
    if whole and (open_diagonal or not counted):
        meaning = "the vertices' names" if verdict else "weights"
        table.source.warn(f"the first row and column are read as {meaning}", table.header.line)
    return verdict


def _matrix(table: Table, columns: list[int], top: list[str], side: list[str]) -> Sites:
    source, header = table.source, table.header
    check_matrix_size(source, len(side))
    untitled = [j for j, title in enumerate(header.titles) if j > columns[-1] and not title]
    if (spilt := (table.cells[:, untitled] != "").any(axis=1)).any():
        cause = "this row has more cells than the matrix has names"
        raise source.error(cause, table.lines[spilt.argmax()])
    if "name" in source.named:
        source.used["name"] = header.titles[0]
    cells = table.cells[:, columns]
    cells[np.logical_or.reduce([cells == mark for mark in _MARKS])] = "-"
    cells = aligned(cells) if top == side else cells
    values = parse_numbers(source, cells, table.lines, table.separator, infinite=True)
    if top == side:
        return grid_matrix(Grid(source, values, table.lines, side)).having(
            **read_degrees(table, side)
        )

    # Rows and columns are in different orders, or a triangle omits its empty row and column.
    labels = side if set(top) <= set(side) else list(dict.fromkeys(top + side))
    stepped = top[1:] == side[:-1] or side[1:] == top[:-1]
    if len(set(top)) < len(top) or len(set(side)) < len(side):
        cause = "names repeat, so the rows must come in the order of the columns"
        raise source.error(cause, header.line)
    if len(odd := sorted(set(top) ^ set(side))) > 1 and not stepped:
        cause = f"the rows and the columns must have the same names, but differ in {some(odd)}"
        raise source.error(cause, header.line)
    position = {name: v for v, name in enumerate(labels)}
    rows = [position[name] for name in side]
    weights = np.full((len(labels), len(labels)), np.nan)
    weights[np.ix_(rows, [position[name] for name in top])] = values
    lines = np.full(len(labels), header.line)
    whole = np.full((len(labels), table.cells.shape[1]), "", object)
    lines[rows], whole[rows] = table.lines, table.cells
    degrees = read_degrees(replace(table, cells=whole, lines=lines), labels)
    return grid_matrix(Grid(source, weights, lines, labels)).having(**degrees)
