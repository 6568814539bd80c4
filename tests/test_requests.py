"""Degree ranges, and kept, allowed and forbidden links: the three outcomes, and what they say."""

import itertools
import json
import math

import networkx as nx
import numpy as np
import pytest

import kfactor
from kfactor import feasibility
from kfactor.errors import ParityError
from kfactor.exact.start import degree_bound
from kfactor.graph.neighbours import Neighbours
from kfactor.guarantees import EDGE_RANGE, VERTEX_RANGE
from kfactor.methods.registry import TABLE, published
from kfactor.search import first
from kfactor.settings import Settings
from stressing import oracle
from tests.support import SHARED, assert_valid, needs_shared

pytestmark = pytest.mark.filterwarnings("ignore:not metric")
SOLVERS = ("auto", "exact", "cbc", "local_search")
LINE = kfactor.Instance.from_points(np.arange(6)[:, None], labels="abcdef")
PATH = [(v, v + 1) for v in range(5)]


def links_of(graph):
    return kfactor.Instance.from_links(list(graph.edges), [1] * len(graph.edges))


def reference(name):
    return [json.loads(line) for line in (SHARED / "reference" / name).read_text().splitlines()]


@needs_shared
@pytest.mark.parametrize(
    ("method", "part"), [("exact", slice(0, None, 2)), ("auto", slice(1, None, 2))]
)
def test_reference_designs_are_proved(method, part):
    for case in reference("designs.jsonl")[part]:
        instance = kfactor.Instance.from_matrix(case.pop("weights"))
        name, optimum = case.pop("name"), case.pop("optimum")
        if optimum is None:
            with pytest.raises(kfactor.InfeasibleError, match=r"\{|can get|alone exceed"):
                kfactor.solve(instance, method=method, **case)
        else:
            found = kfactor.solve(instance, method=method, **case)
            assert (found.status, found.weight) == ("optimal", optimum), name


@needs_shared
def test_published_trees_are_proved():
    for case in reference("trees.jsonl")[2::3]:
        instance = kfactor.Instance.from_matrix(case["weights"])
        for degree, optimum in case["optima"].items():
            found = kfactor.solve(instance, k=1, max_degree=int(degree), method="exact")
            assert (found.status, found.weight) == ("optimal", optimum), case["name"]


@pytest.mark.parametrize("method", [*SOLVERS, "paper"])
def test_gap_and_guarantee_speak_of_the_new_links(method):
    instance = kfactor.generate("uniform", 12, seed=2)
    weights, sunk = instance.matrix(), [(0, v) for v in range(1, 5)]
    weights[0, 1:5] = weights[1:5, 0] = 1e6
    best = oracle.optimum(weights, keep=sunk)
    found = kfactor.solve(kfactor.Instance.from_matrix(weights), keep=sunk, method=method)
    assert found.weight == pytest.approx(4e6 + found.added_weight, rel=1e-15)
    assert len(found.added) == len(found.edges) - 4
    assert found.guarantee == (2 if method in ("auto", "paper") else None)
    assert best - 1e-9 <= found.added_weight <= 2 * best
    if method != "local_search":
        assert 4e6 < found.lower_bound <= 4e6 + best + 1e-8
        assert found.gap == pytest.approx(found.added_weight / found.added_bound - 1)
        assert (found.gap > 0.05) == (method == "paper")
    assert (
        4e6 + 0.9 * best
        < kfactor.lower_bound(found.problem.instance, keep=sunk)
        <= 4e6 + best + 1e-8
    )


@pytest.mark.parametrize("method", SOLVERS)
def test_a_network_that_is_safe_already_gets_nothing(method):
    found = kfactor.solve(LINE, keep=[*PATH, (0, 5)], max_degree=3, method=method)
    assert (len(found.added), found.added_weight, found.weight) == (0, 0, 10)


def test_a_list_of_links_is_not_closed_into_a_metric():
    ring = kfactor.Instance.from_links([*PATH, (0, 5)], [1] * 5 + [100])
    assert kfactor.solve(ring).weight == 105
    assert not kfactor.verify(ring, [*PATH, (0, 2), (2, 5)])
    with pytest.warns(kfactor.InputWarning, match="not among the instance's links weigh 0: 2"):
        assert kfactor.solve(ring, keep=[(0, 2), (2, 5)]).weight == 5


