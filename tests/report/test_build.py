import errno
from pathlib import Path

import pandas as pd
import pytest

from kfactor.report.build import write_report
from tests.report.rows import frame, runs, unsolved

TABLES = {"report.html", "table.txt", "table.csv", "table.md", "table.tex", "unfinished.csv"}


def test_every_file_is_written_and_a_later_report_leaves_no_stale_plot(tmp_path):
    rows = frame(
        runs(1.0, 1.23456, family="=cmd()"),
        runs(1.0, family="=cmd()", n=40),
        runs(2.7, degree=None, reference_kind="lower_bound"),
        unsolved("error", "@crash"),
    ).set_axis([7, 7, 3, 0, 1])
    report = write_report(rows, tmp_path)
    names = ["overview", "ratio_by_n", "overview_lower_bound"]
    assert {path.name for path in tmp_path.iterdir()} == {*TABLES, "plots"}
    assert len(list((tmp_path / "plots").iterdir())) == 2 * len(names)
    page = report.page.read_text(encoding="utf-8")
    assert page.count("<img") == len(names)
    assert page.index("over n.") < page.index("The distribution") < page.index("<table")
    for name in names:
        assert (tmp_path / "plots" / f"{name}.pdf").read_bytes().startswith(b"%PDF")
    assert (
        pd.read_csv(tmp_path / "table.csv").set_index("family")["max"]["'=cmd()"].max() == 1.23456
    )
    assert pd.read_csv(tmp_path / "unfinished.csv")["reason"].tolist() == ["'@crash"]
    assert (len(report.violations), len(report.errors)) == (0, 1)
    assert report.text.startswith("Unexplained errors")
    assert "Inconclusive" in report.text

    (tmp_path / "plots" / "ratio_by_mine.png").touch()
    write_report(frame(unsolved("skipped", "open")), tmp_path)
    assert [path.name for path in (tmp_path / "plots").iterdir()] == ["ratio_by_mine.png"]


def test_no_rows_is_a_report_that_says_so(tmp_path):
    assert write_report(pd.DataFrame(), tmp_path).text == "No runs."


def test_a_full_disk_leaves_the_earlier_report_whole(tmp_path, monkeypatch):
    write_report(frame(unsolved("skipped", "open")), tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}

    def torn(path, content):
        path.write_text("half")
        raise OSError(errno.ENOSPC, "no space left")

    monkeypatch.setattr(Path, "write_bytes", torn)
    with pytest.raises(OSError, match="no space"):
        write_report(frame(runs(1.1)), tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
