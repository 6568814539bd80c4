import re
import shlex
import sys
from pathlib import Path

import pandas as pd
import pytest

from kfactor import load_results
from kfactor.cli.main import main
from kfactor.study.storing.records import ReferenceRecord
from tests.study.inline import inline, no_plots  # noqa: F401
from tests.study.sweeping import own, runs_of, store, stored_lines, study_file
from tests.support import ROOT, SHARED, needs_shared

pytestmark = pytest.mark.usefixtures("no_plots")
in_process = pytest.mark.usefixtures("inline")


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(ROOT)


@in_process
def test_a_sweep_prints_its_table_and_writes_one_folder(capsys):
    line = "sweep family=[uniform,clusters] n=[12,16] degree=[3,4] k=2 connectivity=edge seeds=2"
    out = Path("ré sults (a=1) #2")
    rest = "methods=[paper]", "reference=cbc", "time_limit=60", f"out={out}"
    assert main([*line.split(), *rest]) == 0
    printed = capsys.readouterr()
    assert "Ratios to the optimum" in printed.out
    assert "16 runs: 16 solved" in printed.err
    assert list(Path().iterdir()) == [out]
    assert (out / "report.html").stat().st_size > 0
    rows = pd.read_csv(out / "results.csv", dtype={"run_id": str})
    assert rows.run_id.tolist() == load_results(out).run_id.tolist()
    assert (rows.reference_kind == "optimum").all()
    assert rows.ratio.between(1 - 1e-9, rows.guarantee).all()
    assert rows[rows.family == "clusters"].repairs.min() > 0
    for file in (out / "config.yaml", out / "results.csv", *out.glob("journal/*.jsonl")):
        assert str(Path.cwd()) not in file.read_text()


@in_process
def test_a_multirun_goes_into_one_store_and_checks_every_job_first(capsys):
    grid = "family=uniform", "degree=2", "seeds=1", "reference=none", "out=mydir"
    assert main(["sweep", "-m", "n=20,1", *grid]) == 2
    assert list(Path().iterdir()) == []
    assert main(["sweep", "n=20,40", *grid, "--multirun"]) == 0
    assert load_results("mydir").n.tolist() == [20, 40]
    assert list(Path().iterdir()) == [Path("mydir")]
    assert main(["sweep", "n=[20,40]", *grid]) == 0
    assert "2 of 2 runs are stored already" in capsys.readouterr().err
    assert len(stored_lines("mydir")) == 2


def test_the_sweep_goes_on_after_failures_and_its_exit_code_tells(tmp_path, capfd):
    methods = [own("faulty", fault="raise"), own("faulty", fault="invalid"), own("threads")]
    study = study_file(tmp_path, methods=methods, family=own("squares"), seeds=2)
    assert main(["sweep", study, "out=o"]) == 1
    printed = capfd.readouterr()
    assert "6 runs: 2 error, 4 solved. retry=true" in printed.err
    assert printed.err.count("kfactor: failed:") == 2
    assert "warning: tests.study.own.squares-8-0: not metric" in printed.err
    assert "chatter" in printed.err
    assert "chatter" not in printed.out
    assert main(["sweep", study, "out=o"]) == 1
    assert main(["sweep", study, "out=o", "seeds=[1]"]) == 0


@in_process
def test_a_ratio_that_contradicts_a_proof_fails_the_sweep(tmp_path, capsys):
    case = runs_of()[0].case
    store(tmp_path / "o", [ReferenceRecord(case.id, "exact", "done", "", 0.5, "optimum")])
    assert main(["sweep", study_file(tmp_path, reference="exact"), "out=o"]) == 1
    assert "above its guarantee" in capsys.readouterr().out


@in_process
def test_skipped_cells_are_no_failure(capsys):
    assert main(["sweep", "family=uniform", "n=9", "seeds=1", "degree=3"]) == 0
    assert "parity" in capsys.readouterr().out
    assert load_results("out/quick").status.tolist() == ["skipped"]


@in_process
@needs_shared
def test_berlin52_has_its_published_optimum():
    path = SHARED / "data" / "tsplib" / "berlin52.tsp"
    assert main(["sweep", "family=files", f"path={path}", "degree=2", "out=o"]) == 0
    (row,) = load_results("o").itertuples()
    assert (row.instance, row.n, row.reference, row.reference_kind) == (
        "berlin52",
        52,
        7542,
        "optimum",
    )
    assert row.ratio == row.weight / 7542


def test_the_docs_example_of_an_own_algorithm_and_generator(capsys, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    docs = (ROOT / "docs" / "extending.md").read_text(encoding="utf-8")
    for text, name in re.findall(r"```\w+\n(# (mine\.\w+)\n.*?)```", docs, re.DOTALL):
        Path(name).write_text(text)
    command = shlex.split(re.search(r"^kfactor sweep study=mine.*", docs, re.MULTILINE)[0])
    assert main(command[1:]) == 0
    del sys.modules["mine"]
    assert "mine.circulant" in capsys.readouterr().out
    rows = load_results("out/mine")
    assert set(rows.family) == {"clusters", "mine.circle(noise=0.2)"}
    assert set(rows.method) == {"paper", "mine.circulant"}
    assert (rows.ratio >= 1 - 1e-9).all()
    assert rows.guarantee.isna().tolist() == (rows.method != "paper").tolist()


def test_every_command_in_the_docs_composes(capsys):
    docs = (ROOT / "docs" / "sweeps.md").read_text(encoding="utf-8").replace("\\\n", "")
    commands = re.findall(r"^kfactor (sweep(?!.*yaml).*)", docs, re.MULTILINE)
    assert len(commands) > 5
    for command in commands:
        assert main([*shlex.split(command, comments=True), "--cfg"]) == 0, capsys.readouterr().err
    assert list(Path().iterdir()) == []


@in_process
def test_a_broken_claim_is_a_counterexample_and_no_failure(tmp_path, capsys):
    study = study_file(tmp_path, methods=own("greedy", claim=1), n=12, reference="exact")
    assert main(["sweep", study, "out=o"]) == 0
    printed = capsys.readouterr()
    assert "counterexample: tests.study.own.greedy(claim=1) breaks its claimed ratio" in printed.err
    assert "contradicts" not in printed.out + printed.err
