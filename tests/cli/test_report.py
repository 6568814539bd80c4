import io
import shutil

import pandas as pd
import pytest

from kfactor.cli.main import main
from kfactor.report import figures
from tests.study.sweeping import rated
from tests.support import ROOT


@pytest.fixture(autouse=True)
def no_plots(monkeypatch):
    """They take most of a report's time, and have their own tests."""
    monkeypatch.setattr(figures, "plots", lambda runs: [])


def test_one_folder_gets_its_report(tmp_path, capsys):
    assert main(["report", rated(tmp_path, {0: 10.0, 1: 12.0})]) == 0
    printed = capsys.readouterr()
    assert "1.100 ± 1.271" in printed.out
    assert str(tmp_path / "report.html") in printed.err
    assert (tmp_path / "report.html").is_file()


def test_folders_merge_without_doubling_a_run_or_touching_either(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folders = rated(tmp_path / "a", {0: 10.0, 1: 12.0}), rated(tmp_path / "b", {1: 12.0, 2: 14.0})
    assert main(["report", *folders, "--format", "csv"]) == 0
    (line,) = pd.read_csv(io.StringIO(capsys.readouterr().out)).itertuples()
    assert (line.runs, line.mean, line.max) == (3, pytest.approx(1.2), 1.4)
    assert [page.parent.name for page in tmp_path.glob("*/report.html")] == ["merged-report"]


@pytest.mark.parametrize(
    ("form", "weight", "kind", "code"),
    [
        *((form, 26.0, "optimum", 1) for form in ("text", "csv", "markdown")),
        ("latex", 9.0, "lower_bound", 1),
        ("text", 26.0, "lower_bound", 0),
    ],
)
def test_only_a_contradiction_fails_the_command(tmp_path, capsys, form, weight, kind, code):
    folder = rated(tmp_path, {7: weight}, kind)
    assert main(["report", folder, "--format", form, "--out", str(tmp_path / "x" / "y")]) == code
    if code:
        assert "run7" in "".join(capsys.readouterr())


def test_a_folder_that_is_no_sweep_is_a_message(tmp_path, capsys):
    assert main(["report", str(tmp_path)]) == 2
    assert "holds no sweep" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_a_worst_case_search_points_to_its_records(tmp_path, capsys):
    (tmp_path / "journal").mkdir()
    (tmp_path / "records.csv").touch()
    assert main(["report", str(tmp_path)]) == 2
    assert "records.csv" in capsys.readouterr().err


def test_a_selection_says_so_and_leaves_the_whole_report_alone(tmp_path, capsys):
    folder = rated(tmp_path, {0: 10.0, 1: 12.0, 2: 99.0})
    assert main(["report", folder, "--where", "seed<2"]) == 0
    assert "2 runs: 2 against the optimum. Selected: seed<2." in capsys.readouterr().out
    assert [page.parent.name for page in tmp_path.rglob("report.html")] == ["selection"]


def test_one_figure_and_one_table_and_nothing_else(tmp_path, capsys):
    folder = rated(tmp_path / "sweep", {0: 10.0, 1: 26.0})
    files = ["--figure", str(tmp_path / "f.pdf"), "--table", str(tmp_path / "t.tex")]
    assert main(["report", folder, *files, "--over", "seed", "--by", "none", "--title", ""]) == 1
    assert "above its guarantee" in capsys.readouterr().err
    assert r"\label{tab:t}" in (tmp_path / "t.tex").read_text(encoding="utf-8")
    assert (tmp_path / "f.pdf").read_bytes().startswith(b"%PDF")
    assert not (tmp_path / "sweep" / "report.html").exists()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--over k", "--over goes with --figure FILE or --table FILE"),
        ("--table t.tex --no-bound", "--no-bound goes with --figure FILE"),
        ("--figure f.pdf --out there", "are for a whole report"),
        ("--figure f.pdf --baseline auto", "--baseline goes with"),
    ],
)
def test_an_option_that_would_do_nothing_is_refused(tmp_path, capsys, words, message):
    assert main(["report", str(tmp_path), *words.split()]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.filterwarnings("error")
def test_latest_leaves_out_an_older_version_and_its_warning(tmp_path, capsys):
    shutil.copytree(ROOT / "tests" / "study" / "sample" / "journal", tmp_path / "journal")
    (old,) = (tmp_path / "journal").iterdir()
    old.rename(old.with_name("20000101-000000-old.jsonl"))
    assert main(["report", rated(tmp_path, {0: 10.0, 1: 12.0}), "--latest"]) == 0
    printed = capsys.readouterr().out
    assert "2 runs: 2 against the optimum. Selected: the latest version." in printed
