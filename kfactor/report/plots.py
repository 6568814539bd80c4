"""Ratios, times and metrics as curves over a parameter."""

from functools import partial

import pandas as pd
from matplotlib.axes import Axes

from kfactor.report import factors, marks, scales, style
from kfactor.report.canvas import drawn
from kfactor.report.chart import By, Chart, arrange
from kfactor.report.runs import tidy
from kfactor.report.style import FONT, Palette

RATIOS = ["ratio", "guarantee", "claimed_ratio"]
"""The columns that an axis of ratios has to reach."""


def plot_ratios(
    frame: pd.DataFrame,
    over: str = "k",
    ax: Axes | None = None,
    *,
    by: By = None,
    scale: str | None = None,
    bound: bool = True,
) -> Axes:
    """The mean ratio with its 95% confidence band, and the maximum, under the proven bound.

    The x coordinates are the values themselves, so ``ax.plot(k, 4 - 3 / k)`` lands on its ticks.
    A bound is drawn where it holds for every run, and a claimed ratio as a dashed line with its
    counterexamples. The title says what the runs share, and what a curve pools.

    Args:
        frame: the rows of ``kfactor.sweep`` or ``kfactor.load_results``.
        over: the column on the x axis, such as ``"n"``, ``"family.spread"`` or ``"metric.swaps"``.
            A column of words gives marks side by side.
        ax: where to draw. By default a new pyplot figure, one column (3.3 in) wide.
        by: a column, or several, with a curve for each value. By default the family, and ``[]``
            pools the families. Methods, kinds of problem, versions and kinds of reference always
            get curves of their own.
        scale: of the ratios, ``"linear"`` or ``"stretched"`` near 1. By default it is stretched if
            a linear scale would press most ratios against 1.
        bound: whether to draw the proven bound. Without it the ratios fill the plot.

    Returns:
        The axes. Their figure's ``savefig`` embeds no Type 3 font.

    Raises:
        InputError: a column or the scale is unknown, or no run with a ratio has a value of
            ``over``.

    Example::

        rows = kfactor.sweep(family="clusters", n=48, degree=11, k=range(2, 11), out="mydir")
        plot_ratios(rows, over="k").figure.savefig("ratios.pdf")
    """
    chart = arrange(tidy(frame), "ratio", over, by, bound)
    return drawn(partial(draw_chart, chart=chart, scale=scale), ax)


def plot_times(
    frame: pd.DataFrame, over: str = "n", ax: Axes | None = None, *, by: By = None
) -> Axes:
    """The geometric mean of the seconds per run, with its 95% confidence band.

    A time-out enters with the time that it ran, and an arrow marks its mean as too low.

    Args:
        frame: the rows of ``kfactor.sweep`` or ``kfactor.load_results``.
        over: the column on the x axis.
        ax: where to draw. By default a new pyplot figure, one column (3.3 in) wide.
        by: a column, or several, with a curve for each value, as for ``plot_ratios``.

    Raises:
        InputError: a column is unknown, or no run with a time has a value of ``over``.

    Example::

        plot_times(rows, over="n", by="method")
    """
    return drawn(partial(draw_chart, chart=arrange(tidy(frame), "seconds", over, by)), ax)


def plot_metric(
    frame: pd.DataFrame, metric: str, over: str = "k", ax: Axes | None = None, *, by: By = None
) -> Axes:
    """The mean of any column of numbers, with its 95% confidence band, and its maximum.

    Args:
        frame: the rows of ``kfactor.sweep`` or ``kfactor.load_results``.
        metric: the column, such as ``"metric.swaps"``, ``"repairs"`` or ``"violation"``.
        over: the column on the x axis.
        ax: where to draw. By default a new pyplot figure, one column (3.3 in) wide.
        by: a column, or several, with a curve for each value, as for ``plot_ratios``.

    Raises:
        InputError: a column is unknown, ``metric`` holds no numbers, or no run has a value of both.

    Example::

        plot_metric(rows, "repairs", over="n")
    """
    return drawn(partial(draw_chart, chart=arrange(tidy(frame), metric, over, by)), ax)


def draw_chart(
    ax: Axes,
    chart: Chart,
    boxes: bool = False,
    palette: Palette | None = None,
    peers: pd.DataFrame | None = None,
    scale: str | None = None,
) -> None:
    """The chart as curves, or as boxes. Its axis of ratios also suits the runs of ``peers``."""
    if chart.names is None:
        scales.parameter_axis(ax, chart.ticks, exact=not chart.binned)
    else:
        scales.category_axis(ax, chart.names)
    runs = chart.runs
    looks, entries = marks.series_looks(chart, palette or Palette())
    if boxes:
        entries = [
            (name, look | {"linestyle": "none"} if "marker" in look else look)
            for name, look in entries
        ]
        entries += marks.draw_boxes(ax, chart, looks)
    else:
        entries += marks.draw_means(ax, chart, looks, maxima=chart.measure != "seconds")
    if chart.measure == "ratio":
        x = marks.places(ax, chart, side_by_side=boxes or chart.names is not None)
        limits = marks.bound_looks(chart, looks)
        entries += marks.draw_bounds(ax, chart, limits)
        entries += marks.draw_broken_claims(ax, runs, x, runs["ratio"])
        shown = runs if peers is None else peers
        stretched = scales.is_stretched(scale, shown["ratio"], shown[RATIOS])
        scales.ratio_axis(ax, ax.yaxis, stretched, shown[RATIOS])
        marks.write_formulas(ax, limits)
    else:
        columns = ["mean"] if chart.measure == "seconds" else ["mean", "max"]
        reached = pd.concat([series.points[columns] for series in chart.series])
        scales.measure_axis(ax, ax.yaxis, reached)
    name = factors.axis_name(str(chart.over)) + (" (in bins)" if chart.binned else "")
    ax.set_xlabel(style.fitted(name, style.room(ax), 1, FONT), fontsize=FONT, labelpad=2)
    ax.set_ylabel(
        style.fitted(chart.measure_name, style.room(ax), 1, FONT), fontsize=FONT, labelpad=3
    )
    style.add_title(ax, chart.description)
    style.add_legend(ax, entries)