def test_parallel_links_count_once_unless_asked():
    with pytest.warns(kfactor.InputWarning, match="count once, which leaves out 5") as caught:
        assert kfactor.solve(LINE, keep=PATH + PATH).added_weight == 5
    assert caught[0].filename == __file__
    assert kfactor.solve(LINE, keep=PATH + PATH, multigraph=True).added_weight == 0


TRIANGLES = [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5)]
BOW_TIE = [(0, 1), (1, 2), (0, 2), (2, 3), (3, 4), (4, 5), (2, 5)]


@pytest.mark.parametrize("method", [*SOLVERS, "lower_bound"])
@pytest.mark.parametrize(
    ("request_", "words"),
    [
        ({"max_degree": [3, 3, 1, 3, 3, 3]}, "c may have only 1"),
        ({"keep": [(0, 1), (0, 2), (0, 3)], "max_degree": 2}, "a has 3 and may have 2"),
        ({"max_link": 1}, "a can get 1 and needs 2, f can get 1"),
        ({"allowed": [*TRIANGLES, (2, 3)]}, r"at most 1 link can join \{(a, b, c|d, e, f)\}"),
        (
            {"allowed": BOW_TIE, "connectivity": "vertex"},
            r"when c fails, no link can join \{a, b\}",
        ),
        ({"keep": TRIANGLES[:3], "max_degree": 2}, r"no link can join \{.*free port"),
        ({"allowed": TRIANGLES, "degree": 1, "k": 0}, r"\{a, b, c\} can get new links only among"),
        ({"allowed": BOW_TIE, "max_degree": 3}, r"highest degree at \{c\}"),
        ({"k": 1, "max_degree": [1, 1, 1, 1, 2, 2]}, "4 edges cannot connect 6"),
    ],
)
def test_infeasibility_names_the_sites_or_the_cut(method, request_, words):
    assert oracle.optimum(LINE.matrix(), **request_) is None
    call = kfactor.lower_bound if method == "lower_bound" else kfactor.solve
    with pytest.raises(kfactor.InfeasibleError, match=words):
        call(LINE, **request_, **({} if method == "lower_bound" else {"method": method}))


@pytest.mark.parametrize("method", SOLVERS)
def test_the_petersen_graph_has_no_tour(method):
    with pytest.raises(kfactor.InfeasibleError, match=r"rules out every choice|cannot meet all"):
        kfactor.solve(links_of(nx.petersen_graph()), 2, method=method)
    assert kfactor.solve(links_of(nx.petersen_graph()), max_degree=3, method=method).weight == 11


@pytest.mark.parametrize("method", ["auto", "exact", "local_search"])
def test_a_time_out_says_that_the_question_is_undecided(method):
    with pytest.raises(kfactor.TimeLimitError, match="undecided"):
        kfactor.solve(links_of(nx.petersen_graph()), 2, method=method, time_limit=1e-9)


def test_branching_finds_what_construction_misses(monkeypatch):
    monkeypatch.setattr(first, "assemble", lambda *_: None)
    found = kfactor.solve(links_of(nx.dodecahedral_graph()), 2, method="local_search")
    assert_valid(20, found.edges, 2, 2)


@pytest.mark.parametrize(
    "request_",
    [
        {"degree": 2},
        {"degree": 3, "k": 3},
        {"max_degree": 3, "connectivity": "vertex"},
        {"k": 1, "max_degree": 2},
        {"k": 3, "max_degree": 4, "connectivity": "vertex"},
    ],
)
def test_construction_alone_meets_tight_requests_on_near_pairs(request_):
    instance = kfactor.generate("uniform", 400)
    near = np.argsort(instance.matrix(), axis=1)[:, 1:10]
    allowed = np.column_stack((np.arange(400).repeat(9), near.ravel()))
    problem = kfactor.Problem.of(instance, **{"degree": None, "k": 2, **request_}, allowed=allowed)
    edges = first.attempt(problem, kfactor.settings.Settings())
    assert_valid(400, edges, None, problem.k if problem.k < 3 else 1, "edge")
    assert kfactor.verify(instance, edges, allowed=allowed, **request_)


