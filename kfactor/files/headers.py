"""Where a sheet's table begins and ends: titles, the header, units, counts and totals."""

import math
import re
from dataclasses import replace

import numpy as np

from kfactor.errors import InputError
from kfactor.files.sheet import HEADER_REACH, Sheet
from kfactor.tables.headings import AXES, Header, plain
from kfactor.tables.numbers import Cell, as_text, is_number, is_word
from kfactor.tables.positions import is_geometry
from kfactor.tables.source import option
from kfactor.tables.table import SAMPLE, Table

_UNIT = re.compile(r"|-|[(\[].*[)\]]|k?m|mi|ft|deg(rees)?(_(north|east))?|°[NESW]?|min|sec|['′″]")
_TOTAL = re.compile(r"(grand |sub)?(totals?|sum|summe|gesamt|totale|totaal)")


def headed_table(sheet: Sheet, *, may_be_empty: bool = False) -> Table | None:
    """The table under the first row of known headings, or of those that the user names."""
    probe = replace(sheet[: HEADER_REACH + 6], source=sheet.source.by_titles)
    for start in range(min(len(sheet), HEADER_REACH)):
        if probe.header(start).kinds and _is_header(probe, start):
            if may_be_empty and start == len(sheet) - 1:
                return sheet[:0].table(probe.header(start).titles, sheet.lines[start])
            return table_under(sheet, start)
    return None


def table_under(sheet: Sheet, start: int) -> Table:
    """The table under this row, once it is clear that no cell has slipped into another column."""
    source, body, line = sheet.source, sheet[start + 1 :], int(sheet.lines[start])
    titles, room = list(map(as_text, sheet.row(start))), sheet.widths[start]
    for i in range(start):
        if sum(map(is_number, sheet.row(i))) > 1 and sheet.lengths[i] == len(titles):
            source.warn("this row stands above the header, and is not read", sheet.lines[i])
    if len(body) and all(_UNIT.fullmatch(unit) for unit in body.header(0).titles):
        source.warn("this row is taken for units, and is not read", body.lines[0])
        for j, unit in enumerate(body.header(0).titles[: len(titles)]):
            titles[j] += f" ({unit.strip('()[]')})" * (unit not in ("", "-"))
        body = body[1:]
    if not len(body):
        raise source.error("there are no rows under the header", line)
    if _has_row_names(sheet.header(start), body) and room == len(titles):
        titles, room = ["", *titles], room + 1
    if sheet.separator:
        wrong = (body.lengths > room) | ((body.lengths < len(titles)) & (sheet.separator == " "))
        for i in np.flatnonzero((body.lengths > len(titles)) & (sheet.separator == ",")).tolist():
            wrong[i] |= any(map(is_number, body.row(i)[len(titles) :]))
        if wrong.any():
            i = int(wrong.argmax())
            raise source.error(
                f"this row has {body.lengths[i]} cells, but the header on line {line} has "
                f"{len(titles)}. A name or number that contains {sheet.separator!r} needs "
                "quotation marks",
                body.lines[i],
            )
    return body.table(titles, line)


def first_data_row(sheet: Sheet) -> int | None:
    """The first row with numbers, other than a title that has one or a header that counts."""
    for start in range(len(sheet)):
        row, following = sheet.row(start), sheet[start + 1 : start + 3]
        if any(map(is_geometry, row[:SAMPLE])):
            return start
        count, words = sum(map(is_number, row)), sum(map(is_word, row))
        named = all(map(is_word, following.cells[:, 0]))
        alike = _pattern(row) == _pattern(following.row(0)) == _pattern(sheet.row(len(sheet) - 1))
        if not count or ((words > 2 or (words and count == 1 and not named)) and not alike):
            continue
        counting = list(map(as_text, row))
        if len(following) and counting in (["", *map(str, range(count))], ["", "", "0"]):
            continue  # as pandas heads a frame, or a stacked one
        counts = any(counting == [str(v + base) for v in range(count)] for base in (0, 1))
        if counts and 3 < count == len(sheet) - start - 1:
            continue
        return start - (sheet.row(start - 1)[-1:] == ["-"])  # a lower triangle's lone diagonal
    return None


