import networkx as nx
import numpy as np
import pytest

from kfactor.arrays import as_edges
from kfactor.graph.connectivity import add_edge, is_connected, joined, network_of, remove_edge
from kfactor.graph.flow import flow_between, flows_of, reached
from kfactor.search.ring import ring
from kfactor.verification.weak_cut import weak_cut
from tests.support import connectivity_of, random_graphs


@pytest.mark.parametrize("kind", ["edge", "vertex"])
def test_global_connectivity_matches_networkx(kind):
    for graph in random_graphs(200):
        n, edges = len(graph), as_edges(graph.edges)
        k = connectivity_of(n, edges, kind)
        assert is_connected(n, edges, k, kind == "vertex")
        assert not is_connected(n, edges, k + 1, kind == "vertex")


@pytest.mark.parametrize("by_vertex", [False, True])
def test_local_connectivity_follows_a_changing_graph(by_vertex):
    rng = np.random.default_rng(0)
    graph, network = nx.empty_graph(9), network_of(9, as_edges([]), by_vertex, spare=36)
    local = nx.node_connectivity if by_vertex else nx.edge_connectivity
    for _ in range(300):
        u, v, s, t = rng.permutation(9)[:4].tolist()
        (remove_edge if graph.has_edge(u, v) else add_edge)(network, u, v)
        (graph.remove_edge if graph.has_edge(u, v) else graph.add_edge)(u, v)
        k = local(graph, s, t)
        assert joined(network, s, t, k)
        assert not joined(network, s, t, k + 1)


def test_fractional_flow_equals_its_cut_and_networkx():
    rng = np.random.default_rng(0)
    for seed in range(100):
        graph = nx.gnm_random_graph(10, 35, seed, directed=True)
        tails, heads = as_edges(graph.edges).T
        capacity = rng.integers(0, 12, 35)
        nx.set_edge_attributes(graph, dict(zip(graph.edges, capacity, strict=True)), "capacity")
        flows = flows_of(10, tails, heads, capacity / 7, np.zeros(35))
        expected = nx.maximum_flow_value(graph, 0, 9)
        assert flow_between(flows, 0, 9, 99.0) == pytest.approx(expected / 7)
        side = reached(flows)
        assert capacity[np.isin(tails, side) & ~np.isin(heads, side)].sum() == expected


@pytest.mark.parametrize("kind", ["edge", "vertex"])
def test_dense_graphs_whose_paths_are_many_and_long(kind):
    """Both tests serve many paths by one search, and have to get out of its dead ends."""
    rng, n = np.random.default_rng(0), 48
    for _ in range(8):
        band = ring(n, 16)
        edges = band[rng.random(len(band)) < np.where(band[:, 0] % 24 < 6, 0.7, 0.97)]
        k = connectivity_of(n, edges, kind)
        for asked in (k, k + 1):
            assert is_connected(n, edges, asked, kind == "vertex") == (asked == k)
            assert (weak_cut(n, edges, asked, kind == "vertex") is None) == (asked == k)
        flows = network_of(n, edges, by_vertex=False).flows
        assert flow_between(flows, 12, 36, 99.0) == nx.edge_connectivity(
            nx.Graph(edges.tolist()), 12, 36
        )
