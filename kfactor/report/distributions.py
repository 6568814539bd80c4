"""Whole distributions: of the ratios, and of each method's distance from the best one."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter
from numpy.typing import ArrayLike

from kfactor.report import factors, marks, scales, style
from kfactor.report.canvas import drawn
from kfactor.report.chart import By, Chart, arrange
from kfactor.report.comparison import contested, ratios_to_best
from kfactor.report.plots import RATIOS, draw_chart
from kfactor.report.rounding import counted
from kfactor.report.runs import tidy
from kfactor.report.style import FONT, Look, Palette
from kfactor.report.text import plot_text

_PROFILED = {
    "weight": "weight / lightest on the instance",
    "seconds": "time / fastest on the instance",
}
_MARKS_PER_CURVE = 4


def plot_distribution(
    frame: pd.DataFrame,
    over: str | None = None,
    ax: Axes | None = None,
    *,
    by: By = None,
    scale: str | None = None,
    bound: bool = True,
) -> Axes:
    """The distribution of the ratios, beside the proven bound.

    Without ``over``, each series has a curve of the share of its runs that are within a ratio. A
    run that timed out or failed is within none. With ``over``, each of its values gets a box.

    Args:
        frame: the rows of ``kfactor.sweep`` or ``kfactor.load_results``.
        over: the column on the x axis, if any.
        ax: where to draw. By default a new pyplot figure, one column (3.3 in) wide.
        by: a column, or several, with a curve for each value, as for ``plot_ratios``.
        scale: of the ratios, ``"linear"`` or ``"stretched"`` near 1. By default the data decide.
        bound: whether to draw the proven bound.

    Raises:
        InputError: a column or the scale is unknown, or no run has a ratio.

    Example::

        plot_distribution(rows, by="method")
        plot_distribution(rows, over="k")
    """
    chart = arrange(tidy(frame), "ratio", over, by, bound)
    return drawn(partial(draw_distribution, chart=chart, scale=scale), ax)


def plot_profile(frame: pd.DataFrame, of: str = "weight", ax: Axes | None = None) -> Axes:
    """Dolan and Moré's performance profile: how often each method is within a factor of the best.

    It is over the instances that every method was run on, and needs no optimum. A time-out, an
    error or a graph that breaks the degree limits is within no factor, so its method's curve stays
    below 100%.

    Args:
        frame: the rows of ``kfactor.sweep`` or ``kfactor.load_results``.
        of: ``"weight"``, which is that of the new links, or ``"seconds"``.
        ax: where to draw. By default a new pyplot figure, one column (3.3 in) wide.

    Raises:
        InputError: there are fewer than two methods, or no instance that all of them were run on.

    Example::

        plot_profile(rows, of="seconds").figure.savefig("profile.pdf")
    """
    return drawn(partial(draw_profile, runs=contested(tidy(frame)), of=of), ax)


def draw_distribution(
    ax: Axes, chart: Chart, palette: Palette | None = None, scale: str | None = None
) -> None:
    """``plot_distribution`` for a chart."""
    if chart.over is not None:
        return draw_chart(ax, chart, boxes=True, palette=palette, scale=scale)
    runs = chart.runs
    looks, entries = marks.series_looks(chart, palette or Palette())
    end = _end(runs[RATIOS])
    shares = []
    for series, look in looks.items():
        ratios = series.runs["ratio"]
        total = len(ratios) + series.runs["failed"].iloc[0]
        _draw_steps(ax, ratios, total, end, series.label or "runs", look)
        shares.append(ratios.rank(method="max") / total)
    for limit, look in marks.bound_looks(chart, looks):
        (value,) = limit.values.values()
        look |= {"marker": "", "color": look["markeredgecolor"]}
        ax.axvline(value, label=plot_text(limit.brief), **look)
        entries.append((limit.brief, look))
    entries += marks.draw_broken_claims(ax, runs, runs["ratio"], pd.concat(shares))
    scales.ratio_axis(ax, ax.xaxis, scales.is_stretched(scale, runs["ratio"], runs[RATIOS]))
    _finish(ax, chart.measure_name, "runs", chart.description, entries)


def draw_profile(ax: Axes, runs: pd.DataFrame, of: str, palette: Palette | None = None) -> None:
    """``plot_profile`` for contested runs."""
    ratios = ratios_to_best(runs, of)
    looks = (palette or Palette()).looks(list(ratios))
    entries = []
    for place, (name, look) in enumerate(looks.items()):
        failures = np.isinf(ratios[name]) & ratios.index.isin(_failed(runs, name))
        relaxed = runs.loc[runs["contender"] == name, "relaxed"].any()
        how = "failed or broke degree limits" if relaxed else "failed"
        label = f"{name} ({failures.sum():,} {how})" if failures.any() else name
        look = look | {"linestyle": style.stroke(place)["linestyle"]}  # curves often coincide
        _draw_steps(ax, ratios[name], len(ratios), _end(ratios), name, look)
        entries.append((label, look))
    if of == "weight":
        scales.ratio_axis(ax, ax.xaxis, scales.is_stretched(None, ratios))
    else:
        scales.measure_axis(ax, ax.xaxis, ratios)
    shared = runs[runs["contest"].isin(ratios.index)]
    title = f"{counted(len(ratios), 'instance')}: {factors.describe(shared, factors.METHOD)}"
    _finish(ax, _PROFILED[of], "instances", title, entries)


def _failed(runs: pd.DataFrame, contender: str) -> pd.Series:
    return runs.loc[(runs["contender"] == contender) & ~runs["solved"], "contest"]


def _end(ratios: pd.DataFrame) -> float:
    """A little beyond the largest ratio, so that the last step shows."""
    found = ratios.to_numpy()
    return 1 + 1.06 * max(found[np.isfinite(found)].max(initial=1) - 1, 0.005)


def _draw_steps(
    ax: Axes, ratios: ArrayLike, total: int, end: float, label: str, look: Look
) -> None:
    found = np.sort(np.asarray(ratios))
    x = np.unique([1, *found[np.isfinite(found)], end])
    y = np.searchsorted(found, x, side="right") / total
    # A marker reads as a run, so none stands on the ends that only lead the curve in and out.
    runs = np.flatnonzero(np.isin(x, found))
    places = (np.arange(_MARKS_PER_CURVE) + (0.5 + 0.2 * len(ax.lines)) % 1) / _MARKS_PER_CURVE
    marked = runs[np.unique((places * len(runs)).astype(int))[: len(runs)]].tolist()
    ax.step(x, y, where="post", label=plot_text(label), linewidth=1.2, markevery=marked, **look)


def _finish(ax: Axes, name: str, unit: str, title: str, entries: marks.LegendEntries) -> None:
    ax.set_ylim(-0.03, 1.03)
    ax.set_yticks(np.linspace(0, 1, 5))
    ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    ax.yaxis.grid(True, color=style.GRID, linewidth=0.6)
    ax.set_xlabel(name, fontsize=FONT, labelpad=2)
    ax.set_ylabel(f"{unit} within that ratio", fontsize=FONT, labelpad=1)
    style.add_title(ax, title)
    if entries:
        style.add_legend(ax, entries)