def test_ranges_on_all_pairs_are_decided_as_enumeration_decides_them():
    rng, instance = np.random.default_rng(0), kfactor.generate("uniform", 6)
    graphs = [graph for graph in nx.graph_atlas_g() if len(graph) == 6]
    reach = np.array([(nx.edge_connectivity(g), nx.node_connectivity(g)) for g in graphs])
    orders = np.array(list(itertools.permutations(range(6))))
    degrees = np.array([[d for _, d in graph.degree] for graph in graphs])[:, orders]
    feasible = 0
    for _ in range(300):
        k, by_vertex = int(rng.integers(4)), int(rng.integers(2))
        low = rng.integers(0, 6, 6) * (rng.random(6) < 0.4)
        high = np.maximum(low, k) + rng.integers(0, 3, 6) * (rng.random(6) < 0.4)
        exists = ((low <= degrees) & (degrees <= high)).all(axis=2)[reach[:, by_vertex] >= k].any()
        request = {
            "connectivity": ("edge", "vertex")[by_vertex],
            "min_degree": low,
            "max_degree": high,
        }
        if exists:
            assert kfactor.solve(instance, k=k, method="exact", **request).status == "optimal"
        else:
            with pytest.raises(kfactor.InfeasibleError):
                kfactor.solve(instance, k=k, method=lambda _: pytest.fail("it ran"), **request)
        feasible += exists
    assert 60 < feasible < 240


N = 12
COVERED = {
    "edge_range_wide": ({"k": 3, "max_degree": 4}, 2),
    "edge_range_tight": ({"k": 3, "max_degree": [3, 5] * 6}, 2 + 1 / 3),
    "vertex_range_wide": ({"k": 3, "max_degree": 4, "connectivity": "vertex"}, 2 + 2 / N),
    "vertex_range_tight": (
        {"k": 3, "max_degree": [3, 4] * 6, "connectivity": "vertex"},
        2 + 2 / N + 1 / 3,
    ),
    "edge_range": ({"k": 3, "min_degree": 4, "max_degree": 5}, 3),
    "connected_range": ({"k": 1, "min_degree": 2}, 3),
    "vertex_range": ({"k": 2, "min_degree": 3, "connectivity": "vertex"}, 6 + 2 / N),
    "factor": ({"k": 0, "min_degree": [1, 2, 0] * 4, "max_degree": 4}, 1),
}


@pytest.mark.parametrize("key", COVERED)
def test_the_theorems_that_carry_over_to_ranges(key):
    assert {t.key for t in TABLE if t.problem in (EDGE_RANGE, VERTEX_RANGE)} <= set(COVERED)
    request, ratio = COVERED[key]
    for family in ("clusters", "line", "shortest_paths"):
        instance = kfactor.generate(family, N, degree=3)
        found = kfactor.solve(instance, method="paper", **request)
        best = oracle.optimum(instance.matrix(), **request)
        assert published("paper", found.problem).theorem.key == key
        assert found.guarantee == pytest.approx(ratio)
        assert found.lower_bound - 1e-9 <= best <= found.weight + 1e-9 <= ratio * best + 2e-9


@pytest.mark.parametrize(
    "request_",
    [
        {"k": 1, "min_degree": [1, 2] * 6, "max_degree": 3},
        {"k": 3, "min_degree": [3, 4] * 6, "max_degree": 5},
        {"degree": 4, "keep": [(0, 1)]},
        {"max_degree": 3, "forbidden": [(0, 1)]},
        {"connectivity": "vertex", "max_link": 0.9, "max_degree": 4},
    ],
)
def test_nothing_more_is_guaranteed(request_):
    instance = kfactor.generate("uniform", N)
    with pytest.raises(kfactor.NotApplicableError):
        kfactor.solve(instance, method="paper", **request_)
    assert kfactor.solve(instance, **request_).guarantee is None


@pytest.mark.filterwarnings("error")
def test_khuller_vishkin_needs_no_metric():
    weights = np.triu(np.random.default_rng(0).random((9, 9)) ** 6, 1)
    found = kfactor.solve(kfactor.Instance.from_matrix(weights + weights.T), k=3, method="paper")
    assert found.problem.instance.metric_defect
    assert found.guarantee == 2
    assert found.weight <= 2 * oracle.optimum(weights + weights.T, k=3)


@pytest.mark.parametrize(
    ("degree", "k", "limits"), [(3, 2, (2, 3)), (3, 3, (3, 4)), (1, 1, (1, 2))]
)
def test_a_parity_error_knows_a_range_that_would_do(degree, k, limits):
    instance = kfactor.generate("uniform", 9)
    with pytest.raises(ParityError) as caught:
        kfactor.solve(instance, degree, k)
    assert (caught.value.min_degree, caught.value.max_degree) == limits
    assert kfactor.solve(instance, k=k, min_degree=limits[0], max_degree=limits[1]).weight


