"""Latitudes and longitudes in all their spellings, in one cell or spread over several columns."""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from kfactor.arrays import Floats
from kfactor.tables.headings import DEGREE_WORDS, SIDE_WORDS
from kfactor.tables.numbers import Cell, is_blank, parse_numbers
from kfactor.tables.table import SAMPLE, Table

_PART = r"([0-9]+(?:[.,][0-9]+)?)\s*"
_ANGLE = re.compile(
    rf"([+\-−NSEW]?)\s*{_PART}(?:[°º]\s*(?:{_PART}['′’]\s*(?:{_PART}(?:[\"″”]|'')\s*)?)?)?([NSEW]?)"
)
_SIDES = {"NS": ("north", "south"), "EW": ("east", "west")}
_ROLES = {"NS": "latitude", "EW": "longitude"}
_FRACTIONS = {  # how many make a degree, their word in several languages, and their sign
    "minutes": (60, r"min(s|ut\w*)?", r"['′’]\W*$"),
    "seconds": (3600, r"se[ckg](s|[ou]nd\w*)?", r'["″”]\W*$'),
}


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
        size = np.abs(angles) + np.abs(amounts) / _FRACTIONS[name][0]
        angles = np.where(np.signbit(angles) | (amounts < 0), -size, size)
        columns.append(header.use(f"{_ROLES[sides]} {name}", part))
    if columns == [column] and not np.nansum(angles % 1):
        _warn_of_unread_minutes(table, column)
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
    """The minutes and the seconds: lat_min beside lat_deg, LatM beside LatD, or two 'min's."""
    header, own = table.header, table.header.words(column)
    stem = _stem(word for word in own if word not in (*DEGREE_WORDS, "d"))
    if any(
        "max" in header.words(j) and stem[0] in _stem(header.words(j))
        for j in range(len(header.titles))
        if stem
    ):
        return  # lat_min and lat_max are a bounding box
    for step, (name, (_, spelling, sign)) in enumerate(_FRACTIONS.items(), 1):
        pattern = re.compile(f"{spelling}|{name[0]}" if len(stem) < len(own) else spelling)
        rests = {
            j: _stem(word for word in header.words(j) if not pattern.fullmatch(word))
            for j, title in enumerate(header.titles)
            if j != column
            and (any(map(pattern.fullmatch, header.words(j))) or re.search(sign, title))
        }
        bare = [j for j, rest in rests.items() if not rest]
        fitting = [
            j for j in rests if rests[j] == stem or (j == column + step and j in bare and bare[1:])
        ]
        yield from ((name, j) for j in fitting[:1])


def _stem(words: Iterable[str]) -> list[str]:
    return [word[:3].replace("lng", "lon") for word in words]


def _warn_of_unread_minutes(table: Table, column: int) -> None:
    """Whole degrees, and next to them numbers below 60 under a heading that begins alike."""
    header, after = table.header, column + 1
    taken = [j for role in ("latitude", "longitude", "x", "y") for j in header.candidates(role)]
    if (
        after in table.numeric_columns()
        and after not in taken
        and header.titles[after]
        and header.words(after)[:1] == header.words(column)[:1]
    ):
        amounts = [as_angle(cell, "") for cell in table.cells[:SAMPLE, after]]
        if all(0 <= amount < 60 for amount in amounts if isinstance(amount, float)):
            table.source.warn(
                f"the column {header.listed([after])} is not used. If it holds the minutes of "
                f"{header.listed([column])}, head it '{header.titles[column]} min'"
            )


def _letter_columns(table: Table, sides: str) -> list[int]:
    """The columns that hold nothing but N and S, or E and W, or quadrants such as SW."""
    pattern = "|".join((*_SIDES[sides], *sides, "[NS][EW]", *"O" * (sides == "EW")))
    given = ([c for c in cells if not is_blank(c)] for cells in table.cells[:SAMPLE].T.tolist())
    return [
        j
        for j, cells in enumerate(given)
        if cells and all(re.fullmatch(pattern, str(c), re.I) for c in cells)
    ]


def _side_column(table: Table, columns: list[int], sides: str) -> int | None:
    """The hemispheres: a column whose heading says so, or one of a pair, for both the angles."""
    header, found, role = table.header, _letter_columns(table, sides), f"{_ROLES[sides]} hemisphere"
    hints = {*SIDE_WORDS, *"nsewo", *_SIDES[sides], *_stem(header.words(columns[0]))}
    for j in found:
        words = [word.rstrip("12") for word in header.words(j) if not word.isdecimal()]
        if words and all(word in hints or _stem([word])[0] in hints for word in words):
            return header.use(role, j)
    others = set(_letter_columns(table, "NS" if sides == "EW" else "EW")) - set(found)
    for j in found if others else ():
        if not any(len(text) == 2 for text in table.texts(j)):
            table.source.warn(f"the column {header.listed([j])} is read as hemispheres")
            return header.use(role, j)
    if (after := max(columns) + 1) in found and sides[1] in table.texts(after):
        table.source.warn(
            f"the column {header.listed([after])} is not used. If it holds hemispheres, head it "
            + "/".join(sides)
        )
    return None


def _by_letters(table: Table, angles: Floats, column: int, sides: str) -> Floats:
    texts = table.texts(column)
    letters = np.array([text[sides == "EW" and len(text) == 2 :][:1].upper() for text in texts])
    seen = {*letters, *map(str.upper, table.header.words(column))}
    if len(others := set(sides) - seen) == 1:  # beside W, an O is Ost; beside E, it is Oeste
        letters[letters == "O"] = others.pop()
    negative = letters == sides[1]
    sound = negative | ((letters == sides[0]) & ~(angles < 0)) | np.isnan(angles) | (angles == 0)
    if not sound.all():
        v = int(sound.argmin())
        raise table.source.error(
            f"the hemisphere {texts[v]!r} does not fit the angle {angles[v]:g}: write {sides[0]} "
            f"or {sides[1]}, beside an angle without a sign",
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
