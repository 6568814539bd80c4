"""Each check of the verifier, shown to fire: one fault at a time is put into a working method."""

import copy
import ctypes
import pickle
from dataclasses import replace

import numpy as np
import pytest

import kfactor
from kfactor.approx import (
    algorithm1,
    algorithm3,
    chan,
    christofides,
    fukunaga_nagamochi,
    khuller_vishkin,
    kortsarz_nutov,
    min_factor,
)
from kfactor.arrays import as_edges, cycle_edges
from kfactor.exact import cbc, handler, mip, pricing, relaxation, start
from kfactor.exact.cuts import Cut, across
from kfactor.graph import factor as factors
from kfactor.methods import auto
from kfactor.methods.registry import PUBLISHED
from kfactor.search import searcher
from kfactor.search.ring import ring
from kfactor.verification.proofs import PROOFS

N = 24
GROUPS = kfactor.generate("clusters", N, seed=1)
SHUFFLED = np.random.default_rng(0).permutation(N)
REQUESTS = {
    "min_factor": {"degree": 3, "k": 0},
    "christofides": {"degree": 2},
    "algorithm1": {"degree": 3},
    "chan": {"degree": 3, "k": 3},
    "algorithm3": {"degree": 3, "connectivity": "vertex"},
    "khuller_vishkin": {},
    "kortsarz_nutov": {"k": 3, "connectivity": "vertex"},
    "fukunaga_nagamochi": {"degree": 3, "multigraph": True},
}
MODULES = dict(
    zip(
        REQUESTS,
        (
            *(min_factor, christofides, algorithm1, chan, algorithm3),
            *(khuller_vishkin, kortsarz_nutov, fukunaga_nagamochi),
        ),
        strict=True,
    )
)


@pytest.fixture
def inject(monkeypatch):
    """Pass everything that a function returns through ``change``."""

    def install(owner, name, change):
        sound = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *a, **options: change(sound(*a, **options)))

    return install


def caught(words, method, instance=GROUPS, **request):
    with pytest.raises(kfactor.VerificationError, match=words):
        kfactor.solve(instance, method=method, **request or REQUESTS.get(method, {"degree": 3}))


def with_stage(outcome, name, edges):
    return replace(outcome, stages={**outcome.stages, name: as_edges(edges)})


def test_every_published_algorithm_has_a_proof_and_passes_it():
    assert set(PROOFS) == PUBLISHED
    for method, request in REQUESTS.items():
        assert kfactor.solve(GROUPS, method=method, **request).guarantee


# A wrong bound


@pytest.mark.parametrize("method", ["exact", "auto"])
@pytest.mark.parametrize("bound", [1e6, np.inf, np.nan])
def test_a_wrong_lp_bound(inject, method, bound):
    inject(pricing.Prices, "scan", lambda scan: scan._replace(bound=bound))
    caught("lower bound .* exceeds the weight", method)


@pytest.mark.parametrize("method", ["exact", "auto", "cbc"])
def test_a_wrong_first_bound(inject, method):
    inject(cbc if method == "cbc" else start, "degree_bound", lambda _: 1e6)
    caught("lower bound .* exceeds the weight", method)


def test_a_wrong_bound_in_lower_bound(inject):
    inject(pricing.Prices, "scan", lambda scan: scan._replace(bound=1e6))
    with pytest.raises(kfactor.VerificationError, match="exceeds the weight"):
        kfactor.lower_bound(GROUPS, 3)


def test_a_bound_that_only_a_later_graph_exposes(inject):
    optimum = kfactor.solve(GROUPS, 3, method="exact").weight
    inject(start, "degree_bound", lambda _: 1.0001 * optimum)
    inject(searcher, "work_for", lambda work: 20 * work)
    with pytest.raises(kfactor.VerificationError, match="exceeds the weight"):
        kfactor.solve(GROUPS, 3, method="exact")


def test_a_wrong_bound_from_scip(inject, monkeypatch):
    monkeypatch.setattr(relaxation, "integer_cuts", lambda *_: [])
    inject(mip, "trusted", lambda bound: 2 * bound)
    caught("exceeds the weight", "exact", degree=3, k=3)


@pytest.mark.parametrize("method", REQUESTS)
def test_a_published_algorithm_that_overstates_its_bound(inject, method):
    inject(MODULES[method], "run", lambda o: replace(o, lower_bound=1.001 * o.lower_bound))
    caught("the lower bound = .* exceeds what is shown", method)


# An invalid cut

TOO_STRONG = [Cut((across(range(4)),), 13)]


@pytest.mark.parametrize(
    ("owner", "separator", "method"),
    [
        (relaxation, "weak_cuts", "exact"),
        (relaxation, "integer_cuts", "auto"),
        (handler, "weak_cuts", "exact"),
        (cbc, "weak_cuts", "cbc"),
    ],
)
def test_an_invalid_cut(inject, monkeypatch, owner, separator, method):
    if owner is handler:
        monkeypatch.setattr(relaxation, "integer_cuts", lambda *_: [])
    inject(owner, separator, lambda cuts: cuts + TOO_STRONG)
    caught("a cut is invalid", method, degree=3, k=3)


