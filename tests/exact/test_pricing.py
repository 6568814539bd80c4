import numpy as np
import pytest

import kfactor
from kfactor.exact.cuts import Cut, across, within
from kfactor.exact.pricing import Pricer
from kfactor.graph.neighbours import Neighbours
from tests.exact.enumeration import coefficients


@pytest.mark.parametrize("family", ["uniform", "shortest_paths"])
@pytest.mark.parametrize("multigraph", [False, True])
def test_a_scan_agrees_with_the_dense_computation(family, multigraph):
    n, rng = 150, np.random.default_rng(1)
    degrees = rng.integers(2, 5, size=n)
    problem = kfactor.Problem.of(kfactor.generate(family, n), degrees, 2, "edge", multigraph)
    sets = [rng.choice(n, rng.integers(1, n), replace=False).tolist() for _ in range(24)]
    cuts = [
        Cut((across(a, 0.5), within(b, -2.0)), 3) for a, b in zip(sets, sets[12:], strict=False)
    ]
    at_vertices, at_cuts = rng.normal(0.03, 0.03, n), rng.random(12) / 100
    pairs = np.column_stack(np.triu_indices(n, 1))
    reduced = problem.instance.weights(pairs) - at_vertices[pairs].sum(axis=1)
    reduced -= at_cuts @ np.array([coefficients(cut, pairs) for cut in cuts])
    most = degrees[pairs].min(axis=1) if multigraph else 1

    prices = Pricer(
        problem, Neighbours(problem.space).order if multigraph else rng.permutation(n)
    ).prices(at_vertices, cuts, at_cuts)
    scan = prices.scan(pairs[::5], 2, 0.1)
    earned = at_vertices @ degrees + 3 * at_cuts.sum()
    assert scan.bound == pytest.approx(earned + (np.minimum(reduced, 0) * most).sum())
    assert scan.known == pytest.approx(reduced[::5])
    picked = np.searchsorted(pairs @ [n, 1], scan.pairs @ [n, 1])
    assert len(picked) > 10
    assert (picked % 5).all()
    assert scan.reduced == pytest.approx(reduced[picked])
    assert scan.omitted == pytest.approx(
        np.delete(reduced, [*picked, *range(0, len(pairs), 5)]).min(initial=0.1)
    )
