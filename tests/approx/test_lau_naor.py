import numpy as np
import pytest
from scipy.optimize import linprog

import kfactor
from tests.approx.optima import KINDS, bisets, instance_of, solve
from tests.support import connectivity_of, needs_shared, reference_cases


def whole_lp(instance, k, low, high):
    pairs = np.column_stack(np.triu_indices(instance.n, 1))
    sides = bisets(instance.n, 1, False)[0][:-1]
    cuts = (sides[:, pairs].sum(axis=2) == 1).astype(float)
    ends = (np.arange(instance.n)[:, None, None] == pairs).sum(axis=2)
    limits = np.concatenate((np.full(len(cuts), -k), -low, high))
    return linprog(
        instance.weights(pairs), np.vstack((-cuts, -ends, ends)), limits, bounds=(0, 1)
    ).fun


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("k", [1, 2, 3])
def test_against_the_whole_lp(kind, k):
    instance, every_other = instance_of(kind, 8, k, 1), np.arange(8) % 2
    for low, high in ((0 * every_other, max(k, 2) + every_other), (k + 2 * every_other,) * 2):
        found = solve(instance, k=k, min_degree=low, max_degree=high, method="lau_naor")
        degrees, least = np.bincount(found.edges.ravel()), whole_lp(instance, k, low, high)
        assert connectivity_of(8, found.edges, "edge") >= k
        assert ((low <= degrees) & (degrees <= 2 * high + 3)).all()
        assert found.violation == max(0, (degrees - high).max())
        assert found.lower_bound == pytest.approx(least)
        assert found.weight <= found.guarantee * least + 1e-9 == 2 * least + 1e-9


@pytest.mark.parametrize("method", ["singh_lau", "lau_naor"])
def test_kept_links_that_are_enough_and_the_time_limit(method):
    instance, ring = kfactor.generate("uniform", 3), [(0, 1), (1, 2), (0, 2)]
    assert kfactor.solve(instance, k=1, keep=ring, method=method).status == "optimal"
    with pytest.raises(kfactor.TimeLimitError):
        kfactor.solve(instance, k=1, method=method, time_limit=1e-9)


@needs_shared
@pytest.mark.parametrize("method", ["singh_lau", "lau_naor"])
def test_the_reference_designs(method):
    solved = 0
    for known in reference_cases("designs")[:: 1 + (method == "lau_naor")]:
        keys = ("k", "connectivity", "min_degree", "max_degree", "keep", "allowed")
        instance = kfactor.Instance.from_matrix(known["weights"])
        try:
            found = solve(instance, method=method, **{key: known[key] for key in keys})
        except (kfactor.InfeasibleError, kfactor.NotApplicableError):
            if method == "lau_naor" and known["connectivity"] == "edge" and known["k"]:
                assert known["optimum"] is None
            continue
        assert known["optimum"] is not None or found.violation
        best = (known["optimum"] or np.inf) - instance.weight(known["keep"])
        assert found.added_bound <= best
        assert found.added_weight <= (found.guarantee or np.inf) * max(best, 1e-9)
        assert found.violation or found.added_weight >= best
        solved += 1
    assert solved >= 10
