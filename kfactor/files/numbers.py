"""Numbers as people and spreadsheets write them: decimal commas, grouped digits, angles."""

import re
from collections.abc import Sequence
from unicodedata import normalize

import numpy as np

from kfactor.arrays import Floats
from kfactor.files.source import Source, option
from kfactor.instances.instance import LARGEST

Cell = str | float
"""Text, or a number that the file stores as one."""

_PATTERNS = {  # by decimal mark; thousands are set off by the other mark, a space or an apostrophe
    mark: re.compile(
        rf"[+-]?(([0-9]+|[1-9][0-9]{{0,2}}([{other} '’][0-9]{{3}})+)([{mark}][0-9]*)?"
        rf"|[{mark}][0-9]+)([eE][+-]?[0-9]+)?"
    )
    for mark, other in (".,", ",.")
}
_PLAIN = {
    mark: str.maketrans({mark: ".", other: None, " ": None, "'": None, "’": None})
    for mark, other in (".,", ",.")
}
_UNMISTAKABLE = re.compile(r"-?[0-9]+(\.([0-9]{1,2}|[0-9]{4,})([eE][+-]?[0-9]+)?)?")
_BLANKS = {"", "-", "--", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"}
_PART = r"([0-9]+(?:[.,][0-9]+)?)\s*"
_ANGLE = re.compile(
    rf"([+\-−NSEW]?)\s*{_PART}(?:[°º]\s*(?:{_PART}['′’]\s*(?:{_PART}(?:[\"″”]|'')\s*)?)?)?([NSEW]?)"
)


def is_blank(cell: Cell) -> bool:
    """Whether the cell is empty, or says that it has no value."""
    return cell.lower() in _BLANKS if isinstance(cell, str) else cell != cell


def is_number(cell: Cell) -> bool:
    """Whether the cell is a number under either decimal mark."""
    if not isinstance(cell, str):
        return cell == cell
    return bool(_UNMISTAKABLE.fullmatch(cell)) or any(_reading(cell, m) is not None for m in ".,")


def as_text(cell: Cell) -> str:
    """The cell as a name. A spreadsheet's 7.0 is ``7``."""
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


def parse_numbers(
    source: Source, rows: Sequence[Sequence[Cell]], lines: Sequence[int], separator: str = ""
) -> Floats:
    """The rows as an array, with NaN for blank and absent cells.

    One decimal mark holds for all of them, so a 2,5 anywhere settles what 1.234 means.
    """
    values = np.full((len(rows), max(map(len, rows), default=0)), np.nan)
    marks, undecided, whole = set(), [], False
    for i, row in enumerate(rows):
        texts = [cell for cell in row if isinstance(cell, str)] if source.decimal != "," else []
        if len(texts) == len(row) > 0 and all(map(_UNMISTAKABLE.fullmatch, texts)):  # the usual row
            values[i, : len(row)] = list(map(float, texts))
            if any("." in text for text in texts):
                marks.add(".")
            else:
                whole = whole or bool(values[i, : len(row)].any())
            continue
        for j, cell in enumerate(row):
            if is_blank(cell):
                continue
            if not isinstance(cell, str):
                values[i, j] = cell
                continue
            readings = {
                m: x for m in source.decimal or ".," if (x := _reading(cell, m)) is not None
            }
            if not readings:
                with_mark = f" with the decimal mark {source.decimal!r}" if source.decimal else ""
                raise source.error(f"{cell!r:.60} is not a number{with_mark}", lines[i])
            mark, values[i, j] = readings.popitem()
            if not readings:
                marks.add(mark)
            elif readings["."] != values[i, j]:
                undecided.append((i, j, cell))
            else:
                whole = whole or values[i, j] != 0
    if undecided:
        marks = marks or _customary_marks({cell for _, _, cell in undecided}, separator, whole)
        if len(marks) != 1:
            i, _, cell = undecided[0]
            raise source.error(
                f"{cell!r} can be {_reading(cell, '.'):g} or {_reading(cell, ','):g}: name the "
                f"decimal mark with --decimal . or {option('decimal', ',')}",
                lines[i],
            )
        (mark,) = marks
        for i, j, cell in undecided:
            values[i, j] = _reading(cell, mark)
    check_magnitudes(source, values, lines)
    return values


def check_magnitudes(source: Source, values: Floats, lines: Sequence[int]) -> None:
    """Refuse infinities, and numbers whose squares would overflow."""
    if (huge := np.argwhere(np.abs(values) > LARGEST)).size:
        i, j = huge[0]
        raise source.error(f"{values[i, j]:g} is too large: the limit is {LARGEST:g}", lines[i])


def as_angle(cell: Cell, hemispheres: str) -> Cell:
    """Degrees for 48,2 or 48.2° N or 48°12'30"N, with hemispheres "NS" or "EW". Else the cell."""
    if isinstance(cell, str) and _UNMISTAKABLE.fullmatch(cell):
        return float(cell)
    if not isinstance(cell, str) or not (match := _ANGLE.fullmatch(cell.upper())):
        return cell
    before, *parts, after = match.groups()
    degrees, minutes, seconds = (float((part or "0").replace(",", ".")) for part in parts)
    side = before + after
    if side not in ("", "+", "-", "−", *hemispheres) or max(minutes, seconds) >= 60:
        return cell
    angle = degrees + minutes / 60 + seconds / 3600
    return -angle if side in ("-", "−", hemispheres[1]) else angle


def _reading(text: str, mark: str) -> float | None:
    if not text.isascii():
        text = text.replace("−", "-")
        if not any(sign.isdigit() and not sign.isdecimal() for sign in text):  # 10² is not 102
            text = normalize("NFKC", text)
    return float(text.translate(_PLAIN[mark])) if _PATTERNS[mark].fullmatch(text) else None


def _customary_marks(cells: set[str], separator: str, whole: bool) -> set[str]:
    """The decimal mark that can be presumed where every marked number looks like 1.234 or 1,234."""
    marks = {mark for cell in cells for mark in ".," if mark in normalize("NFKC", cell)}
    if marks == {","}:
        return marks if separator == ";" else set()
    # Among whole numbers, in the formats of spreadsheets that have a decimal comma, 1.234 is 1234.
    return set() if whole and separator in (";", "\t") else marks
