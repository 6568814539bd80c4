"""Release 0.1.0 (commit cb6cb5a) as its users know it. A program written against it keeps working.

Nothing here may be changed to let a later version pass. The two JSON files were written by that
commit, and so was the journal in tests/study/sample.
"""

import functools
import importlib
import inspect
import json
import shutil
from importlib.resources import files
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import yaml
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import kfactor
from kfactor.cli.main import main
from kfactor.report.build import write_report
from kfactor.report.network import draw_network, draw_repairs
from kfactor.report.overview import plot_overview
from kfactor.report.plots import plot_ratios
from kfactor.report.summary import summarise
from kfactor.report.theorems import guarantee_table
from tests.support import ROOT

HERE = Path(__file__).parent
INSTANCES = json.loads((HERE / "instances_0_1_0.json").read_text())
SIGNATURES = json.loads((HERE / "signatures_0_1_0.json").read_text())
SAMPLE = ROOT / "tests" / "study" / "sample"
SQUARE = [[0, 0], [0, 3], [4, 3], [4, 0]]


def words(text):
    return set(text.split())


ROW_COLUMNS = words("""family instance n seed degree degree_spread k connectivity multigraph method
    choice time_limit algorithm theorem status reason weight lower_bound reference reference_kind
    ratio guarantee repairs seconds reference_method reference_reason reference_seconds warning path
    instance_hash run_id own_version code_version solver_versions""")
TABLE_COLUMNS = words("""connectivity multigraph k degree degree_spread n family file method
    algorithm reference_kind runs repaired mean ci95_low ci95_high max bound reference mean_weight
    mean_seconds attempted skipped timeouts errors time_limit choice code_version solver_versions
    own_version""")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_names_and_the_errors():
    bases = {
        "InputError": ValueError,
        "InfeasibleError": ValueError,
        "NotApplicableError": ValueError,
        "TimeLimitError": TimeoutError,
        "VerificationError": RuntimeError,
        "InputWarning": UserWarning,
    }
    names = words("""Instance Problem Repair Solution generate load_results lower_bound read solve
        special_components verify""")
    assert names | set(bases) <= set(kfactor.__all__)
    assert all(callable(getattr(kfactor, name)) for name in names)
    assert all(issubclass(getattr(kfactor, name), base) for name, base in bases.items())
    assert kfactor.TimeLimitError("late", lower_bound=3.0).lower_bound == 3


@pytest.mark.parametrize("name", SIGNATURES)
def test_each_argument_keeps_its_name_its_place_and_its_default(name):
    module, path = name.split(":")
    function = functools.reduce(getattr, path.split("."), importlib.import_module(module))
    now = inspect.signature(function).parameters
    for place, (argument, kind, default) in enumerate(SIGNATURES[name]):
        if kind == "KEYWORD_ONLY":
            assert now[argument].kind.name in (kind, "POSITIONAL_OR_KEYWORD")
        else:
            assert (list(now)[place], now[argument].kind.name) == (argument, kind)
        assert default in (None, repr(now[argument].default))
    for new in set(now) - {argument for argument, _, _ in SIGNATURES[name]}:
        assert now[new].default is not now[new].empty or now[new].kind.name.startswith("VAR")


@pytest.mark.parametrize(("family", "n", "seed", "degree", "parameters", "fingerprint"), INSTANCES)
def test_each_generator_gives_the_same_instance(family, n, seed, degree, parameters, fingerprint):
    instance = kfactor.generate(family, n, seed, degree, **parameters)
    assert (instance.fingerprint, instance.name) == (fingerprint, f"{family}-{n}-{seed}")


