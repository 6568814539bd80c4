"""The verifier's bound on the rooted arcs holds for any multipliers that it accepts."""

import numpy as np
import pytest

import kfactor
from kfactor.approx.rooted_lp import cheapest_rooted
from kfactor.approx.rooted_matroid import Rooting
from kfactor.settings import NEVER
from kfactor.verification import rooted
from kfactor.verification.claims import FalseClaim
from kfactor.verification.rooted import lightest_star, rooted_bound

N, K = 60, 3
GROUPS = kfactor.generate("clusters", N, degree=5)
PAIRS = np.column_stack(np.triu_indices(N, 1))
REQUESTS = {
    "points": (GROUPS, {}),
    "matrix": (kfactor.Instance.from_matrix(GROUPS.matrix() ** 2), {}),
    "sphere": (
        kfactor.Instance.from_places(*np.random.default_rng(0).uniform(-80, 80, (2, N))),
        {},
    ),
    "kept": (GROUPS, {"keep": PAIRS[::97], "forbidden": PAIRS[1::5], "max_link": 0.9}),
    "links": (GROUPS, {"keep": PAIRS[::97], "allowed": PAIRS[1::4]}),
}


def solved(name, roots=K):
    instance, links = REQUESTS[name]
    problem = kfactor.Problem.of(instance, None, K, "vertex", **links)
    return problem, cheapest_rooted(problem, Rooting(N, K, True, np.arange(roots)), NEVER)


def by_definition(problem, duals):
    """The Lagrangian bound, with a matrix for each set."""
    costs = np.full((N, N), np.inf)
    fewest, most = problem.copy_bounds(PAIRS)
    costs[tuple(PAIRS.T)] = np.where(most, problem.costs(PAIRS) * (1 - fewest), np.inf)
    costs = np.minimum(costs, costs.T) - duals.potential
    bound = (K - np.isin(np.arange(N), duals.roots)) @ duals.potential
    for index, ((begin, end), amount) in enumerate(zip(duals.spans, duals.amounts, strict=True)):
        inner = (begin <= duals.rank) & (duals.rank < end)
        wall = np.isin(np.arange(N), duals.walls[duals.walls[:, 0] == index, 1])
        costs += amount * np.outer(inner | wall, inner)
        bound -= amount * (K * (inner.sum() - 1) + wall.sum())
    return bound + np.minimum(costs, 0).sum()


@pytest.mark.parametrize("name", REQUESTS)
def test_the_search_misses_no_arc(name, monkeypatch):
    monkeypatch.setattr(rooted, "_BLOCK", 100)
    (problem, found), rng = solved(name), np.random.default_rng(0)
    duals = found.evidence
    assert rooted_bound(problem, duals, True, K) == pytest.approx(2 * found.bound)
    for order in (duals.order, rng.permutation(N), np.zeros(N, int)):
        shaken = duals._replace(
            order=order,
            potential=duals.potential * rng.uniform(0.5, 3, N),
            amounts=duals.amounts * rng.uniform(0.5, 2, len(duals.amounts)),
        )
        bound = rooted_bound(problem, shaken, True, K)
        assert bound == pytest.approx(by_definition(problem, shaken))
        assert bound < 2 * found.bound


def with_set(duals, *spans):
    more = np.ones(len(spans))
    return duals._replace(spans=np.vstack((duals.spans, spans)), amounts=np.r_[duals.amounts, more])


def with_wall(duals, inner, vertex):
    return duals._replace(walls=np.vstack((duals.walls, (inner, vertex))))


def without_root(duals):
    place = duals.rank[0]
    return np.flatnonzero((duals.spans[:, 0] > place) | (duals.spans[:, 1] <= place))[0]


FAULTS = {
    "a negative amount": lambda d: d._replace(amounts=-d.amounts),
    "an infinite potential": lambda d: d._replace(potential=d.potential + np.inf),
    "two vertices in one place": lambda d: d._replace(rank=d.rank // 2),
    "more roots": lambda d: d._replace(roots=np.arange(2)),
    "an empty set": lambda d: with_set(d, (3, 3)),
    "a set past the end": lambda d: with_set(d, (0, N + 1)),
    "crossing sets": lambda d: with_set(d, (0, N - 1), (1, N)),
    "a wall inside its set": lambda d: with_wall(d, 0, d.rank.argsort()[d.spans[0, 0]]),
    "a wall twice": lambda d: with_wall(d, *d.walls[0]),
    "a wall that is no vertex": lambda d: with_wall(d, without_root(d), -N),
    "the root in a wall": lambda d: with_wall(d, without_root(d), 0),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_multipliers_of_no_cut_are_refused(fault):
    problem, found = solved("points", roots=1)
    with pytest.raises(FalseClaim, match="not those of cuts"):
        rooted_bound(problem, FAULTS[fault](found.evidence), True, 1)


def test_edge_disjoint_paths_have_no_walls():
    problem, found = solved("points", roots=1)
    with pytest.raises(FalseClaim, match="not those of cuts"):
        rooted_bound(problem, found.evidence, False, 1)


@pytest.mark.parametrize("name", ["points", "matrix", "sphere"])
def test_lightest_star(name, monkeypatch):
    monkeypatch.setattr(rooted, "_BLOCK", 100)
    instance = REQUESTS[name][0]
    stars = np.sort(instance.matrix())[:, 1 : K + 1].sum(axis=1)
    problem = kfactor.Problem.of(instance, None, K)
    assert lightest_star(problem, stars.max(), None) == pytest.approx(stars.min())
