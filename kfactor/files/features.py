"""Points and lines on a map, as GeoJSON and KML have them, taken for a network."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from kfactor.arrays import as_edges
from kfactor.tables.crs import DEGREES
from kfactor.tables.network import Network, node_labels
from kfactor.tables.numbers import Cell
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
    names = _names(_table(source, points))
    at_place, by_name = defaultdict(list), defaultdict(list)
    for v, point in enumerate(points):
        at_place[tuple(point.positions[0])].append(v)
        by_name[names[v]].append(v)
    loose: dict[Hashable, int] = {}

    def end(line: Feature, side: str, place: tuple[float, ...], name: str) -> int:
        index = line.properties.get(f"{side}_index", "")
        near = at_place[place] if not np.isnan(place).any() else by_name[name]
        fitting = [
            v
            for v in near
            if name in ("", names[v]) and index in ("", points[v].properties.get("index"))
        ]
        if len(fitting := fitting or near or by_name[name]) == 1:
            return fitting[0]
        key = (name, index, place) if index or not name or by_name[name] else name
        if loose.setdefault(key, len(points)) == len(points):  # an end that is no point of the file
            points.append(Feature([place], {"index": index} if index != "" else {}, line.line))
            names.append(name or f"({place[0]:.9g}, {place[1]:.9g})")
        return loose[key]

    links, sides = _table(source, lines), ("source", "target")
    named = "edges" in links.header.kinds
    called = [links.texts(links.header.needed(s)) if named else [""] * len(lines) for s in sides]
    ends = [
        end(line, side, tuple(place), called[j][i])
        for i, line in enumerate(lines)
        for j, (side, place) in enumerate(zip(sides, line.positions, strict=True))
    ]
    if source.kind not in ("edges", "links") and not links.header.is_named("weight"):
        links = Table.of_records(source, [{}] * len(lines))  # a map's points are what it shows
    xs, ys = np.reshape([point.positions for point in points], (-1, 2)).T.tolist()
    nodes = replace(_table(source, points), crs=crs)
    if not {"latitude", "longitude", "x"}.intersection(source.named):
        nodes = nodes.extended("geometry", {"x": xs, "y": ys})
    keys = [f"at {x:.9g}, {y:.9g}" for x, y in zip(xs, ys, strict=True)]
    return Network(names, keys, nodes, as_edges(ends), links)


def _table(source: Source, features: Sequence[Feature]) -> Table:
    return Table.of_records(source, [f.properties for f in features], [f.line for f in features])


def _names(table: Table) -> list[str]:
    """Each point's label or name, else the property that is headed as a site's, else its number."""
    if not len(table):
        return []
    headed = table.header.having("name", "site", "id")
    column = name_column(table, [j for j in range(table.cells.shape[1]) if j not in headed])
    names = [""] * len(table) if column is None else table.texts(column)
    return list(map(str, node_labels(table, [name or f"#{v}" for v, name in enumerate(names)])))
