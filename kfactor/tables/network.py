"""A graph as a file or a table gives it, and the sites on its nodes."""

import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from kfactor.arrays import Edges, Floats, as_edges, without
from kfactor.tables.coordinates import read_coordinates, with_crs
from kfactor.tables.crs import within_degrees
from kfactor.tables.names import factorised, unified, warn_of_look_alikes
from kfactor.tables.numbers import Cell, as_text, check_calculated
from kfactor.tables.positions import with_positions
from kfactor.tables.sites import Sites, located_sites, read_degrees
from kfactor.tables.source import Source, either_kind, option
from kfactor.tables.table import Table
from kfactor.tables.units import check_unit_column
from kfactor.tables.weights import checked_weights, link_sites, shortest_paths

_NO_FORMULA = re.compile(r"^'(?='*\s*[=+\-@])")  # the apostrophe that keeps =name from being run


class Node(NamedTuple):
    """A node. Its key is what the file's edges call it."""

    key: Hashable
    attributes: Mapping[str, Cell]
    line: int = 0


class Link(NamedTuple):
    """An edge between the nodes with these keys."""

    source: Hashable
    target: Hashable
    attributes: Mapping[str, Cell]
    line: int = 0


@dataclass(frozen=True)
class Network:
    """Nodes and links in the file's order, each with a row of attributes.

    Attributes:
        labels: the nodes' names.
        keys: the ids under which the file declares them, or nothing if only the links name them.
        ends: the links, as positions among the nodes.
        directed: whether the file says that its links are arcs.
    """

    labels: Sequence[Hashable]
    keys: Sequence[Hashable]
    nodes: Table
    ends: Edges
    links: Table
    directed: bool = False

    @classmethod
    def of(
        cls,
        source: Source,
        nodes: Sequence[Node],
        links: Sequence[Link],
        directed: bool = False,
        crs: object = None,
    ) -> "Network":
        """The network of these nodes, named by their label, their name, or else their key."""
        position: dict[Hashable, int] = {}
        for v, node in enumerate(nodes):
            if position.setdefault(node.key, v) != v:
                raise source.error(f"two nodes have the id {node.key!r}", node.line)
        for link in links:
            for end in (link.source, link.target):
                if end not in position:
                    raise source.error(f"an edge ends at {end!r}, which is no node's id", link.line)
        ends = as_edges([(position[link.source], position[link.target]) for link in links])
        sites, joins = (
            Table.of_records(source, [x.attributes for x in items], [x.line for x in items])
            for items in (nodes, links)
        )
        keys = list(position)
        return cls(node_labels(sites, keys), keys, with_crs(sites, crs), ends, joins, directed)

    @classmethod
    def of_table(cls, table: Table) -> "Network":
        """The network of an edge list. Index columns tell apart the bearers of one name."""
        header, source = table.header, table.source
        columns = [header.needed("source"), header.needed("target")]
        if (lacking := (table.cells[:, columns] == "").any(axis=1)).any():
            cause = "an edge needs two ends, and this row lacks one"
            raise source.error(cause, table.lines[lacking.argmax()])
        cells = table.cells[:, columns].ravel().tolist()
        indices = [j for j in map(header.find, ("source index", "target index")) if j is not None]
        if indexed := len(indices) == 2 and not set(indices) & set(columns):
            cells = list(zip(cells, table.cells[:, indices].ravel().tolist(), strict=True))
        spelt, codes = factorised(cells)
        names = [_NO_FORMULA.sub("", as_text(cell[0] if indexed else cell)) for cell in spelt]
        numbers = [as_text(cell[1]) if indexed else "" for cell in spelt]
        distinct, merged = factorised(list(zip(unified(names), numbers, strict=True)))
        ends = merged[codes]
        lines = table.lines[np.unique(ends, return_index=True)[1] // 2]
        for (name, _), line in zip(distinct, lines, strict=True):
            check_calculated(source, name, line)
        records = [{"index": number} if indexed else {} for _, number in distinct]
        nodes = Table.of_records(source, records, lines.tolist())
        return cls([name for name, _ in distinct], (), nodes, as_edges(ends), table)

    @property
    def source(self) -> Source:
        """Where the network comes from."""
        return self.links.source

    def undirected_ends(self) -> Edges:
        """The links, of which two opposite arcs make one."""
        if not self.directed:
            return self.ends
        n, rising = int(self.ends.max(initial=0)) + 1, self.ends[:, 0] <= self.ends[:, 1]
        return np.vstack((self.ends[rising], without(self.ends[~rising], self.ends[rising], n)))

    def weights(self, column: int, blank: float = np.nan) -> Floats:
        """The links' weights in this column, with inf for no link. A blank must have a value."""
        check_unit_column(self.links)
        given = self.links.numbers([column], infinite=True)[:, 0]
        given[np.isnan(given)] = blank
        directed = self.directed or not self.keys  # an edge list may list both directions
        return checked_weights(
            self.source, self.ends, given, self.labels, self.links.lines, directed
        )


def network_sites(network: Network) -> Sites:
    """Weights from the links if they have a 'weight', and otherwise from the nodes' coordinates."""
    source, labels, header = network.source, network.labels, network.links.header
    if len(labels) < 2:
        raise source.error(f"a network needs at least 2 vertices, not {len(labels)}")
    if source.kind == "matrix":
        raise source.error("this is a network, not a matrix")
    if not network.keys:
        warn_of_look_alikes(source, labels)
    nodes = with_positions(network.nodes, wary=True) if network.keys else network.nodes
    located = bool(network.keys) and nodes.header.is_located
    placed = source.kind in ("points", "places")
    placed = placed or (not source.kind and bool({"latitude", "longitude", "x"} & {*source.named}))
    weighted = header.is_named("weight") or "weight" in header.headings
    if source.kind == "links":
        weighted = bool(header.candidates("weight")) or header.is_named("weight")
    if placed and not located:
        raise source.error(
            "the nodes have no such coordinates: they need x and y, or latitude and longitude, "
            f"and have {nodes.header.listed(range(len(nodes.header.titles))) or 'no attribute'}"
        )
    if placed or (located and not weighted and source.kind != "edges"):
        sites = located_sites(nodes, read_coordinates(nodes), labels, network.undirected_ends())
        return replace(sites, pairs=sites.details["links"]) if source.kind == "links" else sites

    weights = network.weights(_weight_column(network))
    if located and not (header.is_named("weight") or source.kind):
        source.warn(
            "weights are shortest paths along the weighted edges, not distances between the "
            f"coordinates: {either_kind('edges', nodes.header.kinds[0])}"
        )
    build = link_sites if source.kind == "links" else shortest_paths
    sites = build(source, network.ends, weights, labels)
    links = replace(network, ends=network.ends[weights != np.inf]).undirected_ends()
    sites = sites.having(links=links, **read_degrees(nodes, labels) if network.keys else {})
    return _pictured(sites, nodes) if located else sites


def weight_columns(network: Network) -> list[int]:
    """The links' columns of numbers that are neither ends nor ids."""
    header = network.links.header
    ends = () if network.keys else header.having("source", "target")
    return [
        j
        for j in network.links.numeric_columns()
        if j not in ends
        and not {"id", "key", "osmid", "index", "fid"}.intersection(header.words(j))
    ]


def _weight_column(network: Network) -> int:
    header, numeric = network.links.header, weight_columns(network)
    if header.is_named("weight") or "weight" in header.given:
        return header.needed("weight")
    found = header.candidates("weight")
    if len(found := [j for j in found if j in numeric] or found) == 1:
        return header.use("weight", found[0])
    others = [j for j in found or numeric if j in numeric and header.titles[j]]
    cause = "the edges have no 'weight' (a missing one never counts as 1), and the nodes have no "
    cause += "coordinates in use"
    if others:
        example = option(weight=header.key(others[0]))
        cause += f". Name the weight among {header.listed(others)}, as in {example}"
    nodes = network.nodes
    if len(axes := [j for j in nodes.numeric_columns() if nodes.header.headings[j] != "id"]) > 1:
        cause += f". If two of the nodes' {nodes.header.listed(axes)} are coordinates, name them "
        cause += f"with {option(lat='NAME', lon='NAME')} or --x NAME --y NAME"
    raise network.source.error(cause)


def node_labels(nodes: Table, keys: Sequence[Hashable]) -> list[Hashable]:
    """The attribute that the user names, or else a label or a name, and failing that the key."""
    header = nodes.header
    if not header.is_named("name"):
        lowered = [title.lower() for title in header.titles]
        columns = [j for word in ("label", "name") for j, t in enumerate(lowered) if t == word]
        for j in columns[:1]:
            header.use("name", j)
    elif header.source.named["name"] == "id" and header.find("id") is None:
        header.source.used["name"], columns = "id", []
    else:
        columns = [j for j in [header.column("name")] if j is not None]
    rows = zip(keys, *map(nodes.texts, columns), strict=True)
    return [next(filter(None, names), key) for key, *names in rows]


def _pictured(sites: Sites, nodes: Table) -> Sites:
    """The sites with the nodes' coordinates for their pictures, if every node has them."""
    values, geographic, _, crs = read_coordinates(nodes, drawn=True)
    if np.isnan(values).any() or (geographic and not within_degrees(values)):
        return sites
    return sites.having(coordinates=values[:, :2], geographic=geographic, crs=crs)
