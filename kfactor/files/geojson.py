"""GeoJSON points and lines, and the object that ``kfactor solve --json`` prints."""

import json
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from kfactor.files.cells import clean
from kfactor.files.columns import is_angle_heading
from kfactor.files.network import Attributes, Link, Network, Node
from kfactor.files.numbers import Cell, as_text
from kfactor.files.source import Source


def read_json(source: Source) -> Network:
    """Points are nodes. A line is a link between the ends that it names, or else touches."""
    try:
        document = json.loads(source.text, parse_int=float)
    except json.JSONDecodeError as error:
        raise source.error(f"not valid JSON: {error.msg}", error.lineno) from None
    except RecursionError:
        raise source.error("the JSON is nested too deeply") from None
    match document:
        case {"labels": [*labels], "edges": [*edges]}:
            return _solution(source, labels, edges)
        case {"features": [*features]}:
            crs = json.dumps(document.get("crs"))
            if crs != "null" and "CRS84" not in crs and "4326" not in crs:
                raise source.error(f"the coordinates are not longitude and latitude, but {crs}")
            return _features(source, features)
    raise source.error("expected a GeoJSON FeatureCollection, or the output of solve --json")


def _solution(source: Source, labels: list[Any], edges: list[Any]) -> Network:
    nodes = [Node(v, {"label": _cell(label), "index": float(v)}) for v, label in enumerate(labels)]
    links = []
    for edge in edges:
        match edge:
            case [float(u), float(v)]:
                links.append(Link(u, v, {}))
            case _:
                raise source.error(f"an edge must be a pair of positions, not {edge!r:.60}")
    return Network(nodes, links)


def _features(source: Source, features: list[Any]) -> Network:
    points: list[Node] = []
    lines = []
    for number, feature in enumerate(features, 1):
        given = feature.get("properties") if isinstance(feature, dict) else None
        properties = {n: _cell(x) for n, x in given.items()} if isinstance(given, dict) else {}
        match feature:
            case {"geometry": {"type": "Point", "coordinates": [float(x), float(y), *_]}}:
                # The geometry is the position, whatever the properties repeat of it.
                kept = {name: x for name, x in properties.items() if not is_angle_heading(name)}
                points.append(Node(f"#{len(points)}", kept | {"lat": y, "lon": x}))
            case {"geometry": {"type": "LineString", "coordinates": [first, *_, last]}} | {
                "geometry": {"type": "MultiLineString", "coordinates": [[first, *_, last]]}
            }:
                lines.append((number, properties, first, last))
            case {
                "geometry": {
                    "type": "MultiLineString",
                    "coordinates": [[first, *_], *_, [*_, last]],
                },
                "properties": {"source": _, "target": _},
            }:
                lines.append((number, properties, first, last))
            case _:
                raise source.error(f"feature {number} is neither a Point nor a single line")
    at_place = defaultdict(list)
    for point in points:
        at_place[point.attributes["lon"], point.attributes["lat"]].append(point)

    def end(number: int, properties: dict[str, Cell], side: str, position: Any) -> Node:
        match position:
            case [float(x), float(y), *_]:
                name, index = properties.get(side, ""), properties.get(f"{side}_index", "")
            case _:
                raise source.error(f"feature {number} has {position!r:.40} for a position")
        fitting = [
            point
            for point in at_place[x, y]
            if as_text(name) in ("", point.label()) and index in ("", point.attributes.get("index"))
        ]
        fitting = fitting or at_place[x, y]
        own = {"label": name, "name": f"({x:.9g}, {y:.9g})", "index": index, "lat": y, "lon": x}
        return fitting[0] if len(fitting) == 1 else Node((name, index, x, y), own)

    links: Iterator[tuple[Node, Node, Attributes]] = (
        (end(number, properties, "source", first), end(number, properties, "target", last), {})
        for number, properties, first, last in lines
    )
    return Network.of_ends(links, points)


def _cell(value: Any) -> Cell:
    return value if isinstance(value, float) else "" if value is None else clean(str(value))
