import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from kfactor.cli.main import main
from kfactor.study.storing.journal import Journal
from tests.study.sweeping import own, store, swept

SQUARE = "x,y\n0,0\n0,1\n1,1\n1,0\n"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("replay")
    (folder / "square é.csv").write_text(SQUARE)
    clusters = {"name": "clusters", "spread": 0.01}
    cells = [
        {"family": clusters, "n": 24, "degree": 3, "degree_spread": 1, "choice": "random"},
        {"family": "files", "path": str(folder / "square é.csv")},
        {"methods": own("faulty", fault="raise")},
        {"n": 9, "degree": 3},
    ]
    swept(folder / "out", cells=cells)
    return folder


@pytest.fixture
def rows(original, tmp_path, monkeypatch):
    """The rows in the order of the cells, in a copy of the folder that holds the sweep and file."""
    monkeypatch.chdir(shutil.copytree(original, tmp_path / "moved"))
    stored = Journal(Path("out")).runs.values()
    return sorted(stored, key=lambda row: [24, 4, 8, 9].index(row.n))


def test_a_row_comes_out_the_same_with_its_steps_and_a_picture(rows, capsys):
    row = rows[0]
    assert row.repairs > 0
    assert main(["replay", "out", row.run_id[:8]]) == 0
    printed = capsys.readouterr().out
    assert f"weight {row.weight:.12g} (the same)" in printed
    assert printed.count("  step ") == row.repairs
    assert Path(f"out/replay-{row.run_id}.png").read_bytes().startswith(b"\x89PNG")


def test_a_file_is_found_beside_a_moved_folder_or_by_the_flag_and_is_checked(rows, capsys):
    command = ["replay", "out", rows[1].run_id, "--plot", "a/b.svg"]
    assert main(command) == 0
    Path("square é.csv").rename("elsewhere.csv")
    assert main(command) == 2
    assert "--file" in capsys.readouterr().err
    assert main([*command, "--file", "elsewhere.csv"]) == 0
    Path("elsewhere.csv").write_text(SQUARE.replace("1,1", "2,2"))
    assert main([*command, "--file", "elsewhere.csv"]) == 2
    assert "has changed" in capsys.readouterr().err


def test_a_crash_comes_back_with_its_traceback_and_a_skip_with_its_reason(rows, capsys):
    with pytest.raises(ZeroDivisionError, match="on purpose"):
        main(["replay", "out", rows[2].run_id])
    assert main(["replay", "out", rows[3].run_id]) == 3
    assert "parity" in capsys.readouterr().err


def test_another_weight_fails_the_replay(rows, capsys):
    store(Path("other"), [replace(rows[0], weight=1.0)])
    assert main(["replay", "other", rows[0].run_id]) == 1
    assert "NOT the same" in capsys.readouterr().out


@pytest.mark.parametrize(("run_id", "message"), [("xyz", "no row has"), ("", "4 rows have")])
def test_an_id_must_name_one_row(rows, capsys, run_id, message):
    assert main(["replay", "out", run_id]) == 2
    assert message in capsys.readouterr().err