def test_instances():
    square = kfactor.Instance.from_points(SQUARE, norm=2, labels="abcd", name="square")
    assert (square.n, square.labels, square.name) == (4, tuple("abcd"), "square")
    assert (square.coordinates.tolist(), square.degrees) == (SQUARE, None)
    assert (square.weights([(0, 2)]).tolist(), square.weight([(0, 1), (1, 2)])) == ([5], 7)
    assert square.metric_defect is None
    assert [kfactor.Instance.from_points(SQUARE, norm=p).weight([(0, 2)]) for p in (1, "max")] == [
        7,
        4,
    ]
    matrix = square.matrix()
    matrix[0, 2] = matrix[2, 0] = 50  # the caller's own copy
    assert "triangle" in kfactor.Instance.from_matrix(matrix, labels="abcd", name="m").metric_defect
    poles = kfactor.Instance.from_places(latitude=[90, -90], longitude=[0, 0], labels="NS", name="")
    assert poles.weight([(0, 1)]) == pytest.approx(np.pi * 6371.0088)
    path = nx.Graph([("a", "b", {"km": 2}), ("b", "c", {"km": 3})])
    assert kfactor.Instance.from_networkx(path, weight="km").weight([(0, 2)]) == 5
    nx.set_node_attributes(path, {"a": (0, 0), "c": (0, 1)}, "pos")
    with pytest.warns(kfactor.InputWarning):
        placed = kfactor.Instance.from_networkx(path, weight=None, drop_missing=True)
    assert (placed.labels, placed.weight([(0, 1)])) == (("a", "c"), 1)
    assert kfactor.read(files("kfactor") / "instances" / "example.csv").n == 36


@pytest.mark.parametrize(
    ("method", "degree", "k", "connectivity", "guarantee"),
    [
        ("auto", 3, 2, "edge", 2.5),
        ("local_search", 3, 2, "edge", None),
        ("exact", 3, 2, "edge", 1),
        ("cbc", 3, 2, "edge", 1),
        ("paper", 3, 2, "edge", 2.5),
        ("min_factor", 3, 0, "edge", 1),
        ("christofides", 2, 2, "edge", 1.5),
        ("cornelissen", 3, 1, "edge", 3),
        ("algorithm1", [2, 3] * 4, 2, "edge", 2.5),
        ("chan", 4, 4, "edge", 2.25),
        ("algorithm3", 3, 2, "vertex", 6.25),
        ("corollary33", 4, 2, "vertex", 5.25),
        ("khuller_vishkin", None, 2, "edge", 2),
        ("kortsarz_nutov", None, 2, "vertex", 2.125),
        ("fukunaga_nagamochi", 4, 2, "edge", 2.5),
    ],
)
def test_each_method(method, degree, k, connectivity, guarantee):
    instance, parallel = kfactor.generate("clusters", 8), method == "fukunaga_nagamochi"
    request = degree, k, connectivity
    found = kfactor.solve(instance, *request, method, None, 1, multigraph=parallel, choice="random")
    assert (found.method, found.guarantee) == (method, guarantee)
    verdict = kfactor.verify(instance, found.edges, *request, multigraph=parallel)
    assert (bool(verdict), verdict.weight, verdict.faults) == (True, found.weight, ())
    bound = kfactor.lower_bound(instance, *request, 60, multigraph=parallel)
    assert 0 < bound <= found.weight * (1 + 1e-12)


def test_a_solution_and_its_pictures():
    instance = kfactor.generate("clusters", n=16, seed=3, degree=3, spread=0.1)
    found = kfactor.solve(instance, degree=3, k=2, connectivity="edge", method="paper")
    assert (found.edges.shape, found.status, found.algorithm) == ((24, 2), "feasible", "algorithm1")
    assert found.gap == found.weight / found.lower_bound - 1
    assert found.seconds > 0
    assert found.events == {"connect at level 2": 1}
    assert words("factor tree tour") | {"tree matching"} <= set(found.stages)
    (repair,) = found.repairs
    assert (repair.kind, repair.level) == ("connect", 2)
    assert repair.cost == instance.weight(repair.added) - instance.weight(repair.removed)
    assert instance.weight(found.before_repair(0)) == instance.weight(found.stages["factor"])
    graph = found.to_networkx()
    assert (graph.nodes[5]["label"], graph.size("weight")) == (5, pytest.approx(found.weight))
    assert kfactor.special_components(graph, 2) == [set(range(16))]
    assert isinstance(draw_repairs(found, panels=4), Figure)
    ax = Figure().add_subplot()
    assert draw_network(instance, found.edges, ax=ax, title="net", names=False) is ax

    best = kfactor.solve(instance, degree=3, time_limit=60, seed=0)
    assert instance.weight(best.stages["published"]) == found.weight
    swapped = kfactor.solve(instance, 3, 2, "vertex", "algorithm3", choice="costliest")
    assert words("factor K H near-regular matching star arcs forest") <= set(swapped.stages)


