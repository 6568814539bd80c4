import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from kfactor import TimeLimitError
from kfactor.approx import transport
from kfactor.settings import NEVER, Deadline
from tests.approx.optima import instance_of


@pytest.mark.parametrize("small", [0, np.inf], ids=["HiGHS", "matching"])
@pytest.mark.parametrize("kind", ["uniform", "nested", "line", "one_two", "not_metric"])
@pytest.mark.parametrize("spare", [0, 1, 60])
def test_the_plan_is_an_optimal_assignment(monkeypatch, small, kind, spare):
    monkeypatch.setattr(transport, "_SMALL", small)
    monkeypatch.setattr(transport, "_NEAREST", 1)  # so that the prices have to find the pairs
    instance, rng = instance_of(kind, 80, spare), np.random.default_rng(spare)
    sources, sinks = rng.integers(30, size=50), rng.integers(40, 80, size=50 + spare)
    excess = np.bincount(sources, minlength=80) - np.bincount(sinks, minlength=80)
    weights = instance.matrix()
    arcs, prices = transport.cheapest_plan(instance.space, excess, weights.max(), NEVER)

    costs = weights[np.ix_(sources, sinks)]
    best, noise = costs[linear_sum_assignment(costs)].sum(), 1e-8 * weights.max()
    assert sorted(arcs[:, 0]) == sorted(sources)
    assert (np.bincount(arcs[:, 1], minlength=80) <= np.maximum(-excess, 0)).all()
    assert instance.weight(arcs) == pytest.approx(best, abs=noise)
    assert np.abs(excess) @ prices == pytest.approx(best, abs=noise)
    assert (costs >= prices[sources, None] + prices[sinks]).all()


def test_a_deadline_that_has_passed():
    space = instance_of("uniform", 4, 0).space
    with pytest.raises(TimeLimitError, match="transportation"):
        transport.cheapest_plan(space, np.array([1, -1, 1, -1]), 2.0, Deadline(0))
