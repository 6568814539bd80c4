import math

import numpy as np
import pytest
from scipy import stats

from kfactor import InputError
from kfactor.report import compare, plot_distribution, plot_profile
from kfactor.report.intervals import mean_of
from tests.report.drawing import axes, curves, legend
from tests.report.rows import OTHER_PROBLEMS, document, frame, own, runs, unsolved

RECORD = ["instances", "wins", "ties", "losses", "both_failed"]


def record(*lists, method="mine", **options):
    return compare(frame(*lists), **options).loc[method, RECORD].tolist()


def failed(status, seed, **changes):
    return unsolved(status, "why", seed=seed, **changes)


def test_paired_ratios_agree_with_scipy():
    theirs, ours, seconds = [1.2, 1.5, 1.1, 1.3], [1.0, 1.5, 1.2, 1.1], [0.1, 0.2, 2.0, 0.4]
    mine = [row | {"seconds": time} for row, time in zip(own(*ours), seconds, strict=True)]
    table = compare(frame(mine[::-1], runs(*theirs)), baseline="paper")
    assert table.index.tolist() == ["paper", "mine"]
    assert table.loc["mine", [*RECORD, "faster", "slower"]].tolist() == [4, 2, 1, 1, 0, 3, 1]
    for name, a, b in (("weight", ours, theirs), ("time", seconds, [0.5] * 4)):
        interval = np.exp(stats.ttest_rel(np.log(a), np.log(b)).confidence_interval(0.95))
        found = table.loc["mine", [f"{name}_ratio", f"{name}_low", f"{name}_high"]].tolist()
        assert found == pytest.approx([stats.gmean(a) / stats.gmean(b), *interval])


def test_runs_on_the_same_points_do_not_narrow_an_interval():
    sample = [1.0, 1.3, 1.1]
    assert mean_of(sample * 5, [0, 1, 2] * 5) == pytest.approx(mean_of(sample, [0, 1, 2]))
    once, twice = (
        compare(frame(*(x for k in ks for x in (runs(1, 1, 1, k=k), own(*sample, k=k)))))
        for ks in ([2], [2, 3])
    )
    assert twice.loc["mine", "weight_high"] == pytest.approx(once.loc["mine", "weight_high"])


def test_failures_count_against_their_method_and_skips_do_not_count():
    rows = (
        *(runs(1.5, 1.5, 1.5, 1.5), failed("timeout", 4, seconds=9.0), failed("error", 5)),
        *(own(1.0), failed("timeout", 1, method="mine", seconds=8.0)),
        *(failed("error", 2, method="mine", seconds=0.001), failed("skipped", 3, method="mine")),
        *(own(9.0, seed=4, seconds=9.0), failed("timeout", 5, method="mine")),
    )
    assert record(*rows) == [5, 2, 0, 2, 1]
    mine = compare(frame(*rows)).loc["mine"]
    assert mine[["faster", "slower", "timeouts", "errors", "baseline_timeouts"]].tolist() == [
        1,
        2,
        2,
        1,
        1,
    ]
    assert (mine.weight_ratio, mine.time_ratio) == pytest.approx((1 / 1.5, 16 ** (1 / 3)))
    assert document(*rows).tables[-1].blocks[0].rows[1][-1].startswith("≈ 2.5")


def test_only_the_same_instance_makes_a_pair():
    others = [{}, {"n": 21}, {"k": 3}, {"seed": 1}, {"family": "tree"}, {"instance_hash": "b"}]
    others += [{"code_version": "2"}, *(other for other, _ in OTHER_PROBLEMS)]
    rows = [
        own(1.1, **{"instance_hash": "a", "method": f"m{i}", **x}) for i, x in enumerate(others)
    ]
    paired = compare(frame(runs(1.2, instance_hash="a"), *rows))["instances"]
    assert paired[paired > 0].index.tolist() == ["paper", "m0"]


def test_a_crash_before_the_instance_was_built_is_still_a_loss():
    assert record(runs(1.2, instance_hash="a"), failed("error", 0, method="mine")) == [
        1,
        0,
        0,
        1,
        0,
    ]


def test_kept_links_flatter_no_method():
    kept = {"keep": "tree", "weight": 100.0}
    table = compare(frame(runs(1, added_weight=2.0, **kept), own(1, added_weight=3.0, **kept)))
    assert table.loc["mine", "weight_ratio"] == pytest.approx(1.5)
    assert record(runs(1, added_weight=0.0, **kept), own(1, added_weight=0.0, **kept))[2] == 1


def test_each_setting_of_a_method_is_a_contender():
    rows = runs(1.2), runs(1.4, choice="costliest"), own(1.3, time_limit=5.0)
    assert compare(frame(*rows), "mine")["wins"].to_dict() == {
        "mine": 0,
        "paper": 1,
        "paper, costliest choice": 0,
    }
    with pytest.raises(InputError, match="could be 'mine, 5 s' or 'mine, 10 s'"):
        compare(frame(*rows, own(1.1, time_limit=10.0)), "mine")
    with pytest.raises(InputError, match="choose from paper;"):
        compare(frame(*rows), "exact")


def test_a_comparison_for_each_value():
    rows = frame(runs(1.2), own(1.1), runs(1.2, n=100), own(1.3, n=100))
    wins = compare(rows, by="n")["wins"]
    assert (wins[20, "mine"], wins[100, "mine"]) == (1, 0)
    with pytest.raises(InputError, match="would part"):
        compare(rows, by="method")


def test_a_report_compares_each_kind_of_problem_apart():
    table = document(runs(1.2), own(1.1), runs(1.2, max_link=2.0), own(1.3, max_link=2.0)).tables[
        -1
    ]
    found = [("links ≤ 2" in block.heading, block.rows[1][:4]) for block in table.blocks]
    assert found == [(False, ["mine", "1", "0", "0"]), (True, ["mine", "0", "0", "1"])]


def test_a_profile_never_reaches_the_instances_that_a_method_failed():
    rows = frame(
        runs(1.0, 1.2, 1.5, 1.1, 1.1),
        *(
            own(1.1, 1.0, 1.5),
            failed("timeout", 3, method="mine"),
            failed("skipped", 4, method="mine"),
        ),
    )
    ax = plot_profile(rows, ax=axes())
    steps = {name: points[:-1] for name, points in curves(ax).items()}
    assert steps == {"paper": [(1, 0.75), (1.2, 1)], "mine": [(1, 0.5), (1.1, 0.75)]}
    assert legend(ax) == ["paper", "mine (1 failed)"]
    quick = frame(runs(1.0, 1.0), own(2.0, 2.0, seconds=0.01))
    assert curves(plot_profile(quick, "seconds", axes()))["paper"][:2] == [(1, 0), (50, 1)]


def test_the_distribution_as_steps_and_as_boxes():
    rows = frame(
        runs(1.0, 1.1, 1.1, 1.3, math.inf, guarantee=None),
        failed("timeout", 9) * 3,
        runs(1.0, reference_kind=""),
    )
    assert curves(plot_distribution(rows, ax=axes()))["runs"][:3] == [
        (1, 1 / 8),
        (1.1, 3 / 8),
        (1.3, 0.5),
    ]
    ax = plot_distribution(frame(runs(1.0, 1.1, 1.2, 1.3, 1.9, k=5)), over="k", ax=axes())
    whole, middle = (lines.get_segments()[0] for lines in ax.collections)
    np.testing.assert_allclose([whole, middle], [[(5, 1), (5, 1.9)], [(5, 1.1), (5, 1.3)]])
    assert curves(ax)["median"] == [(5, 1.2)]