def test_an_own_method_reads_the_problem():
    def ring(problem, seed, time_limit):
        assert isinstance(problem, kfactor.Problem)
        assert (problem.n, problem.k, problem.connectivity) == (4, 2, "edge")
        assert (problem.degrees.tolist(), problem.regular_degree) == ([2] * 4, 2)
        assert (problem.multigraph, seed, time_limit) == (False, 7, None)
        assert problem.instance.matrix()[0, 2] == problem.instance.weights([(0, 2)])[0] == 5
        return [(v, (v + 1) % 4) for v in range(4)]

    found = kfactor.solve(kfactor.Instance.from_points(SQUARE), 2, method=ring, seed=7)
    assert (found.weight, found.guarantee, found.gap, found.problem.n) == (14, None, None, 4)


def test_the_stored_journal_and_the_reports_of_its_rows(folder):
    rows = kfactor.load_results(SAMPLE, SAMPLE)
    assert set(rows.columns) >= ROW_COLUMNS
    assert set(summarise(rows).columns) >= TABLE_COLUMNS
    assert "4 − 3/k" in guarantee_table()
    tables = kfactor.load_results(ROOT / "results" / "tables")
    odd = tables.query("theorem == 'edge_odd' and connectivity == 'edge' and method == 'paper'")
    odd = odd[(odd.reference_kind == "optimum") & (odd.choice == "cheapest")]
    for over in ("k", "degree", "n"):
        ax = Figure().add_subplot()
        assert plot_ratios(odd, over, ax) is ax
    assert isinstance(plot_overview(odd, ax=Figure().add_subplot()), Axes)
    report = write_report(rows, "report")
    assert (report.violations, report.page.name) == ((), "report.html")
    assert isinstance(report.errors, tuple)
    assert "optimum" in report.text
    written = words("report.html table.txt table.md table.tex table.csv unfinished.csv plots")
    assert written <= {path.name for path in (folder / "report").iterdir()}


def test_the_flags_of_solve_and_verify(folder, capsys):
    request = ["--degree", "4", "-k", "2", "--connectivity", "edge", "--multigraph"]
    method = ["--method", "paper", "--time-limit", "60", "--seed", "1", "--choice", "random"]
    outputs = [word for kind in ("csv", "graphml", "geojson") for word in ("--out", f"e.{kind}")]
    outputs += ["--plot", "n.svg", "--json"]
    assert main(["solve", "--example", *request, *method, *outputs]) == 0
    solved = json.loads(capsys.readouterr().out)
    assert set(solved) >= words("""n degree k connectivity multigraph method algorithm status weight
        lower_bound gap guarantee seconds labels edges""")
    assert Path("e.csv").read_text(encoding="utf-8-sig").startswith("source,target,weight\n")
    assert Path("n.svg").exists()
    for network in ("e.csv", "e.graphml", "e.geojson"):
        assert main(["verify", "--example", network, *request, "--json"]) == 0
        expected = {"valid": True, "n": 36, "weight": solved["weight"], "faults": []}
        assert expected.items() <= json.loads(capsys.readouterr().out).items()
    assert main(["verify", "e.csv", "-d", "none", "-k", "9", "--multigraph"]) == 1
    assert main(["solve", "absent.csv"]) == 2
    assert main(["solve", "--example", "-d", "1"]) == 3
    assert main(["solve", "--example", "-d", "3", "--method", "christofides"]) == 4


