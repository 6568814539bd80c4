import signal

import pytest

import kfactor
from kfactor.exact import cbc, handler, mip
from kfactor.exact.branch import branch_and_cut
from kfactor.exact.incumbent import Incumbent
from kfactor.exact.relaxation import Relaxation
from kfactor.search.construct import construct
from kfactor.settings import NEVER, Deadline
from tests.exact.enumeration import assert_optimal, optimum, random_problem
from tests.support import assert_valid


def branched(problem, with_graph=True, **limits):
    """Branching from an LP so weak that it has everything left to do."""
    best = Incumbent(problem, construct(problem) if with_graph else None)
    relaxation = Relaxation(best)
    relaxation.tighten(work=problem.n)
    cores = branch_and_cut(relaxation, **limits)
    return best.outcome(cores=cores)


def clustered():
    return kfactor.Problem.of(kfactor.generate("clusters", 48, degree=5), 5, 3, "vertex")


def test_every_kind_of_request_against_enumeration():
    cores = 0
    for seed in range(200):
        problem = random_problem(seed)
        outcome = branched(problem)
        assert_optimal(problem, outcome, optimum(problem))
        cores += outcome.events["cores"] > 0
    assert cores > 25


@pytest.mark.parametrize("with_graph", [True, False])
def test_larger_requests_against_cbc(with_graph):
    for seed in range(20 * with_graph, 20 + 20 * with_graph):
        problem = random_problem(seed, (8, 12), (6, 9))
        peer = cbc.solve(Incumbent(problem), NEVER)
        assert_optimal(problem, branched(problem, with_graph), peer.lower_bound)


def test_a_work_limit_is_deterministic_and_claims_no_optimum():
    problem = clustered()
    first, second = (branched(problem, work=50) for _ in "12")
    assert_valid(problem.n, first.edges, 5, 3, "vertex")
    assert first.lower_bound == second.lower_bound < problem.instance.weight(first.edges)
    assert (first.edges == second.edges).all()


@pytest.mark.parametrize("edges_worth", [0.5, 1.05])
def test_no_program_is_built_without_the_time_to_set_it_up(monkeypatch, edges_worth):
    """The core has more pairs than a graph has edges, so the second limit is too short as well."""
    problem = clustered()
    monkeypatch.setattr("kfactor.settings.clock", lambda: 0.0)
    monkeypatch.setattr("kfactor.exact.branch._SET_UP_PER_PAIR", 1.0)
    outcome = branched(problem, deadline=Deadline(edges_worth * problem.fewest_edges))
    assert outcome.events["cores"] == 0
    assert_valid(problem.n, outcome.edges, 5, 3, "vertex")
    assert branched(problem, deadline=Deadline(problem.n**2), work=50).events["cores"] > 0


def test_an_error_in_a_callback_is_not_swallowed(monkeypatch):
    problem = clustered()
    monkeypatch.setattr(handler, "weak_cuts", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        branched(problem)


def test_ctrl_c_gets_through_scip(monkeypatch):
    problem, separate = clustered(), handler.weak_cuts
    monkeypatch.setattr(
        handler, "weak_cuts", lambda *a: signal.raise_signal(signal.SIGINT) or separate(*a)
    )
    with pytest.raises(KeyboardInterrupt):
        branched(problem)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.parametrize("moment", ["__enter__", "solve", "__exit__"])
def test_ctrl_c_in_any_call_back_from_scip_leaves_auto_its_graph(monkeypatch, moment):
    """SCIP asks for the locks when it builds its model, when it solves it and when it frees it."""
    armed, sound, lock = (
        [],
        getattr(mip.IntegerProgram, moment),
        handler.ConnectivityHandler.conslock,
    )

    def arming(*arguments):
        armed.append(True)
        return sound(*arguments)

    def interrupted(*arguments):
        if armed:
            signal.raise_signal(signal.SIGINT)
        lock(*arguments)

    monkeypatch.setattr(mip.IntegerProgram, moment, arming)
    monkeypatch.setattr(handler.ConnectivityHandler, "conslock", interrupted)
    monkeypatch.setattr("kfactor.exact.relaxation.integer_cuts", lambda *_: [])
    found = kfactor.solve(kfactor.generate("clusters", 24, seed=1), 3, 3)
    assert found.events["interrupted"] == 1
    assert_valid(24, found.edges, 3, 3)
