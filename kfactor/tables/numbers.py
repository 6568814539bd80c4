"""Numbers as people and spreadsheets write them: decimal commas, grouped digits, blanks."""

import re
from collections.abc import Sequence
from contextlib import suppress
from numbers import Integral, Real
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from kfactor.arrays import Floats, Ints
from kfactor.tables.source import Source, option

Cell = str | float
"""Text, or a number that the file stores as one. An empty cell is empty text."""
Cells = NDArray[np.object_]

LARGEST = 1e150  # squares and sums of larger numbers overflow
UNCALCULATED = " (never calculated)"
"""What follows the text of a formula whose value a workbook does not store."""

_OTHER = {".": ",", ",": "."}
_PATTERNS = {  # by decimal mark; thousands are set off by the other mark, a space or an apostrophe
    mark: re.compile(
        rf"[+-]?(([0-9]+|[1-9][0-9]{{0,2}}([{other} '’][0-9]{{3}})+)([{mark}][0-9]*)?"
        rf"|[{mark}][0-9]+)([eE][+-]?[0-9]+)?"
    )
    for mark, other in _OTHER.items()
}
_PLAIN = {
    mark: str.maketrans({mark: ".", other: None, " ": None, "'": None, "’": None})
    for mark, other in _OTHER.items()
}
_BLANKS = {"", "-", "--", "–", "—", "na", "n/a", "#n/a", "<na>", "nan", "null", "none"}
_INFINITIES = {"inf", "+inf", "infinity", "+infinity", "∞"}
_COMMA_SEPARATORS = (";", "\t")  # those of spreadsheets that have a decimal comma


def is_blank(cell: Cell) -> bool:
    """Whether the cell is empty, or says that it has no value."""
    return cell.lower() in _BLANKS if isinstance(cell, str) else cell != cell


def is_number(cell: Cell) -> bool:
    """Whether the cell is infinity, or a number under either decimal mark."""
    if not isinstance(cell, str):
        return cell == cell
    return any((x := _reading(cell, mark)) == x for mark in ".,") or cell.lower() in _INFINITIES


def is_word(cell: Cell) -> bool:
    """Whether the cell is neither a number nor blank."""
    return not (is_blank(cell) or is_number(cell))


def as_text(cell: Cell) -> str:
    """The cell as a name. A spreadsheet's 7.0 is ``7``."""
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


def as_cell(value: object) -> Cell:
    """Any Python value as a cell. An integer too long for a float is an id, and stays whole."""
    if isinstance(value, str):
        return clean(value)
    if isinstance(value, Integral) and (isinstance(value, bool) or abs(int(value)) >= 2**53):
        return str(value)
    if isinstance(value, Real):
        return float(value)
    return "" if value is None else clean(str(value))


def clean(text: str) -> str:
    """The text without outer spaces, and with accents in their one composed form."""
    text = text.strip()
    return text if text.isascii() else normalize("NFC", text).strip("\u200b")


def parse_numbers(
    source: Source, cells: Cells, lines: Ints, separator: str = "", *, infinite: bool = False
) -> Floats:
    """The 2-D array of cells as numbers, with NaN for blanks, and ``inf`` only where it is allowed.

    One decimal mark holds for all of them, so a 2,5 anywhere settles what 1.234 means.
    """
    values, filled = np.full(cells.shape, np.nan), cells != ""
    given = cells[filled].tolist()
    numbers, written = np.full(len(given), np.nan), np.ones(len(given), bool)
    for i in [i for i, c in enumerate(given) if not (isinstance(c, str) and c[-1].isdigit())]:
        if not isinstance(cell := given[i], str):
            numbers[i], written[i] = cell, False
        elif is_blank(cell) or (infinite and cell.lower() in _INFINITIES):
            numbers[i], written[i] = np.nan if is_blank(cell) else np.inf, False
    texts = given if written.all() else [given[i] for i in np.flatnonzero(written)]
    plain = _plain_numbers(source, texts, separator)
    if plain is None:
        plain = _marked_numbers(source, texts, lines[np.nonzero(filled)[0][written]], separator)
    numbers[written] = plain
    values[filled] = numbers
    check_magnitudes(source, values, lines, infinite=infinite)
    return values


