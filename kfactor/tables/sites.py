"""Points and places: a table with one vertex to a row."""

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from kfactor.arrays import UNLIMITED, Edges, Floats, Ints
from kfactor.errors import some
from kfactor.tables.coordinates import Coordinates, read_coordinates
from kfactor.tables.headings import DEGREE_ROLES
from kfactor.tables.numbers import as_text, check_calculated, is_number
from kfactor.tables.positions import is_geometry
from kfactor.tables.source import option
from kfactor.tables.table import Table

_ALL_NAMED = 25  # sites without coordinates that a message lists in full: each must be mended


@dataclass(frozen=True)
class Sites:
    """All that an instance is made of, as plain arrays.

    Attributes:
        kind: ``"points"``, ``"places"``, ``"matrix"`` or ``"links"``.
        values: by kind, the coordinates, (longitude, latitude), all weights, or those of ``pairs``.
        pairs: the only pairs that can be linked, or None for all.
        details: further attributes of the instance, by their names.
    """

    kind: str
    values: Floats
    labels: Sequence[Hashable]
    pairs: Edges | None = None
    details: Mapping[str, Any] = field(default_factory=dict)

    def having(self, **details: Any) -> "Sites":
        """The same with more details."""
        return replace(self, details={**self.details, **details})


def table_sites(table: Table) -> Sites:
    """The sites at a table's coordinates, under its own names."""
    coordinates = read_coordinates(table)
    return located_sites(table, coordinates, read_names(table, coordinates.columns))


def located_sites(
    table: Table, coordinates: Coordinates, labels: Sequence[Hashable], links: Edges | None = None
) -> Sites:
    """The rows that have all their coordinates, and the links among those."""
    source, values = table.source, coordinates.values
    lacking = np.isnan(values).sum(axis=1) > 0
    kept, lost = np.flatnonzero(~lacking), np.flatnonzero(lacking).tolist()
    if lost:
        lines = table.lines
        named = [f"{labels[v]}" + f" (line {lines[v]})" * bool(lines[v]) for v in lost]
        who = ", ".join(named) if len(named) <= _ALL_NAMED else some(named)
        cause = f"coordinates are missing for {len(lost)} of the {len(values)} vertices"
        if not source.drop_missing:
            raise source.error(
                f"{cause}: {who}. Fill them in, or leave these out with {option(drop_missing=True)}"
            )
        cut = 0 if links is None else np.count_nonzero(lacking[links].any(axis=1))
        source.warn(
            f"{cause}, which are left out: {who}" + f". So are their links: {cut}" * bool(cut)
        )
    if len(kept) < 2:
        raise source.error(f"a network needs at least 2 vertices, and there are {len(kept)}")
    if coordinates.geographic:
        _check_angles(table, coordinates, labels)
        if (nowhere := np.flatnonzero(~values.any(axis=1))).size and _is_far_from_zero(values):
            cause = f"{labels[nowhere[0]]} is at 0° N, 0° E, far from the other places"
            source.warn(f"{cause}: empty its cells if that means unknown", table.lines[nowhere[0]])
    if links is not None:
        links = (np.cumsum(~lacking) - 1)[links[~lacking[links].any(axis=1)]]
    names, dropped = [labels[v] for v in kept.tolist()], tuple(labels[v] for v in lost)
    sites = Sites("places" if coordinates.geographic else "points", values[kept], names)
    degrees = read_degrees(table.take(kept), names)
    return sites.having(links=links, dropped=dropped, crs=coordinates.crs, **degrees)


def read_degrees(table: Table, labels: Sequence[Hashable]) -> dict[str, Ints]:
    """The instance's ``degrees``, ``min_degree`` and ``max_degree``. A blank limit is no limit."""
    exact, low, high = (_whole(table, r, labels) for r in DEGREE_ROLES)
    if (outside := (exact < low) | (exact > high)).any():
        v = int(outside.argmax())
        cause = f"the degree of {labels[v]} is outside its own limits"
        raise table.source.error(cause, table.lines[v])
    if np.isnan(exact).any() and not np.isnan(exact).all():
        if np.isnan([low, high]).all():
            v = int(np.isnan(exact).argmax())
            raise table.source.error(
                f"the degree of {labels[v]} must be a whole number from 0, but is blank. For "
                "limits that only some sites have, use columns headed min_degree and max_degree",
                table.lines[v],
            )
        exact, low, high = exact * np.nan, np.fmax(low, exact), np.fmin(high, exact)
    columns = {"degrees": (exact, 0), "min_degree": (low, 0), "max_degree": (high, UNLIMITED)}
    return {
        name: np.nan_to_num(values, nan=blank, posinf=blank).astype(np.int64)
        for name, (values, blank) in columns.items()
        if not np.isnan(values).all()
    }


