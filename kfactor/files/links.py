"""The links in a file, as pairs of positions in an instance whose sites they name."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from kfactor.arrays import Edges
from kfactor.errors import some
from kfactor.files.matching import LEFT_OUT, node_positions
from kfactor.instances import space as spaces
from kfactor.instances.instance import Instance, distinct_names
from kfactor.tables.names import Bearers
from kfactor.tables.network import Network
from kfactor.tables.source import Source
from kfactor.tables.weights import link_sites


class Links(NamedTuple):
    """A network's links on an instance, with ``LEFT_OUT`` for a site that the instance dropped."""

    network: Network
    ends: Edges

    @property
    def edges(self) -> Edges:
        """Every link between the instance's sites, as the file lists it."""
        return self.ends[(self.ends != LEFT_OUT).all(axis=1)]

    @property
    def pairs(self) -> Edges:
        """The links without loops, and with one link for two opposite arcs."""
        edges = replace(self.network, ends=self.edges).undirected_ends()
        return without_loops(self.network.source, edges)


def links_on(instance: Instance, network: Network) -> Links:
    """The network's links between the vertices that its nodes stand for."""
    source, found = network.source, node_positions(instance, network)
    ends = found[network.ends]
    if lost := np.count_nonzero((ends == LEFT_OUT).any(axis=1)):
        names = dict.fromkeys(network.labels[v] for v in np.flatnonzero(found == LEFT_OUT).tolist())
        source.warn(f"links to the sites without coordinates ({some(names)}) are left out: {lost}")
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
    network.source.warn(f"sites that have no candidate link are added: {some(hints)}")
    labels = (*instance.labels, *further)
    space = spaces.of_links(len(labels), *spaces.listed_pairs(instance.space))
    return replace(instance, space=space, labels=labels)


def with_weights_of(instance: Instance, links: Links, column: int, *, alone: bool) -> Instance:
    """The instance of these links at the weights in a column, alone or beside those it lists."""
    network = links.network
    weights = network.weights(column, np.nan if alone else np.inf)  # an existing link needs none
    usable = (links.ends != LEFT_OUT).all(axis=1)
    pairs, weights = links.ends[usable], weights[usable]
    if not alone:
        new = instance.weights(pairs) == np.inf
        listed, costs = spaces.listed_pairs(instance.space)
        pairs, weights = np.vstack((listed, pairs[new])), np.concatenate((costs, weights[new]))
    sites = link_sites(network.source, pairs, weights, instance.labels)
    assert sites.pairs is not None
    return replace(instance, space=spaces.of_links(instance.n, sites.pairs, sites.values))
