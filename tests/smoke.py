"""Once through every dependency, with the numbers checked. .ci/lowest runs it."""

import csv
import itertools
import json
import re

import networkx as nx
import numpy as np
import openpyxl
import pytest
from scipy.optimize import LinearConstraint, milp

import kfactor
from kfactor.cli.main import main
from kfactor.methods.registry import METHODS
from tests.every_method import solutions
from tests.support import ROOT, assert_valid

POINTS = kfactor.generate("uniform", 10, seed=10).coordinates
CORNERS = {"north": (0, 4), "origin": (0, 0), "east": (3, 0), "far": (3, 4)}
SIDES = {frozenset(pair) for pair in itertools.pairwise([*CORNERS, "north"])}


def optimum(k, degree=None, connectivity="edge", multigraph=False, **bounds):
    """On POINTS, by an integer program that lists every cut."""
    n = len(POINTS)
    pairs = np.column_stack(np.triu_indices(n, 1))
    sides = np.array(list(itertools.product((1, -1, 0), repeat=n)))
    removed = (sides == 0).sum(axis=1)
    real = (sides.max(axis=1) == 1) & (sides.min(axis=1) == -1)
    taken = real & (removed < (k if connectivity == "vertex" else 1))
    cuts = LinearConstraint(sides[taken][:, pairs].prod(axis=2) < 0, k - removed[taken])
    degrees = LinearConstraint(
        (pairs == np.arange(n)[:, None, None]).any(axis=2),
        degree or bounds.get("min_degree", 0),
        degree or bounds.get("max_degree", np.inf),
    )
    return milp(
        np.hypot(*(POINTS[pairs[:, 0]] - POINTS[pairs[:, 1]]).T),
        constraints=[cuts, degrees],
        integrality=1,
        bounds=(0, np.inf if multigraph else 1),
        options={"mip_rel_gap": 0},
    ).fun


def test_every_method_and_the_lower_bound():
    instance, branched = kfactor.Instance.from_points(POINTS), False
    for request, by_method in solutions(instance):
        best = optimum(**request)
        assert 0.95 * best <= kfactor.lower_bound(instance, **request) <= best + 1e-9, request
        for method, solution in by_method.items():
            case, edges = (method, request), solution.edges
            kind, parallel = request.get("connectivity", "edge"), request.get("multigraph", False)
            degree = None if solution.violation else request.get("degree")
            assert_valid(len(POINTS), edges, degree, request["k"], kind, parallel)
            length = np.hypot(*(POINTS[edges[:, 0]] - POINTS[edges[:, 1]]).T).sum()
            assert solution.weight == pytest.approx(length), case
            assert (solution.lower_bound or 0) <= best + 1e-9, case
            if METHODS[method].theorems:
                assert solution.weight <= solution.guarantee * best + 1e-9, case
            else:
                assert solution.weight == pytest.approx(best), case
            assert solution.status == "optimal" or not METHODS[method].exact, case
        branched |= by_method["exact"].events["cores"] > 0
    assert branched, "the LP settles every request, so SCIP is not tried"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(ROOT)
    return tmp_path


def test_a_workbook_becomes_a_network_that_verifies(folder, capsys):
    book = openpyxl.Workbook()
    for row in [("name", "x", "y"), *((name, *point) for name, point in CORNERS.items())]:
        book.active.append(row)
    book.save("sites.xlsx")
    request = "-d", "2", "-k", "2"
    outputs = "--out", "ring.graphml", "--plot", "ring.png", "--json"
    assert main(["solve", "sites.xlsx", *request, *outputs]) == 0
    assert json.loads(capsys.readouterr().out)["weight"] == 14
    assert set(map(frozenset, nx.read_graphml("ring.graphml").edges)) == SIDES
    assert (folder / "ring.png").read_bytes().startswith(b"\x89PNG")
    assert main(["verify", "sites.xlsx", "ring.graphml", *request]) == 0
    assert re.search(r"\b14\b", capsys.readouterr().out)


def ring(problem):
    return [(0, 1), (1, 2), (2, 3), (3, 0)]


def test_a_sweep_and_its_report(folder, capsys):
    """One pair weighs 2, the others 1. The best tour avoids that pair, and ``ring`` takes it."""
    (folder / "four.csv").write_text("0,2,1,1\n2,0,1,1\n1,1,0,1\n1,1,1,0\n")
    grid = "family=files", "path=four.csv", "degree=2", "k=2", "out=out"
    assert main(["sweep", *grid, "methods=[exact,tests.smoke.ring]"]) == 0
    printed = capsys.readouterr().out
    rows = csv.DictReader((folder / "out/results.csv").read_text().splitlines())
    assert sorted(float(row["ratio"]) for row in rows) == [1, 1.25]
    assert main(["report", "out"]) == 0
    files = [folder / "out" / name for name in ("table.md", "table.tex", "report.html")]
    for text in (printed, capsys.readouterr().out, *(file.read_text("utf-8") for file in files)):
        assert re.search(r"\b1\.250\b", text), text
    for suffix, start in ((".png", b"\x89PNG"), (".pdf", b"%PDF")):
        assert {plot.read_bytes()[:4] for plot in folder.glob(f"out/plots/*{suffix}")} == {start}
