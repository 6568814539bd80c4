"""A table's coordinates: which columns, on a plane or on Earth, and in which unit."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from kfactor.arrays import Floats
from kfactor.errors import some
from kfactor.tables import crs
from kfactor.tables.angles import read_angles
from kfactor.tables.headings import AXES, DEGREE_ROLES
from kfactor.tables.numbers import is_blank
from kfactor.tables.source import option
from kfactor.tables.table import Table
from kfactor.tables.units import METRES, in_one_unit, unit_of

_ZONE_HEADING = re.compile(r"\b((utm)?zone|fuso|huso|fuseau|hemi\w*)\b|^(utm|grid|band)$")
_ZONE = re.compile(r"(?:UTM|ZONE|\W)*([0-5]?\d|60)?(?:\.0)?\s*([A-Z]?)(?:ORTH|OUTH)?")


class Coordinates(NamedTuple):
    """(x, y) and perhaps z, or (longitude, latitude), with NaN for blanks; and their columns."""

    values: Floats
    geographic: bool
    columns: list[int]
    crs: str = ""


def read_coordinates(table: Table, *, drawn: bool = False) -> Coordinates:
    """Latitude and longitude, or x and y. Failing headings, all the columns of numbers.

    Coordinates that are only ``drawn`` give no weights, so that no doubt about them is raised.
    """
    header, kind = table.header, table.source.kind
    header.check_named(*AXES)
    if "places" in header.kinds and (kind != "points" or "points" not in header.kinds):
        columns = [header.needed("longitude"), header.needed("latitude")]
        if kind == "points":
            return Coordinates(table.numbers(columns), False, columns)
        return _places(table, columns)
    if "points" not in header.kinds:
        return _unheaded(table)
    columns = [header.needed("x"), header.needed("y")]
    system = _system(table)
    if kind == "places" and crs.is_web_mercator(system):
        return Coordinates(crs.from_web_mercator(table.numbers(columns)), True, columns)
    in_degrees = all(map(header.is_in_degrees, columns))
    declared = system and crs.is_geographic(system, table.numbers(columns))
    if kind == "places" or (kind != "points" and (in_degrees or declared)):
        return _places(table, columns)
    columns += _depth_column(table, columns[0])
    values = in_one_unit(table, columns)
    if not drawn:
        _check_zones(table, values)
        _warn_of_a_doubtful_plane(table, columns, values, system)
    return Coordinates(values, False, columns, system)


def _places(table: Table, columns: list[int]) -> Coordinates:
    latitude, north = read_angles(table, columns[1], "NS")
    longitude, east = read_angles(table, columns[0], "EW")
    return Coordinates(np.column_stack((longitude, latitude)), True, [*columns, *north, *east])


def _unheaded(table: Table) -> Coordinates:
    """The user has said points or places, but not in which columns."""
    header, geographic = table.header, table.source.kind == "places"
    other = header.having("name", *DEGREE_ROLES).union(header.candidates("id")[:1])
    headed = any(header.titles)
    columns = [
        j for j in table.numeric_columns() if j not in other and (header.titles[j] or not headed)
    ]
    if not columns or (geographic and len(columns) != 2):
        remedy = option(lat="NAME", lon="NAME") if geographic else option(x="NAME", y="NAME")
        raise table.source.error(f"name the coordinates' columns with {remedy}", header.line)
    meaning = "latitude and longitude, in this order" if geographic else "coordinates"
    table.source.warn(f"the columns {header.listed(columns)} are read as {meaning}")
    for role, j in zip(("latitude", "longitude") if geographic else "xyz", columns, strict=False):
        header.use(role, j)
    if geographic:
        return _places(table, columns[::-1])
    return Coordinates(in_one_unit(table, columns), False, columns)


def _system(table: Table) -> str:
    """The reference system that the file declares, or that a column gives for every row."""
    for column in table.header.candidates("crs")[:1]:
        systems = sorted({text.upper() for text in table.texts(column) if not is_blank(text)})
        if not all(map(crs.is_system, systems)):
            break
        if len(systems) > 1:
            raise table.source.error(
                f"the rows are in different reference systems ({some(systems)}), whose "
                "coordinates cannot be compared: project them into one"
            )
        return table.crs or "".join(systems)
    return table.crs


def _depth_column(table: Table, x: int) -> list[int]:
    header = table.header
    if header.is_named("z") or "z" in header.given:
        return [j for j in [header.column("z")] if j is not None]
    if header.is_named("x") or "x" in header.given:
        return []
    twin = " ".join("z" + w[1:] if w.startswith("x") else w for w in header.headings[x].split())
    for j, heading in enumerate(header.headings):
        bare = [word for word in heading.split() if word not in (*METRES, "in")]
        named = heading in ("z", twin) or (bare == ["z"] and unit_of(header, x))
        if named and j != x and not all(map(is_blank, table.cells[:, j])):
            return [header.use("z", j)]
    return []


def _check_zones(table: Table, values: Floats) -> None:
    """Refuse eastings and northings on different grids of UTM: 32T and 33T, or 36N and 36S.

    Unless the headings speak of UTM, only metres count, and zones from 1 are somebody's own.
    """
    header = table.header
    titled = bool({"utm", "easting"}.intersection(" ".join(header.headings).split()))
    scaled = (values[:, :2] * unit for unit in (1, 1000)[: 1 + titled])
    if all(((xy < (1e5, 0)) | (xy > (9e5, 1e7))).any() for xy in scaled):
        return
    for j in [j for j, heading in enumerate(header.headings) if _ZONE_HEADING.search(heading)]:
        zones = sorted(text for text in set(table.texts(j)) if not is_blank(text))
        found = [match for zone in zones if (match := _ZONE.fullmatch(zone.upper()))]
        numbers, bands = {int(m[1]) for m in found if m[1]}, {m[2] for m in found if m[2]}
        lettered = re.search("hemi|letter|band", header.headings[j])
        if len(found) < len(zones) or not (numbers or lettered) or (1 in numbers and not titled):
            continue
        if len(numbers) > 1 or bands == {"N", "S"} or len({band < "N" for band in bands}) > 1:
            cause = (
                f"the column {header.listed([j])} has several UTM zones ({some(zones)}), whose "
                "eastings and northings are not on one plane: convert them to latitude and "
                "longitude, or to one zone"
            )
            if not header.is_named("x"):
                raise table.source.error(cause, header.line)
            table.source.warn(cause, header.line)


def _warn_of_a_doubtful_plane(
    table: Table, columns: list[int], values: Floats, system: str
) -> None:
    header, source = table.header, table.source
    if source.kind == "points" or header.is_named("x"):
        return
    x, y = header.key(columns[0]), header.key(columns[1])
    if crs.is_web_mercator(system):
        source.warn(
            "Web Mercator stretches lengths away from the equator, and is read as a plane. For "
            f"true kilometres, give {option(kind='places')}"
        )
    elif not (system or unit_of(header, columns[0]) or "easting" in header.words(columns[0])):
        if crs.look_like_degrees(values):
            remedy = f"longitude and latitude, give {option(kind='places')}"
        elif crs.look_like_degrees(values[:, 1::-1]) and np.nanmin(np.abs(values[:, 1])) > 60:
            remedy = f"latitude and longitude, give {option(lat=x, lon=y)}"
        else:
            return
        source.warn(f"x and y are read as points on a plane. If they are {remedy}")


def with_crs(table: Table, system: object) -> Table:
    """The table under a declared reference system, which may be missing."""
    return replace(table, crs="" if system is None or is_blank(str(system)) else str(system))
