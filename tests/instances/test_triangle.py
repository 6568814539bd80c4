import numpy as np

import kfactor
from kfactor.arrays import read_only
from kfactor.instances.space import EUC, Space
from kfactor.instances.triangle import triangle_defect


def test_finds_one_weight_that_is_slightly_too_long_wherever_it_is():
    rng, metric = np.random.default_rng(0), kfactor.generate("uniform", 70).matrix()
    for _ in range(60):
        u, v = np.sort(rng.choice(70, 2, replace=False))
        detour = np.delete(metric[u] + metric[v], [u, v]).min()
        for stretch in (1, 1 + 1e-9):
            weights = metric.copy()
            weights[u, v] = weights[v, u] = detour * stretch
            defect = kfactor.Instance.from_matrix(weights).metric_defect
            assert defect is None if stretch == 1 else f"w({u}, {v}) =" in defect


def test_rounded_coordinates_are_metric_only_where_that_is_checked():
    def defect(points):
        return triangle_defect(Space(EUC, read_only(np.array(points, float))), range(len(points)))

    assert "w(0, 2) = 3 > 1 + 1" in defect([[0, 0], [1, 1], [2, 2]])
    assert defect([[0, 0], [3, 4], [6, 8]]) is None
    assert "too many" in defect(np.arange(100_000)[:, None])
