import itertools
import math
import os
import warnings
from dataclasses import replace

import numpy as np
import pytest

import kfactor
from kfactor.study.planning.problems import instance_of
from kfactor.study.running import measure as measuring
from kfactor.study.running.measure import measure
from tests.study.sweeping import own, runs_of


def row(**settings):
    return measure(runs_of(**settings)[0])


def reference(**settings):
    return measure(runs_of(**settings)[0].reference)


def shortest_tour():
    w = instance_of(runs_of()[0].case).instance.matrix()
    tours = ((0, *rest, 0) for rest in itertools.permutations(range(1, 8)))
    return min(math.fsum(w[u, v] for u, v in itertools.pairwise(tour)) for tour in tours)


@pytest.mark.parametrize("source", ["cbc", "exact"])
def test_an_optimum_is_the_shortest_of_all_tours(source):
    found = reference(reference=source)
    assert (found.kind, found.value) == ("optimum", pytest.approx(shortest_tour()))


def test_a_lower_bound_is_never_called_an_optimum():
    found = reference(reference="lower_bound")
    assert found.kind == "lower_bound"
    assert 0.9 * shortest_tour() <= found.value <= shortest_tour() * (1 + 1e-12)


@pytest.mark.parametrize("source", ["cbc", "exact"])
def test_a_reference_that_timed_out_is_a_bound_or_nothing(source):
    found = reference(reference=source, n=60, degree=3, time_limit=1e-6)
    assert found.kind == ("" if found.value is None else "lower_bound")
    assert found.value is None or 0 < found.value <= row(n=60, degree=3).weight
    assert "proved no optimum within 1e-06 s" in found.reason


def test_an_unproved_graph_gives_its_bound_and_not_its_weight(monkeypatch):
    christofides = measuring.solve_run(runs_of()[0])
    for bound, expected in ((1.5, (1.5, "lower_bound")), (0.0, (None, "")), (None, (None, ""))):
        unproved = replace(christofides, status="feasible", lower_bound=bound, added_bound=bound)
        monkeypatch.setattr(
            measuring, "solve_problem", lambda *_, unproved=unproved, **__: unproved
        )
        found = reference(reference="exact", time_limit=5)
        assert (found.value, found.kind) == expected


@pytest.mark.parametrize(
    ("settings", "theorem", "algorithm", "guarantee"),
    [
        ({}, "tsp", "christofides", 1.5),
        ({"degree": 3, "k": 0}, "factor", "min_factor", 1),
        ({"degree": 4, "methods": "cornelissen"}, "edge_two", "cornelissen", 2.5),
        ({"degree": 4, "degree_spread": 2, "k": 3}, "edge_sequence", "algorithm1", 3),
        ({"degree": None}, "edge_free", "khuller_vishkin", 2),
        ({"degree": 3, "k": 3, "multigraph": True}, "parallel", "fukunaga_nagamochi", 3),
    ],
)
def test_a_row_names_its_theorem_and_meets_it_against_its_own_optimum(
    settings, theorem, algorithm, guarantee
):
    found, optimum = row(**settings), reference(reference="cbc", **settings).value
    assert (found.theorem, found.algorithm, found.guarantee) == (theorem, algorithm, guarantee)
    assert 1 - 1e-9 <= found.weight / optimum <= guarantee + 1e-9


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"n": 9, "degree": 3}, "infeasible: no such graph exists"),
        ({"degree": 2, "k": 3}, "minimum degree must be at least k"),
        ({"degree": 4, "k": 3, "connectivity": "vertex"}, "open case"),
        ({"degree": 3, "methods": "christofides"}, "does not cover"),
        ({"degree": None, "k": 0}, "asks for nothing"),
        ({"multigraph": True, "connectivity": "vertex"}, "goes with edge connectivity"),
        ({"n": 1002, "methods": "cbc"}, "limited to n = 1,000"),
    ],
)
def test_a_cell_that_cannot_run_is_skipped_with_its_reason_and_needs_no_reference(settings, reason):
    found = row(**settings)
    assert (found.status, found.weight) == ("skipped", None)
    assert reason in found.reason
    assert reference(reference="cbc", **settings) is None


def test_a_size_that_the_family_does_not_have_is_skipped():
    found = row(family="tree", n=6000)
    assert (found.status, "limited to n = 5000" in found.reason) == ("skipped", True)


def test_input_that_is_not_metric_keeps_its_warning_and_claims_no_theorem():
    found = row(family=own("squares"))
    assert found.weight > 0
    assert (found.guarantee, found.theorem) == (None, "")
    assert found.warning.startswith("not metric")


def test_a_broken_generator_or_file_is_an_error_row(tmp_path):
    found = row(family=own("points"))
    assert (found.status, "must return a kfactor.Instance" in found.reason) == ("error", True)
    (tmp_path / "broken.tsp").write_text("TYPE: ATSP\n")
    found = row(family="files", path=str(tmp_path))
    assert (found.status, found.instance, "ATSP" in found.reason) == ("error", "broken", True)


def test_a_file_that_changes_under_the_sweep_is_not_measured(tmp_path):
    file = tmp_path / "sites.csv"
    file.write_text("x,y\n0,0\n0,1\n1,1\n1,0\n")
    (run,) = runs_of(family="files", path=str(file))
    file.write_text("x,y\n0,0\n0,2\n2,2\n2,0\n")
    assert "has changed" in measure(run).reason
    assert row(family="files", path=str(file)).weight == 8
    assert kfactor.read(file).fingerprint == row(family="files", path=str(file)).instance_hash


def test_a_method_that_writes_into_the_instance_spoils_no_row():
    honest = row(methods=own("ring"))
    meddled = row(methods=own("scribbling"))
    assert (meddled.status, meddled.weight) == ("feasible", honest.weight)
    assert row(methods=own("ring")) == honest


def test_what_a_method_sets_in_its_process_is_undone(tmp_path):
    def state():
        return os.getcwd(), dict(os.environ), np.geterr(), list(warnings.filters)

    before, meddler = state(), own("rearranging", folder=tmp_path, tags=[[1]])
    (run,) = runs_of(methods=meddler)
    assert [measure(run).status for _ in range(2)] == ["feasible"] * 2
    assert state() == before


def test_a_methods_word_that_nothing_is_feasible_is_no_proof():
    found = row(methods=own("faulty", fault="despair"))
    assert (found.status, "kfactor has not proved" in found.reason) == ("error", True)
