"""Latitudes and longitudes in all their spellings, in one cell or spread over several columns."""

import re

import numpy as np

from kfactor.arrays import Floats
from kfactor.tables.headings import DEGREE_WORDS, SIDE_WORDS, Header
from kfactor.tables.numbers import Cell, is_blank, is_number, parse_numbers
from kfactor.tables.table import SAMPLE, Table

_PART = r"([0-9]+(?:[.,][0-9]+)?)\s*"
_ANGLE = re.compile(
    rf"([+\-−NSEW]?)\s*{_PART}(?:[°º]\s*(?:{_PART}['′’]\s*(?:{_PART}(?:[\"″”]|'')\s*)?)?)?([NSEW]?)"
)
_SIDES = {
    word: letter
    for letter, words in {
        "N": "n north northern nord norte",
        "S": "s south southern süd sud sur sul",
        "E": "e east eastern ost est este leste",
        "W": "w west western ouest oeste ovest",
        "O": "o",  # Ost beside W, but Oeste beside E
    }.items()
    for word in words.split()
}
_ROLES = {"NS": "latitude", "EW": "longitude"}
_MINUTES, _SECONDS = (
    r"\b(arc)?m(ins?|inut\w*)?\b|['′’]\W*$",
    r'\b(arc)?s(e[ckg](s|[ou]nd\w*)?)?\b|["″”]\W*$',
)


def read_angles(table: Table, column: int, sides: str) -> tuple[Floats, list[int]]:
    """Signed degrees, for the sides ``"NS"`` or ``"EW"``, and the columns that went into them."""
    if {"rad", "radian", "radians"}.intersection(table.header.words(column)):
        raise table.source.error("angles must be in degrees, not radians", table.header.line)
    angles, columns = _degrees(table, column, sides), [column]
    if not np.nansum(angles % 1):
        angles, columns = _with_fractions(table, angles, column, _ROLES[sides])
    if (letters := _hemisphere_column(table, angles, column, sides)) is not None:
        return _by_letters(table, angles, letters, sides), [*columns, letters]
    return _by_heading(table, angles, column, sides), columns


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


def _degrees(table: Table, column: int, sides: str = "") -> Floats:
    angles = np.array([as_angle(cell, sides) for cell in table.cells[:, column]], object)
    return parse_numbers(table.source, angles[:, None], table.lines, table.separator)[:, 0]


def _stem(header: Header, column: int) -> list[str]:
    """What lat_deg, LatM and 'Latitude (sec)' have in common."""
    units = "|".join((*DEGREE_WORDS, "d", _MINUTES, _SECONDS))
    return [w[:3].replace("lng", "lon") for w in header.words(column) if not re.fullmatch(units, w)]


def _with_fractions(
    table: Table, angles: Floats, column: int, role: str
) -> tuple[Floats, list[int]]:
    """Whole degrees, with the minutes and seconds that share their heading or follow them."""
    header, columns, own = table.header, [column], _stem(table.header, column)
    taken = header.having(*_ROLES.values())
    numeric = [j for j, cells in enumerate(table.cells[:SAMPLE].T) if any(map(is_number, cells))]
    stems = {j: _stem(header, j) for j in numeric if j != column}
    boxed = any("max" in stem and {*stem} == {*own, "max"} for stem in stems.values())
    for name, mark, per_degree in (("minutes", _MINUTES, 60), ("seconds", _SECONDS, 3600)):
        found = [
            j
            for j, stem in stems.items()
            if re.search(mark, " ".join((*header.words(j), re.sub(r"\w", "", header.titles[j]))))
            and (stem == own or (not stem and j == columns[-1] + 1))
        ]
        if not found or boxed:  # lat_min and lat_max are a bounding box
            break
        amounts = _degrees(table, found[0])
        if (wrong := (np.abs(amounts) > 60) | ((amounts < 0) & (angles > 0))).any():
            cause = f"{amounts[wrong][0]:g} cannot be the {name} of {header.titles[column]!r}"
            raise table.source.error(cause, table.lines[wrong.argmax()])
        size = np.abs(angles) + np.abs(amounts) / per_degree
        angles = np.where(np.signbit(angles) | (amounts < 0), -size, size)
        columns.append(header.use(f"{role} {name}", found[0]))
    after = column + 1
    alike = own and stems.get(after, [])[:1] == own[:1] and own[0] in ("lat", "lon")
    if columns == [column] and alike and after not in taken:
        table.source.warn(
            f"the column {header.listed([after])} is not used. If it holds the minutes of "
            f"{header.listed([column])}, head it '{header.titles[column]} min'"
        )
    return angles, columns