TSP = "TYPE: TSP\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 1 1\nEOF\n"


@pytest.mark.filterwarnings("ignore::kfactor.InputWarning")
@pytest.mark.parametrize(
    ("text", "options", "labels", "weight"),
    [
        ("0,1,2\n1,0,2\n2,2,0\n", {"kind": "matrix"}, [0, 1, 2], 3),
        ("0,1,2\n1,0,2\n2,2,0\n", {"kind": "points"}, [0, 1, 2], 2**0.5 + 3),
        ("x,y\n0,90\n0,-90\n", {"kind": "places"}, [0, 1], np.pi * 6371.0088),
        ("name,code,x,y\na,p,0,0\nb,q,3,4\n", {"names": "code"}, ["p", "q"], 5),
        ("from,to,km,toll\na,b,1,7\n", {"kind": "edges", "weight": "toll"}, ["a", "b"], 7),
        ("name,x,y\nЖ,0,0\nb,3,4\n", {"encoding": "cp1251"}, ["Ж", "b"], 5),
        ("x;y\n0;0\n1,234;0\n", {"decimal": ","}, [0, 1], 1.234),
        ("name,x,y\na,0,0\nb,,\nc,3,4\n", {"drop_missing": True}, ["a", "c"], 5),
        (TSP, {"unrounded": True}, [1, 2], 2**0.5),
        (",a,b,c\na,0,1,9\nb,1,0,1\nc,9,1,0\n", {"closure": True}, ["a", "b", "c"], 2),
        (None, {"sheet": "two"}, [0, 1], 5),
    ],
)
def test_the_options_of_reading(folder, capsys, text, options, labels, weight):
    path = folder / ("sites.xlsx" if text is None else "sites.txt")
    if text is None:
        with pd.ExcelWriter(path) as book:
            for name, y in (("one", 1), ("two", 5)):
                pd.DataFrame({"x": [0, 0], "y": [0, y]}).to_excel(
                    book, sheet_name=name, index=False
                )
    else:
        path.write_bytes(text.encode(options.get("encoding", "utf-8")))
    assert list(kfactor.read(path, **options).labels) == labels
    flags = [
        f"--{name.replace('_', '-')}" + ("" if value is True else f"={value}")
        for name, value in options.items()
    ]
    assert main(["solve", str(path), "-k", "1", "--json", *flags]) == 0
    solved = json.loads(capsys.readouterr().out)
    assert (solved["labels"], solved["weight"]) == (labels, pytest.approx(weight))


@pytest.mark.parametrize(
    "arguments",
    [
        *(f"study={name}" for name in ("quick", "tables", "scaling", "open_cases", "worst_case")),
        *("family=all", "family=norms", "methods=published", "methods=heuristics"),
        *("methods=solvers", "executor=local", "family=[tree,{name:clusters,size:8}]"),
        "executor=dask executor.address=tcp://127.0.0.1:8786",
        "-m n=20,40 shards=8 shard=range(2)",
        "--multirun k=1,2 cells=[{degree:3}]",
        "study=worst_case worst_case.steps=5 worst_case.seed=1 worst_case.theorems=[tsp]",
    ],
)
def test_the_groups_and_studies_compose(folder, capsys, arguments):
    assert main(["sweep", *arguments.split(), "--cfg"]) == 0
    studies = list(yaml.safe_load_all(capsys.readouterr().out))
    assert studies
    assert all("worst_case" in study or {"family", "methods"} <= set(study) for study in studies)


