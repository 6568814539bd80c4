import csv
import json
import math
from pathlib import Path

import networkx as nx
import pytest

from kfactor.cli.main import main
from kfactor.cli.request import EXAMPLE
from tests.support import SHARED, assert_valid, needs_shared

SQUARE = "name,x,y\nA,0,0\nB,0,1\nC,1,1\nD,1,0\n"


@pytest.fixture
def solve(tmp_path, monkeypatch, capsys):
    """Run the command on a file with this content: its exit code, output and messages."""
    monkeypatch.chdir(tmp_path)

    def run(content, flags):
        Path("sites.csv").write_text(content, encoding="utf-8")
        return main(["solve", "sites.csv", *flags.split()]), *capsys.readouterr()

    return run


def test_the_example_with_every_output(tmp_path, capsys):
    outputs = [("--out", "e.csv"), ("--out", "e.GraphML"), ("--out", "e.geojson")]
    outputs += [("--plot", "n.png"), ("--plot", "n.svg")]
    flags = [word for flag, name in outputs for word in (flag, str(tmp_path / name))]
    assert main(["solve", "--example", "-d", "3", "-k", "2", "--json", *flags]) == 0
    result = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    assert_valid(result["n"], result["edges"], 3, 2)
    assert 0 < result["lower_bound"] <= result["weight"]
    assert 1 <= result["guarantee"] <= 2.5
    rows = list(csv.DictReader((tmp_path / "e.csv").read_text().splitlines()))
    named = [[result["labels"][v] for v in edge] for edge in result["edges"]]
    assert [[row["source"], row["target"]] for row in rows] == named
    assert math.fsum(float(row["weight"]) for row in rows) == result["weight"]
    assert nx.utils.edges_equal(nx.read_graphml(tmp_path / "e.GraphML").edges, named)
    assert (tmp_path / "n.png").read_bytes().startswith(b"\x89PNG")
    assert {path.name for path in tmp_path.iterdir()} == {name for _, name in outputs}


def test_the_summary(solve):
    code, out, _ = solve(SQUARE, "-d 2 --method exact")
    assert code == 0
    assert "weight       4 in 4 edges\n" in out
    assert "gap          0, proved optimal\n" in out


DEGREES = "x,y,degree\n0,0,3\n1,0,1\n0,1,1\n-1,0,1\n"


@pytest.mark.parametrize(
    ("content", "flags", "weight"),
    [
        ("x,y\n0,0\n3,4\n", "-d 1 -k 1", 5),
        ("x,y\n0,0\n3,4\n", "-d 3 -k 3 --multigraph", 15),
        ("x,y\n0,0\n3,4\n3,0\n", "-d 2 --connectivity vertex", 12),
        ("x,y\n" + "1,1\n" * 6, "-d 3 -k 3", 0),
        (SQUARE, "-d 3 -k 3 --time-limit 60 --seed 4 --choice random", 4 + 2 * 2**0.5),
        (SQUARE, "-k 1", 3),
        (DEGREES, "-k 1", 3),
        (DEGREES, "-k 1 -d 2", 2 + 2 * 2**0.5),
        (DEGREES, "-k 2 -d none", 2 + 2 * 2**0.5),
        (",A,B,C\nA,0,0,0\nB,0,0,0\nC,0,0,0\n", "-d 2", 0),
    ],
)
def test_small_and_degenerate_requests(solve, content, flags, weight):
    code, out, _ = solve(content, f"{flags} --json --plot n.png")
    assert code == 0
    assert json.loads(out)["weight"] == pytest.approx(weight)


def test_input_that_is_not_metric_gets_one_warning_and_no_guarantee(solve):
    matrix = ",A,B,C\nA,0,1,9\nB,1,0,2\nC,9,2,0\n"
    _, out, err = solve(matrix, "-d 2 --method paper --json")
    (warning,) = (line for line in err.splitlines() if "warning" in line)
    assert "w(A, C) = 9 > 1 + 2" in warning
    assert "--closure" in warning
    assert json.loads(out)["guarantee"] is None
    closed = json.loads(solve(matrix, "-d 2 --method paper --json --closure")[1])
    assert (closed["weight"], closed["guarantee"]) == (6, 1.5)


@pytest.mark.parametrize(
    ("flags", "code", "message"),
    [
        ("-d 4", 3, "at most n − 1"),
        ("-d 2 -k -1", 2, "k must be"),
        ("-d 2 --time-limit 0", 2, "positive"),
        ("-d 2 --method best", 2, "unknown method"),
        ("-d 3 --method christofides", 4, "does not cover"),
    ],
)
def test_mistakes(solve, flags, code, message):
    exit_code, out, err = solve(SQUARE, flags)
    assert (exit_code, out) == (code, "")
    assert message in err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--out ./sites.csv", "is the input"),
        ("--out link.csv", "is the input"),
        ("--out absent/e.csv", "cannot write in the folder"),
        ("--out folder.csv", "not a file"),
        ("--out e.xls", "must end in"),
        ("--out e.geojson", "needs latitude and longitude"),
        ("--plot n.csv", "must end in"),
    ],
)
def test_outputs_are_checked_before_solving(solve, monkeypatch, flags, message):
    monkeypatch.setattr("kfactor.solving.solve_problem", lambda *_, **__: pytest.fail("it solved"))
    Path("link.csv").symlink_to("sites.csv")
    Path("folder.csv").mkdir()
    code, _, err = solve(SQUARE, f"-d 2 {flags}")
    assert code == 2
    assert message in err
    assert Path("sites.csv").read_text() == SQUARE


def test_a_full_disk_loses_neither_the_result_nor_the_old_file(solve, monkeypatch):
    def full(path, content):
        raise OSError(28, "No space left on device")

    Path("e.csv").write_text("old")
    monkeypatch.setattr(Path, "write_bytes", full)
    code, out, err = solve(SQUARE, "-d 2 --method paper --out e.csv")
    assert (code, Path("e.csv").read_text(), json.loads(out)["weight"]) == (2, "old", 4)
    assert "e.csv: No space left" in err


@needs_shared
def test_a_published_optimum(capsys):
    path = SHARED / "data" / "tsplib" / "ulysses16.tsp"
    assert main(["solve", str(path), "-d", "2", "--method", "exact", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["weight"], result["status"]) == (6859, "optimal")


def test_ctrl_c_in_auto_still_prints_and_writes(solve, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("kfactor.search.searcher.Searcher.run", interrupt)
    code, out, err = solve(EXAMPLE.read_text(), "-d 3 --json --out e.csv")
    assert (code, "interrupted" in err) == (0, True)
    assert_valid(36, json.loads(out)["edges"], 3, 2)
    assert len(Path("e.csv").read_text().splitlines()) == 1 + 54
