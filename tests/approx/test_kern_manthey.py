import numpy as np
import pytest

import kfactor
from kfactor.approx import kern_manthey
from kfactor.settings import Deadline, Settings
from tests.approx.optima import KINDS, instance_of, optimum, solve
from tests.approx.trees import tree_degrees
from tests.support import assert_valid, needs_shared, reference_cases


def with_leaves(n, seed, cycles):
    """The degrees of a tree with so many more edges."""
    degrees = tree_degrees(n, seed)
    degrees[np.flatnonzero(degrees > 1)[: 2 * cycles]] += 1
    return degrees


@pytest.mark.parametrize("kind", KINDS)
def test_against_the_optimum(kind):
    repaired = 0
    for seed in range(60):
        instance, degrees = instance_of(kind, 8, seed, 1), with_leaves(8, seed, seed % 2)
        found = solve(instance, degrees, 1, method="kern_manthey")
        if not found.repairs:
            continue
        best = optimum(instance, degrees, 1)
        assert_valid(8, found.edges, degrees, 1)
        assert found.lower_bound - 1e-9 <= best <= found.weight + 1e-9
        assert found.guarantee == (None if instance.metric_defect else 7)
        assert instance.metric_defect or found.weight <= 7 * best
        if (repaired := repaired + 1) == 2:
            break
    assert repaired


def test_swaps_of_two_bridges_take_further_passes():
    degrees = with_leaves(300, 0, 1)
    found = kfactor.solve(kfactor.generate("uniform", 300), degrees, 1, method="paper")
    assert_valid(300, found.edges, degrees, 1)
    assert found.events["passes"] > 1


def test_auto_has_the_guarantee():
    instance, degrees = kfactor.generate("clusters", 20, degree=2), with_leaves(20, 0, 2)
    paper, auto = (kfactor.solve(instance, degrees, 1, method=name) for name in ("paper", "auto"))
    assert (paper.algorithm, paper.guarantee, auto.guarantee) == ("kern_manthey", 7, 7)
    assert auto.weight <= paper.weight


def test_the_deadline_is_read_between_swaps(monkeypatch):
    problem = kfactor.Problem.of(kfactor.generate("uniform", 40), with_leaves(40, 0, 1), 1)
    tree, factor = (
        kern_manthey.fekete.run(problem, Settings()),
        kern_manthey.cheapest_factor(problem),
    )
    monkeypatch.setattr(kern_manthey.fekete, "run", lambda *_: tree)
    monkeypatch.setattr(kern_manthey, "cheapest_factor", lambda *_: factor)
    with pytest.raises(kfactor.TimeLimitError, match="swaps"):
        kern_manthey.run(problem, Settings(Deadline(0)))


@needs_shared
def test_the_reference_optima():
    cases = [known for known in reference_cases() if known["k"] == 1]
    for known in cases:
        instance = kfactor.Instance.from_matrix(known["weights"])
        found = kfactor.solve(instance, known["degree"], 1, method="kern_manthey")
        assert found.lower_bound <= known["optimum"] <= found.weight <= 7 * known["optimum"]
    assert cases