OWN = """
import kfactor

def ring(problem, shift=0):
    return [((v + shift) % problem.n, (v + shift + 1) % problem.n) for v in range(problem.n)]

def scatter(n, rng, seed, degree, width=1.0):
    return kfactor.Instance.from_points(width * rng.random((n, degree)))
"""
STUDY = {
    "family": [{"name": "uniform", "dimension": [3]}, {"name": "released.scatter", "width": 2}],
    "path": None,
    "n": [8],
    "seeds": [4],
    "degree": 2,
    "degree_spread": 0,
    "k": 2,
    "connectivity": "edge",
    "multigraph": False,
    "methods": ["paper", {"name": "released.ring", "shift": 1}],
    "choice": "cheapest",
    "time_limit": 60,
    "memory_limit": 4000,
    "reference": "exact",
    "reference_time_limit": 60,
    "cells": [
        {},
        {"family": "line", "degree_spread": 2, "methods": "paper", "reference": "lower_bound"},
        {"family": "files", "path": "square.csv", "methods": "exact", "reference": "cbc"},
        {"family": "tree", "degree": None, "methods": "auto", "reference": "auto"},
        {"family": "one_two", "methods": "local_search", "reference": "none"},
    ],
}


def test_a_sweep_with_every_key_then_its_report_and_a_replay(folder, capsys):
    (folder / "groups" / "study").mkdir(parents=True)
    (folder / "released.py").write_text(OWN)
    (folder / "square.csv").write_text("x,y\n0,0\n0,3\n4,3\n4,0\n")
    (folder / "mine.yaml").write_text(yaml.safe_dump(STUDY))
    (folder / "groups/study/own.yaml").write_text("# @package _global_\nn: 77\n")
    assert main(["sweep", "--config-dir", "groups", "study=own", "--cfg"]) == 0
    assert yaml.safe_load(capsys.readouterr().out)["n"] == 77

    how = ["out=there", "workers=1", "retry=true", "shards=1", "shard=0"]
    assert main(["sweep", "study=mine.yaml", *how]) == 0
    rows = kfactor.load_results("there")
    assert (len(rows), rows.weight.count(), rows.ratio.count()) == (8, 8, 7)
    assert {"uniform(dimension=3)", "released.scatter(width=2)"} <= set(rows.family)
    assert "released.ring(shift=1)" in set(rows.method)
    assert rows.set_index("family").weight["line"] == 4  # of this instance and degree sequence
    assert set(pd.read_csv("there/results.csv").columns) >= ROW_COLUMNS
    assert (folder / "there" / "config.yaml").exists()

    capsys.readouterr()
    assert main(["report", "there", "there", "--out", "both", "--format", "csv"]) == 0
    assert set(capsys.readouterr().out.splitlines()[0].split(",")) >= TABLE_COLUMNS
    shutil.move("square.csv", "moved.csv")
    run = rows.run_id[rows.family == "files"].item()
    assert main(["replay", "there", run[:8], "--plot", "steps.png", "--file", "moved.csv"]) == 0
    assert (folder / "steps.png").exists()


def test_a_worst_case_search_with_every_key(folder):
    cell = {"theorem": "tsp", "degree": 2, "k": 2, "n": 8, "connectivity": "edge", "effort": 1}
    cell |= {"multigraph": False, "degree_spread": 0, "choice": "cheapest", "start": "ladder"}
    study = {"worst_case": {"steps": 1, "seed": 0, "theorems": ["tsp"], "cells": [cell]}}
    (folder / "hunt.yaml").write_text(yaml.safe_dump(study))
    assert main(["sweep", "study=hunt.yaml", "out=found"]) == 0
    (record,) = pd.read_csv("found/records.csv").to_dict("records")
    assert set(record) >= words("""theorem method n degree degree_spread k connectivity multigraph
        choice weight optimum ratio guarantee repairs file search_id code_version
        solver_versions""")
    assert 1.3 < record["ratio"] <= 1.5
    assert kfactor.read(folder / "found" / record["file"]).degrees.tolist() == [2] * 8
