import networkx as nx
import numpy as np
import pytest

import kfactor
from kfactor.arrays import as_edges
from kfactor.problem import Problem
from kfactor.search.guard import breaks_known_cut, guard_of, still_joined
from kfactor.search.half_edges import exchange, half_edges_of, plan
from kfactor.search.progress import LOGGED
from kfactor.search.ring import ring
from tests.support import connectivity_of


@pytest.mark.parametrize("kind", ["edge", "vertex"])
@pytest.mark.parametrize("seed", range(6))
def test_paths_are_counted_as_networkx_counts_them(kind, seed):
    n, k = 14, 2 + seed % 3
    graph = nx.gnp_random_graph(n, 0.35, seed=seed)
    problem = Problem.of(kfactor.generate("uniform", n), None, k, kind)
    guard, counts = guard_of(problem, as_edges(graph.edges), 0), np.zeros(6, np.int64)
    paths = nx.edge_connectivity if kind == "edge" else nx.node_connectivity
    for u, v in nx.complete_graph(n).edges:
        assert still_joined(guard, counts, u, v) == (paths(graph, u, v) >= k)


@pytest.mark.parametrize("kind", ["edge", "vertex"])
@pytest.mark.parametrize(
    "family", ["uniform", "clusters"]
)  # in clusters, edges stand in for others
def test_exchanges_and_remembered_cuts_refuse_only_what_is_invalid(kind, family):
    n, k, rng = 10, 3, np.random.default_rng(0)
    problem = Problem.of(kfactor.generate(family, n), k, k, kind)
    halves, counts = (
        half_edges_of(problem, ring(n, k), np.zeros(n, np.int64)),
        np.zeros(6, np.int64),
    )
    guard, ruled_out = guard_of(problem, ring(n, k), 0), 0
    for _ in range(600):
        a, c = rng.integers(n * k, size=2)
        path = np.array([a, halves.mate[a], c, halves.mate[c]])
        u, v, x, y = halves.owner[path].tolist()
        graph = nx.Graph(np.column_stack((halves.owner, halves.owner[halves.mate])).tolist())
        if len({u, v, x, y}) < 4 or graph.has_edge(v, x) or graph.has_edge(y, u):
            continue
        graph.remove_edges_from([(u, v), (x, y)])
        graph.add_edges_from([(v, x), (y, u)])
        valid = connectivity_of(n, graph.edges, kind) >= k
        known = breaks_known_cut(guard, halves.owner, path, 4, 1)
        assert not (known and valid)
        ruled_out += known
        counts[LOGGED] = 0
        stop = plan(halves, 0, path, 4, 1)
        assert exchange(problem.instance.space, halves, guard, counts, stop) == valid
    assert ruled_out
