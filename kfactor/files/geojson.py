"""GeoJSON points and lines (RFC 7946), also under the ``crs`` of its older form."""

import json
import math
import re
from collections.abc import Iterator
from typing import Any

from kfactor.files.design import Design
from kfactor.files.features import NOWHERE, Feature, feature_network
from kfactor.files.file import File
from kfactor.files.jsons import parsed
from kfactor.instances.instance import Instance
from kfactor.tables.crs import DEGREES
from kfactor.tables.headings import Header
from kfactor.tables.network import Network
from kfactor.tables.numbers import Cell, as_cell


def sniff(file: File) -> bool:
    """Whether the text is JSON with features."""
    return bool(re.match(r'\s*\{\s*"', file.head) and re.search(r'"features"\s*:\s*\[', file.text))


def read(file: File) -> Network:
    """The points as nodes, and the lines as links."""
    match document := parsed(file):
        case {"features": [*listed]}:
            features = [
                f for i, feature in enumerate(listed, 1) for f in _features(file, i, feature)
            ]
            return feature_network(file, features, _crs(document.get("crs")))
    raise file.error("expected a GeoJSON FeatureCollection")


def refusal(instance: Instance) -> str:
    """Why the instance cannot be written as GeoJSON, if it cannot."""
    if instance.geographic or instance.crs:
        return ""
    cause = f"GeoJSON needs latitude and longitude, which {instance.name} does not have"
    hint = (
        "" if instance.coordinates is None else ". If its x and y are degrees, give --kind places"
    )
    return f"{cause}. Write .csv or .graphml{hint}"


def write(design: Design) -> bytes:
    """A point for each site and a line for each edge."""
    instance = design.instance
    assert instance.coordinates is not None
    places, crs = instance.coordinates.tolist(), ""
    if instance.geographic:
        places = [[math.remainder(x, 360), y] for x, y in places]
    else:
        crs = f'"crs": {json.dumps({"type": "name", "properties": {"name": instance.crs}})}, '
    points = (
        ({"type": "Point", "coordinates": place}, {"name": str(label), "index": v})
        for v, (label, place) in enumerate(zip(instance.labels, places, strict=True))
    )
    shapes = (_line(places[u], places[v], instance.geographic) for u, v in design.edges.tolist())
    features = ",\n".join(
        json.dumps({"type": "Feature", "geometry": shape, "properties": data}, ensure_ascii=False)
        for shape, data in (*points, *zip(shapes, design.records(), strict=True))
    )
    about = crs + f'"violation": {design.violation}, ' * bool(design.violation)
    return f'{{"type": "FeatureCollection", {about}"features": [\n{features}\n]}}\n'.encode()


def _crs(declared: Any) -> str:
    match declared:
        case None:
            return DEGREES
        case {"properties": {"name": name}} | str(name):
            return str(name)
        case {"properties": {"code": code}}:
            return f"EPSG:{code}"
    return json.dumps(declared)


def _features(file: File, number: int, feature: Any) -> Iterator[Feature]:
    """The one site or link, or the several sites of a MultiPoint."""
    if not isinstance(feature, dict):
        raise file.error(f"feature {number} is not an object")
    given = feature.get("properties")
    properties: dict[str, Cell] = {"id": as_cell(feature["id"])} if "id" in feature else {}
    properties |= {key: as_cell(x) for key, x in given.items()} if isinstance(given, dict) else {}

    def named_ends() -> bool:
        return "edges" in Header(file, list(properties)).kinds

    match feature.get("geometry"):
        case None | {"coordinates": [] | None} | {"geometries": []}:
            groups = [[NOWHERE] * (1 + named_ends())]
        case {"type": "Point", "coordinates": point} | {
            "geometries": [{"type": "Point", "coordinates": point}]
        }:
            groups = [[point]]
        case {"type": "MultiPoint", "coordinates": [*points]}:
            groups = [[point] for point in points]
            if len(points) > 1:
                file.warn(f"feature {number} has {len(points)} points, each of which is a site")
        case {"type": "LineString", "coordinates": [first, *_, last]} | {
            "type": "MultiLineString",
            "coordinates": [[first, *_, last]],
        }:
            groups = [[first, last]]
        case {"type": "MultiLineString", "coordinates": [[first, *_], *_, [*_, last]]} if (
            named_ends()
        ):
            groups = [[first, last]]
        case _:
            raise file.error(
                f"feature {number} is neither a Point nor a single line. For an area, "
                f"give its centroid"
            )
    for group in groups:
        yield Feature([_position(file, number, position) for position in group], properties)


def _position(file: File, number: int, position: Any) -> tuple[float, float]:
    match position:
        case [None, None, *_]:
            return NOWHERE
        case [int() | float() as x, int() | float() as y, *_] if not max(abs(x), abs(y)) > 1e150:
            return float(x), float(y)
    raise file.error(f"feature {number} has {position!r:.40} for a position")


def _line(start: list[float], end: list[float], geographic: bool) -> dict[str, Any]:
    """A line that goes the short way round: RFC 7946 has it cut at the date line."""
    if not geographic or abs(start[0] - end[0]) <= 180:
        return {"type": "LineString", "coordinates": [start, end]}
    border, before, after = math.copysign(180, start[0]), 180 - abs(start[0]), 180 - abs(end[0])
    latitude = start[1] + (end[1] - start[1]) * before / (before + after or 1)
    parts = [[start, [border, latitude]], [[-border, latitude], end]]
    return {"type": "MultiLineString", "coordinates": parts}
