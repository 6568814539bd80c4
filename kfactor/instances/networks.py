"""Instances from networkx graphs."""

from collections.abc import Mapping
from dataclasses import replace
from numbers import Number
from typing import Any

import networkx as nx
import numpy as np

from kfactor.errors import InputError
from kfactor.files.network import Link, Network, Node, network_instance
from kfactor.files.numbers import Cell
from kfactor.files.source import Source
from kfactor.instances.instance import Instance


def from_networkx(graph: nx.Graph, weight: str | None, drop_missing: bool = False) -> Instance:
    """See ``Instance.from_networkx``. The labels are the graph's nodes, in its order."""
    if not isinstance(graph, nx.Graph):
        raise InputError(f"expected a networkx graph, not {type(graph).__name__}")
    data = graph.edges(data=True)
    weighted = weight is not None and any(weight in attributes for _, _, attributes in data)
    if not weighted and weight not in (None, "weight"):
        raise InputError(f"no edge has the attribute {weight!r}")
    nodes = [Node(node, _node_cells(attributes)) for node, attributes in graph.nodes(data=True)]
    links = [Link(u, v, {str(weight): _cell(a.get(weight))}) for u, v, a in data if weighted]
    source = Source(weight=str(weight) if weighted else None, drop_missing=drop_missing)
    instance = network_instance(source, Network(nodes, links, graph.is_directed()), list(graph))
    return replace(instance, name=str(graph.name))


def _node_cells(attributes: Mapping[Any, Any]) -> dict[str, Cell]:
    cells = {str(name): _cell(value) for name, value in attributes.items()}
    if isinstance(position := attributes.get("pos"), list | tuple | np.ndarray):
        if len(position) not in (2, 3):
            raise InputError(f"pos must have 2 or 3 coordinates, not {position!r:.60}")
        cells.update(zip("xyz", map(_cell, position), strict=False))
    return cells


def _cell(value: Any) -> Cell:
    if isinstance(value, Number) and not isinstance(value, bool | complex):
        return float(value)  # type: ignore[arg-type]
    return "" if value is None else str(value)
