"""JSON other than GeoJSON: node-link graphs, solve's own output, routing matrices and tables."""

import json
import re
from typing import Any

import numpy as np

from kfactor.errors import some
from kfactor.files.file import File
from kfactor.files.grids import Grid, grid_matrix
from kfactor.files.sheet import Sheet
from kfactor.tables.crs import within_degrees
from kfactor.tables.graphs import node_cells
from kfactor.tables.network import Link, Network, Node
from kfactor.tables.numbers import as_cell, as_text, check_magnitudes
from kfactor.tables.sites import Sites
from kfactor.tables.source import option

_MATRICES = ("distances", "durations", "times", "weights")
"""The keys under which OSRM, openrouteservice and GraphHopper answer."""


def sniff(file: File) -> bool:
    """Whether the text begins as an object, or as a list of objects or of lists."""
    return bool(re.match(r'\s*(\{\s*"|\[\s*[\[{])', file.head))


def read(file: File) -> Network | Sheet | Sites:
    """What the document's keys show it to be."""
    match document := parsed(file):
        case {"labels": [*labels], "edges": [*edges]}:
            return _solution(file, labels, edges)
        case {"nodes": [*nodes]}:
            return _node_link(file, document, nodes)
        case dict() if keys := [key for key in _MATRICES if isinstance(document.get(key), list)]:
            return _routing_matrix(file, document, keys)
        case [*records] if all(isinstance(record, dict) for record in records):
            titles = list(dict.fromkeys(key for record in records for key in record))
            document = [titles, *([record.get(title) for title in titles] for record in records)]
    if isinstance(document, list) and all(isinstance(row, list) for row in document):
        cells = [list(map(as_cell, row)) for row in document]
        return Sheet.of_rows(file, cells, [0] * len(cells))
    raise file.error(
        "expected a GeoJSON FeatureCollection, a node-link graph, a matrix under 'distances' or "
        "'durations', a list of records, or the output of solve --json. A table from pandas is "
        "best written with to_csv"
    )


def parsed(file: File) -> Any:
    """The document."""
    try:
        return json.loads(file.text)
    except json.JSONDecodeError as error:
        raise file.error(f"not valid JSON: {error.msg}", error.lineno) from None
    except (RecursionError, ValueError):
        raise file.error("the JSON is nested too deeply, or has too long a number") from None


def _solution(file: File, labels: list[Any], edges: list[Any]) -> Network:
    nodes = [
        Node(v, {"label": as_cell(label), "index": float(v)}) for v, label in enumerate(labels)
    ]
    links = []
    for edge in edges:
        match edge:
            case [int(u) | float(u), int(v) | float(v)]:
                links.append(Link(u, v, {}))
            case _:
                raise file.error(f"an edge must be a pair of positions, not {edge!r:.60}")
    return Network.of(file, nodes, links)


def _node_link(file: File, document: dict[str, Any], listed: list[Any]) -> Network:
    """As networkx and D3 write it. Nodes without an id are called by their positions."""
    keys = [key for key in ("edges", "links") if document.get(key)]
    if len(keys) > 1 or "adjacency" in document:
        raise file.error(
            "expected one list of 'edges' or 'links', as networkx.node_link_data gives"
        )
    edges = document[keys[0]] if keys else []
    if not isinstance(edges, list) or not all(isinstance(x, dict) for x in (*listed, *edges)):
        raise file.error("each node and each edge must be an object")
    nodes = [
        Node(as_text(as_cell(node.get("id", v))), node_cells(node)) for v, node in enumerate(listed)
    ]
    by_name = {
        as_text(as_cell(x["name"])): n.key
        for x, n in zip(listed, nodes, strict=True)
        if "name" in x and "id" not in x
    }
    links = []
    for number, edge in enumerate(edges, 1):
        cells = {key: as_cell(value) for key, value in edge.items()}
        sides = ("source", "target") if "source" in cells else ("from", "to")
        if not all(side in cells for side in sides):
            raise file.error(f"edge {number} needs a 'source' and a 'target'")
        u, v = (
            by_name.get(end, end) if isinstance(end, str) else as_text(end)
            for end in map(cells.pop, sides)
        )
        links.append(Link(u, v, cells))
    graph = document.get("graph")
    crs = graph.get("crs") if isinstance(graph, dict) else None
    return Network.of(file, nodes, links, document.get("directed") in (True, "true"), crs)


def _routing_matrix(file: File, document: dict[str, Any], keys: list[str]) -> Sites:
    """A square table of routes, in which null is a pair without a route."""
    key = file.named.get("weight", "")
    if key not in keys:
        if key and "weight" not in file.shared:
            raise file.error(f"there is no matrix {key!r}, only {some(map(repr, keys))}")
        key = keys[0]
        for other in keys[1:2]:
            file.warn(
                f"the weights are the {key!r}. For the {other!r}, give {option(weight=other)}"
            )
    try:
        values = np.array(document[key], float)
        starts, ends = (
            np.array([stop["location"] for stop in document.get(side, ())], float).reshape(-1, 2)
            for side in ("sources", "destinations")
        )
        if values.shape != (len(values),) * 2 or not np.array_equal(starts, ends):
            raise ValueError
    except (TypeError, ValueError, OverflowError, KeyError):
        cause = f"{key!r} must be a square matrix of numbers, between one set of sites"
        raise file.error(cause) from None
    file.used["weight"], lines = key, np.zeros(len(values), np.int64)
    check_magnitudes(file, values, lines, infinite=True)
    sites = grid_matrix(Grid(file, np.where(np.isnan(values), np.inf, values), lines))
    placed = len(starts) == len(values) and within_degrees(starts)
    return sites.having(coordinates=starts, geographic=True) if placed else sites
