import networkx as nx
import numpy as np
import pytest

import kfactor
from kfactor.arrays import as_edges
from kfactor.verification.weak_cut import weak_cut
from tests.support import connectivity_of, random_graphs

SIX = kfactor.Instance.from_points(np.arange(6)[:, None], labels="abcdef")
TRIANGLES = [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5)]


@pytest.mark.parametrize("kind", ["edge", "vertex"])
def test_accepts_exactly_the_connectivity_of_networkx_and_shows_a_real_cut(kind):
    for graph in random_graphs(300):
        n, edges = len(graph), as_edges(graph.edges)
        k, instance = connectivity_of(n, edges, kind), kfactor.generate("uniform", n)
        assert k == 0 or kfactor.verify(instance, edges, None, k, kind)
        assert not kfactor.verify(instance, edges, None, k + 1, kind)
        if k + 1 < n:
            side, separator = weak_cut(n, edges, k + 1, kind == "vertex")
            near, far = np.flatnonzero(side), np.flatnonzero(~side & ~separator)
            assert min(len(near), len(far)) > 0
            assert nx.cut_size(graph, near, far) + separator.sum() <= k


@pytest.mark.parametrize(
    ("edges", "degree", "k", "kind", "fault"),
    [
        (TRIANGLES, 2, 1, "edge", "no edge leaves"),
        ([*TRIANGLES, (2, 3)], None, 2, "edge", "edge c – d cuts"),
        ([*TRIANGLES, (2, 3), (2, 4)], None, 2, "vertex", "vertex c cuts"),
        ([*TRIANGLES, (2, 3)], 2, 1, "edge", "c has 3 instead of 2, d has 3 instead of 2"),
        ([*TRIANGLES, (2, 3), (3, 2)], None, 2, "edge", "parallel edges c – d"),
        ([*TRIANGLES, (2, 3), (5, 5)], None, 1, "edge", "loops at f"),
    ],
)
def test_names_the_fault(edges, degree, k, kind, fault):
    (found,) = kfactor.verify(SIX, edges, degree, k, kind).faults
    assert fault in found


def test_parallel_edges_count_where_they_are_allowed():
    verdict = kfactor.verify(SIX, [*TRIANGLES, (2, 3), (3, 2)], None, 2, multigraph=True)
    assert (bool(verdict), verdict.weight) == (True, 10)


@pytest.mark.parametrize("edges", [[(0, 6)], [(-1, 0)], [(0, 1.5)], [(0, 1, 2)], [("a",)], None])
def test_malformed_edges(edges):
    with pytest.raises(kfactor.InputError, match="pairs of integer positions"):
        kfactor.verify(SIX, edges, 2)
