"""Latitudes and longitudes in all their spellings, in one cell or spread over several columns."""

import re
from collections.abc import Iterator

import numpy as np

from kfactor.arrays import Floats
from kfactor.tables.headings import SIDE_WORDS
from kfactor.tables.numbers import Cell, is_blank, parse_numbers
from kfactor.tables.table import SAMPLE, Table

_PART = r"([0-9]+(?:[.,][0-9]+)?)\s*"
_ANGLE = re.compile(
    rf"([+\-−NSEW]?)\s*{_PART}(?:[°º]\s*(?:{_PART}['′’]\s*(?:{_PART}(?:[\"″”]|'')\s*)?)?)?([NSEW]?)"
)
_SIDES = {"NS": ("north", "south"), "EW": ("east", "west")}
_ROLES = {"NS": "latitude", "EW": "longitude"}
_FRACTIONS = {"minutes": 60, "seconds": 3600}


def read_angles(table: Table, column: int, sides: str) -> tuple[Floats, list[int]]:
    """Signed degrees, for the sides ``"NS"`` or ``"EW"``, and the columns that went into them."""
    header, cells = table.header, table.cells[:, column].tolist()
    if {"rad", "radian", "radians"}.intersection(header.words(column)):
        raise table.source.error("angles must be in degrees, not radians", header.line)
    angles, columns = _degrees(table, cells, sides), [column]
    for name, part in _fraction_columns(table, column) if not np.nansum(angles % 1) else ():
        amounts = _degrees(table, table.cells[:, part].tolist(), "")
        if np.isnan(amounts).all():
            continue
        if (wrong := (np.abs(amounts) > 60) | ((amounts < 0) & (angles > 0))).any():
            cause = f"{amounts[wrong][0]:g} cannot be the {name} of {header.titles[column]!r}"
            raise table.source.error(cause, table.lines[wrong.argmax()])
        size = np.abs(angles) + np.abs(amounts) / _FRACTIONS[name]
        angles = np.where(np.signbit(angles) | (amounts < 0), -size, size)
        columns.append(header.use(f"{_ROLES[sides]} {name}", part))
    if (letters := _side_column(table, columns, sides)) is not None:
        return _by_letters(table, angles, letters, sides), [*columns, letters]
    if _says_negative_side(table, column, sides):
        lettered = np.array(
            [isinstance(c, str) and bool(re.search("(?i)^[nsew]|[nsew]$", c)) for c in cells]
        )
        if (angles[~lettered] > 0).any() and (angles[~lettered] < 0).any():
            raise table.source.error(
                f"{header.titles[column]!r} counts to the {_SIDES[sides][1]}, but its numbers have "
                f"both signs: make {_SIDES[sides][0]} positive, and head the column accordingly",
                header.line,
            )
        angles = np.where(lettered, angles, -np.abs(angles))
    return angles, columns


def as_angle(cell: Cell, sides: str) -> Cell:
    """Degrees for 48,2 or 48.2° N or 48°12'30"N, with the sides "NS" or "EW". Else the cell."""
    if not isinstance(cell, str) or not (match := _ANGLE.fullmatch(cell.upper())):
        return cell
    before, *parts, after = match.groups()
    degrees, minutes, seconds = (float((part or "0").replace(",", ".")) for part in parts)
    side = before + after
    if side not in ("", "+", "-", "−", *sides) or max(minutes, seconds) >= 60:
        return cell
    angle = degrees + minutes / 60 + seconds / 3600
    return -angle if side in ("-", "−", *sides[1:]) else angle


def _degrees(table: Table, cells: list[Cell], sides: str) -> Floats:
    angles = np.array([as_angle(cell, sides) for cell in cells], object).reshape(-1, 1)
    return parse_numbers(table.source, angles, table.lines, table.separator)[:, 0]


def _fraction_columns(table: Table, column: int) -> Iterator[tuple[str, int]]:
    """The minutes and the seconds: lat_min beside lat_deg, LatM beside LatD, or just 'min' next."""
    header = table.header
    own = header.words(column)
    stem = [word[:3] for word in own if not word.startswith("deg") and word != "d"]
    for step, (name, sign) in enumerate(zip(_FRACTIONS, ("['′’]", '["″”]'), strict=True), 1):
        spellings = {name, name[:-1], name[:3], f"{name[:3]}s", *name[:1] * ("d" in own)}
        for j, title in enumerate(header.titles):
            rest = [word[:3] for word in header.words(j) if word not in spellings]
            marked = len(rest) < len(header.words(j)) or re.search(rf"{sign}\W*$", title)
            if j != column and marked and (rest == stem or (not rest and j == column + step)):
                yield name, j
                break


def _side_column(table: Table, columns: list[int], sides: str) -> int | None:
    """A column of hemispheres, whose heading says so, or which stands next to its angles."""
    header, words = table.header, _SIDES[sides]
    letters = {*words, *sides.lower(), *"o" * (sides == "EW")}
    for j, cells in enumerate(table.cells[:SAMPLE].T.tolist()):
        given = {str(cell).lower() for cell in cells if not is_blank(cell)}
        if given and given <= letters:
            hints = {*SIDE_WORDS, *letters, *header.words(columns[0])}
            if hints.intersection(header.words(j)):
                return header.use(f"{_ROLES[sides]} hemisphere", j)
            beside = j in (min(columns) - 1, max(columns) + 1)
            if beside and (not header.titles[j] or given <= set(sides.lower())):
                table.source.warn(f"the column {header.listed([j])} is read as hemispheres")
                return header.use(f"{_ROLES[sides]} hemisphere", j)
    return None


def _by_letters(table: Table, angles: Floats, column: int, sides: str) -> Floats:
    letters = np.array([text[:1].upper() for text in table.texts(column)])
    if "O" in letters and len(others := set(sides) - set(letters)) == 1:  # Ost, or Oeste
        letters[letters == "O"] = others.pop()
    negative = letters == sides[1]
    sound = negative | ((letters == sides[0]) & ~(angles < 0)) | np.isnan(angles) | (angles == 0)
    if not sound.all():
        v = int(sound.argmin())
        raise table.source.error(
            f"the hemisphere {table.texts(column)[v]!r} does not fit the angle {angles[v]:g}: "
            f"write {sides[0]} or {sides[1]}, beside an angle without a sign",
            table.lines[v],
        )
    return np.where(negative, -np.abs(angles), angles)


def _says_negative_side(table: Table, column: int, sides: str) -> bool:
    """Whether the title counts to the south or west: Latitude (°S), lon_west, W Longitude."""
    title, words = table.header.titles[column], table.header.words(column)
    ahead, behind = _SIDES[sides]
    if {ahead, ahead[0]}.intersection(words) or re.search(r"(?i)neg|minus|[(\[ =][-−]", title):
        return False
    return behind in words or behind[0] in words[1:] or bool(re.match(rf"°?{sides[1]}\.? ", title))
