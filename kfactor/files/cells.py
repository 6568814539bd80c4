"""The rows of cells in a delimited text or a workbook, whatever they mean."""

import csv
import io
import re
import unicodedata
import warnings
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from kfactor.files.columns import Row, Table
from kfactor.files.numbers import Cell, is_number
from kfactor.files.source import Source, listing, option

HEADER_REACH = 60  # rows in which a header is looked for
_SEPARATORS = "\t;|, "
_CELL_LIMIT = 26_000_000  # a matrix of 5,000 vertices; each cell is a Python object for a while


class Sheet(NamedTuple):
    """The rows that are not empty, and the separator if they come from text."""

    rows: list[Row]
    separator: str = ""


def clean(text: str) -> str:
    """The text without outer spaces, and with accents in their one composed form."""
    text = text.strip()
    return text if text.isascii() else unicodedata.normalize("NFC", text).strip("\u200b")


def no_sheet(source: Source) -> None:
    """An array has no cells."""


def text_sheet(source: Source) -> Sheet:
    """Split a text at the separator that it declares, or that suits it best."""
    text = re.sub(r"(?m)^```\w*$", "", source.text)
    if declared := re.match(r'(?i)"?sep=([^\n"])"?[^\w\n]*$', text.partition("\n")[0]):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda s: _suitability(source, text[:200_000], s))
    _check_size(source, text.count(separator) if separator != " " else len(text) // 4)
    return Sheet(_without_margin(list(_split(source, text, separator, strict=True))), separator)


def workbook_sheet(source: Source) -> Sheet:
    """The sheet that the user names, or else the only visible one that holds a table."""
    sheets = _sheets(source)
    if source.sheet is not None:
        if source.sheet not in sheets:
            raise source.error(f"there is no sheet {source.sheet!r}, only {listing(sheets)}")
        return Sheet(_without_margin(sheets[source.sheet][1]))
    visible = {title: rows for title, (shown, rows) in sheets.items() if shown and rows}
    tables = [title for title, rows in visible.items() if _has_numbers(rows)] or list(visible)
    if len(tables) > 1:
        raise source.error(
            f"the sheets {listing(map(repr, tables))} each hold a table: choose one, as in "
            f"{option('sheet', tables[0])}"
        )
    return Sheet(_without_margin(visible[tables[0]]) if tables else [])


def _split(source: Source, text: str, separator: str, strict: bool) -> Iterator[Row]:
    if separator == " ":
        text = re.sub(r"(?m)^[ \t]+| +$", "", text)
    else:
        text = re.sub(rf'(?m)" +(?={re.escape(separator)}|$)', '"', text)
    reader = csv.reader(
        io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict
    )
    line = 1
    try:
        for raw in reader:
            cells = [clean(cell) for cell in raw]
            if separator == " " and cells[:1] and cells[0].startswith("#"):
                cells = cells[cells[0] == "#" :]  # a comment, unless it is numpy's kind of header
                cells = cells if Table(source, Row(line, cells), []).kinds else []
            if any(cells[1:]) or (any(cells) and not cells[0].startswith("#")):
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            cause = f'a quotation mark is not closed, or not doubled ("") inside a cell: {error}'
            raise source.error(cause, line) from None


def _suitability(source: Source, text: str, separator: str) -> tuple[bool, float, int]:
    """Whether splitting here shows a header, the share of numbers, and how many rows it splits."""
    rows = list(islice(_split(source, text, separator, strict=False), HEADER_REACH))
    split = [row for row in rows if len(row.cells) > 1]
    if separator == " ":  # names have spaces, so this is the last resort
        words = ("".join(str(c) for c in row.cells if not is_number(c)) for row in rows)
        if 2 * sum(bool(re.search("[\t;|,]", word)) for word in words) > len(rows):
            return False, 0.0, -1
    headed = any(Table(source, row, []).kinds for row in split)
    numbers = sum(is_number(cell) for row in split for cell in row.cells)
    filled = sum(cell != "" for row in rows for cell in row.cells)
    return (
        headed and 2 * len(split) > len(rows) and separator != " ",
        numbers / (filled or 1),
        len(split),
    )


def _sheets(source: Source) -> dict[str, tuple[bool, list[Row]]]:
    """Whether each sheet is visible, and its rows."""
    import openpyxl

    content, sheets, count = source.content, {}, 0
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl's remarks on styles and extensions
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=computed)
                for computed in (True, False)
            )
            for sheet, typed in zip(values.worksheets, formulas.worksheets, strict=True):
                sheet.reset_dimensions()  # some programs record a wrong extent
                typed.reset_dimensions()
                rows = []
                for line, both in enumerate(zip(sheet.rows, typed.values, strict=True), 1):
                    cells = list(map(_workbook_cell, *both))
                    if any(cell != "" for cell in cells):
                        rows.append(Row(line, cells))
                        count += len(cells)
                    if count > _CELL_LIMIT:
                        break
                sheets[sheet.title] = (sheet.sheet_state == "visible", rows)
    except Exception as error:  # a damaged archive can fail in zipfile, zlib, XML or openpyxl
        raise source.error(f"not a readable .xlsx workbook ({error}): save it as one") from None
    _check_size(source, count)
    return sheets


def _workbook_cell(cell: Any, formula: object) -> Cell:
    if cell.value is None:  # a formula that was never calculated must not pass for an empty cell
        return f"{formula} (never calculated)" if formula and cell.data_type == "n" else ""
    return float(cell.value) if type(cell.value) in (int, float) else clean(str(cell.value))


def _has_numbers(rows: list[Row]) -> bool:
    return sum(len(row.cells) > 1 and any(map(is_number, row.cells)) for row in rows[:200]) > 1


def _without_margin(rows: list[Row]) -> list[Row]:
    """The rows without the empty columns to the left of a table."""
    starts = (next(j for j, cell in enumerate(row.cells) if cell != "") for row in rows)
    margin = min(starts, default=0)
    return [Row(line, cells[margin:]) for line, cells in rows] if margin else rows


def _check_size(source: Source, cells: int) -> None:
    if cells > _CELL_LIMIT:
        raise source.error(
            f"a table is limited to {_CELL_LIMIT:,} cells: give coordinates, or a matrix as .npy"
        )
