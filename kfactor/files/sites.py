"""Points and places: a table with one vertex to a row."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from kfactor.arrays import Floats, Ints
from kfactor.files.columns import Row, Table
from kfactor.files.numbers import as_angle, as_text, is_blank, is_number
from kfactor.files.source import Source, listing, option
from kfactor.instances.instance import Instance


def read_sites(table: Table, geographic: bool, labels: Sequence[Hashable] = ()) -> Instance:
    """The instance for a table's coordinate columns, and its names unless they are given."""
    columns = coordinate_columns(table, geographic)
    labels = labels or _names(table, columns)
    lines = [row.line for row in table.rows]
    values = coordinates(table, columns, geographic)
    kept = complete_rows(table.source, values, labels, lines)
    instance = located(table.source, values, geographic, labels, lines, kept)
    table = replace(table, rows=[table.rows[v] for v in kept])
    return replace(instance, degrees=read_degrees(table, instance.labels))


def coordinate_columns(table: Table, geographic: bool) -> list[int]:
    """Latitude and longitude, or x, y and perhaps z. Failing headings, all columns of numbers."""
    if geographic and "places" in table.kinds:
        return [j for j in map(table.column, ("latitude", "longitude")) if j is not None]
    if "points" in table.kinds:
        x, y = (j for j in map(table.column, "xy") if j is not None)
        if geographic:
            return [y, x]
        depth = ("z", re.sub(r"\bx", "z", table.headings[x]))
        zs = [j for j, heading in enumerate(table.headings) if heading in depth and j != x]
        return [x, y, *(j for j in zs if not all(is_blank(row.cell(j)) for row in table.rows))]
    if "places" in table.kinds:
        return coordinate_columns(table, True)[::-1]
    other = {*table.candidates("name"), *table.candidates("id"), *table.candidates("degree")}
    if table.source.names is not None:
        other.add(table.titled(table.source.names))
    columns = [
        j
        for j, heading in enumerate(table.headings)
        if heading and j not in other and any(is_number(row.cell(j)) for row in table.rows)
    ]
    if not columns or (geographic and len(columns) != 2):
        wanted = "lat and lon" if geographic else "x and y"
        raise table.source.error(f"head the coordinates' columns {wanted}", table.header.line)
    meaning = "latitude and longitude, in this order" if geographic else "coordinates"
    table.source.warn(f"the columns {table.titles(columns)} are read as {meaning}")
    return columns


def coordinates(table: Table, columns: list[int], geographic: bool) -> Floats:
    """The numbers in these columns, with NaN for blank cells."""
    if not geographic:
        return table.numbers(columns)
    north, east = columns
    if re.search(r"(?i)[\W_]rad(ians?)?\b", as_text(table.header.cell(north))):
        raise table.source.error("angles must be in degrees, not radians", table.header.line)
    angles = [
        Row(row.line, (as_angle(row.cell(north), "NS"), as_angle(row.cell(east), "EW")))
        for row in table.rows
    ]
    return replace(table, rows=angles).numbers([0, 1])


def complete_rows(
    source: Source, values: Floats, labels: Sequence[Hashable], lines: Sequence[int]
) -> list[int]:
    """The rows that have all their coordinates. Leaving out the others takes the user's word."""
    lacking = np.isnan(values).any(axis=1)
    if lacking.any():
        vertices = np.flatnonzero(lacking).tolist()
        who = listing(f"{labels[v]} (line {lines[v]})" if lines[v] else labels[v] for v in vertices)
        cause = f"coordinates are missing for {len(vertices)} of the {len(values)} vertices"
        if not source.drop_missing:
            raise source.error(
                f"{cause}: {who}. Fill them in, or leave these out with {option('drop_missing')}"
            )
        source.warn(f"{cause}, which are left out: {who}")
    return np.flatnonzero(~lacking).tolist()


def located(
    source: Source,
    values: Floats,
    geographic: bool,
    labels: Sequence[Hashable],
    lines: Sequence[int],
    kept: list[int],
) -> Instance:
    """The instance on the kept rows of coordinates, or of (latitude, longitude)."""
    if len(kept) < 2:
        raise source.error(f"a network needs at least 2 vertices, and there are {len(kept)}")
    names = [labels[v] for v in kept]
    if not geographic:
        return Instance.from_points(values[kept], labels=names)
    for angles, what, limit in zip(values.T, ("latitude", "longitude"), (90, 360), strict=True):
        if (wrong := np.flatnonzero(np.abs(angles) > limit)).size:
            v = int(wrong[0])
            raise source.error(
                f"the {what} {angles[v]:g} of {labels[v]} is beyond ±{limit}: are the columns "
                "swapped, or not in degrees?",
                lines[v],
            )
    return Instance.from_places(values[kept, 0], values[kept, 1], labels=names)


def read_degrees(table: Table, labels: Sequence[Hashable]) -> Ints | None:
    """The degree column, if there is one with anything in it."""
    column = table.column("degree")
    if column is None or np.isnan(degrees := table.numbers([column])[:, 0]).all():
        return None
    if (wrong := ~((degrees >= 0) & (degrees < 2**31) & (degrees == np.floor(degrees)))).any():
        v = int(wrong.argmax())
        row = table.rows[v]
        raise table.source.error(
            f"the degree of {labels[v]} must be a whole number from 0, not "
            f"{as_text(row.cell(column))!r}",
            row.line,
        )
    return degrees.astype(np.int64)


def _names(table: Table, used: list[int]) -> Sequence[Hashable]:
    column = _name_column(table, used)
    if column is None:
        return range(len(table.rows))
    for row in table.rows:
        if column == 0 and re.match(r"#\D", as_text(row.cell(0))):
            table.source.warn("a row that starts with # is a site like any other", row.line)
            break
    return [as_text(row.cell(column)) or f"#{v}" for v, row in enumerate(table.rows)]


def _name_column(table: Table, used: list[int]) -> int | None:
    """A column headed as names, else the first whose texts mostly differ, else one of ids."""
    if table.source.names is not None:
        return table.titled(table.source.names)
    columns = {j: [row.cell(j) for row in table.rows] for j in range(len(table.headings))}
    free = [j for j in columns if j not in used and any(cell != "" for cell in columns[j])]
    texts = [
        j
        for j in free
        if 2 * len({cell for cell in columns[j] if cell and not is_number(cell)}) > len(table.rows)
    ]
    sites = [j for j in table.candidates("site") if j in texts]
    unheaded = [j for j in free[:1] if j == 0 and not table.headings[0]]
    for choices in (table.candidates("name"), sites, texts, table.candidates("id"), unheaded):
        if (column := next((j for j in choices if j in free), None)) is not None:
            return column
    return None
