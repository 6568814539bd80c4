"""Shared by the tests: the optional data folder, and answers that owe nothing to kfactor."""

import itertools
import json
import os
from collections import Counter
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[1]
SHARED = Path(os.environ.get("KFACTOR_DATA", ROOT.parent / "shared"))
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference data folder is absent")


def reference_cases(name="optima"):
    """The cases with known optima, or none where the data folder is absent."""
    path = SHARED / "reference" / f"{name}.jsonl"
    return [json.loads(line) for line in path.read_text().splitlines()] if path.exists() else []


def connectivity_of(n, edges, kind):
    """Edge connectivity (parallel edges count) or vertex connectivity, by networkx."""
    graph = nx.empty_graph(n)
    copies = Counter(tuple(sorted(map(int, edge))) for edge in edges)
    graph.add_weighted_edges_from((u, v, count) for (u, v), count in copies.items())
    if not nx.is_connected(graph):
        return 0
    return nx.node_connectivity(graph) if kind == "vertex" else nx.stoer_wagner(graph)[0]


def assert_valid(n, edges, degree, k, kind="edge", multigraph=False):
    pairs = [tuple(sorted(map(int, edge))) for edge in edges]
    assert all(u != v for u, v in pairs)
    assert multigraph or len(set(pairs)) == len(pairs)
    if degree is not None:
        ends = Counter(itertools.chain.from_iterable(pairs))
        assert [ends[v] for v in range(n)] == np.broadcast_to(degree, n).tolist()
    assert connectivity_of(n, pairs, kind) >= k


def random_graphs(count):
    """Small simple graphs of every density. Every other one is dense blocks with few links."""
    rng = np.random.default_rng(count)
    for seed in range(count):
        if seed % 2:
            yield nx.gnp_random_graph(int(rng.integers(2, 11)), rng.random(), seed)
        else:
            sizes = rng.integers(1, 7, rng.integers(2, 5)).tolist()
            yield nx.Graph(nx.random_partition_graph(sizes, 0.95, rng.uniform(0, 0.2), seed))
