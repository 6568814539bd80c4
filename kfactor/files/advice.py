"""What to tell the user of a table whose headings say nothing."""

import re
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from kfactor.arrays import Floats
from kfactor.errors import InputError, some
from kfactor.files.grids import has_diagonal
from kfactor.tables.crs import look_like_degrees
from kfactor.tables.headings import DEGREE_ROLES, Header
from kfactor.tables.names import as_integer
from kfactor.tables.source import option
from kfactor.tables.table import Table

_ROWS, _COLUMNS = 10_000, 8  # in which the ends of links are looked for


def unknown_columns(table: Table) -> InputError:
    """The error, with the options for each reading that the cells allow."""
    header = table.header
    other = header.having("id", "name", *DEGREE_ROLES)
    numeric = [j for j in table.numeric_columns() if j not in other and header.titles[j]]
    try:
        values = dict(zip(numeric, table.numbers(numeric).T, strict=True))
    except InputError:
        values = {}
    remedies = [*_as_links(table, values), *_as_coordinates(header, values)]
    if abs(sum(map(bool, header.titles)) - len(table)) <= 1 and values:
        square = np.column_stack(list(values.values()))
        if (table.cells == "").any() or (table.cells == "-").any() or has_diagonal(square):
            remedies = [
                *_as_coordinates(header, values),
                f"If it is a matrix, give {option(kind='matrix')}",
            ]
    if shapes := unread_shapes(table):
        remedies.insert(0, shapes)
    needs = (
        "Sites need two columns of coordinates. If the rows are links, name their columns with "
        + option(source="NAME", target="NAME", weight="NAME")
    )
    return table.source.error(
        f"cannot tell what the columns {some(filter(None, header.titles))} hold, and found no "
        f"coordinates by their headings. {'. '.join(remedies) or needs}",
        header.line,
    )


def unread_shapes(table: Table, columns: int | None = None) -> str:
    """What to do about lines or areas in WKT in the first columns, if there are any."""
    text = " ".join(map(str, table.cells[:3, :columns].ravel()))
    if re.search(r"(?i)LINESTRING\W*[ZM]*\W*\(", text):
        ends = option(source="NAME", target="NAME")
        return f"Lines in WKT are not read: export them as GeoJSON, or name their ends with {ends}"
    return "Areas are not read: give their centroids" * ("POLYGON" in text)


def are_chained(table: Table, one: int, other: int) -> bool:
    """Whether some site is in both columns, in different rows, as in most networks."""
    head = table.take(np.arange(min(len(table), _ROWS)))
    ends = (map(as_integer, head.texts(j)) for j in (one, other))
    pairs = [(u, v) for u, v in zip(*ends, strict=True) if u != v and u and v]
    return bool({u for u, _ in pairs} & {v for _, v in pairs})


def _as_links(table: Table, values: dict[int, Floats]) -> Iterator[str]:
    header, key = table.header, table.header.key
    titled = [j for j, title in enumerate(header.titles[:_COLUMNS]) if title]
    ends = [j for j in titled if j not in values or not np.nansum(values[j] % 1)]
    for u, v in [pair for pair in combinations(ends, 2) if are_chained(table, *pair)][:1]:
        if rest := [j for j in values if j not in (u, v)]:
            weight = key(rest[0]) if len(rest) == 1 else "NAME"
            flags = option(source=key(u), target=key(v), weight=weight)
            yield f"If {header.listed([u, v])} are the ends of links, give {flags}"


def _as_coordinates(header: Header, values: dict[int, Floats]) -> Iterator[str]:
    fractional = [j for j, column in values.items() if np.nansum(column % 1)]
    axes, key = fractional if len(fractional) == 2 else list(values), header.key
    if len(axes) > 2:
        places, points = option(lat="NAME", lon="NAME"), option(x="NAME", y="NAME")
        yield f"Name the coordinates of places with {places}, or those on a plane with {points}"
    elif len(axes) == 2:
        for north, east in (axes, axes[::-1]):
            if look_like_degrees(np.column_stack((values[east], values[north]))):
                flags = option(lat=key(north), lon=key(east))
                yield f"For places, if {key(north)!r} is the latitude, give {flags}"
                break
        flags = option(x=key(axes[0]), y=key(axes[1]))
        yield f"If {header.listed(axes)} are coordinates on a plane, give {flags}"