def _letter(cell: Cell, sides: str, signs: bool) -> str:
    """The one of these sides, or O, that a cell names: S, south, SW, or as a sign. Else nothing."""
    text = str(cell).strip(".°").upper()
    if signs and text in ("+", "-"):
        return sides[text == "-"]
    letter = text[sides == "EW"] if re.fullmatch("[NS][EW]", text) else _SIDES.get(text.lower(), "")
    return letter if letter in sides + "O" * (sides == "EW") else ""


def _letters(table: Table, column: int, sides: str, rows: int | None = None) -> list[str]:
    signs = "sign" in table.header.words(column)
    return [_letter(cell, sides, signs) for cell in table.cells[:rows, column]]


def _letter_columns(table: Table, sides: str) -> list[int]:
    """The columns that mostly name these sides, and never the others alone, as the wind's would."""
    found, across = [], "NS" if sides == "EW" else "EW"
    for j, cells in enumerate(table.cells[:SAMPLE].T):
        own, other = (np.array(_letters(table, j, s, SAMPLE)) != "" for s in (sides, across))
        given = sum(not is_blank(cell) for cell in cells)
        if own.any() and 2 * own.sum() >= given and not (other & ~own).any():
            found.append(j)
    return found


def _hemisphere_column(table: Table, angles: Floats, column: int, sides: str) -> int | None:
    """A column of letters whose heading says so, or one of a pair, for both the angles."""
    header, found, role = table.header, _letter_columns(table, sides), f"{_ROLES[sides]} hemisphere"
    hints = {*SIDE_WORDS, *_SIDES, *_stem(header, column)}
    for j in found:
        words = [word.rstrip("12") for word in header.words(j) if not word.isdecimal()]
        if words and all(hints & {word, word[:3]} for word in words):
            return header.use(role, j)
    others = _letter_columns(table, "NS" if sides == "EW" else "EW")
    for j in set(found) - header.having("name", "id"):
        if j not in others and set(others) - set(found):
            table.source.warn(f"the column {header.listed([j])} is read as hemispheres")
            return header.use(role, j)
        coded = (text for text in table.texts(j) if len(text) < 3)  # in words, it is a region
        if any(sides[1] in text for text in coded) and not (angles < 0).any():
            table.source.warn(
                f"the column {header.listed([j])} is not used. If it holds hemispheres, head it "
                + "/".join(sides)
            )
    return None


def _by_letters(table: Table, angles: Floats, column: int, sides: str) -> Floats:
    letters = np.array(_letters(table, column, sides))
    seen = {*letters, *map(_SIDES.get, table.header.words(column))}
    if len(others := set(sides) - seen) == 1:
        letters[letters == "O"] = others.pop()
    negative = letters == sides[1]
    sound = negative | ((letters == sides[0]) & ~(angles < 0)) | np.isnan(angles) | (angles == 0)
    for v in np.flatnonzero(~sound)[:1]:
        raise table.source.error(
            f"the hemisphere {table.cells[v, column]!r} does not fit the angle {angles[v]:g}: "
            f"write {sides[0]} or {sides[1]}, beside an angle without a sign",
            table.lines[v],
        )
    return np.where(negative, -np.abs(angles), angles)


def _by_heading(table: Table, angles: Floats, column: int, sides: str) -> Floats:
    """Negative angles under a title that counts to the south or west: Latitude (°S), lon_west."""
    title, words = table.header.titles[column], table.header.words(column)
    if words and len(words[0]) == 1 and not re.match(r"°?[NSEW]\.? ", title):  # s_lat: a source's
        words = words[1:]
    said = {_SIDES.get(word) for word in words} & set(sides)
    if said != {sides[1]} or re.search(r"(?i)neg|minus|[(\[ =][-−]", title):
        return angles
    bare = np.array([not re.search("(?i)^[nsew]|[nsew]$", text) for text in table.texts(column)])
    if (angles[bare] > 0).any() and (angles[bare] < 0).any():
        raise table.source.error(
            f"{title!r} counts toward {sides[1]}, but its numbers have both signs: make "
            f"{sides[0]} positive, and head the column accordingly",
            table.header.line,
        )
    return np.where(bare, -np.abs(angles), angles)
