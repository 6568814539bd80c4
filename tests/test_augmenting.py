import networkx as nx
import numpy as np
import pandas as pd
import pytest

import kfactor
from stressing import oracle

TREE = nx.relabel_nodes(nx.random_labeled_tree(12, seed=1), lambda v: f"site {v}")
WEIGHTS = kfactor.generate("uniform", 12).matrix()
PLACE = {node: v for v, node in enumerate(TREE)}
COST = {(u, v): WEIGHTS[PLACE[u], PLACE[v]] for u, v in nx.non_edges(TREE)}
KEPT = [(PLACE[u], PLACE[v]) for u, v in TREE.edges]
FRAME = pd.DataFrame([(*pair, cost) for pair, cost in COST.items()], columns=["from", "to", "km"])


def weight(pairs):
    return sum(WEIGHTS[PLACE[u], PLACE[v]] for u, v in pairs)


@pytest.mark.parametrize(
    ("avail", "key"),
    [
        (COST, "weight"),
        ({pair: {"km": cost} for pair, cost in COST.items()}, "km"),
        ([(*pair, cost) for pair, cost in COST.items()], None),
        ([(*pair, {"weight": cost}) for pair, cost in COST.items()], "weight"),
        (nx.Graph([(*pair, {"km": cost}) for pair, cost in COST.items()]).edges(data=True), "km"),
        ({**COST, **dict.fromkeys(TREE.edges, 5), ("site 0", "site 0"): 0}, "weight"),
        (pd.Series(COST), "weight"),
        (FRAME, "km"),
    ],
)
def test_each_form_of_avail_that_networkx_takes(avail, key):
    found = kfactor.augment(TREE, 2, avail, key)
    assert nx.is_k_edge_connected(nx.Graph([*TREE.edges, *found]), 2)
    assert weight(found) == pytest.approx(oracle.optimum(WEIGHTS, keep=KEPT))
    assert len(TREE.edges) == 11


@pytest.mark.parametrize("avail", [None, list(COST), set(COST), nx.complement(TREE).edges])
def test_without_costs_the_fewest_links(avail):
    leaves = sum(degree == 1 for _, degree in TREE.degree)
    assert len(kfactor.augment(TREE, 2, avail)) == (leaves + 1) // 2


@pytest.mark.parametrize("seed", range(3))
def test_a_large_graph_gets_as_few_links_as_eswaran_and_tarjan_give_it(seed):
    graph = nx.random_geometric_graph(500, 0.055, seed=seed)
    found = kfactor.augment(graph, 2)
    assert nx.is_k_edge_connected(nx.compose(graph, nx.Graph(found)), 2)
    assert len(found) == len(list(nx.k_edge_augmentation(graph, 2)))


def test_vertex_connectivity_and_port_limits():
    limits = {node: max(3, degree) for node, degree in TREE.degree if node != "site 3"}
    found = kfactor.augment(TREE, 3, COST, connectivity="vertex", max_degree=limits)
    most = [limits.get(node, 11) for node in TREE]
    best = oracle.optimum(WEIGHTS, None, 3, "vertex", keep=KEPT, max_degree=np.array(most))
    assert weight(found) == pytest.approx(best)
    assert nx.node_connectivity(nx.Graph([*TREE.edges, *found])) == 3


def test_nothing_to_add_and_nothing_that_would_do():
    assert kfactor.augment(nx.cycle_graph(5), 2) == kfactor.augment(nx.cycle_graph(5), 2, []) == []
    with pytest.raises(kfactor.InfeasibleError, match="c can get 1 and needs 2"):
        kfactor.augment(nx.path_graph("abc"), 2, [])


@pytest.mark.parametrize(
    ("graph", "options", "words"),
    [
        (nx.DiGraph(TREE), {}, "undirected"),
        (TREE, {"avail": [("site 0", "nowhere")]}, "no node"),
        (TREE, {"avail": FRAME}, "no column 'weight'"),
        (TREE, {"avail": ["x"]}, "avail must be"),
        (TREE, {"avail": {next(iter(COST)): {"km": 1}}}, "has no 'weight'"),
        (TREE, {"avail": {next(iter(COST)): -1}}, "negative"),
        (TREE, {"max_degree": {"nowhere": 2}}, "no node"),
    ],
)
def test_malformed_arguments(graph, options, words):
    with pytest.raises(kfactor.InputError, match=words):
        kfactor.augment(graph, 2, **options)
