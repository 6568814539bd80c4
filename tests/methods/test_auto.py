import time

import numpy as np
import pytest

import kfactor
from kfactor.exact import start
from kfactor.exact.relaxation import Relaxation
from kfactor.methods import phases
from kfactor.methods.registry import Selection
from kfactor.search.searcher import Searcher
from tests.support import assert_valid, needs_shared, reference_cases


@needs_shared
def test_bound_and_weight_enclose_the_reference_optima():
    cases, proved = reference_cases()[1::2], 0
    for case in cases:
        instance = kfactor.Instance.from_matrix(case["weights"])
        found = kfactor.solve(instance, case["degree"], case["k"], case["connectivity"])
        assert case["min_factor"] <= found.lower_bound <= case["optimum"] <= found.weight
        proved += found.status == "optimal"
    assert proved >= 0.9 * len(cases)


@pytest.mark.parametrize(
    ("degree", "k", "kind", "multigraph"),
    [
        (2, 2, "edge", False),
        (3, 3, "edge", False),
        (5, 4, "edge", False),
        (5, 3, "vertex", False),
        (None, 2, "vertex", False),
        (4, 4, "edge", True),
    ],
)
def test_the_published_graph_and_its_guarantee_carry_over(degree, k, kind, multigraph):
    instance = kfactor.generate("clusters", 24, degree=degree)
    paper = kfactor.solve(instance, degree, k, kind, "paper", multigraph=multigraph)
    found = kfactor.solve(instance, degree, k, kind, multigraph=multigraph)
    assert found.guarantee == paper.guarantee
    assert instance.weight(found.stages["published"]) == paper.weight >= found.weight
    assert set(found.stages) == {*paper.stages, "published"}
    assert [r.cost for r in found.repairs] == [r.cost for r in paper.repairs]


@pytest.mark.parametrize(
    ("degree", "k", "kind"),
    [
        (4, 3, "vertex"),
        (6, 6, "vertex"),
        ([3] * 8 + [4] * 2, 3, "edge"),
    ],
)
def test_open_cases_are_solved_without_a_guarantee(degree, k, kind):
    instance = kfactor.generate("clusters", 10, degree=4)
    found = kfactor.solve(instance, degree, k, kind)
    assert (found.status, found.guarantee, dict(found.stages)) == ("optimal", None, {})
    assert found.weight == pytest.approx(kfactor.solve(instance, degree, k, kind, "cbc").weight)


@pytest.mark.parametrize("spread", [0, 1])
@pytest.mark.parametrize("n", [2, 3, 9])
def test_few_vertices_equal_points_and_complete_graphs(n, spread):
    instance = kfactor.Instance.from_points(spread * np.random.default_rng(n).random((n, 2)))
    for degree, k in ((0, 0), (n - 1, n - 1), (min(2, n - 1), 1), (None, 1)):
        found = kfactor.solve(instance, degree, k, "vertex")
        assert_valid(n, found.edges, degree, k, "vertex")
        assert found.status == "optimal"


def test_without_a_time_limit_the_clock_has_no_say(monkeypatch):
    instance = kfactor.generate("clusters", 72, degree=5)
    first = kfactor.solve(instance, 5, 3, "vertex", seed=1)
    clock = time.monotonic
    monkeypatch.setattr(time, "monotonic", lambda: 1000 * clock())
    again = kfactor.solve(instance, 5, 3, "vertex", seed=1)
    assert first.edges.tolist() == again.edges.tolist()
    assert (first.lower_bound, first.events) == (again.lower_bound, again.events)


def test_without_the_lp_the_bound_is_the_minimum_factor(monkeypatch):
    monkeypatch.setattr(phases, "_LP_EDGES", 0)
    instance = kfactor.generate("clusters", 30, degree=4)
    found = kfactor.solve(instance, 4, 3, "vertex")
    assert 0.9 * found.weight < found.lower_bound < found.weight


def test_no_time_at_all_gives_a_graph_and_a_bound_but_no_guarantee():
    found = kfactor.solve(kfactor.generate("clusters", 40), 3, time_limit=1e-9)
    assert_valid(40, found.edges, 3, 2)
    assert found.guarantee is None
    assert 0 < found.lower_bound < found.weight


def test_a_time_limit_holds_and_a_proof_ends_the_run_early():
    small, large = (kfactor.generate("clusters", n, degree=5) for n in (18, 1200))
    assert kfactor.solve(small, 5, 3, "vertex", time_limit=1e6).status == "optimal"
    assert kfactor.solve(large, 5, 3, "vertex", time_limit=1).seconds < 60


@pytest.mark.parametrize(
    ("owner", "name", "guaranteed"),
    [
        (phases, "quick_bound", False),
        (Selection, "run", False),
        (Searcher, "run", True),
        (Relaxation, "tighten", True),
        (phases, "branch_and_cut", True),
    ],
)
def test_ctrl_c_in_any_phase_gives_the_best_so_far(monkeypatch, owner, name, guaranteed):
    sound = getattr(owner, name)

    def interrupt(first, *rest, **_):
        if owner is Selection and first.method.name == "auto":
            return sound(first, *rest)
        raise KeyboardInterrupt

    monkeypatch.setattr(owner, name, interrupt)
    found = kfactor.solve(kfactor.generate("clusters", 72, degree=5), 5, 3, "vertex")
    assert_valid(72, found.edges, 5, 3, "vertex")
    assert found.events["interrupted"] == 1
    assert 0 <= found.lower_bound < found.weight
    assert (found.guarantee is not None) == guaranteed


@pytest.mark.parametrize("method", ["auto", "local_search", "exact"])
def test_progress_is_told_of_falling_weights_and_rising_bounds(method):
    told, instance = [], kfactor.generate("clusters", 16)
    found = kfactor.solve(
        instance, 3, method=method, keep=[(0, 15)], progress=lambda *news: told.append(news)
    )
    weights, bounds = np.array(told).T
    assert (np.diff(weights) <= 1e-12).all()
    assert (np.diff(bounds) >= 0).all()
    assert weights[0] > weights[-1] == pytest.approx(found.added_weight)
    assert bounds[-1] == pytest.approx(found.added_bound or 0)
    with pytest.raises(kfactor.InputError, match="progress must be a function"):
        kfactor.solve(instance, 3, progress=True)


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_the_nearest_partners_are_summed_once_in_a_run(monkeypatch, method):
    calls, bound = [], start.degree_bound
    monkeypatch.setattr(start, "degree_bound", lambda *a: calls.append(a) or bound(*a))
    kfactor.solve(kfactor.generate("clusters", 24, degree=3), 3, method=method)
    assert len(calls) == 1
