import math
import shutil
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from kfactor import InputError, load_results
from kfactor.report.build import write_report
from kfactor.study.storing.records import ReferenceRecord
from tests.study.sweeping import records, store

SAMPLE = Path(__file__).parents[1] / "sample"


def test_the_stored_sample_of_format_1_opens_whole_and_can_be_reported(tmp_path, no_plots):
    """Never regenerate the sample: it stands for the folders that users have."""
    rows = load_results(SAMPLE)
    assert rows.status.value_counts().to_dict() == {
        "feasible": 3,
        "optimal": 1,
        "skipped": 1,
        "timeout": 1,
        "error": 1,
    }
    assert set(rows.reference_kind) == {"optimum", "lower_bound", ""}
    (square,) = rows[rows.family == "files"].itertuples()
    assert (square.instance, square.n, square.weight, square.reference) == ("square", 4, 4, 4)
    assert (square.ratio, square.guarantee, square.theorem) == (1, 1.5, "tsp")
    assert rows.degree.isna().sum() == 1
    assert write_report(rows, tmp_path).violations == ()


def test_folders_merge_without_doubling_and_share_the_strongest_reference(tmp_path):
    rows = records(3, weight=6.0)
    case = rows[1].case_id
    bound = ReferenceRecord(case, "lower_bound", "done", "", 2.0, "lower_bound")
    store(tmp_path / "a", [*rows[:2], ReferenceRecord(case, "cbc", "done", "", 3.0, "optimum")])
    store(tmp_path / "b", [*rows[1:], bound])
    merged = load_results(tmp_path / "a", str(tmp_path / "b"))
    assert merged.seed.tolist() == [0, 1, 2]
    assert (merged.ratio[1], merged.reference_kind[1]) == (2, "optimum")
    assert load_results(tmp_path / "b").ratio[0] == 3
    shutil.copytree(tmp_path / "a", tmp_path / "b", dirs_exist_ok=True)
    pd.testing.assert_frame_equal(load_results(tmp_path / "b"), merged)


@pytest.mark.parametrize(("weight", "ratio"), [(0.0, 1), (2.0, math.inf)])
def test_a_reference_of_zero_has_a_defined_ratio(tmp_path, weight, ratio):
    (row,) = records(1, weight=weight)
    store(tmp_path, [row, ReferenceRecord(row.case_id, "cbc", "done", "", 0.0, "optimum")])
    assert load_results(tmp_path).ratio.tolist() == [ratio]


def test_a_row_says_why_it_has_no_reference(tmp_path):
    (row,) = records(1)
    store(tmp_path, [row, ReferenceRecord(row.case_id, "cbc", "timeout", "too slow")])
    (found,) = load_results(tmp_path).itertuples()
    assert (found.status, found.reason, found.reference_kind) == ("feasible", "too slow", "")
    assert math.isnan(found.ratio)


def test_a_reference_of_another_instance_gives_no_ratio(tmp_path):
    (row,) = records(1, instance_hash="a")
    optimum = ReferenceRecord(row.case_id, "cbc", "done", "", 0.25, "optimum", instance_hash="b")
    store(tmp_path, [row, optimum])
    (found,) = load_results(tmp_path).itertuples()
    assert math.isnan(found.ratio)
    assert "another instance" in found.reason


def test_a_sweep_without_rows_has_the_same_columns(tmp_path):
    (tmp_path / "journal").mkdir()
    assert load_results(tmp_path).dtypes.equals(load_results(SAMPLE).filter(regex=r"^\w+$").dtypes)


def test_format_1_gets_a_typed_column_for_each_parameter_with_its_default():
    rows = load_results(SAMPLE)
    groups, box = rows[rows.family == "clusters"], rows[rows.family_name == "uniform"]
    assert (set(groups["family.spread"]), set(groups["family.dimension"])) == ({0.02}, {2})
    assert (box["family.norm"].item(), box["family.spread"].isna().item()) == ("max", True)
    assert rows["family.unrounded"].dropna().tolist() == [False]
    kinds = rows[["family.spread", "family.dimension", "family.unrounded"]].dtypes
    assert list(map(str, kinds)) == ["float64", "Int64", "boolean"]
    assert rows.added_weight.equals(rows.weight)
    assert rows.added_bound.equals(rows.lower_bound)


def test_a_methods_parameters_and_metrics_are_columns(tmp_path):
    first, second = records(2, defaults={"method.depth": 1, "method.mode": "a"})
    second = replace(second, method="my.f(depth=10, mode=3)", metrics={"swaps": 3, "t": 0.5})
    store(tmp_path, [first, second])
    rows = load_results(tmp_path)
    assert rows.method_name.tolist() == ["paper", "my.f"]
    assert (rows["method.depth"].tolist(), rows["method.mode"].tolist()) == ([1, 10], ["a", "3"])
    assert (rows["metric.swaps"].tolist(), rows["metric.t"][1]) == ([pd.NA, 3], 0.5)


@pytest.mark.parametrize(
    ("kind", "value", "rival", "broken"),
    [
        ("optimum", 2.0, 6.0, True),
        ("optimum", 3.0, 6.0, False),
        ("lower_bound", 2.0, 6.0, False),
        ("lower_bound", 2.0, 2.5, True),
    ],
)
def test_a_claim_is_refuted_by_a_graph_and_never_by_a_bound(tmp_path, kind, value, rival, broken):
    (row,) = records(1, weight=6.0, claimed_ratio=2.0)
    other = replace(row, run_id="other", method="rival", weight=rival, claimed_ratio=None)
    store(tmp_path, [row, other, ReferenceRecord(row.case_id, "cbc", "done", "", value, kind)])
    assert load_results(tmp_path).counterexample.tolist() == [broken, False]


def test_a_folder_that_is_no_sweeps_is_named(tmp_path):
    with pytest.raises(InputError, match="absent is not a folder"):
        load_results(tmp_path / "absent")
    with pytest.raises(InputError, match=r"holds no sweep.*These have one: .*sample"):
        load_results(SAMPLE.parent)