# A stage that is not what it claims


@pytest.mark.parametrize("method", ["min_factor", "algorithm1", "algorithm3", "auto", "exact"])
@pytest.mark.parametrize(
    ("with_duals", "words"), [(True, "its multipliers show only"), (False, "nothing shows")]
)
def test_a_random_ring_in_place_of_the_minimum_factor(inject, method, with_duals, words):
    random_ring = SHUFFLED[ring(N, 3)]
    inject(
        factors,
        "minimum_factor",
        lambda f: factors.Factor(random_ring, f.duals if with_duals else None),
    )
    caught(words, method)


@pytest.mark.parametrize("family", ["uniform", "shortest_paths"])
def test_a_factor_that_is_the_cheapest_of_too_few_pairs(monkeypatch, family):
    monkeypatch.setattr(factors, "table_edges", lambda _: as_edges([]))
    caught("a pair undercuts its prices", "min_factor", kfactor.generate(family, 60))


def test_a_factor_with_wrong_degrees(inject):
    inject(algorithm1, "run", lambda o: with_stage(o, "factor", o.stages["factor"][1:]))
    caught("the factor has wrong degrees", "algorithm1")


def test_a_range_whose_cap_still_binds(monkeypatch):
    hub = kfactor.Instance.from_matrix(
        (1 - np.eye(10)) * np.where(np.outer(range(10), range(10)), 9, 1)
    )
    with pytest.warns(kfactor.InputWarning, match="not metric"):
        assert kfactor.solve(hub, k=0, min_degree=1, method="paper").weight == 9
    monkeypatch.setattr(factors, "degrees_of", lambda edges, n: np.zeros(n, np.int64))
    caught("for other degrees", "paper", hub, k=0, min_degree=1)


@pytest.mark.parametrize("method", ["algorithm1", "fukunaga_nagamochi"])
def test_a_tour_of_two_rings(inject, method):
    rings = np.vstack([cycle_edges(half) for half in np.split(SHUFFLED, 2)])
    inject(MODULES[method], "run", lambda outcome: with_stage(outcome, "tour", rings))
    caught("the tour is no tour", method)


def test_a_tour_that_is_not_christofides(inject):
    inject(christofides, "_euler_circuit", lambda _: SHUFFLED.tolist())
    caught(r"w\(tour\) = .* exceeds 1·w\(tree\) \+ 1·w\(tree matching\)", "christofides")


def test_a_tree_that_is_not_the_cheapest(inject):
    inject(christofides, "minimum_spanning_tree", lambda _: cycle_edges(SHUFFLED)[1:])
    caught("not the cheapest spanning tree", "christofides")


@pytest.mark.parametrize("owner", [christofides, chan])
def test_a_matching_that_is_not_the_cheapest(inject, owner):
    inject(
        owner,
        "minimum_matching",
        lambda m: m._replace(edges=np.roll(m.edges.ravel(), 1).reshape(-1, 2)),
    )
    caught("matching weighs .* multipliers show only", owner.__name__.rpartition(".")[2])


def test_an_h_that_is_not_k_connected(inject):
    def weakened(outcome):
        h = replace(outcome.parts["H"], edges=outcome.parts["H"].edges[1:])
        return replace(outcome, parts={"H": h})

    inject(algorithm3, "run", weakened)
    caught("H is not 2-connected", "algorithm3")


@pytest.mark.parametrize("method", ["khuller_vishkin", "kortsarz_nutov"])
def test_arcs_that_are_not_the_cheapest(inject, method):
    more = SHUFFLED[ring(N, 2)]
    inject(MODULES[method], "cheapest_rooted", lambda r: r._replace(arcs=np.vstack((r.arcs, more))))
    caught(r"w\(arcs\) = .* exceeds what their multipliers show", method)


def test_multipliers_that_are_those_of_no_cut(inject):
    def emptied(rooted):
        return rooted._replace(evidence=rooted.evidence._replace(spans=0 * rooted.evidence.spans))

    inject(khuller_vishkin, "cheapest_rooted", emptied)
    caught("not those of cuts", "khuller_vishkin")


def test_a_star_that_is_not_the_lightest(inject):
    inject(kortsarz_nutov, "cheapest_star", lambda _: as_edges([(0, 5), (0, 10), (0, 15)]))
    caught("exceeds the lightest star", "kortsarz_nutov")


def test_a_missing_stage(inject):
    inject(algorithm1, "run", lambda o: replace(o, stages={"factor": o.stages["factor"]}))
    caught("'tour' is missing", "algorithm1")


# Repairs


