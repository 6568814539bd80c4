"""Points and lines on a map, as GeoJSON, KML and WKT have them, taken for a network."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from kfactor.tables.crs import DEGREES, is_geographic
from kfactor.tables.network import Link, Network, Node, node_labels
from kfactor.tables.numbers import Cell, as_text
from kfactor.tables.positions import line_ends
from kfactor.tables.sites import name_column
from kfactor.tables.source import Source
from kfactor.tables.table import Table

Position = Sequence[float]
NOWHERE = (np.nan, np.nan)


class Feature(NamedTuple):
    """A site with one position, or a link with two. NaN stands for a position that is not given."""

    positions: Sequence[Position]
    properties: Mapping[str, Cell]
    line: int = 0


def feature_network(source: Source, features: Sequence[Feature], crs: str = DEGREES) -> Network:
    """Points are nodes. A line is a link between the ends that it names, or else touches."""
    points = [feature for feature in features if len(feature.positions) == 1]
    lines = [feature for feature in features if len(feature.positions) == 2]
    nodes = [Node(v, point.properties, point.line) for v, point in enumerate(points)]
    places = [tuple(point.positions[0]) for point in points]
    names = _names(source, points)
    at_place, by_name = defaultdict(list), defaultdict(list)
    for v, place in enumerate(places):
        at_place[place].append(v)
        by_name[names[v]].append(v)
    loose: dict[Hashable, int] = {}

    def end(line: Feature, side: str, place: tuple[float, ...], name: str) -> int:
        index = line.properties.get(f"{side}_index", "")
        near = at_place[place] if not np.isnan(place).any() else by_name[name]
        fitting = [
            v
            for v in near
            if name in ("", names[v]) and index in ("", nodes[v].attributes.get("index"))
        ]
        if len(fitting := fitting or near or by_name[name]) == 1:
            return fitting[0]
        key = (name, index, place) if index or not name or by_name[name] else name
        if loose.setdefault(key, len(nodes)) == len(nodes):  # an end that is no point of the file
            nodes.append(Node(len(nodes), {"index": index} if index != "" else {}, line.line))
            places.append(place)
            names.append(name or f"({place[0]:.9g}, {place[1]:.9g})")
        return loose[key]

    joins = Table.of_records(source, [line.properties for line in lines])
    header = joins.header
    ends = [header.needed(side) for side in ("source", "target")] if "edges" in header.kinds else []
    # Lines' properties give weights only on request: a map's points are what it shows.
    weighed = source.kind in ("edges", "links") or header.is_named("weight")
    links = []
    for line, row in zip(lines, joins.cells, strict=True):
        called = [as_text(row[j]) for j in ends] or ["", ""]
        sides = zip(("source", "target"), map(tuple, line.positions), called, strict=True)
        u, v = (end(line, *side) for side in sides)
        links.append(Link(u, v, line.properties if weighed else {}, line.line))
    used = dict(source.used)
    network = Network.of(
        replace(source, named=_without(source.named, "name")), nodes, links, crs=crs
    )
    source.used.clear()
    source.used.update(used)
    table = network.nodes
    if not {"latitude", "longitude", "x"}.intersection(source.named):
        x, y = np.reshape(places, (-1, 2)).T.tolist()
        table = table.extended("geometry", {"x": x, "y": y})
    return replace(
        network, labels=names, keys=[f"at {x:.9g}, {y:.9g}" for x, y in places], nodes=table
    )


def line_network(table: Table) -> Network | None:
    """The network of a table with a line in WKT in each row, if it is one."""
    found = (j for j, cell in enumerate(table.cells[0]) if line_ends(cell))
    if (column := next(found, None)) is None:
        return None
    features = []
    for row, line in zip(table.cells.tolist(), table.lines.tolist(), strict=True):
        if not (ends := line_ends(row[column])):
            raise table.source.error(f"{row[column]!r:.60} is not a LINESTRING", line)
        features.append(Feature(ends, dict(zip(table.header.titles, row, strict=True)), line))
    values = np.reshape([feature.positions for feature in features], (-1, 2))
    return feature_network(table.source, features, DEGREES * is_geographic("", values))


def _names(source: Source, points: Sequence[Feature]) -> list[str]:
    """Each point's label or name, else the property that is headed as a site's, else its number."""
    table = Table.of_records(source, [point.properties for point in points])
    header = table.header
    headed = {j for role in ("name", "site", "id") for j in header.candidates(role)}
    others = [j for j in range(len(header.titles)) if j not in headed]
    column = name_column(table, others) if points else None
    names = [""] * len(points) if column is None else table.texts(column)
    return (
        list(map(str, node_labels(table, [name or f"#{v}" for v, name in enumerate(names)])))
        if points
        else []
    )


def _without(named: Mapping[str, str], role: str) -> dict[str, str]:
    return {other: title for other, title in named.items() if other != role}
