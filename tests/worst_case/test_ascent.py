import numpy as np

import kfactor
from kfactor.study.planning.entries import Entries
from kfactor.worst_case.ascent import ascend
from kfactor.worst_case.cell import cells_in
from kfactor.worst_case.layout import Layout


def test_the_lp_turns_a_mild_case_into_the_tight_one():
    (cell,) = cells_in({"theorem": "edge_connected", "degree": 3, "k": 1, "n": 14}, Entries())
    spots = np.array([0, 1, 1.8])
    place = np.repeat([0, 1, 2], [5, 5, 4])
    layout = Layout(np.abs(spots[:, None] - spots), place, np.zeros(14, int), 0)
    result = cell.solve(cell.problem(layout))
    optimum = kfactor.solve(layout.instance, 3, 1, method="cbc")
    assert result.weight < 1.8 * optimum.weight

    worst = ascend(cell, layout, result, optimum.edges, rounds=20).instance
    paper, best = (kfactor.solve(worst, 3, 1, method=name).weight for name in ("paper", "cbc"))
    assert 2.9 < paper / best <= 3
