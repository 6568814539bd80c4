"""The checks of the algorithms for degree limits and leaves, each shown to fire."""

from dataclasses import replace

import numpy as np
import pytest

import kfactor
from kfactor.approx import fekete, kern_manthey, lau_naor, singh_lau, transport
from kfactor.arrays import as_edges, cycle_edges
from kfactor.outcome import Repair
from tests.approx.trees import tree_degrees

N = 24
SITES = kfactor.generate("uniform", N, seed=1)
RING = cycle_edges(np.arange(N))
REQUESTS = {
    fekete: {"k": 1, "degree": tree_degrees(N, 0)},
    kern_manthey: {"k": 1, "degree": tree_degrees(N, 0)},
    singh_lau: {"k": 1, "max_degree": 2},
    lau_naor: {"k": 3, "max_degree": 3},
}


@pytest.fixture
def caught(monkeypatch):
    """Solve while ``change`` alters what the owner's function returns, and expect these words."""

    def run(words, module, change, owner=None, name="run", **request):
        method, request = module.__name__.split(".")[-1], request or REQUESTS[module]
        assert kfactor.solve(SITES, method=method, **request).guarantee
        sound = getattr(owner or module, name)
        monkeypatch.setattr(owner or module, name, lambda *a: change(sound(*a)))
        with pytest.raises(kfactor.VerificationError, match=words):
            kfactor.solve(SITES, method=method, **request)

    return run


def with_evidence(name, **changes):
    def change(outcome):
        duals = outcome.evidence[name]
        wrong = duals._replace(**{key: f(getattr(duals, key)) for key, f in changes.items()})
        return replace(outcome, evidence={**outcome.evidence, name: wrong})

    return change


@pytest.mark.parametrize("module", REQUESTS)
def test_an_overstated_bound(caught, module):
    caught("what is shown", module, lambda o: replace(o, lower_bound=1.001 * o.lower_bound))


@pytest.mark.parametrize("module", REQUESTS)
def test_no_evidence(caught, module):
    caught("nothing shows", module, lambda outcome: replace(outcome, evidence={}))


@pytest.mark.parametrize("module", [fekete, kern_manthey])
def test_a_tree_that_is_not_the_cheapest(caught, module):
    caught("not the cheapest", module, lambda _: RING[1:].copy(), fekete, "minimum_spanning_tree")


@pytest.mark.parametrize("module", [fekete, kern_manthey])
def test_a_flow_that_is_not_the_cheapest(caught, module):
    def crossed(plan):
        return plan._replace(arcs=np.column_stack((plan.arcs[:, 0], plan.arcs[::-1, 1])))

    caught("what its prices show", module, crossed, fekete, "cheapest_plan")


def test_a_flow_that_missed_its_best_pairs(caught):
    caught("undercuts", fekete, lambda pairs: pairs[:0], transport, "_partners")


@pytest.mark.parametrize(
    ("words", "prices"), [("undercuts", lambda p: 1.01 * p), ("malformed", lambda p: p + 9)]
)
def test_wrong_prices_of_the_flow(caught, words, prices):
    caught(words, fekete, with_evidence("flow", prices=prices))


def test_adoptions_that_are_not_the_flow(caught):
    caught("not the units", fekete, lambda o: replace(o, stages={**o.stages, "flow": RING[:1]}))


def test_a_step_that_is_no_adoption(caught):
    def turned(outcome):
        first = replace(outcome.repairs[0], added=outcome.repairs[0].added[:, ::-1])
        return replace(outcome, repairs=(first, *outcome.repairs[1:]))

    caught("is no adopt", fekete, turned)


def test_a_tree_that_breaks_its_limits(caught):
    def untouched(outcome):
        tree = outcome.parts["T"]
        return replace(outcome, parts={"T": replace(tree, edges=tree.stages["tree"], repairs=())})

    caught("above its limit", kern_manthey, untouched)


def test_a_swap_that_brings_in_no_edge_of_the_tree(caught):
    def there_and_back(outcome):
        last = outcome.repairs[-1]
        back = Repair.of(SITES, "swap", last.added, last.removed)
        return replace(outcome, repairs=(*outcome.repairs, back, last))

    caught("another edge of T", kern_manthey, there_and_back)


@pytest.mark.parametrize("module", [singh_lau, lau_naor])
def test_wrong_multipliers_of_the_degrees(caught, module):
    caught("what is shown", module, with_evidence("support", prices=lambda p: p - np.arange(N)))


def test_a_multiplier_of_no_cut(caught):
    caught("belongs to no cut", lau_naor, with_evidence("support", sets=np.ones_like))


@pytest.mark.parametrize(
    ("module", "edges"),
    [(singh_lau, RING[1:]), (lau_naor, np.vstack((RING, np.arange(N).reshape(2, -1).T)))],
)
def test_a_valid_graph_beyond_the_ratio(caught, module, edges):
    caught("times the optimum's bound", module, lambda outcome: replace(outcome, edges=edges))


@pytest.mark.parametrize(("module", "most"), [(singh_lau, 3), (lau_naor, 9)])
def test_a_degree_beyond_the_declared_slack(caught, monkeypatch, module, most):
    monkeypatch.setattr("kfactor.verification.results.check_proof", lambda *_, **__: 0.0)
    star = as_edges([(0, v) for v in range(1, most + 2)])
    words = f"0 has {most + 1} instead of at most {most}"
    caught(words, module, lambda outcome: replace(outcome, edges=star))


def test_the_slack_is_for_degrees_alone(caught):
    caught("not 3-edge-connected", lau_naor, lambda o: replace(o, edges=o.edges[4:]))
