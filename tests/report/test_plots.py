import math
import pickle
import subprocess
import sys

import matplotlib as mpl
import numpy as np
import pytest
from scipy import stats

from kfactor import InputError
from kfactor.report import plot_metric, plot_overview, plot_profile, plot_ratios, plot_times
from tests.report.drawing import axes, curves, is_inside, legend, lines, title
from tests.report.rows import (
    OTHER_PROBLEMS,
    awkward,
    dimension,
    frame,
    over_k,
    own,
    runs,
    spread,
    unsolved,
    with_parameter,
)


def plotted(*lists, over="k", **options):
    return plot_ratios(frame(*lists), over, axes(), **options)


@pytest.fixture
def pyplot():
    import matplotlib.pyplot as plt

    plt.switch_backend("agg")
    yield plt
    plt.close("all")


def test_the_ratio_against_k_beside_its_bound():
    ratios, ks = [1.05, 1.06, 1.08, 1.13], range(2, 11)
    ax = plotted(over_k(ks, *ratios))
    assert curves(ax) == {
        "mean": [(k, 1.08) for k in ks],
        "proven: 4 − 3/k": [(k, round(4 - 3 / k, 9)) for k in ks],
    }
    np.testing.assert_allclose(lines(ax, marker="_"), [[(k, 1.13) for k in ks]])
    band = ax.collections[0].get_paths()[0].vertices[:, 1]
    interval = stats.ttest_1samp(ratios, 0).confidence_interval(0.95)
    assert (band.min(), band.max()) == pytest.approx(interval)
    assert [(t.get_position()[0], t.get_text()) for t in ax.get_xticklabels()] == [
        (k, str(k)) for k in ks
    ]
    assert [text.get_text() for text in ax.texts] == ["4 − 3/k"]
    assert ax.get_ylim()[0] < 1 < 3.7 < ax.get_ylim()[1]
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("k", "ratio to the optimum")


def test_an_overlay_beyond_the_data_is_not_cut_off():
    ax = plotted(over_k([2, 3], 1.01))
    ax.plot([2, 12], [9, 9])
    assert ax.get_xlim()[1] > 12
    assert ax.get_ylim()[1] > 9


@pytest.mark.parametrize(
    ("column", "values", "scale"),
    [
        (dimension, [1, 3, 10, 16], "linear"),
        (dimension, [100, 300, 1000], "log"),
        (spread, [0.001, 0.02, 0.1], "log"),
        (spread, [0, 0.001, 0.01, 0.1], "symlog"),
    ],
)
def test_a_parameter_is_a_numeric_axis(column, values, scale):
    rows = [runs(1 + place / 10, **column(value)) for place, value in enumerate(values)]
    name = list(column(1))[2]
    ax = plotted(*reversed(rows), over=name)
    assert curves(ax)["mean"] == [(value, 1 + place / 10) for place, value in enumerate(values)]
    assert (ax.get_xscale(), list(ax.get_xticks())) == (scale, values)


def test_series_are_in_numeric_order_and_name_a_default():
    ax = plotted(*(over_k([2, 3], 1.1, **dimension(value)) for value in (10, 1, 16, 2, 3)))
    assert legend(ax)[:5] == [f"dimension = {value}" for value in (1, 2, 3, 10, 16)]


def test_by_pools_the_families_but_never_the_methods():
    ax = plotted(
        *(runs(1.1, family="a", n=20), runs(1.3, family="b", n=20), runs(1.5, family="a", n=40)),
        own(1.7, family="a", n=20),
        by="n",
    )
    means = {name: points for name, points in curves(ax).items() if "proven" not in name}
    assert means == {
        "n = 20, paper": [(2, 1.2)],
        "n = 20, mine": [(2, 1.7)],
        "n = 40, paper": [(2, 1.5)],
    }
    assert "pooled: a, b" in title(ax)


def test_no_curve_mixes_experiments():
    others = [
        *OTHER_PROBLEMS,
        ({"reference_kind": "lower_bound"}, "to a lower bound"),
        ({"choice": "costliest"}, "costliest choice"),
        ({"code_version": "2"}, "version 2"),
        ({"own_version": "abc"}, "own code abc"),
        ({"method": "auto"}, "auto"),
        ({"time_limit": 30.0}, "30 s"),
    ]
    rows = [runs(2 + i, guarantee=None, **other) for i, (other, _) in enumerate(others)]
    names = {y: name for name, ((_, y),) in curves(plotted(runs(1, guarantee=None), *rows)).items()}
    assert sorted(names) == list(range(1, 2 + len(others)))
    assert [words for i, (_, words) in enumerate(others) if words not in names[2 + i]] == []


def test_a_mixture_that_changes_along_the_axis_is_said_to():
    even = over_k([2, 3], 1.1) + over_k([2, 3], 1.1, n=40)
    assert title(plotted(even)).endswith("pooled: n = 20, 40")
    assert title(plotted(even[:3])).endswith("unevenly along k")
    assert title(plotted(even, own(1.1, degree=11))).endswith("unevenly among the series")


def test_a_mean_of_the_runs_that_finished_is_marked():
    ax = plotted(over_k([2, 3], 1.1, 1.3), unsolved("timeout", "slow", k=3, degree=11))
    np.testing.assert_allclose(lines(ax, markerfacecolor="white"), [[(3, 1.2)]])
    assert "some runs missing" in legend(ax)
    for k, marked in ((2, True), (3, False)):  # an infeasible seed, and a cell that was not run
        ax = plotted(runs(1.1), unsolved("skipped", "infeasible: no", k=k))
        assert ("some runs missing" in legend(ax), list(ax.get_xticks())) == (marked, [2])
    assert "no result: mine" in title(plotted(runs(1.1), unsolved("error", "x", method="mine")))


