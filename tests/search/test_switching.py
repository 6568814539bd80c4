import numpy as np
import pytest

import kfactor
from kfactor.arrays import as_edges
from kfactor.graph.realise import realise
from kfactor.problem import Problem
from kfactor.search import switching as module
from kfactor.search.ring import ring
from kfactor.search.switching import connect_by_switches
from kfactor.settings import Deadline
from tests.support import assert_valid, connectivity_of


def cliques(n, degree, k, kind):
    edges = realise(np.full(n, degree), np.arange(n))
    assert connectivity_of(n, edges, kind) == 0
    return Problem.of(kfactor.generate("uniform", n), degree, k, kind), edges


@pytest.mark.parametrize("kind", ["edge", "vertex"])
@pytest.mark.parametrize("k", [2, 3, 5])
def test_separate_cliques_become_as_connected_as_their_degree(k, kind):
    n = 6 * (k + 1)
    problem, edges = cliques(n, k, k, kind)
    assert_valid(n, connect_by_switches(problem, edges, ring(n, k)), k, k, kind)


def test_arbitrary_switches_alone_get_there(monkeypatch):
    monkeypatch.setattr(module._Switcher, "_try_switch", lambda *_: None)
    problem, edges = cliques(8, 3, 3, "vertex")
    assert_valid(8, connect_by_switches(problem, edges, ring(8, 3)), 3, 3, "vertex")


def test_a_missing_copy_counts_as_a_missing_edge():
    problem = Problem.of(kfactor.generate("uniform", 4), 4, 4, multigraph=True)
    edges = as_edges([(0, 1), (2, 3)] * 3 + [(1, 2), (3, 0)])
    assert_valid(
        4, connect_by_switches(problem, edges, ring(4, 4, multigraph=True)), 4, 4, multigraph=True
    )


def test_a_passed_deadline_stops_it_only_after_the_grace(monkeypatch):
    problem, edges = cliques(12, 3, 3, "edge")
    assert_valid(12, connect_by_switches(problem, edges, ring(12, 3), Deadline(0)), 3, 3)
    monkeypatch.setattr(module, "_GRACE", 1e-9)
    with pytest.raises(kfactor.TimeLimitError, match="construction"):
        connect_by_switches(problem, edges, ring(12, 3), Deadline(0))
