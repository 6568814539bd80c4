"""The links in a file, as pairs of positions in an instance whose sites they name."""

from collections.abc import Hashable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from kfactor.arrays import Edges, Floats, Ints
from kfactor.instances import space as spaces
from kfactor.instances.instance import Instance, distinct_names
from kfactor.tables import crs
from kfactor.tables.coordinates import read_coordinates
from kfactor.tables.names import Bearers, spelling
from kfactor.tables.network import Network
from kfactor.tables.source import Source, listing, option
from kfactor.tables.weights import link_sites

_SAME_PLACE = 1e-4  # degrees: about ten metres
_SAME_POINT = 1e-6  # of the largest coordinate: a few metres on a map grid
_LEFT_OUT = -1


class Links(NamedTuple):
    """A network's links on an instance, with ``_LEFT_OUT`` for a site that the instance dropped."""

    network: Network
    ends: Edges

    @property
    def edges(self) -> Edges:
        """Every link between the instance's sites, as the file lists it."""
        return self.ends[(self.ends != _LEFT_OUT).all(axis=1)]

    @property
    def pairs(self) -> Edges:
        """The links without loops, and with one link for two opposite arcs."""
        edges = replace(self.network, ends=self.edges).undirected_ends()
        return without_loops(self.network.source, edges)


def links_on(instance: Instance, network: Network) -> Links:
    """Find each of the network's nodes among the instance's vertices.

    The name decides. Among vertices of one name the ``index`` does, then the place, then the order.
    """
    source, found = network.source, _positions(instance, network)
    ends = found[network.ends]
    if lost := np.count_nonzero((ends == _LEFT_OUT).any(axis=1)):
        names = dict.fromkeys(
            network.labels[v] for v in np.flatnonzero(found == _LEFT_OUT).tolist()
        )
        source.warn(
            f"links to the sites without coordinates ({listing(names)}) are left out: {lost}"
        )
    return Links(network, ends)


def without_loops(source: Source, edges: Edges) -> Edges:
    """The links between two different sites. Leaving out others is said."""
    if loops := np.count_nonzero(looped := edges[:, 0] == edges[:, 1]):
        source.warn(f"links from a site to itself connect nothing, and are left out: {loops}")
    return edges[~looped]


def with_sites_of(instance: Instance, network: Network) -> Instance:
    """A list of candidate links, with the further sites that only this network has."""
    bearers = Bearers([*instance.labels, *distinct_names(instance.labels)])
    if not (further := [name for name in network.labels if not bearers(name)]):
        return instance
    hints = [f"{name}{bearers.hint(name) if i < 3 else ''}" for i, name in enumerate(further)]
    network.source.warn(f"sites that have no candidate link are added: {listing(hints)}")
    labels = (*instance.labels, *further)
    space = spaces.of_links(len(labels), *spaces.listed_pairs(instance.space))
    return replace(instance, space=space, labels=labels)


def with_weights_of(instance: Instance, links: Links, column: int, *, alone: bool) -> Instance:
    """The instance of these links at the weights in a column, alone or beside those it lists."""
    network = links.network
    if alone:
        weights = network.weights(column)
    else:  # an existing link need not have a weight
        blank = replace(network.source, no_link="blank")
        header = replace(network.links.header, source=blank)
        weights = replace(network, links=replace(network.links, header=header)).weights(column)
    usable = (links.ends != _LEFT_OUT).all(axis=1)
    pairs, weights = links.ends[usable], weights[usable]
    if not alone:
        new = instance.weights(pairs) == np.inf
        listed, costs = spaces.listed_pairs(instance.space)
        pairs, weights = np.vstack((listed, pairs[new])), np.concatenate((costs, weights[new]))
    sites = link_sites(network.source, pairs, weights, instance.labels)
    assert sites.pairs is not None
    return replace(instance, space=spaces.of_links(instance.n, sites.pairs, sites.values))