def test_verify_names_each_broken_limit():
    limits = {"keep": [(0, 2)], "forbidden": [(1, 2)], "allowed": PATH[1:], "max_link": 4}
    verdict = kfactor.verify(LINE, [*PATH, (0, 5), (0, 3)], max_degree=2, min_degree=1, **limits)
    assert verdict.faults == (
        "wrong degree: a has 3 instead of 2, d has 3 instead of 2",
        "kept links are missing: a – c",
        "new links above 4: a – f",
        "forbidden links: b – c",
        "links that are not allowed: a – b, a – f, a – d",
    )
    assert kfactor.verify(LINE, PATH, k=1, min_degree=2).faults == (
        "wrong degree: a has 1 instead of at least 2, f has 1 instead of at least 2",
    )
    assert kfactor.verify(LINE, PATH, k=1, keep=PATH[:2]).added_weight == 3


def test_verify_lists_every_single_failure():
    graph = nx.gnm_random_graph(40, 44, seed=3)
    instance, pieces = kfactor.generate("uniform", 40), nx.number_connected_components

    def parts(without_vertices, without_edges):
        return pieces(nx.restricted_view(graph, without_vertices, without_edges)) > pieces(graph)

    bridges = sorted(sorted(edge) for edge in graph.edges if parts([], [edge]))
    assert kfactor.verify(instance, list(graph.edges)).bridges.tolist() == bridges
    doubled = kfactor.verify(instance, [*graph.edges, bridges[0]], multigraph=True)
    assert doubled.bridges.tolist() == bridges[1:]
    verdict = kfactor.verify(instance, list(graph.edges), connectivity="vertex")
    assert verdict.cut_vertices.tolist() == [v for v in range(40) if parts([v], [])]


@pytest.mark.parametrize(
    ("request_", "words"),
    [
        ({"degree": 2, "max_degree": 3}, "either degree"),
        ({"min_degree": 4, "max_degree": 3}, "a has min_degree 4, above max_degree 3"),
        ({"max_degree": [3, 3]}, "max_degree has shape"),
        ({"keep": [(1, 1)]}, "joins b to itself"),
        ({"allowed": [(0, 6)]}, "allowed must be pairs"),
        ({"max_link": -1}, "max_link must be"),
        ({"max_link": math.nan}, "max_link must be"),
    ],
)
def test_malformed_requests(request_, words):
    with pytest.raises(kfactor.InputError, match=words):
        kfactor.solve(LINE, **request_)


def test_a_hub_gets_its_links_from_the_construction():
    sites = np.arange(1, 201)
    line = np.column_stack((sites[:-1], sites[1:]))
    spokes = np.column_stack((np.zeros(100, int), sites[::2]))
    instance = kfactor.Instance.from_links(np.vstack((line, spokes)), [1] * 199 + [9] * 100)
    request = {"k": 1, "min_degree": [60] + [1] * 200}
    problem = kfactor.Problem.of(instance, None, **request)
    assert kfactor.verify(instance, first.attempt(problem, Settings()), **request)
    assert degree_bound(problem, Neighbours(problem.space)) == pytest.approx((60 * 9 + 200) / 2)


def test_what_is_too_large_is_refused_before_any_cut_is_sought(monkeypatch):
    monkeypatch.delattr(feasibility, "connect_greedily")
    for method, n in (("cbc", 1_001), ("paper", 20_001)):
        with pytest.raises(kfactor.NotApplicableError, match="is limited to n"):
            kfactor.solve(kfactor.generate("uniform", n), method=method, keep=[(0, 1)])
    with pytest.raises(kfactor.NotApplicableError, match="edges"):
        kfactor.solve(LINE, k=10**7, multigraph=True, keep=[(0, 1)])
    with pytest.raises(kfactor.InputError, match="k must be below"):
        kfactor.solve(LINE, k=10**30)


def test_a_cut_that_the_first_check_had_no_time_for_is_found_by_the_method(monkeypatch):
    monkeypatch.setattr(feasibility, "_SHARE", 0)
    for method in (*SOLVERS, "paper"):
        with pytest.raises(kfactor.InfeasibleError):
            kfactor.solve(links_of(nx.barbell_graph(4, 0)), method=method, time_limit=60)


@pytest.mark.parametrize("method", SOLVERS)
def test_two_open_sites_that_may_not_be_linked_and_see_only_full_ones(method):
    keep = [(v, v + 1) for v in range(0, 10, 2)]
    instance = kfactor.generate("uniform", 12)
    with pytest.raises(kfactor.InfeasibleError):
        kfactor.solve(instance, 1, 0, method=method, keep=keep, forbidden=[(10, 11)])
