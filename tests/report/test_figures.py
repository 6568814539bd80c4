import pytest

from kfactor.report import chart, figures
from kfactor.report.panels import MOST_PANELS, plan
from kfactor.report.runs import tidy
from tests.report.drawing import curves, is_inside
from tests.report.rows import OTHER_PROBLEMS, awkward, frame, over_k, own, runs, spread, unsolved


def planned(*lists):
    return plan(tidy(frame(*lists)), "ratio")


def drawn(*lists):
    return {plot.name: plot.sheet.figure for plot in figures.plots(tidy(frame(*lists)))}


def test_just_the_axes_that_vary_and_the_longest_curve_first():
    found = planned(*(over_k([2, 3], 1.1, **spread(x)) for x in (0.001, 0.02, 0.1)))
    assert {over: [(p.ticks, p.by) for p in panels] for over, panels in found.items()} == {
        "family.spread": [(3, ["k"])],
        "k": [(2, ["family.spread"])],
    }
    assert next(iter(found)) == "family.spread"


def test_no_panel_has_a_single_tick():
    found = planned(
        over_k([2, 3, 4], 1.1),
        runs(1.1, connectivity="vertex"),
        runs(1.1, degree=3, n=40),
        unsolved("skipped", "open", connectivity="vertex", k=3),
        unsolved("timeout", "slow", degree=3, n=40, k=3),
    )
    assert {over: [len(p.runs) for p in panels] for over, panels in found.items()} == {"k": [3]}


def test_sizes_move_together_only_if_nothing_else_gives_a_curve():
    found = planned(*(runs(1.1, k=k, degree=k) for k in (3, 4, 5)))
    assert [(over, panel.ticks) for over, (panel,) in found.items()] == [("k", 3)]


def test_each_kind_of_problem_has_its_panel():
    rows = [over_k([2, 3], 1.2, **other) for other, _ in OTHER_PROBLEMS]
    assert len(planned(over_k([2, 3], 1.1), *rows)["k"]) == 1 + len(rows)


def test_many_panels_pool_only_runs_on_the_same_ticks():
    rows = [over_k([2, 3], 1.1, n=n) for n in range(20, 21 + MOST_PANELS)]
    panels = planned(*rows, over_k([2, 3, 4], 1.1, n=99))["k"]
    assert [panel.runs["n"].nunique() for panel in panels] == [1, 1 + MOST_PANELS]


def test_methods_share_a_panel_and_are_compared():
    found = drawn(*(make(1.1, n=n) for make in (runs, own) for n in (20, 40)))
    assert list(found) == [
        *("ratio_by_n", "profile_weight", "profile_seconds", "time_by_n"),
        *("overview", "distribution"),
    ]
    assert all(map(figures.NAMES.fullmatch, found))
    (ax,) = found["ratio_by_n"].axes
    assert {"paper", "mine"} <= set(curves(ax))


def test_with_nothing_to_plot_over_the_overview_is_the_distribution():
    ((name, figure),) = drawn(runs(1.1, 1.2)).items()
    assert (name, figure.axes[0].get_ylabel()) == ("overview", "runs within that ratio")


@pytest.mark.filterwarnings("ignore:Glyph")
def test_awkward_labels_stay_on_their_figures():
    rows = [row | {"n": n, "method": "paper"} for row in awkward() for n in (20, 40)]
    found = drawn(rows, own(1.1, method="very_" * 20, keep="links(file='" + "x" * 90 + "')"))
    assert all(map(is_inside, found.values()))


def test_more_methods_than_a_legend_holds_still_get_a_report(monkeypatch):
    for module, limit in (
        (chart, "MOST_SERIES"),
        (figures, "MOST_SERIES"),
        (figures, "_MOST_ROWS"),
    ):
        monkeypatch.setattr(module, limit, 2)
    rows = tidy(frame(*(own(1.1, method=name, k=k) for name in "abc" for k in (2, 3))))
    (plot,) = figures.plots(rows)
    assert plot.name == "overview"
    assert "Left out: 1 row." in plot.caption