def read_names(table: Table, used: Sequence[int]) -> Sequence[Hashable]:
    """The names in a column other than these, or else the rows' numbers."""
    if (column := name_column(table, used)) is None:
        return range(len(table))
    names = table.texts(column)
    for name, line in zip(names, table.lines, strict=True):
        check_calculated(table.source, name, line)
    if column == 0 and (marked := [v for v, name in enumerate(names) if re.match(r"#\D", name)]):
        table.source.warn(
            "a row that starts with # is a site like any other", table.lines[marked[0]]
        )
    return [name or f"#{v}" for v, name in enumerate(names)]


def name_column(table: Table, used: Sequence[int]) -> int | None:
    """A column headed as names, else the first whose texts mostly differ, else one of ids."""
    header = table.header
    if header.is_named("name"):
        return header.column("name")
    filled = (table.cells != "").any(axis=0)
    free = [j for j in np.flatnonzero(filled).tolist() if j not in used]

    def mostly_differ(j: int) -> bool:
        cells = set(table.cells[:, j].tolist()) - {""}
        if any(map(is_geometry, table.cells[:5, j])):
            return False
        return 2 * sum(not is_number(cell) for cell in cells) > len(table)

    def choices() -> Iterator[int]:
        yield from header.candidates("name")
        yield from filter(mostly_differ, header.candidates("site"))
        yield from filter(mostly_differ, free)
        for j in header.candidates("id"):  # but zone_id is no site's own
            if " " not in header.headings[j] or len(set(table.texts(j))) == len(table):
                yield j
        yield from [0] * (not header.headings[0])

    return next((header.use("name", j) for j in choices() if j in free), None) if free else None


def _whole(table: Table, role: str, labels: Sequence[Hashable]) -> Floats:
    """A column of degrees, with NaN for blanks, and all NaN if there is no such column."""
    if (column := table.header.column(role)) is None:
        return np.full(len(table), np.nan)
    values = table.numbers([column], infinite=role == "max_degree")[:, 0]
    if np.isnan(values).all():
        del table.source.used[role]
    finite = np.nan_to_num(values, posinf=0)
    if (wrong := (finite < 0) | (finite > UNLIMITED) | (finite % 1 != 0)).any():
        v = int(wrong.argmax())
        raise table.source.error(
            f"the {role} of {labels[v]} must be a whole number from 0, not "
            f"{as_text(table.cells[v, column])!r}",
            table.lines[v],
        )
    return values


def _is_far_from_zero(values: Floats) -> bool:
    placed = values[values.any(axis=1) & ~np.isnan(values).any(axis=1)]
    return len(placed) > 2 and np.abs(placed).min(axis=0).max() > 2 * np.ptp(placed, axis=0).max()


def _check_angles(table: Table, coordinates: Coordinates, labels: Sequence[Hashable]) -> None:
    values, limits = coordinates.values, (360, 90)
    if (wrong := np.argwhere(np.abs(values) > limits)).size:
        v, axis = wrong[-1] if wrong[0, 0] == wrong[-1, 0] else wrong[0]
        east, north = map(table.header.key, coordinates.columns[:2])
        if (np.abs(values[:, ::-1]) > limits).any():
            remedy = f"If they are lengths on a plane, give {option(kind='points')}"
        elif table.header.given:
            remedy = "Are latitude and longitude swapped?"
        else:
            remedy = f"If the columns are swapped, give {option(lat=east, lon=north)}"
        raise table.source.error(
            f"the {('longitude', 'latitude')[axis]} {values[v, axis]:g} of {labels[v]} is beyond "
            f"±{limits[axis]}. {remedy}",
            table.lines[v],
        )