def without_counts(sheet: Sheet) -> Sheet:
    """The rows without the counts above them, such as '4 5' for 4 vertices and 5 edges."""
    source, line = sheet.source, sheet.lines[0]
    skipped = 2 if sheet.lengths[:2].tolist() == [1, 1] else 1
    counts, rest = [as_text(cell) for i in range(skipped) for cell in sheet.row(i)], sheet[skipped:]
    if len(counts) > 2 or len(rest) < 2 or not all(text.isdecimal() for text in counts):
        return sheet
    if str(len(rest)) not in counts or np.ptp(rest.lengths) or rest.lengths[0] < 2:
        return sheet
    n, ends = int(counts[0]), set(map(as_text, rest.cells[:, :2].ravel()))
    edges = counts[1:] == [str(len(rest))] and len(ends) <= n
    if rest.lengths[0] == sheet.lengths[0]:  # the counts look like any other row
        if edges and len(ends) == n:
            source.warn("this row is read as data: delete it if it is a line of counts", line)
        return sheet
    if edges and source.kind is None and not source.named:
        raise source.error(
            f"this line of counts announces {n} vertices and {len(rest)} edges. To read the rows "
            f"under it as an edge list, give {option(kind='edges')}",
            line,
        )
    lacking = f", but the edges touch only {len(ends)} vertices" * (edges and len(ends) < n)
    source.warn(f"this line of counts is not read{lacking}", line)
    return rest


def without_total(sheet: Sheet) -> Sheet:
    """A spreadsheet's row of sums is no vertex."""
    source, last, line = sheet.source, sheet.row(len(sheet) - 1), sheet.lines[-1]
    if len(sheet) < 3 or not any(_TOTAL.fullmatch(plain(as_text(cell))) for cell in last):
        return sheet
    table = sheet.table()
    for j in (j for j, cell in enumerate(last) if is_number(cell)):
        try:
            rows = np.flatnonzero(list(map(is_number, table.cells[:, j])))
            *parts, total = table.take(rows).numbers([j])[:, 0]
        except InputError:  # if the column is used, reading it says so with the line
            continue
        if len(parts) > 1 and math.isclose(sum(parts), total, rel_tol=1e-4):
            source.warn("this row holds the totals, and is left out", line)
            return sheet[:-1]
    source.warn("this row is read as data: delete it if it holds totals", line)
    return sheet


def _is_header(sheet: Sheet, start: int) -> bool:
    """Tell a header from a title in the same words, and from an edge between 'x' and 'y'."""
    cells, below = sheet.row(start), range(start + 1, min(len(sheet), start + 6))
    if any(
        sheet.lengths[i] > len(cells)
        and sheet.header(i).kinds
        and not any(map(is_number, sheet.row(i)))
        for i in below
    ):
        return False
    misfits = [abs(sheet.lengths[i] - len(cells)) > 1 for i in below]
    if sheet.separator == " " and misfits and all(misfits):
        return False
    return not (len(cells) == 3 and is_number(cells[2]) and "level_0" not in cells)


def _has_row_names(header: Header, body: Sheet) -> bool:
    """Whether each row begins with its number or name under no title, as R's write.table has it."""
    if (body.lengths != len(header.titles) + 1).any() or len(body) < 2:
        return False
    first = list(map(as_text, body.cells[:, 0]))
    if first == list(map(str, range(1, len(body) + 1))):
        return True
    on_axis = 0 in header.having(*AXES)
    return on_axis and not any(re.match(r"(?i)[nsew]?\W*\d|$", name) for name in first)


def _pattern(row: list[Cell]) -> list[bool]:
    return list(map(is_number, row))
