"""Which of an instance's vertices each node of somebody's network stands for."""

import re
from collections import defaultdict
from functools import cached_property

import numpy as np

from kfactor.arrays import Floats, Ints
from kfactor.errors import some
from kfactor.instances.instance import Instance, distinct_names
from kfactor.tables import crs
from kfactor.tables.coordinates import read_coordinates
from kfactor.tables.names import Bearers, spelling
from kfactor.tables.network import Network
from kfactor.tables.source import option

LEFT_OUT = -1
"""The position of a site that the instance dropped."""

_SAME_PLACE = 1e-4  # degrees: about ten metres
_SAME_POINT = 1e-6  # of the largest coordinate: a few metres on a map grid
_UNNAMED = re.compile(r"#\d+|\([-+.\de]+, [-+.\de]+\)")  # a map's point, or the end of its line


def node_positions(instance: Instance, network: Network) -> Ints:
    """Each node's vertex, or an InputError.

    The name decides, and for a map's nodes without one, the place. Among vertices of one name the
    ``index`` does, then the place, then the order.
    """
    finder, source, lines = _Finder(instance, network), network.source, network.nodes.lines
    positions, claimed = np.full(len(lines), LEFT_OUT), dict[int, int]()
    for node, name in enumerate(network.labels):
        if finder.is_left_out(node):
            continue
        if not (found := finder.vertices(node)):
            raise source.error(_unknown(instance, network, node, finder.bearers), lines[node])
        if len(found) > 1:
            choices = some(repr(finder.names[v]) for v in found)
            cause = f"{name!r} can be several vertices: write one of {choices}"
            raise source.error(cause, lines[node])
        positions[node] = found[0]
        # An edge list or a map may spell one vertex in two ways. Declared nodes may not.
        declared = network.keys and not _UNNAMED.fullmatch(str(name))
        if declared and (other := claimed.setdefault(found[0], node)) != node:
            keys = f"{network.keys[other]} and {network.keys[node]}"
            raise source.error(f"the nodes {keys} both stand for {name!r}", lines[node])
    return positions


class _Finder:
    """The instance's vertices by name and by place, and what the network says of each node."""

    def __init__(self, instance: Instance, network: Network) -> None:
        self.instance, self.network = instance, network
        self.names = distinct_names(instance.labels)
        self.bearers, self.numbered = Bearers(instance.labels), Bearers(self.names)
        self.dropped, self.places = Bearers(instance.dropped), _places(instance, network)
        column = network.nodes.header.find("index")
        self.indices = [""] * len(network.labels) if column is None else network.nodes.texts(column)
        self.in_order = [*map(spelling, network.labels)] == [*map(spelling, instance.labels)]

    def is_left_out(self, node: int) -> bool:
        """Whether the node is a site that was dropped for lack of coordinates."""
        name = self.network.labels[node]
        if not self.instance.dropped or not self.dropped(name) or self._place(node) is not None:
            return False
        if self.places is None and self.bearers(name):
            self.network.source.warn(f"{name!r} is read as the site of that name with coordinates")
            return False
        return True

    def vertices(self, node: int) -> list[int]:
        """The vertices that the node can be."""
        name, place = self.network.labels[node], self._place(node)
        spellings = (name, f"'{name}", *self.network.keys[node : node + 1])
        found = next(filter(None, (self.bearers(x) or self.numbered(x) for x in spellings)), [])
        on_a_map = "x" in self.network.nodes.header.given
        if place is not None and on_a_map and _UNNAMED.fullmatch(str(name)):
            near = self._at_place.get(tuple(place))
            near = near or self._nearest(np.arange(self.instance.n), place)
            found = [v for v in near if v in found] or near
        if len(found) > 1:
            found = [v for v in found if str(v) == self.indices[node]] or found
        if len(found) > 1 and place is not None:
            found = self._nearest(np.array(found), place) or found
        return [node] if self.in_order and node in found else found

    def _place(self, node: int) -> Floats | None:
        place = None if self.places is None else self.places[node]
        return None if place is None or np.isnan(place).any() else place

    @cached_property
    def _at_place(self) -> dict[tuple[float, ...], list[int]]:
        vertices = defaultdict(list)
        for v, place in enumerate(np.asarray(self.instance.coordinates).tolist()):
            vertices[tuple(place)].append(v)
        return vertices

    def _nearest(self, among: Ints, place: Floats) -> list[int]:
        offsets = np.asarray(self.instance.coordinates)[among] - place
        if self.instance.geographic:
            offsets, reach = (offsets + 180) % 360 - 180, _SAME_PLACE
        else:
            reach = _SAME_POINT * np.abs(place).max()
        apart = np.abs(offsets).max(axis=1)
        return among[apart <= apart.min(initial=reach)].tolist()


def _unknown(instance: Instance, network: Network, node: int, bearers: Bearers) -> str:
    name, titles = str(network.labels[node]), network.links.header.titles
    vertices = some(distinct_names(instance.labels))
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
    if instance.coordinates is None or not nodes.header.is_located:
        return None
    values, geographic, _, system = read_coordinates(nodes, drawn=True)
    if instance.geographic and crs.is_web_mercator(system):
        return crs.from_web_mercator(values)
    comparable = geographic == instance.geographic or "x" in nodes.header.given
    return values[:, :2] if comparable else None
