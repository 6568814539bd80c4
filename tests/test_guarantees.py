import pytest

import kfactor
from kfactor.methods.registry import published

N = 20
MIXED = [2, 3] * 10


@pytest.mark.parametrize(
    ("degree", "k", "kind", "algorithm", "ratio"),
    [
        (3, 0, "edge", "min_factor", 1),
        (2, 1, "vertex", "christofides", 1.5),
        (2, 2, "vertex", "christofides", 1.5),
        (3, 1, "vertex", "cornelissen", 3),
        (4, 1, "vertex", "algorithm1", 2.5),
        (3, 2, "vertex", "algorithm1", 2.5),
        (3, 3, "vertex", "chan", 2 + 1 / 3),
        (4, 3, "edge", "chan", 2.25),
        (5, 5, "edge", "chan", 2.2),
        (6, 3, "edge", "algorithm1", 2.5),
        (5, 3, "edge", "algorithm1", 3),
        (5, 4, "edge", "algorithm1", 3.25),
        (MIXED, 1, "edge", "algorithm1", 3),
        ([1, 3] * 10, 1, "vertex", "kern_manthey", 7),
        ([1, 3] * 9 + [1, 1], 1, "edge", "fekete", 3),
        (None, 1, "edge", "khuller_vishkin", 2),
        (MIXED, 2, "vertex", "algorithm1", 2.5),
        ([4, 6] * 10, 4, "edge", "algorithm1", 3.25),
        (4, 4, "vertex", "chan", 2 + 3 / N + 1 / 4),
        (5, 3, "vertex", "algorithm3", 5 + 4 / N + 2 / 3),
        ([3, 4] * 10, 2, "vertex", "algorithm3", 5 + 2 / N + 1),
        (4, 2, "vertex", "corollary33", 5 + 2 / N),
        (None, 3, "edge", "khuller_vishkin", 2),
        (None, 3, "vertex", "kortsarz_nutov", 2 + 2 / N),
    ],
)
def test_the_papers_tables(degree, k, kind, algorithm, ratio):
    best = published("paper", kfactor.Problem.of(kfactor.generate("uniform", N), degree, k, kind))
    assert (best.theorem.algorithm, best.ratio) == (algorithm, pytest.approx(ratio))


@pytest.mark.parametrize(("degree", "k", "ratio"), [(4, 2, 2.5), (3, 3, 3), (4, 3, 2.5), (3, 1, 4)])
def test_parallel_edges(degree, k, ratio):
    problem = kfactor.Problem.of(kfactor.generate("uniform", N), degree, k, multigraph=True)
    assert published("paper", problem).ratio == ratio


@pytest.mark.parametrize(
    ("degree", "k", "kind"),
    [(4, 3, "vertex"), (12, 12, "vertex"), ([3, 4] * 10, 3, "edge")],
)
def test_open_cases(degree, k, kind):
    with pytest.raises(kfactor.NotApplicableError, match=r"open case.*'auto'"):
        kfactor.solve(kfactor.generate("uniform", N), degree, k, kind, method="paper")


def test_a_wrong_algorithm_names_the_right_one():
    with pytest.raises(kfactor.NotApplicableError, match=r"d = 2.*'algorithm1' does"):
        kfactor.solve(kfactor.generate("uniform", N), 3, 2, method="christofides")