def _positions(instance: Instance, network: Network) -> Ints:
    source, lines, names = network.source, network.nodes.lines, distinct_names(instance.labels)
    bearers, numbered, dropped = map(Bearers, (instance.labels, names, instance.dropped))
    in_order = list(map(spelling, network.labels)) == list(map(spelling, instance.labels))
    column = network.nodes.header.find("index")
    indices = [""] * len(lines) if column is None else network.nodes.texts(column)
    places, linked = (
        _places(instance, network),
        np.bincount(network.ends.ravel(), minlength=len(lines)),
    )
    positions, claimed = np.full(len(lines), _LEFT_OUT), dict[int, int]()
    for i, name in enumerate(network.labels):
        spellings: tuple[Hashable, ...] = (name, f"'{name}", *network.keys[i : i + 1])
        found = next(filter(None, (bearers(x) or numbered(x) for x in spellings)), [])
        unplaced = places is None or np.isnan(places[i]).any()
        if dropped(name) and unplaced and (not found or places is not None):
            continue
        if len(found) > 1 and indices[i]:
            found = [v for v in found if str(v) == indices[i]] or found
        elif (
            len(found) != 1 and places is not None and not unplaced and (found or _is_unnamed(name))
        ):
            found = _nearest(instance, found, places[i])
        found = [i] if in_order and i in found else found
        if not found:
            raise source.error(_unknown(instance, network, i, bearers), lines[i])
        if len(found) > 1:
            choices = listing(repr(names[v]) for v in found)
            raise source.error(
                f"{name!r} can be several vertices: write one of {choices}", lines[i]
            )
        if dropped(name) and unplaced and linked[i]:
            source.warn(f"{name!r} is read as the site of that name that has coordinates", lines[i])
        # The ends of an edge list's rows may spell one vertex in two ways. Declared nodes may not.
        if (
            network.keys
            and (other := claimed.setdefault(found[0], i)) != i
            and not _is_unnamed(name)
        ):
            cause = f"the nodes {network.keys[other]} and {network.keys[i]} both stand for {name!r}"
            raise source.error(cause, lines[i])
        positions[i] = found[0]
    return positions


def _is_unnamed(name: Hashable) -> bool:
    """Whether a map's point or the end of its line has only a number or a position for a name."""
    return str(name).startswith(("#", "("))


def _unknown(instance: Instance, network: Network, node: int, bearers: Bearers) -> str:
    name, titles = str(network.labels[node]), network.links.header.titles
    vertices = listing(distinct_names(instance.labels))
    cause = f"{name!r}{bearers.hint(name)} is not among the vertices of {instance.name}: {vertices}"
    known = np.array([bool(bearers(label)) for label in network.labels])
    if not network.keys and not any(titles) and not known[network.ends[0]].any():
        first, second = (str(network.labels[v]) for v in network.ends[0])
        if known[network.ends[1:2]].all() and known.any():
            return f"{cause}. If this row is a header, give {option(source=first, target=second)}"
        if len(titles) > 2:
            cause += f". If the ends are other columns, give {option(source='NAME', target='NAME')}"
    if not known.any():
        cause += f". If another column of the sites has these names, give {option(names='NAME')}"
    return cause


def _places(instance: Instance, network: Network) -> Floats | None:
    """Each node's coordinates, or NaN, if they can be compared with the instance's."""
    nodes = network.nodes
    if instance.coordinates is None or not {"places", "points"} & set(nodes.header.kinds):
        return None
    values, geographic, _, system = read_coordinates(nodes, drawn=True)
    if instance.geographic and crs.is_web_mercator(system):
        return crs.from_web_mercator(values)
    comparable = geographic == instance.geographic or "x" in nodes.header.given
    return values[:, :2] if comparable else None


def _nearest(instance: Instance, found: list[int], place: Floats) -> list[int]:
    """Those of the found vertices, or else of all, that are at the place."""
    sites = instance.coordinates
    assert sites is not None
    among = np.array(found) if found else np.arange(instance.n)
    offsets = sites[among] - place
    apart = np.abs((offsets + 180) % 360 - 180 if instance.geographic else offsets).max(axis=1)
    reach = _SAME_PLACE if instance.geographic else _SAME_POINT * np.abs(place).max()
    return among[apart <= apart.min(initial=reach)].tolist() or found