@pytest.mark.parametrize("method", ["algorithm1", "algorithm3", "chan", "fukunaga_nagamochi"])
@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda steps: steps[:-1], "do not lead from the first stage to the result"),
        (lambda steps: (*steps, steps[-1]), "do not lead from the first stage to the result"),
        (lambda steps: (*steps[:-1], replace(steps[-1], kind="tweak")), "has no bound"),
        (lambda steps: (*steps[:-1], replace(steps[-1], cost=-7.0)), "not -7.0"),
        (lambda steps: (*steps[:-1], replace(steps[-1], removed=steps[-1].removed[1:])), "is no "),
    ],
)
def test_repairs_that_are_not_what_happened(inject, method, change, words):
    inject(MODULES[method], "run", lambda o: replace(o, repairs=change(o.repairs)))
    caught(words, method)


def detour(outcome, kind, at_first):
    """Two more steps, which switch two far edges of the result and switch them back."""
    (a, b), (c, d) = outcome.edges[[0, -1]]
    there = kfactor.Repair.of(GROUPS, kind, [(a, b), (c, d)], [(a, c), (b, d)])
    back = kfactor.Repair.of(GROUPS, kind, there.added, there.removed)
    return replace(
        outcome, repairs=(*outcome.repairs, *((back, there) if at_first else (there, back)))
    )


@pytest.mark.parametrize(
    ("method", "kind", "backwards", "words"),
    [
        ("fukunaga_nagamochi", "split", False, r"\(split\) costs .* above 0"),
        ("fukunaga_nagamochi", "split", True, "removes an edge that is not there"),
        ("algorithm1", "connect", False, "allows 1 calls"),
        ("algorithm3", "swap", False, "another edge of H"),
    ],
)
def test_steps_that_the_proof_does_not_allow(inject, method, kind, backwards, words):
    inject(MODULES[method], "run", lambda outcome: detour(outcome, kind, backwards))
    caught(words, method)


def test_a_result_beyond_the_declared_ratio(monkeypatch):
    from kfactor.methods import registry

    table = [replace(theorem, ratio=lambda _: 1.001) for theorem in registry.TABLE]
    monkeypatch.setattr(registry, "TABLE", table)
    caught("exceeds 1.001 times", "christofides")


# A search that goes wrong


@pytest.mark.parametrize("method", ["auto", "local_search", "exact"])
def test_a_search_that_loses_an_edge(inject, method):
    inject(searcher.Searcher, "best", lambda edges: edges[len(edges) > N :])
    caught("wrong degree", method, degree=3, k=3)


def test_auto_ending_heavier_than_the_graph_whose_guarantee_it_claims(inject):
    inject(auto, "run", lambda outcome: replace(outcome, edges=SHUFFLED[ring(N, 3)]))
    caught("exceeds the start's", "auto")


# A meddling method


def arrays_in(value, seen):
    if id(value) in seen or isinstance(value, str | type):
        return
    seen.add(id(value))
    if isinstance(value, np.ndarray):
        yield value
    elif isinstance(value, tuple):
        for item in value:
            yield from arrays_in(item, seen)
    elif hasattr(value, "__dict__"):
        for name in (name for name in dir(value) if not name.startswith("_")):
            yield from arrays_in(getattr(value, name), seen)


@pytest.fixture
def square(tmp_path):
    path = tmp_path / "square.tsp"
    head = "TYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
    path.write_text(head + "1 0 0\n2 0 100\n3 100 100\n4 100 0\nEOF\n")
    return kfactor.read(path)


def test_nothing_that_a_method_can_reach_is_writable(square):
    def meddle(problem):
        reached = [*arrays_in(problem, set())]
        reached += arrays_in(pickle.loads(pickle.dumps(problem)), set())
        reached += arrays_in(copy.deepcopy(problem), set())
        assert len(reached) > 20
        for array in (array for array in reached if array.size):
            with pytest.raises(ValueError, match="WRITEABLE"):
                array.setflags(write=True)
        return cycle_edges(np.arange(4))

    links = kfactor.Instance.from_links(cycle_edges(np.arange(4)), [100] * 4)
    limits = {"max_degree": 2, "keep": [(0, 1)], "forbidden": [(0, 2)]}
    for instance in (square, kfactor.Instance.from_matrix(square.matrix()), links):
        assert kfactor.solve(instance, method=meddle, **limits).weight == 400


def test_a_method_that_ignores_the_read_only_flag_changes_only_its_copy(square):
    def scribble(problem):
        points = problem.instance.space.data
        ctypes.memset(points.ctypes.data, 0, points.nbytes)
        return cycle_edges(np.arange(4))

    assert kfactor.solve(square, 2, method=scribble).weight == 400
    assert square.weight([(0, 1)]) == 100


def test_a_method_that_normalises_the_points_or_replaces_them(square):
    def normalise(problem):
        xy = problem.instance.coordinates
        xy /= xy.max()

    def swap_in(problem):
        object.__setattr__(problem.instance, "space", GROUPS.space)
        vars(problem.instance)["metric_defect"] = "made up"
        return cycle_edges(np.arange(4))

    with pytest.raises(ValueError, match="read-only"):
        kfactor.solve(square, 2, method=normalise)
    assert kfactor.solve(square, 2, method=swap_in).weight == 400
    assert square.metric_defect is None
