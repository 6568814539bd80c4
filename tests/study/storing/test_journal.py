import json
import os
import re
from dataclasses import fields

import pytest

from kfactor import InputError, InputWarning
from kfactor.study.request import COLUMNS
from kfactor.study.storing.journal import Journal
from kfactor.study.storing.records import ReferenceRecord, RunRecord
from tests.study.sweeping import records, store
from tests.support import ROOT


def test_text_and_floats_come_back_exactly(tmp_path):
    (record,) = records(1, reason='two\nlines, "é" \u2028 \udcff')
    store(tmp_path, [record])
    (found,) = Journal(tmp_path).runs.values()
    assert found == record


def test_a_file_cut_at_any_byte_gives_its_whole_lines_and_the_rest_once_it_arrives(tmp_path):
    file = store(tmp_path, records(2))
    data = file.read_bytes()
    ends = [match.start() for match in re.finditer(b"\n", data)][1:]
    for size in [*range(0, ends[0], 37), *range(ends[0] - 2, len(data) + 1)]:
        file.write_bytes(data[:size])
        journal = Journal(tmp_path)
        assert len(journal.runs) == sum(end <= size for end in ends)
        file.write_bytes(data)
        journal.refresh()
        assert len(journal.runs) == 2


def test_damage_within_a_file_is_announced_and_costs_one_line(tmp_path):
    file = store(tmp_path, records(3))
    lines = file.read_bytes().splitlines(keepends=True)
    file.write_bytes(b"".join([*lines[:2], b"\0\xff garbage\n", lines[3]]))
    with pytest.warns(InputWarning, match="line 3 is damaged"):
        assert [run.seed for run in Journal(tmp_path).runs.values()] == [0, 2]


@pytest.mark.parametrize("order", [1, -1])
def test_a_success_replaces_a_failure_whichever_is_read_first(tmp_path, order):
    store(tmp_path, (records(1) + records(1, status="timeout", weight=None))[::order])
    assert [run.status for run in Journal(tmp_path).runs.values()] == ["feasible"]


def test_columns_may_be_added_but_a_newer_format_is_refused(tmp_path):
    file = store(tmp_path, records(1))
    header, row = map(json.loads, file.read_text().splitlines())
    header["run"].append("added_later")
    file.write_text(f"{json.dumps(header)}\n{json.dumps([*row, 1])}\n")
    assert len(Journal(tmp_path).runs) == 1
    file.write_text(json.dumps(header | {"kfactor_journal": 2}) + "\n")
    with pytest.raises(InputError, match=r"\.jsonl: the journal has format 2.*upgrade"):
        Journal(tmp_path)


def test_the_docs_describe_every_field():
    docs = (ROOT / "docs" / "journal.md").read_text(encoding="utf-8")
    names = [field.name for kind in (RunRecord, ReferenceRecord) for field in fields(kind)]
    names = [*set(names) - {"request", "versions"}, *COLUMNS]
    assert [name for name in names if f"`{name}`" not in docs] == []


def test_a_size_that_the_file_system_has_cached_hides_no_row(tmp_path, monkeypatch):
    file = store(tmp_path, records(2))
    header, first, second = file.read_bytes().splitlines(keepends=True)
    file.write_bytes(header + first)
    journal, (stale,) = Journal(tmp_path), os.scandir(file.parent)
    stale.stat()  # an entry keeps this answer, as NFS does
    monkeypatch.setattr(os, "scandir", lambda folder: [stale])
    file.write_bytes(header + first + second)
    journal.refresh()
    assert len(journal.runs) == 2
