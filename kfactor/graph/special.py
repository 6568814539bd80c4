"""k-special components (Definition 2.1 of Manthey and Waanders).

A set L is k-special if fewer than k edges leave it, and k edge-disjoint paths (which may leave L)
join any two of its vertices.

Give each vertex, in a shuffled order, a flow to the vertices before it, and call it weak if that
flow is below k. The first vertex of a special component is weak, and no later one is. So a special
component lies within the smallest minimum cut that parts its weak vertex from the other weak ones.
In a (k − 1)-edge-connected graph it is that cut (Lemma 2.4). Elsewhere the cut may hold more, and
is trimmed.
"""

from collections.abc import Hashable
from typing import TYPE_CHECKING

import numpy as np

from kfactor.arguments import whole_number
from kfactor.arrays import Bools, Edges, Floats, Ints, as_edges
from kfactor.compiled import kernel
from kfactor.errors import InputError
from kfactor.graph.connectivity import network_of, shuffled
from kfactor.graph.flow import Flows, flow_between, max_flow, reached
from kfactor.graph.spanning import components

if TYPE_CHECKING:
    import networkx as nx


def special_components(graph: "nx.Graph", k: int) -> list[set[Hashable]]:
    """The k-special components of an undirected networkx graph. Parallel edges count.

    They are disjoint. For k = 1 they are the connected components, for k = 2 the leaves of the
    forest of bridges, and a k-edge-connected graph is its own only one.

    Args:
        graph: a Graph or a MultiGraph. Loops are ignored.
        k: fewer than k edges leave each component, and k edge-disjoint paths join any two of its
            nodes.

    Raises:
        InputError: the graph is directed or no graph, or k is not a whole number of at least 1.

    >>> import networkx as nx
    >>> special_components(nx.barbell_graph(3, 1), 2)
    [{0, 1, 2}, {4, 5, 6}]
    """
    if not hasattr(graph, "is_directed") or graph.is_directed():
        raise InputError("special components need an undirected networkx graph")
    k = whole_number(k, "k", 1)
    position = {node: v for v, node in enumerate(graph)}
    edges = as_edges([(position[u], position[v]) for u, v in graph.edges() if u != v])
    found: dict[int, set[Hashable]] = {}
    for node, label in zip(graph, special_labels(len(graph), edges, k).tolist(), strict=True):
        if label >= 0:
            found.setdefault(label, set()).add(node)
    return list(found.values())


def special_labels(n: int, edges: Edges, k: int) -> Ints:
    """For each vertex the number 0, 1, … of its k-special component, or -1."""
    flows = network_of(n, edges, by_vertex=False).flows
    strength = _flows_to_earlier(flows, shuffled(n), k)
    component = components(n, edges)
    loose = np.isin(component, component[(strength > 0) & (strength < k - 1)])
    owner = _isolate(flows, strength < k, loose, k)
    ends = owner[edges]
    leaving = ends[ends[:, 0] != ends[:, 1]].ravel()
    cut = np.bincount(leaving[leaving >= 0], minlength=n)
    special = (owner == np.arange(n)) & (cut < k)
    return np.where((owner >= 0) & special[owner], np.cumsum(special)[owner] - 1, -1)


@kernel
def _flows_to_earlier(flows: Flows, order: Ints, k: int) -> Floats:
    strength = np.empty(len(order))
    for v in order:
        strength[v] = max_flow(flows, v, float(k))
        flows.sink[v] = True
    return strength


@kernel
def _isolate(flows: Flows, weak: Bools, loose: Bools, k: int) -> Ints:
    """For each vertex, the weak vertex whose cut holds it and that it has k paths to, or -1."""
    n = len(weak)
    owner = np.full(n, -1)
    for v in range(n):
        flows.sink[v] = weak[v]
    for v in range(n):
        if weak[v] and max_flow(flows, v, float(k)) < k:
            for member in reached(flows):
                owner[member] = v
    flows.sink[:] = False
    for v in range(n):
        if loose[v] and owner[v] not in (-1, v) and flow_between(flows, v, owner[v], float(k)) < k:
            owner[v] = -1
    return owner
