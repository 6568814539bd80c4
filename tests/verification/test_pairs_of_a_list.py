import networkx as nx
import numpy as np
import pytest

import kfactor
from kfactor.verification import pairs
from kfactor.verification.cheapest import tree_weight
from kfactor.verification.claims import FalseClaim


@pytest.mark.parametrize("seed", range(5))
def test_a_lists_tree_is_judged_on_its_links_alone(monkeypatch, seed):
    monkeypatch.delattr(pairs, "_search")  # which would visit all n² pairs
    rng, graph = np.random.default_rng(seed), nx.connected_watts_strogatz_graph(30, 4, 0.3, 9, seed)
    links, weights = list(graph.edges), rng.random(len(graph.edges))
    nx.set_edge_attributes(graph, dict(zip(links, weights, strict=True)), "weight")
    problem = kfactor.Problem.of(kfactor.Instance.from_links(links, weights), None, 1)
    tree, order = nx.minimum_spanning_tree(graph), rng.permutation(30)
    assert tree_weight(problem, np.array(tree.edges), order) == pytest.approx(tree.size("weight"))
    with pytest.raises(FalseClaim, match="not the cheapest"):
        tree_weight(problem, np.array(nx.maximum_spanning_tree(graph).edges), order)
