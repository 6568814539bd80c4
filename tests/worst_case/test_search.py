import numpy as np
import pytest

import kfactor
from kfactor.study.planning.entries import Entries
from kfactor.worst_case.cell import cells_in
from kfactor.worst_case.find import is_steady
from kfactor.worst_case.search import search


def tours(**keys):
    (cell,) = cells_in({"theorem": "tsp", **keys}, Entries())
    return cell


def test_the_search_repeats_and_its_ratio_is_exact():
    cell = tours(degree=2, k=2, n=9)
    find, again = search(cell, 25, seed=0), search(cell, 25, seed=0)
    instance = find.result.problem.instance
    assert instance.fingerprint == again.result.problem.instance.fingerprint
    tour, best = (kfactor.solve(instance, 2, method=name).weight for name in ("paper", "cbc"))
    assert 1.2 < find.ratio == pytest.approx(tour / best)


def test_a_family_is_the_first_candidate():
    find = search(tours(degree=2, k=2, n=22, start="ladder"), 1, seed=0)
    assert find.ratio == pytest.approx(1.5 - 1 / 22, abs=0.002)


def test_a_graph_that_a_tie_decides_is_not_steady():
    cell, equal = tours(degree=2, k=2, n=8), kfactor.Instance.from_matrix(1 - np.eye(8))
    assert not is_steady(cell, cell.solve(kfactor.Problem.of(equal, 2, 2)))


def test_a_large_search_gains_on_a_family_that_is_not_made_for_the_method():
    keys = {"theorem": "edge_even", "degree": 2, "k": 2, "n": 64, "start": "chessboard"}
    (cell,) = cells_in(keys, Entries())
    first, later = search(cell, 1, seed=0), search(cell, 40, seed=0)
    assert (first.parameters, later.parameters) == ({"surplus": 0, "seed": 0}, None)
    assert later.ratio > first.ratio
    assert not later.proved
    assert kfactor.verify(later.result.problem.instance, later.reference, 2, 2)
