"""Somebody's network, as pairs of positions in an instance."""

import re
from collections import defaultdict
from collections.abc import Hashable

import numpy as np

from kfactor.arrays import Edges, Floats
from kfactor.files.cells import clean
from kfactor.files.network import Network, Node, attribute_table
from kfactor.files.numbers import as_text
from kfactor.files.sites import coordinate_columns, coordinates
from kfactor.files.source import Source, listing
from kfactor.instances.instance import Instance, distinct_names

_SAME_PLACE = 1e-4  # degrees: about ten metres


def edges_on(instance: Instance, source: Source, network: Network) -> Edges:
    """Find each of the network's nodes among the instance's vertices.

    The name decides. Among vertices of one name the ``index`` does, then the place, then the order.
    """
    edges, nodes, names = network.edges(source), network.nodes, distinct_names(instance.labels)
    bearers: dict[str, list[int]] = defaultdict(list)
    for v, label in enumerate(instance.labels):
        bearers[_spelling(label)].append(v)
    for v, name in enumerate(names):
        bearers.setdefault(_spelling(name), [v])
    in_order = [_spelling(node.label()) for node in nodes] == list(map(_spelling, instance.labels))
    positions, claimed = [], dict[int, Node]()
    for i, (node, place) in enumerate(zip(nodes, _places(source, network), strict=True)):
        found = _candidates(instance, node, bearers, place)
        found = [i] if in_order and i in found else found
        name = str(node.label())
        if not found:
            cause = f"{name!r} is not among the vertices of {instance.name}: {listing(names)}"
            raise source.error(cause, node.line)
        if len(found) > 1:
            choices = listing(repr(names[v]) for v in found)
            raise source.error(
                f"{name!r} can be several vertices: write one of {choices}", node.line
            )
        # The ends of an edge list's rows may spell one vertex in two ways. Declared nodes may not.
        if not isinstance(node.key, tuple) and claimed.setdefault(found[0], node) is not node:
            cause = f"the nodes {claimed[found[0]].key} and {node.key} both stand for {name!r}"
            raise source.error(cause, node.line)
        positions.append(found[0])
    return np.array(positions, np.int64)[edges]


def _candidates(
    instance: Instance, node: Node, bearers: dict[str, list[int]], place: Floats
) -> list[int]:
    name = _spelling(node.label())
    spellings = (name, f"'{name}", _spelling(node.key))
    found = next((bearers[spelling] for spelling in spellings if spelling in bearers), [])
    index = as_text(node.attributes.get("index", ""))
    if len(found) > 1 and index:
        return [v for v in found if str(v) == index] or found
    sites = instance.coordinates
    if sites is None or not instance.geographic or np.isnan(place).any() or len(found) == 1:
        return found
    among = (
        np.array(found, np.int64)
        if found or node.attributes.get("label")
        else np.arange(instance.n)
    )
    apart = np.abs((sites[among] - place + 180) % 360 - 180).max(axis=1)
    return among[apart <= apart.min(initial=_SAME_PLACE)].tolist() or found


def _spelling(label: Hashable) -> str:
    """The name without the control characters that some formats cannot hold."""
    return clean(re.sub("[\x00-\x1f\ufffd]", " ", str(label)))


def _places(source: Source, network: Network) -> Floats:
    """Each node's (longitude, latitude), or NaN."""
    table = attribute_table(source, network.nodes)
    if "places" not in table.kinds:
        return np.full((len(network.nodes), 2), np.nan)
    return coordinates(table, coordinate_columns(table, True), True)[:, ::-1]
