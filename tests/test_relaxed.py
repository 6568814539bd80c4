"""A graph that breaks the degree limits says so everywhere, and is the measure of nothing."""

import json
from dataclasses import replace

import networkx as nx
import pytest
from matplotlib.figure import Figure

import kfactor
from kfactor import report
from kfactor.cli import solve
from kfactor.cli.summary import as_json, summary
from kfactor.report.comparison import contested, ratios_to_best
from kfactor.report.document import compose
from kfactor.report.network import draw_repairs
from kfactor.report.runs import tidy
from kfactor.study.planning.entries import Entries
from kfactor.study.storing.results import as_frame, open_journal
from kfactor.worst_case.cell import cells_in
from kfactor.worst_case.find import Find
from kfactor.worst_case.records import save_find
from kfactor.worst_case.run import Findings
from tests.study.inline import inline, no_plots  # noqa: F401

REQUEST = {"k": 1, "max_degree": 2}


@pytest.fixture(scope="module")
def relaxed():
    return kfactor.solve(kfactor.generate("uniform", 24, seed=2), method="singh_lau", **REQUEST)


def test_a_solution_below_the_optimum(relaxed):
    best = kfactor.solve(relaxed.problem.instance, method="exact", **REQUEST)
    assert relaxed.weight < relaxed.lower_bound <= best.weight
    assert (relaxed.status, relaxed.violation, relaxed.gap) == ("relaxed", 1, None)
    assert not kfactor.verify(relaxed.problem.instance, relaxed.edges, **REQUEST)
    with pytest.raises(ValueError, match="relaxed exactly when"):
        replace(relaxed, status="feasible")


def test_the_commands_output(relaxed):
    text, record = summary(relaxed), json.loads(as_json(relaxed))
    assert "the request is NOT met" in text
    assert "1 times the optimum, with degrees off by at most 1" in text
    assert "optimal" not in text
    assert (record["status"], record["violation"], record["gap"]) == ("relaxed", 1, None)


def test_its_files_and_pictures_say_so(relaxed, tmp_path, capsys):
    files = [tmp_path / name for name in ("a.graphml", "a.geojson")]
    flags = ["--example", "-k", "1", "--max-degree", "2", *(f"--out={file}" for file in files)]
    for method, violation in (("singh_lau", 1), ("fekete", None)):
        assert solve.main([*flags, "--method", method]) == 0
        assert ("breaks the degree limits" in capsys.readouterr().err) == bool(violation)
        assert nx.read_graphml(files[0]).graph.get("violation") == violation
        assert json.loads(files[1].read_bytes()).get("violation") == violation
        assert [kfactor.read(file, kind="places").n for file in files] == [36, 36]
    assert relaxed.to_networkx().graph == {"violation": 1}
    assert "limits broken by up to 1" in draw_repairs(relaxed).axes[-1].get_title()


def test_a_worst_case_says_so(relaxed, tmp_path):
    cell = {"methods": "singh_lau", "n": 24, **REQUEST}
    (cell,) = cells_in(cell, Entries([]))
    best = kfactor.solve(relaxed.problem.instance, method="exact", **REQUEST)
    record = save_find(tmp_path, cell, Find(relaxed, best.edges, True), "id")
    assert record["violation"] == "1"
    heading, line = Findings([record]).table.splitlines()
    assert heading.endswith("limits broken by")
    assert line.endswith(" 1")


@pytest.mark.parametrize(
    ("method", "asked", "words"),
    [
        ("kern_manthey", REQUEST, "k = 1 and exact degrees"),
        ("fekete", {"k": 2}, r"\[k = 1: upper limits"),
        ("lau_naor", {"degree": 3, "multigraph": True}, "without parallel edges"),
        ("cheriyan_vempala_vetta", {"k": 2}, "vertex connectivity and free degrees"),
    ],
)
def test_a_refusal_says_what_to_ask_for(method, asked, words):
    with pytest.raises(kfactor.NotApplicableError, match=words):
        kfactor.solve(kfactor.generate("uniform", 12), method=method, **asked)


@pytest.mark.parametrize("method", ["paper", "auto"])
def test_neither_is_ever_chosen(method):
    instance = kfactor.generate("uniform", 12)
    assert kfactor.solve(instance, method=method, **REQUEST).guarantee == 2
    with pytest.raises(kfactor.NotApplicableError, match="no published algorithm"):
        kfactor.solve(instance, [3, 4] * 6, 3, method="paper")


def test_a_request_that_they_do_not_take_names_a_method_that_does():
    with pytest.raises(kfactor.NotApplicableError, match=r"'lau_naor' needs.*'auto' does"):
        kfactor.solve(kfactor.generate("uniform", 12), 4, 3, "vertex", "lau_naor")


@pytest.mark.parametrize("limits", [{"degree": 2}, {"degree": 3}, {"max_degree": 3}])
def test_low_degrees_do_not_turn_vertex_connectivity_into_theirs(limits):
    with pytest.raises(kfactor.NotApplicableError, match="'lau_naor' needs"):
        kfactor.solve(
            kfactor.generate("uniform", 12), connectivity="vertex", method="lau_naor", **limits
        )


def best_path(problem):
    found = kfactor.solve(problem.instance, method="exact", **REQUEST)
    return kfactor.Answer(found.edges, claimed_ratio=1)


@pytest.mark.usefixtures("inline", "no_plots")
def test_a_sweep_and_its_report(tmp_path):
    rows = kfactor.sweep(
        family="uniform",
        n=[22, 24],
        seeds=3,
        methods=["singh_lau", best_path],
        out=tmp_path,
        **REQUEST,
    )
    broken = rows[rows.status == "relaxed"]
    assert broken.ratio.min() < 1
    assert set(broken.violation) == {1}
    assert set(rows.violation.drop(broken.index)) == {0}
    assert not rows.counterexample.any()

    document = compose(tidy(rows))
    assert not document.alerts
    assert document.tables[0].columns[-2:] == ["relaxed", "violation"]
    assert report.summarise(rows).relaxed.sum() == len(broken)
    record = report.compare(rows, baseline=rows.method[rows.method != "singh_lau"].iloc[0])
    assert record.loc["singh_lau", ["wins", "errors"]].tolist() == [0, 0]
    assert record.loc["singh_lau", ["losses", "relaxed"]].tolist() == [len(broken)] * 2
    assert ratios_to_best(contested(tidy(rows)), "weight").min().tolist() == [1, 1]
    assert ratios_to_best(contested(tidy(rows)), "weight").max().min() == 1

    report.write_table(rows, tmp_path / "ratios.md", over="n")
    assert "violation" in (tmp_path / "ratios.md").read_text(encoding="utf-8")
    ax = report.plot_ratios(rows, "n", Figure().add_subplot())
    assert "±1" in [text.get_text() for text in ax.texts]
    assert "singh_lau: degrees off by up to 1" in " ".join(ax.get_title().split())
    assert ax.get_ylim()[0] < broken.ratio.min()

    journal = open_journal(tmp_path)  # such a graph does not show that the request has one
    journal.runs = {key: run for key, run in journal.runs.items() if run.violation}
    journal.references.clear()
    assert set(as_frame(journal).feasibility) == {"undecided"}


def test_rows_of_format_1_have_no_violation():
    rows = kfactor.load_results(kfactor.__path__[0] + "/../tests/study/sample")
    assert rows.violation[rows.weight.notna()].tolist() == [0] * rows.weight.count()
