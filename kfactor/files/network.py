"""A graph as a file gives it, and the instance on its nodes."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from kfactor.arrays import Edges, Floats, as_edges
from kfactor.files.columns import Row, Table
from kfactor.files.matrices import shortest_paths
from kfactor.files.numbers import Cell, as_text
from kfactor.files.sites import (
    coordinate_columns,
    coordinates,
    read_degrees,
    read_sites,
)
from kfactor.files.source import Source, either_kind, option
from kfactor.instances.instance import Instance

Attributes = Mapping[str, Cell]


class Node(NamedTuple):
    """A node. Its key is what the file's edges call it."""

    key: Hashable
    attributes: Attributes
    line: int = 0

    def label(self, attribute: str | None = None) -> Hashable:
        """This attribute, or by default the label or the name, and failing that the key."""
        texts = {name.lower(): as_text(value) for name, value in self.attributes.items()}
        wanted = (attribute.lower(),) if attribute else ("label", "name")
        return next((texts[name] for name in wanted if texts.get(name)), self.key)


class Link(NamedTuple):
    """An edge between the nodes with these keys."""

    source: Hashable
    target: Hashable
    attributes: Attributes
    line: int = 0


@dataclass(frozen=True)
class Network:
    """Nodes and links, in the file's order. The separator is that of an edge list."""

    nodes: list[Node]
    links: list[Link]
    directed: bool = False
    separator: str = ""

    @classmethod
    def of_ends(
        cls, links: Iterable[tuple[Node, Node, Attributes]], declared: Iterable[Node] = ()
    ) -> "Network":
        """The network on the declared nodes and the ends of these links, as they first appear."""
        nodes = {node.key: node for node in declared}
        joined = [
            Link(nodes.setdefault(u.key, u).key, nodes.setdefault(v.key, v).key, data, u.line)
            for u, v, data in links
        ]
        return cls(list(nodes.values()), joined)

    def edges(self, source: Source) -> Edges:
        """The links as pairs of positions in ``nodes``."""
        position: dict[Hashable, int] = {}
        for v, node in enumerate(self.nodes):
            if position.setdefault(node.key, v) != v:
                raise source.error(f"two nodes have the id {node.key!r}", node.line)
        for link in self.links:
            for end in (link.source, link.target):
                if end not in position:
                    raise source.error(f"an edge ends at {end!r}, which is no node's id", link.line)
        return as_edges([(position[link.source], position[link.target]) for link in self.links])


def attribute_table(source: Source, items: Sequence[Node | Link], separator: str = "") -> Table:
    """A table with a row for each node or link, and a column for each attribute."""
    names = list(dict.fromkeys(name for item in items for name in item.attributes))
    rows = [Row(item.line, [item.attributes.get(name, "") for name in names]) for item in items]
    return Table(source, Row(0, names), rows, separator)


def network_instance(source: Source, network: Network, labels: Sequence[Hashable] = ()) -> Instance:
    """Shortest paths if the links have weights, and otherwise the nodes' coordinates."""
    if len(network.nodes) < 2:
        raise source.error(f"a network needs at least 2 vertices, not {len(network.nodes)}")
    nodes = attribute_table(source, network.nodes)
    links = attribute_table(source, network.links, network.separator)
    if not labels:
        named = source.names and as_text(nodes.header.cells[nodes.titled(source.names)])
        labels = [node.label(named) for node in network.nodes]
    edges = network.edges(source)
    located = [kind for kind in nodes.kinds if kind != "edges"]
    if source.kind == "matrix":
        raise source.error("this is a network, not a matrix")
    if source.kind in ("points", "places"):
        if not located:
            raise source.error("the nodes have no coordinates: x and y, or latitude and longitude")
        return read_sites(nodes, source.kind == "places", labels)
    if located and not (source.weight or source.kind or "weight" in links.headings):
        # Beside latitude and longitude, a network's x and y are only its layout in a drawing.
        return read_sites(nodes, located[0] == "places", labels)
    weights = _weights(links, _weight_column(links), edges, labels, network.directed)
    if located and not (source.weight or source.kind):
        source.warn(
            "weights are shortest paths along the weighted edges, not distances between the "
            f"coordinates: {either_kind('edges', located[0])}"
        )
    instance = shortest_paths(source, edges, weights, labels)
    instance = replace(instance, degrees=read_degrees(nodes, labels))
    return _pictured(instance, nodes, located[0] == "places") if located else instance


def _weight_column(links: Table) -> int:
    source = links.source
    if source.weight or "weight" in links.headings:
        return links.titled(source.weight or "weight")
    if len(found := links.candidates("weight")) == 1:
        return found[0]
    others = links.titles(found or range(len(links.headings)))
    example = as_text(links.header.cell(found[0] if found else 0))
    remedy = (
        f". Name the weight among {others}, as in {option('weight', example)}" if others else ""
    )
    raise source.error(
        f"the edges have no 'weight' (a missing one never counts as 1), and the nodes have no "
        f"coordinates in use{remedy}"
    )


def _weights(
    links: Table, column: int, edges: Edges, labels: Sequence[Hashable], directed: bool
) -> Floats:
    source, weights = links.source, links.numbers([column])[:, 0]
    lightest: dict[tuple[int, int], tuple[float, int]] = {}
    for (u, v), weight, row in zip(edges.tolist(), weights.tolist(), links.rows, strict=True):
        if not weight >= 0:
            fault = (
                f"the negative weight {weight:g}" if weight < 0 else f"no {links.titles([column])}"
            )
            raise source.error(f"the edge {labels[u]} – {labels[v]} has {fault}", row.line)
        lightest[u, v] = min(lightest.get((u, v), (weight, row.line)), (weight, row.line))
    for (u, v), (weight, line) in lightest.items() if directed else ():
        back = lightest.get((v, u), (weight, line))[0]
        if weight > back * (1 + 1e-12):
            raise source.error(
                f"the weights are asymmetric, and kfactor's edges have no direction: {labels[u]} "
                f"to {labels[v]} weighs {weight:.15g}, but the way back {back:.15g}",
                line,
            )
    return weights


def _pictured(instance: Instance, nodes: Table, geographic: bool) -> Instance:
    """The instance with the nodes' coordinates for its pictures, if every node has them."""
    values = coordinates(nodes, coordinate_columns(nodes, geographic), geographic)
    if np.isnan(values).any() or (geographic and (np.abs(values) > (90, 360)).any()):
        return instance
    picture = values[:, ::-1] if geographic else values[:, :2]
    return replace(instance, coordinates=picture, geographic=geographic)