def check_magnitudes(source: Source, values: Floats, lines: Ints, *, infinite: bool) -> None:
    """Refuse numbers whose squares would overflow, and ``inf`` unless it is allowed."""
    if (huge := np.argwhere((np.abs(values) > LARGEST) & ~(infinite & (values == np.inf)))).size:
        i, j = huge[0]
        raise source.error(f"{values[i, j]:g} is too large: the limit is {LARGEST:g}", lines[i])


def _plain_numbers(source: Source, texts: Sequence[str], separator: str) -> Floats | None:
    """The usual case, in bulk: digits without grouping, and a decimal mark beyond doubt."""
    joined = "".join(texts)
    for mark in source.decimal or ".,":
        if not re.search(f"[^0-9eE+{mark}-]", joined) and (
            source.decimal
            or mark not in joined
            or (mark == "." and separator not in _COMMA_SEPARATORS)
            or any(mark in text and np.isnan(_reading(text, _OTHER[mark])) for text in texts)
        ):
            pointed = texts if mark == "." else (text.replace(",", ".") for text in texts)
            with suppress(ValueError):
                return np.fromiter(map(float, pointed), np.float64, len(texts))
    return None


def _marked_numbers(source: Source, texts: Sequence[str], lines: Ints, separator: str) -> Floats:
    point, comma = (
        np.array([_reading(text, source.decimal or mark) for text in texts]) for mark in ".,"
    )
    if (wrong := np.isnan(point) & np.isnan(comma)).any():
        text, line = texts[wrong.argmax()], lines[wrong.argmax()]
        check_calculated(source, text, line)
        with_mark = f" with the decimal mark {source.decimal!r}" if source.decimal else ""
        raise source.error(f"{text!r:.60} is not a number{with_mark}", line)
    marks = {mark for mark, other in ((".", comma), (",", point)) if np.isnan(other).any()}
    if (undecided := np.flatnonzero((point < comma) | (point > comma))).size:
        whole = bool(((point == comma) & (point != 0)).any())
        marks = marks or _customary_marks([texts[i] for i in undecided.tolist()], separator, whole)
        if len(marks) != 1:
            i = undecided[0]
            raise source.error(
                f"{texts[i]!r} can be {point[i]:g} or {comma[i]:g}: name the decimal mark with "
                f"--decimal . or {option(decimal=',')}",
                lines[i],
            )
    first, second = (comma, point) if marks == {","} else (point, comma)
    return np.where(np.isnan(first), second, first)


def check_calculated(source: Source, text: str, line: int) -> None:
    """Refuse a cell that stands for a formula without a value."""
    if text.endswith(UNCALCULATED):
        raise source.error(
            f"the formula {text.removesuffix(UNCALCULATED):.60} was never calculated: open the "
            "workbook in a spreadsheet program, recalculate it and save it first",
            line,
        )


def _reading(text: str, mark: str) -> float:
    """The number under this decimal mark, or NaN."""
    if not text.isascii():
        text = text.replace("−", "-")
        if not any(sign.isdigit() and not sign.isdecimal() for sign in text):  # 10² is not 102
            text = normalize("NFKC", text)
    return float(text.translate(_PLAIN[mark])) if _PATTERNS[mark].fullmatch(text) else np.nan


def _customary_marks(texts: list[str], separator: str, whole: bool) -> set[str]:
    """The decimal mark that can be presumed where every marked number looks like 1.234 or 1,234."""
    marks = set(normalize("NFKC", "".join(texts))) & {".", ","}
    if marks == {","}:
        return marks if separator == ";" else set()
    # Among whole numbers, in the formats of spreadsheets that have a decimal comma, 1.234 is 1234.
    return set() if whole and separator in _COMMA_SEPARATORS else marks
