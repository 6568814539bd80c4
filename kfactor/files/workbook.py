"""Excel workbooks."""

import io
import re
import shlex
import warnings
import zipfile
from typing import Any, NamedTuple

from kfactor.errors import some
from kfactor.files.file import File
from kfactor.files.sheet import CELL_LIMIT, HEADER_REACH, Sheet, check_size
from kfactor.tables.headings import Header
from kfactor.tables.numbers import UNCALCULATED, Cell, as_text, clean, is_number
from kfactor.tables.source import option


class _Page(NamedTuple):
    """A sheet's rows, and the row, the column and the text of each formula."""

    visible: bool
    rows: list[list[Cell]]
    formulas: list[tuple[int, int, str]]


def sniff(file: File) -> bool:
    """Whether this is a zip archive. Other formats that come as one are tried first."""
    return file.content.startswith(b"PK\x03\x04")


def read(file: File) -> Sheet:
    """The sheet that the user names, or else the only visible one that holds a table."""
    try:
        pages = _pages(file)
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
            books = [name for name in archive.namelist() if name.endswith("workbook.xml")]
            stale = any(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read(b)) for b in books)
    except Exception as error:  # a damaged archive can fail in zipfile, zlib, XML or openpyxl
        raise file.error(f"not a readable .xlsx workbook ({error}): save it as one") from None
    check_size(file, sum(len(row) for page in pages.values() for row in page.rows))
    if file.sheet is not None and file.sheet not in pages:
        raise file.error(f"there is no sheet {file.sheet!r}, only {some(pages)}")
    visible = [title for title, page in pages.items() if page.visible and any(page.rows)]
    tables = [title for title in visible if _has_numbers(pages[title].rows)] or visible
    if file.beside:
        tables = [title for title in visible if _has_links(file, pages[title].rows)] or tables
    if file.sheet is None and len(tables) > 1:
        example = (
            shlex.quote(f"{file.path}:{tables[0]}") if file.beside else option(sheet=tables[0])
        )
        raise file.error(
            f"the sheets {some(map(repr, tables))} each hold a table: choose one, as in {example}"
        )
    page = pages[file.sheet or tables[0]] if file.sheet or tables else _Page(True, [], [])
    _mark_uncalculated(file, page, stale)
    return Sheet.of_rows(file, page.rows, range(1, len(page.rows) + 1))


def _pages(file: File) -> dict[str, _Page]:
    import openpyxl

    pages, count = {}, 0
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # openpyxl's remarks on styles and extensions
        values, formulas = (
            openpyxl.load_workbook(io.BytesIO(file.content), read_only=True, data_only=computed)
            for computed in (True, False)
        )
        for sheet, typed in zip(values.worksheets, formulas.worksheets, strict=True):
            sheet.reset_dimensions()  # some programs record a wrong extent
            typed.reset_dimensions()
            page = pages[sheet.title] = _Page(sheet.sheet_state == "visible", [], [])
            for i, (stored, written) in enumerate(zip(sheet.rows, typed.rows, strict=True)):
                row = list(map(_cell, stored, written))
                while row and row[-1] == "":
                    row.pop()
                page.rows.append(row)
                texts = (
                    (j, cell.value)
                    for j, cell in enumerate(written[: len(row)])
                    if cell.data_type == "f"
                )
                page.formulas.extend((i, j, getattr(text, "text", text)) for j, text in texts)
                if (count := count + len(row)) > CELL_LIMIT:
                    break
    return pages


def _cell(stored: Any, written: Any) -> Cell:
    if stored.value is None:  # a formula that was never calculated must not pass for an empty cell
        return f"{written.value}{UNCALCULATED}" if written.value and stored.data_type == "n" else ""
    return float(stored.value) if type(stored.value) in (int, float) else clean(str(stored.value))


def _mark_uncalculated(file: File, page: _Page, stale: bool) -> None:
    """XlsxWriter stores 0 for each formula, and asks whoever opens the workbook to calculate it."""
    zeros = [(i, j, text) for i, j, text in page.formulas if page.rows[i][j] == 0]
    everywhere = len(zeros) == len(page.formulas)
    if stale and everywhere:
        for i, j, text in zeros:
            page.rows[i][j] = f"{text}{UNCALCULATED}"
    elif zeros and (stale or (everywhere and len(zeros) > 1)):
        file.warn(
            f"the formula {zeros[0][2]} has the stored value 0, and may never have been "
            "calculated: "
            "if so, open the workbook, recalculate it and save it",
            zeros[0][0] + 1,
        )


def _has_links(file: File, rows: list[list[Cell]]) -> bool:
    return any(
        "edges" in Header(file, list(map(as_text, row))).kinds for row in rows[:HEADER_REACH]
    )


def _has_numbers(rows: list[list[Cell]]) -> bool:
    filled = [row for row in rows if row][:200]
    return sum(len(row) > 1 and any(map(is_number, row)) for row in filled) > 1
