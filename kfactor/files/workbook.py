"""Excel workbooks."""

import io
import re
import shlex
import warnings
import zipfile
from collections import defaultdict
from typing import Any

from kfactor.errors import some
from kfactor.files.file import File
from kfactor.files.sheet import CELL_LIMIT, HEADER_REACH, Sheet, check_size
from kfactor.tables.headings import Header
from kfactor.tables.numbers import UNCALCULATED, Cell, as_text, clean, is_number
from kfactor.tables.source import option

Rows = list[list[Cell]]
Formulas = dict[tuple[int, int], str]  # by row and column


def sniff(file: File) -> bool:
    """Whether this is a zip archive. Other formats that come as one are tried first."""
    return file.content.startswith(b"PK\x03\x04")


def read(file: File) -> Sheet:
    """The sheet that the user names, or else the only visible one that holds a table."""
    try:
        pages, visible, formulas = _pages(file)
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
            books = [name for name in archive.namelist() if name.endswith("workbook.xml")]
            stale = any(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read(b)) for b in books)
    except Exception as error:  # a damaged archive can fail in zipfile, zlib, XML or openpyxl
        raise file.error(f"not a readable .xlsx workbook ({error}): save it as one") from None
    check_size(file, sum(len(row) for rows in pages.values() for row in rows))
    if file.sheet is not None and file.sheet not in pages:
        raise file.error(f"there is no sheet {file.sheet!r}, only {some(pages)}")
    tables = [title for title in visible if _has_numbers(pages[title])] or visible
    if file.beside:
        tables = [title for title in visible if _has_links(file, pages[title])] or tables
    title = file.sheet or next(iter(tables), "")
    if file.sheet is None and len(tables) > 1:
        example = shlex.quote(f"{file.path}:{title}") if file.beside else option(sheet=title)
        cause = f"the sheets {some(map(repr, tables))} each hold a table"
        raise file.error(f"{cause}: choose one, as in {example}")
    rows = pages.get(title, [])
    _mark_uncalculated(file, rows, formulas[title], stale)
    return Sheet.of_rows(file, rows, range(1, len(rows) + 1))


def _pages(file: File) -> tuple[dict[str, Rows], list[str], dict[str, Formulas]]:
    """Each sheet's rows, the visible sheets that have any, and each sheet's formulas."""
    import openpyxl

    pages, visible, count = dict[str, Rows](), [], 0
    formulas = defaultdict[str, Formulas](dict)
    with warnings.catch_warnings(action="ignore"):  # openpyxl's remarks on styles and extensions
        computed, typed = (
            openpyxl.load_workbook(io.BytesIO(file.content), read_only=True, data_only=only)
            for only in (True, False)
        )
        for sheet, twin in zip(computed.worksheets, typed.worksheets, strict=True):
            sheet.reset_dimensions()  # some programs record a wrong extent
            twin.reset_dimensions()
            rows = pages[sheet.title] = []
            for i, (stored, written) in enumerate(zip(sheet.rows, twin.rows, strict=True)):
                rows.append(row := list(map(_cell, stored, written)))
                while row and row[-1] == "":
                    row.pop()
                for j, cell in enumerate(written[: len(row)]):
                    if cell.data_type == "f":
                        formulas[sheet.title][i, j] = getattr(cell.value, "text", cell.value)
                if (count := count + len(row)) > CELL_LIMIT:
                    break
            visible += [sheet.title] * (sheet.sheet_state == "visible" and any(rows))
    return pages, visible, formulas


def _cell(stored: Any, written: Any) -> Cell:
    if stored.value is None:  # a formula that was never calculated must not pass for an empty cell
        return f"{written.value}{UNCALCULATED}" if written.value and stored.data_type == "n" else ""
    return float(stored.value) if type(stored.value) in (int, float) else clean(str(stored.value))


def _mark_uncalculated(file: File, rows: Rows, formulas: Formulas, stale: bool) -> None:
    """XlsxWriter stores 0 for each formula, and asks whoever opens the workbook to calculate it."""
    zeros = [(i, j) for i, j in formulas if rows[i][j] == 0]
    if stale and len(zeros) == len(formulas):
        for i, j in zeros:
            rows[i][j] = f"{formulas[i, j]}{UNCALCULATED}"
    elif zeros and (stale or len(zeros) == len(formulas) > 1):
        file.warn(
            f"the formula {formulas[zeros[0]]} has the stored value 0, and may never have been "
            "calculated: if so, open the workbook, recalculate it and save it",
            zeros[0][0] + 1,
        )


def _has_links(file: File, rows: Rows) -> bool:
    return any("edges" in Header(file, [*map(as_text, row)]).kinds for row in rows[:HEADER_REACH])


def _has_numbers(rows: Rows) -> bool:
    filled = [row for row in rows if row][:200]
    return sum(len(row) > 1 and any(map(is_number, row)) for row in filled) > 1
