"""Both coordinates in one cell: WKT's POINT (10.2 60.1), or a pair such as (60.1, 10.2)."""

import re
from dataclasses import replace

import numpy as np

from kfactor.tables.angles import as_angle
from kfactor.tables.crs import DEGREES, look_like_degrees, within_degrees
from kfactor.tables.numbers import Cell, Cells, is_blank, is_number
from kfactor.tables.source import option
from kfactor.tables.table import SAMPLE, Table

_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
_ANGLE = r"[NSEW]? ?\d[\d.°º'′’\"″” ]*[NSEW]?"
_SRID = r"(?:SRID=(?P<srid>\d+);\s*)?"
_WKT = re.compile(rf"(?i){_SRID}(MULTI)?(POINT|LINESTRING|POLYGON)\s*[ZM]*\s*(\(|EMPTY)")
_POINT = re.compile(
    rf"(?i){_SRID}(?:(?:MULTI)?POINT\s*[ZM]*|c)\s*\(+\s*(?P<a>{_NUMBER})[\s,]+(?P<b>{_NUMBER})"
    rf"(?:\s+{_NUMBER}){{0,2}}\s*\)+"
)
_PAIRS = (
    re.compile(
        rf"(?:[(\[{{]|(?=.*\.))\s*(?P<a>{_NUMBER})\s*[,; ]\s*(?P<b>{_NUMBER})"
        rf"(,\s*{_NUMBER})?\s*[)\]}}]?"
    ),
    re.compile(rf"\(?(?=.*[NS])(?=.*[EW])(?P<a>{_ANGLE}?)\s*[,; ]\s*(?P<b>{_ANGLE})\)?"),
)
_HEADINGS = re.compile("pos|geom|wkt|coord|locat|lat.*l(on|ng)|l(on|ng).*lat")
_FIRST = {"latitude": "lat", "longitude": "lon", "x": "x"}  # the options that can name the column
_SECOND = {"latitude": "longitude", "longitude": "latitude", "x": "y"}


def is_geometry(cell: Cell) -> bool:
    """Whether the cell holds well-known text, or a position in any form."""
    return isinstance(cell, str) and bool(_WKT.match(cell) or _position(cell))


def is_position(cell: Cell) -> bool:
    """Whether the cell holds two coordinates."""
    return _position(cell) is not None


def with_positions(table: Table, *, wary: bool = False) -> Table:
    """The table with a column of positions split in two, unless it has coordinates already.

    Among a network's attributes, which have many uses, be ``wary``: the heading must suit too.
    """
    header, source = table.header, table.source
    if not (chosen := _position_column(table, wary)):
        return table
    column, first = chosen
    matches = [_position(cell) for cell in table.cells[:, column]]
    for match, text, line in zip(matches, table.texts(column), table.lines, strict=True):
        if not (match or is_blank(text) or text.upper().endswith("EMPTY")):
            raise source.error(f"{text!r:.60} is not a single position", line)
    pair = [[match[part].strip() if match else "" for match in matches] for part in "ab"]
    if len(systems := {match.groupdict().get("srid") or "" for match in matches if match}) > 1:
        raise source.error("the positions have different SRIDs: project them into one system")
    table = replace(table, crs=systems.pop() or table.crs)
    if first:  # the option has done its work, and must not name the whole column again
        rest = {role: title for role, title in source.named.items() if role not in (*_FIRST, "y")}
        source = replace(source, named=rest, kind=source.kind or {"x": "points"}.get(first))
        table = replace(table, header=replace(header, source=source))
    else:
        table, first = _guessed_order(table, column, pair)
    return table.extended(header.titles[column], {first: pair[0], _SECOND[first]: pair[1]})


def _position_column(table: Table, wary: bool) -> tuple[int, str] | None:
    """The column of positions that is to be read, and its first role if the user has named it."""
    header = table.header
    found = [j for j, cells in enumerate(table.cells[:SAMPLE].T) if _mostly_positions(cells)]
    if named := [role for role in _FIRST if role in table.source.named]:
        return next(((j, r) for r in named for j in header.candidates(r) if j in found), None)
    found = [j for j in found if j not in header.having("name", "id")]
    found = [j for j in found if not wary or _HEADINGS.search(header.headings[j])]
    if not found or header.is_located:
        return None
    if len(found) > 1:
        raise table.source.error(
            f"the columns {header.listed(found)} each hold positions: name one, by the coordinate "
            f"that comes first in it, with --lat, --lon or {option(x=header.key(found[0]))}",
            header.line,
        )
    return found[0], ""


def _position(cell: Cell) -> re.Match[str] | None:
    if not isinstance(cell, str) or len(cell) > 200 or is_number(cell):
        return None
    return next(filter(None, (pattern.fullmatch(cell) for pattern in (_POINT, *_PAIRS))), None)


def _mostly_positions(cells: Cells) -> bool:
    given = [cell for cell in cells if not is_blank(cell)]
    return any(map(is_position, given[:5])) and 2 * sum(map(is_position, given)) > len(given)


def _guessed_order(table: Table, column: int, pair: list[list[str]]) -> tuple[Table, str]:
    """The role of the first number: by letters, heading or custom. A mere guess is said."""
    header, source, key = table.header, table.source, table.header.key(column)
    sample = next(text for text in table.texts(column) if is_position(text))
    if letter := re.search("[NSEW]", sample) if _PAIRS[1].fullmatch(sample) else None:
        return table, "latitude" if letter[0] in "NS" else "longitude"
    ordered = bool(_POINT.fullmatch(sample))
    said = re.findall("lat|lon|lng", header.titles[column].lower())
    if len(said) == 2 and not ordered:
        return table, "latitude" if said[0] == "lat" else "longitude"
    values = np.array([[as_angle(c, "") if c else np.nan for c in part] for part in pair], float).T
    if ordered or header.headings[column] in ("pos", "xy", "x y"):
        declared = table.crs or header.candidates("crs") or source.kind
        if ordered and not declared and look_like_degrees(values, mapped=True):
            source.warn(
                f"no reference system is declared, and {key!r} is read as longitude and latitude. "
                f"For a plane, give {option(kind='points')}"
            )
            return replace(table, crs=DEGREES), "x"
        return table, "x"
    orders = {"latitude": values[:, ::-1], "longitude": values}
    possible = [role for role, xy in orders.items() if within_degrees(xy)]
    likely = source.kind == "places" or any(map(look_like_degrees, orders.values()))
    if source.kind == "points" or not possible or not likely:
        return table, "x"
    first = possible[-1] if sample.startswith("[") else possible[0]  # as in GeoJSON, or on maps
    source.warn(
        f"{key!r} is read as places, the {first} first. Otherwise name the column by what comes "
        f"first in it: {' or '.join(option(**{_FIRST[r]: key}) for r in _FIRST if r != first)}"
    )
    return table, first
