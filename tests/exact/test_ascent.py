import numpy as np
import pytest

import kfactor
from kfactor import Problem, VerificationError
from kfactor.arrays import NO_EDGES
from kfactor.exact import ascent, relaxation
from kfactor.exact.incumbent import Incumbent
from kfactor.exact.moats import MoatPacking
from kfactor.settings import NEVER, Deadline
from kfactor.verification.claims import FalseClaim
from kfactor.verification.moats import Moats, moat_bound
from tests.exact.enumeration import optimum, random_problem
from tests.support import needs_shared, reference_cases

pytestmark = pytest.mark.filterwarnings("ignore::kfactor.InputWarning")


def bound_of(problem, deadline=NEVER):
    best = Incumbent(problem)  # without a graph, nothing but the certificate holds it down
    assert ascent.raise_by_ascent(best, deadline)
    return best.bound


def all_pairs(n):
    return np.column_stack(np.triu_indices(n, 1))


def arbitrary_moats(rng, problem):
    n, size = problem.n, np.median(problem.costs(all_pairs(problem.n)))
    atom = np.unique(rng.integers(n, size=n), return_inverse=True)[1]
    first = rng.permutation(np.unique(atom, return_index=True)[1])
    tree = np.array([(v, rng.choice(first[:i])) for i, v in enumerate(first) if i], np.int64)
    head_start = size * rng.normal(0, 0.1, len(first)) * rng.integers(2)
    times = size * rng.normal(0.2, 0.1, len(tree))
    return Moats(size * rng.normal(0, 0.1, n), atom, head_start, tree.reshape(-1, 2), times)


def test_no_multipliers_give_more_than_the_enumerated_optimum(monkeypatch):
    monkeypatch.setattr(ascent, "_STEPS", 40)
    close = 0
    for seed in range(60):
        problem, rng = random_problem(seed), np.random.default_rng(seed)
        least, n = optimum(problem), problem.n
        bound = bound_of(problem)
        assert bound <= least
        close += bound >= 0.9 * least
        for _ in range(5):
            moats = arbitrary_moats(rng, problem)
            assert moat_bound(problem, moats, all_pairs(n), np.arange(n)) <= least
    assert close >= 30


@needs_shared
def test_the_bound_holds_with_kept_and_barred_links(monkeypatch):
    monkeypatch.setattr(ascent, "_STEPS", 40)
    for case in reference_cases("designs")[::2]:
        if case["optimum"] is not None:
            instance = kfactor.Instance.from_matrix(case["weights"])
            limits = {key: case[key] for key in ("min_degree", "max_degree", "keep", "allowed")}
            problem = Problem.of(instance, None, case["k"], case["connectivity"], False, **limits)
            assert bound_of(problem) + instance.weight(problem.keep) <= case["optimum"]


@pytest.mark.parametrize(
    ("family", "degree", "k", "limits"),
    [
        ("clusters", 3, 2, {}),
        ("clusters", 3, 3, {}),  # parity asks for four edges across
        ("clusters", 3, 1, {}),
        ("nested", 3, 2, {}),
        ("uniform", 2, 2, {}),
        ("uniform", None, 1, {"max_degree": 2}),
        ("clusters", None, 2, {"max_degree": 3}),
    ],
)
def test_the_bound_comes_close_to_the_optimum(family, degree, k, limits):
    instance = kfactor.generate(family, 48)
    least = kfactor.solve(instance, degree, k, method="exact", **limits).weight
    problem = Problem.of(instance, degree, k, "edge", False, **limits)
    assert 0.96 * least <= bound_of(problem) <= least


def test_coincident_points_and_no_time_at_all():
    points = np.repeat(np.random.default_rng(0).random((6, 2)), 30, axis=0)
    instance = kfactor.Instance.from_points(points)
    tour = kfactor.solve(kfactor.Instance.from_points(points[::30]), 2, method="exact").weight
    for degree in (2, 3):
        problem = Problem.of(instance, degree, 2, "edge", False)
        assert 0.97 * tour <= bound_of(problem) <= tour
        assert 0.5 * tour <= bound_of(problem, Deadline(0)) <= tour


def test_a_pair_that_the_ascent_overlooks_is_found(monkeypatch):
    problem = Problem.of(kfactor.generate("clusters", 48), 3, 2, "edge", False)
    sound = MoatPacking.evidence
    monkeypatch.setattr(MoatPacking, "evidence", lambda self: (sound(self)[0], NO_EDGES))
    with pytest.raises(VerificationError, match="crosses more moats"):
        bound_of(problem)


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (lambda m: m._replace(times=2 * m.times), "crosses more moats"),
        (lambda m: m._replace(times=m.times * np.nan), "not finite"),
        (lambda m: m._replace(tree=m.tree[[0] * len(m.tree)]), "cycle"),
        (lambda m: m._replace(tree=m.tree[1:]), "no spanning tree"),
        (lambda m: m._replace(atom=m.atom + 1), "no partition"),
    ],
)
def test_wrong_moats_are_refused(fault, message):
    problem = Problem.of(kfactor.generate("clusters", 200), 3, 2, "edge", False)
    moats, known = MoatPacking(problem, NO_EDGES).evidence()
    assert moat_bound(problem, moats, known, np.arange(200)) > 0
    with pytest.raises(FalseClaim, match=message):
        moat_bound(problem, fault(moats), known[problem.costs(known) < 0.02], np.arange(200))


def test_lower_bound_goes_on_beyond_the_lp(monkeypatch):
    monkeypatch.setattr(relaxation, "LIMIT", 0)
    instance = kfactor.generate("clusters", 1000)
    weight = kfactor.solve(instance, 3, method="paper").weight
    assert weight / 1.15 < kfactor.lower_bound(instance, 3) < weight
