"""CSV and other delimited text."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from kfactor.files.design import Design
from kfactor.files.escaping import csv_text
from kfactor.files.file import File
from kfactor.files.sheet import HEADER_REACH, Sheet, check_size
from kfactor.tables.headings import Header
from kfactor.tables.numbers import clean, is_number, is_word
from kfactor.tables.positions import is_position
from kfactor.tables.source import Source

_SEPARATORS = "\t;|, "
_NOT_SPACED = re.compile(r"[\t;|,]|^(MULTI)?(POINT|LINESTRING)Z?\(")
_SAMPLE = 200_000  # characters by which the separator is chosen


def read(file: File) -> Sheet:
    """Split the text at the separator that it declares, or that suits it best."""
    text = re.sub(r"(?m)^```\w*$", "", file.text) if "```" in file.text else file.text
    if declared := re.match(r'(?i)"?sep=([^\n"])"?[^\w\n]*(?=\n|$)', text):
        separator, text = declared[1], text[declared.end() :]
    else:
        sample = re.sub(r"(?i)SRID=\d+;", "", text[:_SAMPLE])  # WKT's own semicolon
        separator = max(_SEPARATORS, key=lambda s: _suitability(file, sample, s))
    check_size(file, text.count(separator) if separator != " " else len(text) // 4)
    cells: list[str] = []
    widths, lines = [], []
    for line, row in _split(file, text, separator, strict=True):
        cells += row
        widths.append(len(row))
        lines.append(line)
    cells = list(map(str.strip if text.isascii() else clean, cells))
    return Sheet.of(file, cells, widths, lines, separator)


def write(design: Design) -> bytes:
    """A row for each edge."""
    records, text = design.records(), io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(records[0] if records else ("source", "target", "weight"))
    writer.writerows(map(csv_text, record.values()) for record in records)
    # Without a byte-order mark, Excel takes UTF-8 for a code page.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _split(
    source: Source, text: str, separator: str, strict: bool
) -> Iterator[tuple[int, list[str]]]:
    """The line and the cells of each row that is no comment."""
    if separator == " ":
        text = re.sub(r"(?m)^[ \t]+| +$", "", text)
    else:
        if "c(" in text:  # R's write.csv leaves the points of an sf table without quotation marks
            text = re.sub(r'(?<!")\bc\([-\d.e]+, [-\d.e]+\)', r'"\g<0>"', text)
        text = re.sub(rf'(?m)" +(?={re.escape(separator)}|$)', '"', text)
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))  # a line in WKT can be long
    reader = csv.reader(
        io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict
    )
    line, commented = 1, "#" in text
    try:
        for cells in reader:
            if commented and cells and cells[0].lstrip().startswith("#"):
                if separator == " ":  # a comment, unless it is numpy's kind of header
                    cells = cells[cells[0] == "#" :]
                    cells = cells if _is_header(source, cells) else []
                elif not "".join(cells[1:]).strip():
                    cells = []
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            cause = f'a quotation mark is not closed, or not doubled ("") inside a cell: {error}'
            raise source.error(cause, line) from None


def _is_header(source: Source, cells: list[str]) -> bool:
    return bool(Header(source.by_titles, cells).kinds)


def _suitability(source: Source, text: str, separator: str) -> tuple[bool, float, int]:
    """Whether splitting here shows a header, the share of numbers, and how many rows it splits."""
    cleaned = ([*map(clean, cells)] for _, cells in _split(source, text, separator, strict=False))
    rows = list(islice(filter(any, cleaned), HEADER_REACH))
    split = [row for row in rows if len(row) > 1]
    if separator == " ":  # names have spaces, so this is the last resort
        words = ("".join(cell for cell in row if not is_number(cell)) for row in rows)
        if 2 * sum(bool(_NOT_SPACED.search(word)) for word in words) > len(rows):
            return False, 0.0, -1
    headed = separator != " " and any(_is_header(source, row) for row in split)
    numbers = sum(_count_numbers(cell, row) for row in rows for cell in row)
    filled = sum(cell != "" for row in rows for cell in row)
    return headed and 2 * len(split) > len(rows), numbers / (filled or 1), len(split)


def _count_numbers(cell: str, row: list[str]) -> int:
    """A position counts as two, if it is not just two cells under another separator."""
    if not is_position(cell):
        return len(row) > 1 and is_number(cell)
    beside_a_name = any(map(is_word, set(row) - {cell})) and cell.count(".") == 2
    return 2 * (cell.endswith((")", "]")) or (beside_a_name and ";" not in cell))
