import math

import pandas as pd
import pytest
from scipy import stats

from kfactor import InputError
from kfactor.report.summary import summarise
from tests.report.rows import OTHER_PROBLEMS, dimension, frame, runs, unsolved

DIFFERENCES = [
    {"family": "clusters"},
    {"n": 21},
    *(other for other, _ in OTHER_PROBLEMS),
    {"k": 3},
    {"method": "auto"},
    {"choice": "costliest"},
    {"time_limit": 5.0},
    {"code_version": "2"},
    {"solver_versions": "cbc 3"},
    {"own_version": "abc"},
    {"reference_kind": "lower_bound"},
]


def test_statistics_agree_with_scipy():
    ratios = [1.0, 1.04, 1.11, 1.3]
    rows = runs(*ratios)
    rows[0]["repairs"], rows[1]["repairs"] = 0, 3
    (line,) = summarise(frame(rows)).itertuples()
    interval = stats.ttest_1samp(ratios, 0).confidence_interval(0.95)
    assert (line.runs, line.repaired, line.max, line.bound) == (4, 0.75, 1.3, 2.5)
    assert (line.mean, line.ci95_low, line.ci95_high) == pytest.approx((1.1125, *interval))


def test_one_run_has_no_interval():
    (line,) = summarise(frame(runs(1.2))).itertuples()
    assert line.mean == 1.2
    assert math.isnan(line.ci95_low)
    assert math.isnan(line.ci95_high)


def test_different_experiments_are_never_averaged():
    rows = [runs(2 + i, 2 + i, **difference) for i, difference in enumerate(DIFFERENCES)]
    table = summarise(frame(runs(1, 1), *rows))
    assert sorted(table["mean"]) == list(range(1, 2 + len(rows)))
    assert set(table["runs"]) == {2}


def test_each_file_has_its_own_line_even_under_one_name():
    files = [("a", "111"), ("b", "222"), ("b", "333")]
    rows = [runs(1.1, family="files", instance=name, instance_hash=h) for name, h in files]
    assert summarise(frame(*rows))["file"].tolist() == ["a", "b #222", "b #333"]


def test_a_bound_holds_for_every_run_of_its_line():
    assert summarise(frame(runs(1.1), runs(1.2, guarantee=3.0)))["bound"].tolist() == [3.0]
    assert summarise(frame(runs(1.1), runs(1.2, guarantee=None)))["bound"].isna().all()


def test_runs_without_a_graph_are_counted():
    table = summarise(
        frame(
            runs(1.1, 1.2),
            unsolved("timeout", "slow"),
            unsolved("error", "crash"),
            unsolved("skipped", "open", k=3),
        )
    )
    counts = table[["runs", "attempted", "skipped", "timeouts", "errors"]]
    assert counts.to_numpy().tolist() == [[2, 4, 0, 1, 1], [0, 1, 1, 0, 0]]


def test_an_infinite_ratio_is_not_dropped():
    (line,) = summarise(frame(runs(1.0, math.inf, 1.0, guarantee=None))).itertuples()
    assert (line.runs, line.mean, line.max) == (3, math.inf, math.inf)


def test_an_algorithm_without_repair_steps_has_no_share():
    table = summarise(frame(runs(1.0, repairs=0), runs(1.0, repairs=0, k=3, algorithm="cbc")))
    assert table["repaired"].fillna(-1).tolist() == [0, -1]


def test_free_degrees_stay_missing():
    assert summarise(frame(runs(1.1, degree=None)))["degree"].isna().all()


def test_another_table_is_refused_by_its_missing_columns():
    with pytest.raises(InputError, match="no column family"):
        summarise(pd.DataFrame({"x": [1]}))


def test_parameters_are_columns_in_numeric_order():
    table = summarise(frame(*(runs(1.1, **dimension(value)) for value in (10, 2, 3))))
    assert table["family.dimension"].tolist() == [2, 3, 10]
    assert table["family"][0] == "uniform"
