"""Lemmas 2.2 to 2.8, on graphs that need repair, checked with networkx."""

import itertools
import math
from functools import cache

import networkx as nx
import numpy as np
import pytest

import kfactor
from kfactor.approx.algorithm2 import raise_connectivity
from kfactor.arrays import as_edges, cycle_edges
from kfactor.settings import Settings
from tests.support import assert_valid

LEVELS = [2, 3, 4, 5, 6]


@cache
def weak_graphs(p):
    """Regular blocks, tied by degree-preserving swaps until the connectivity is exactly p − 1."""
    rng, found = np.random.default_rng(p), []
    least = 2 * math.ceil(p / 2)
    while len(found) < 12:
        degrees = least + rng.integers(0, 2, rng.integers(2, 6))
        sizes = [d + 1 + (1 + d % 2) * rng.integers(0, 3) for d in degrees]
        blocks = map(nx.random_regular_graph, degrees.tolist(), map(int, sizes), [rng] * len(sizes))
        graph = nx.disjoint_union_all(blocks)
        while (connectivity := nx.edge_connectivity(graph)) < p - 1:
            u, v = rng.choice(len(graph), 2, replace=False).tolist()
            x, y = int(rng.choice(list(graph[u]))), int(rng.choice(list(graph[v])))
            if rng.random() < 0.5:  # a lone edge makes cuts of odd size
                graph.add_edge(u, v)
            elif len({u, v, x, y}) == 4 and not graph.has_edge(u, v) and not graph.has_edge(x, y):
                graph.remove_edges_from([(u, x), (v, y)])
                graph.add_edges_from([(u, v), (x, y)])
        if connectivity == p - 1:
            found.append(graph)
    return found


@pytest.mark.parametrize("p", LEVELS)
def test_lemmas_2_2_and_2_3_components_are_large_disjoint_and_maximal(p):
    for graph in weak_graphs(p):
        special = kfactor.special_components(graph, p)
        assert len(special) >= 2
        assert all(len(component) >= p + 1 for component in special)
        assert all(a.isdisjoint(b) for a, b in itertools.combinations(special, 2))
        maximal = [c for c in nx.k_edge_components(graph, p) if nx.cut_size(graph, c) < p]
        assert sorted(map(sorted, special)) == sorted(map(sorted, maximal))


@pytest.mark.parametrize("p", LEVELS)
def test_lemma_2_4_both_sides_of_every_small_cut_hold_a_component(p):
    for graph in weak_graphs(p)[:6]:
        special = kfactor.special_components(graph, p)
        network = nx.Graph([(u, v, {"capacity": 1}) for u, v in graph.edges])
        cuts = [nx.minimum_cut(network, 0, v) for v in range(1, len(graph))]
        sides = [side for value, both in cuts if value < p for side in both]
        assert sides
        assert all(any(component <= side for component in special) for side in sides)


@pytest.mark.parametrize("p", LEVELS)
def test_lemma_2_5_each_component_has_a_large_well_connected_core(p):
    for graph in weak_graphs(p):
        for component in kfactor.special_components(graph, p):
            cores = nx.k_edge_components(graph.subgraph(component), math.ceil(p / 2) + 1)
            assert max(map(len, cores)) >= p + 1


@pytest.mark.parametrize("choice", ["cheapest", "random", "costliest"])
@pytest.mark.parametrize("p", LEVELS)
def test_lemmas_2_6_to_2_8_and_the_cost_of_a_step(p, choice):
    families = itertools.cycle(["line", "one_two", "uniform"])  # zeros, ties, neither
    for seed, graph in enumerate(weak_graphs(p)):
        n, edges = len(graph), as_edges(graph.edges)
        instance = kfactor.generate(next(families), n, seed)
        tour = np.random.default_rng(seed).permutation(n)
        result, repair = raise_connectivity(
            instance, edges, p, tour, Settings(seed=seed, choice=choice)
        )

        q, special = repair.removed.tolist(), kfactor.special_components(graph, p)
        homes = [next(c for c in special if u in c) for u, _ in q]
        assert sorted(map(min, homes)) == sorted(map(min, special))
        for (u, v), home in zip(q, homes, strict=True):  # Lemma 2.6
            assert [y for _, y in q if graph.has_edge(u, y)] == [v]
            assert nx.edge_connectivity(graph.subgraph(home), u, v) >= math.ceil(p / 2) + 1
        assert nx.edge_connectivity(nx.restricted_view(graph, [], map(tuple, q))) == p - 1  # 2.7
        assert_valid(n, result, [graph.degree[v] for v in range(n)], p)  # Lemma 2.8
        assert repair.cost == pytest.approx(instance.weight(result) - instance.weight(edges))
        assert repair.cost <= instance.weight(cycle_edges(tour)) + 1e-9
