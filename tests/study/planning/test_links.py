import itertools

import networkx as nx
import numpy as np
import pytest

import kfactor
from kfactor.study.planning import links

POINTS = kfactor.generate("uniform", 30)
SOME = [pair for i, pair in enumerate(itertools.combinations(range(30), 2)) if i % 3 == 0]
LISTED = kfactor.Instance.from_links(SOME, POINTS.weights(SOME) * (np.arange(len(SOME)) > 0))
both = pytest.mark.parametrize("instance", [POINTS, LISTED], ids=["points", "links"])


def graph_of(instance):
    pairs = list(itertools.combinations(range(instance.n), 2))
    weighted = zip(pairs, instance.weights(pairs), strict=True)
    return nx.Graph((u, v, {"weight": w}) for (u, v), w in weighted if w < np.inf)


def as_set(pairs):
    return {frozenset(map(int, pair)) for pair in pairs}


@both
def test_the_tree_is_that_of_networkx(instance):
    expected = nx.minimum_spanning_tree(graph_of(instance)).edges
    assert as_set(links.tree(instance)) == as_set(expected)


@both
@pytest.mark.parametrize("count", [1, 4, 100])
def test_the_nearest_are_found_by_sorting(instance, count):
    graph = graph_of(instance)
    expected = [
        (v, u) for v in graph for u in sorted(graph[v], key=lambda u: graph[v][u]["weight"])[:count]
    ]
    assert as_set(links.nearest(instance, count)) == as_set(expected)


@both
def test_a_random_share_is_that_many_distinct_pairs_that_can_be_linked(instance):
    everything, rng = as_set(graph_of(instance).edges), np.random.default_rng(0)
    assert as_set(links.random(instance, rng, 1)) == everything
    fifth = as_set(links.random(instance, rng, 0.2))
    assert len(fifth) == len(everything) // 5
    assert fifth < everything
    assert fifth != as_set(links.random(instance, rng, 0.2))


def test_too_many_pairs_are_refused():
    with pytest.raises(kfactor.NotApplicableError, match="limited to 20,000,000 pairs"):
        links.random(kfactor.generate("uniform", 50_000), np.random.default_rng(0))
