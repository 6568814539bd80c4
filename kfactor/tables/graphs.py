"""The sites of a networkx graph."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from kfactor.errors import InputError
from kfactor.tables.network import Link, Network, Node, network_sites
from kfactor.tables.numbers import Cell, as_cell
from kfactor.tables.sites import Sites
from kfactor.tables.source import Source

if TYPE_CHECKING:
    import networkx as nx


def graph_sites(source: Source, graph: "nx.Graph", weight: str | None) -> Sites:
    """See ``Instance.from_networkx``. The labels are the graph's nodes, in its order."""
    import networkx as nx

    if not isinstance(graph, nx.Graph):
        raise InputError(f"expected a networkx graph, not {type(graph).__name__}")
    data = graph.edges(data=True)
    weighted = weight is not None and any(weight in attributes for _, _, attributes in data)
    if not weighted and weight not in (None, "weight"):
        raise InputError(f"no edge has the attribute {weight!r}")
    if weighted:
        source = replace(source, named={**source.named, "weight": str(weight)})
    nodes = [Node(node, node_cells(attributes)) for node, attributes in graph.nodes(data=True)]
    links = [
        Link(u, v, {str(weight): as_cell(a.get(weight))} if weighted else {}) for u, v, a in data
    ]
    network = Network.of(source, nodes, links, graph.is_directed(), graph.graph.get("crs"))
    if "name" not in source.named:
        source.used.pop("name", None)
        network = replace(network, labels=list(graph))
    return network_sites(network)


def node_cells(attributes: Mapping[Any, Any]) -> dict[str, Cell]:
    """A node's attributes as cells, with x, y and z for networkx's ``pos``."""
    cells = {str(name): as_cell(value) for name, value in attributes.items()}
    if isinstance(position := attributes.get("pos"), list | tuple | np.ndarray):
        if len(position) not in (2, 3):
            raise InputError(f"pos must have 2 or 3 coordinates, not {position!r:.60}")
        cells.update(zip("xyz", map(as_cell, position), strict=False))
    return cells
