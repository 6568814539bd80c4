"""A network's edges under the user's names, as CSV, GraphML or GeoJSON."""

import csv
import io
import json
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

from kfactor.arrays import Edges
from kfactor.errors import InputError
from kfactor.files.escaping import csv_text, xml_text
from kfactor.instances.instance import Instance, distinct_names

Exporter = Callable[[Instance, Edges], bytes]


def exporter(path: Path, instance: Instance) -> Exporter:
    """What makes the bytes of this file, by the ending of its name, or an InputError."""
    suffix = path.suffix.lower()
    if suffix not in _EXPORTERS:
        raise InputError(f"{path}: the name must end in one of {', '.join(_EXPORTERS)}")
    if suffix == ".geojson" and not instance.geographic:
        raise InputError(
            f"{path}: GeoJSON needs latitude and longitude, which {instance.name} does not have. "
            "Write .csv or .graphml, or read x and y as longitude and latitude with --kind places"
        )
    return _EXPORTERS[suffix]


def _records(instance: Instance, edges: Edges) -> list[dict[str, Any]]:
    """Each edge's names and weight, and its positions too if any name repeats."""
    names = [str(label) for label in instance.labels]
    repeats = len(set(names)) < len(names)
    return [
        {"source": names[u], "target": names[v], "weight": weight}
        | ({"source_index": u, "target_index": v} if repeats else {})
        for (u, v), weight in zip(edges.tolist(), instance.weights(edges).tolist(), strict=True)
    ]


def table(instance: Instance, edges: Edges) -> bytes:
    records, text = _records(instance, edges), io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(records[0] if records else ("source", "target", "weight"))
    writer.writerows(map(csv_text, record.values()) for record in records)
    # Without a byte-order mark, Excel takes UTF-8 for a code page.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def graphml(instance: Instance, edges: Edges) -> bytes:
    import networkx as nx

    labels = [xml_text(label) for label in instance.labels]
    ids, graph = distinct_names(labels), nx.MultiGraph()
    axes = ("longitude", "latitude") if instance.geographic else ("x", "y")
    for v, label in enumerate(labels):
        place = () if instance.coordinates is None else instance.coordinates[v].tolist()
        graph.add_node(ids[v], label=label, index=v, **dict(zip(axes, place, strict=False)))
    for i, weight in enumerate(instance.weights(edges).tolist()):
        graph.add_edge(ids[edges[i, 0]], ids[edges[i, 1]], key=f"e{i}", weight=weight)
    content = io.BytesIO()
    nx.write_graphml_xml(graph, content)
    return content.getvalue()


def geojson(instance: Instance, edges: Edges) -> bytes:
    assert instance.coordinates is not None
    places = [[math.remainder(x, 360), y] for x, y in instance.coordinates.tolist()]
    points = (
        ({"type": "Point", "coordinates": place}, {"name": str(label), "index": v})
        for v, (label, place) in enumerate(zip(instance.labels, places, strict=True))
    )
    geometries = (_line(places[u], places[v]) for u, v in edges.tolist())
    lines = zip(geometries, _records(instance, edges), strict=True)
    features = ",\n".join(
        json.dumps({"type": "Feature", "geometry": shape, "properties": data}, ensure_ascii=False)
        for shape, data in (*points, *lines)
    )
    return f'{{"type": "FeatureCollection", "features": [\n{features}\n]}}\n'.encode()


def _line(start: list[float], end: list[float]) -> dict[str, Any]:
    """A line that goes the short way round: RFC 7946 has it cut at the date line."""
    if abs(start[0] - end[0]) <= 180:
        return {"type": "LineString", "coordinates": [start, end]}
    border, before, after = math.copysign(180, start[0]), 180 - abs(start[0]), 180 - abs(end[0])
    latitude = start[1] + (end[1] - start[1]) * before / (before + after or 1)
    parts = [[start, [border, latitude]], [[-border, latitude], end]]
    return {"type": "MultiLineString", "coordinates": parts}


_EXPORTERS: dict[str, Exporter] = {".csv": table, ".graphml": graphml, ".geojson": geojson}
