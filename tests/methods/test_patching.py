import pytest

import kfactor
from kfactor import Problem
from kfactor.graph.factor import cheapest_factor
from kfactor.graph.spanning import tree_order
from kfactor.methods import patching
from kfactor.methods.patching import is_worth_patching, patched
from kfactor.settings import Deadline, Settings
from tests.support import assert_valid


def worth(family, degree, k, kind):
    instance = kfactor.generate(family, 120, degree=degree)
    problem = Problem.of(instance, degree, k, kind, False)
    return problem, is_worth_patching(problem, tree_order(problem.space))


@pytest.mark.parametrize("family", ["clusters", "nested"])
@pytest.mark.parametrize(
    ("degree", "k", "kind"), [(3, 1, "edge"), (3, 2, "vertex"), (4, 4, "edge"), (5, 4, "edge")]
)
def test_the_patched_factor_is_valid_and_no_worse_than_algorithm_1(family, degree, k, kind):
    problem, worthwhile = worth(family, degree, k, kind)
    edges = patched(problem, cheapest_factor(problem).edges, Settings())
    assert worthwhile
    assert_valid(120, edges, degree, k, kind)
    paper = kfactor.solve(problem.instance, degree, k, method="algorithm1")
    assert problem.added_weight(edges) <= 1.001 * paper.weight


@pytest.mark.parametrize(
    "request_",
    [("uniform", 3, 2, "edge"), ("clusters", 3, 3, "edge"), ("clusters", 4, 2, "vertex")],
)
def test_other_requests_are_left_to_the_construction(request_):
    assert not worth(*request_)[1]


def test_patching_ends_with_the_level_in_which_the_limit_passes(monkeypatch):
    problem, levels = worth("clusters", 9, 8, "edge")[0], []
    factor, step = cheapest_factor(problem).edges, patching.raise_connectivity
    monkeypatch.setattr(patching, "raise_connectivity", lambda *a: levels.append(a[2]) or step(*a))
    monkeypatch.setattr("kfactor.settings.clock", lambda: len(levels))
    with pytest.raises(kfactor.TimeLimitError):
        patched(problem, factor, Settings(Deadline(2)))
    assert len(levels) == 2