def test_a_method_without_the_parameter_stands_at_each_of_its_values():
    rows = [own(1 + x / 10, **with_parameter("method", "mine", "rounds", x, 1)) for x in (1, 2)]
    found = curves(plotted(*rows, runs(1.5, method_name="paper"), over="method.rounds"))
    assert (found["mine"], found["paper"]) == ([(1, 1.1), (2, 1.2)], [(1, 1.5), (2, 1.5)])


def test_words_stand_side_by_side_without_a_line():
    ax = plotted(runs(1.1), own(1.2, time_limit=5.0), over="method")
    assert [label.get_text() for label in ax.get_xticklabels()] == ["paper", "mine, 5 s"]
    np.testing.assert_allclose(lines(ax, label="mean", linestyle="None"), [[(0, 1.1), (1, 1.2)]])


def test_a_metric_is_an_axis_a_series_or_the_measure():
    rows = [own(1 + i / 100, seed=i, **{"metric.swaps": i}) for i in range(40)]
    binned = curves(plotted(*rows, over="metric.swaps"))["mean"]
    np.testing.assert_allclose(binned, [(i + 1.5, 1 + (i + 1.5) / 100) for i in range(0, 40, 4)])
    assert curves(plotted(*rows, by="metric.swaps"))["swaps = 10 to 19"] == [(2, 1.145)]
    assert curves(plot_metric(frame(*rows), "metric.swaps", ax=axes())) == {"mean": [(2, 19.5)]}


def test_a_time_out_counts_with_its_time_and_a_crash_does_not():
    rows = frame(
        runs(1.0, n=10, seconds=0.01),
        runs(1.0, n=1000, seconds=1.0),
        unsolved("timeout", "slow", n=1000, seconds=100.0),
        unsolved("error", "crash", n=1000, seconds=0.001, seed=98),
    )
    ax = plot_times(rows, ax=axes())
    assert curves(ax) == {"mean": [(10, 0.01), (1000, 10)]}
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "log")
    assert {"time-outs: at least", "some runs missing"} <= set(legend(ax))


def test_the_scale_and_the_bound_can_be_chosen():
    rows = over_k([2, 3], 1.01, 1.02)
    assert plotted(rows).get_yscale() == "function"
    assert plotted(rows, scale="linear").get_yscale() == "linear"
    ax = plotted(rows, bound=False)
    assert (list(curves(ax)), ax.get_yscale()) == (["mean"], "linear")
    assert ax.get_ylim()[1] < 1.1


@pytest.mark.parametrize(
    ("rows", "options", "words"),
    [
        (runs(1.1, **spread(0.1)), {"over": "spread"}, "Did you mean family.spread"),
        (over_k([2, 3], 1.1), {"by": "colour"}, "no column 'colour'.*What varies: k"),
        (runs(1.1), {"by": "k"}, "both the axis and the series"),
        (runs(1.1), {"scale": "log"}, "'linear' or 'stretched'"),
        (runs(1.1, degree=None), {"over": "degree"}, "free degrees"),
        (unsolved("skipped", "open"), {}, "none of these runs"),
        (runs(*[1.1] * 61), {"by": "seed"}, "61 series"),
    ],
)
def test_what_cannot_be_plotted_is_a_clear_error(rows, options, words):
    with pytest.raises(InputError, match=words):
        plotted(rows, **options)


def test_without_axes_it_makes_a_pyplot_figure_and_an_error_leaves_none(pyplot):
    for plot, width in ((plot_ratios, 3.3), (plot_overview, 7.2)):
        figure = plot(frame(runs(1.1))).figure
        assert (figure, figure.get_figwidth()) == (pyplot.gcf(), width)
        pyplot.close()
    with pytest.raises(InputError, match="fewer than two"):
        plot_profile(frame(runs(1.1)))
    assert pyplot.get_fignums() == []


def test_a_saved_figure_has_no_type_3_font_and_no_setting_changes(pyplot, tmp_path):
    settings = dict(mpl.rcParams)
    ours, theirs = plot_ratios(frame(runs(1.1))), pyplot.subplots()[1]
    theirs.figure.savefig(tmp_path / "before.pdf")
    plot_ratios(frame(runs(1.1)), ax=theirs)
    pyplot.savefig(tmp_path / "theirs.pdf")
    pickle.loads(pickle.dumps(ours.figure)).savefig(tmp_path / "ours.pdf")
    type_3 = {path.stem: b"/Type3" in path.read_bytes() for path in tmp_path.iterdir()}
    assert type_3 == {"before": True, "theirs": False, "ours": False}
    assert dict(mpl.rcParams) == settings


@pytest.mark.filterwarnings("ignore:Glyph")
def test_awkward_labels_and_infinite_ratios_stay_on_the_figure(pyplot):
    ax = plot_ratios(frame(awkward(), runs(math.inf, 1.0, guarantee=None)), by=[])
    ax.figure.draw_without_rendering()
    assert "infinite" in legend(ax)
    assert is_inside(ax.figure)


def test_importing_the_package_loads_no_library():
    code = "import sys, kfactor.report; sys.exit(bool({'pandas', 'matplotlib'} & {*sys.modules}))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_title_says_only_what_holds_for_all_runs():
    rows = (
        runs(1.1),
        own(1.2),
        runs(1.1, degree=None, keep="tree", added_weight=1.0),
        own(1.2, degree=None, keep="tree", added_weight=1.0),
    )
    assert title(plotted(*rows)) == "uniform, edge connectivity, n = 20"
    assert "pooled: keep tree, none" in title(plot_profile(frame(*rows), ax=axes()))
