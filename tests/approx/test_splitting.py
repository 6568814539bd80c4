import itertools

import networkx as nx
import numpy as np
import pytest

import kfactor
from kfactor.approx.splitting import ConnectedGraph, split_off
from kfactor.settings import NEVER, Deadline
from tests.support import assert_valid, connectivity_of, random_graphs


def connected(graph, k, kind, deadline=NEVER):
    instance = kfactor.generate("uniform", len(graph))
    return ConnectedGraph(instance, np.array(graph.edges), k, kind == "vertex", deadline)


def simple(graph):
    return lambda splits: all(graph.copies[u][v] <= 1 for _, u, v in splits)


@pytest.mark.parametrize("kind", ["edge", "vertex"])
def test_a_change_is_made_exactly_if_it_keeps_the_connectivity(kind):
    rng, verdicts = np.random.default_rng(0), []
    for start in random_graphs(120):
        if (k := connectivity_of(len(start), start.edges, kind)) < 2:
            continue
        graph = connected(start, k, kind)
        for x in rng.integers(len(start), size=4).tolist():
            u, v = rng.choice(list(graph.copies[x]), 2).tolist()
            if u == v:
                continue
            before = graph.edges.tolist()
            after = [*before, sorted((u, v))]
            after.remove(sorted((x, u)))
            after.remove(sorted((x, v)))
            verdicts.append(connectivity_of(len(start), after, kind) >= k)
            assert graph.change("split", [(x, u), (x, v)], [(u, v)]) == verdicts[-1]
            assert graph.edges.tolist() == (sorted(after) if verdicts[-1] else before)
    assert min(verdicts.count(True), verdicts.count(False)) >= 10


@pytest.mark.parametrize("kind", ["edge", "vertex"])
def test_deleting_leaves_a_minimal_graph(kind):
    graph = connected(nx.complete_graph(9), 3, kind)
    assert graph.delete_redundant(graph.edges) == 36 - len(graph.edges)
    assert_valid(9, graph.edges, None, 3, kind)
    for rest in itertools.combinations(graph.edges, len(graph.edges) - 1):
        assert connectivity_of(9, rest, kind) < 3


@pytest.mark.parametrize(("k", "leaves"), [(3, 5), (3, 31), (4, 6), (5, 9)])
def test_complete_bipartite_graphs_need_the_double_split(k, leaves):
    n, graph = k + leaves, connected(nx.complete_bipartite_graph(k, leaves), k, "vertex")
    assert not graph.change("split", [(0, k), (0, k + 1)], [(k, k + 1)])
    events = split_off(graph, range(n), np.full(n, k), simple(graph))
    assert events["double splits"] >= 1
    assert_valid(n, graph.edges, k, k, "vertex")
    assert all(repair.cost <= 1e-12 for repair in graph.repairs)


def test_the_cheapest_split_is_taken():
    wheel = nx.wheel_graph(8)
    graph = connected(wheel, 2, "edge")
    w = graph.instance.matrix()
    split_off(graph, [0], np.array([5] + [2] * 7), simple(graph))
    cheapest = min(w[u, v] - w[0, u] - w[0, v] for u, v in nx.non_edges(wheel))
    assert [repair.cost for repair in graph.repairs] == [pytest.approx(cheapest)]


def test_being_stuck_is_an_error():
    graph = connected(nx.star_graph(4), 1, "edge")  # every split parts two leaves from the rest
    with pytest.raises(kfactor.VerificationError, match="stuck: 0 has degree 4"):
        split_off(graph, range(5), np.ones(5, int), simple(graph))


def test_deadline():
    with pytest.raises(kfactor.TimeLimitError):
        connected(nx.complete_graph(5), 2, "edge", Deadline(0))
    graph = connected(nx.complete_graph(5), 2, "edge", NEVER)
    graph.deadline = Deadline(0)
    with pytest.raises(kfactor.TimeLimitError):
        graph.delete_redundant(graph.edges)
