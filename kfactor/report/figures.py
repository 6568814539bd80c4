"""The figures of a report, each a sheet of panels that are one column wide."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import pandas as pd

from kfactor.errors import InputError
from kfactor.report import factors, overview, style
from kfactor.report.canvas import Drawing, Panels, sheet
from kfactor.report.chart import MOST_SERIES, Chart, arrange
from kfactor.report.comparison import contested, fields
from kfactor.report.distributions import draw_distribution, draw_profile
from kfactor.report.panels import MOST_FAMILIES, MOST_PANELS, Panel, panels_over, plan
from kfactor.report.parameters import OWNERS
from kfactor.report.plots import draw_chart
from kfactor.report.rounding import counted
from kfactor.report.runs import KINDS, PROBLEM, applied
from kfactor.report.style import Palette

_SUFFIXES = {"optimum": "", "lower_bound": "_lower_bound"}
_AXES = "|".join(["d", "n", "time_limit", *PROBLEM, *(rf"{owner}_\w+" for owner in OWNERS)])
NAMES = re.compile(
    rf"(overview|distribution|ratio_by_({_AXES}))(_lower_bound)?|time_by_n|profile_(weight|seconds)"
)
"""What the name of a report's figure can be."""

_ROWS_IN_A_COLUMN, _MOST_ROWS = 5, 30  # of an overview
_SCALE = "An axis of ratios whose ticks are uneven is stretched near 1."


class Plot(NamedTuple):
    """A figure of a report. ``name`` is that of its files."""

    name: str
    caption: str
    sheet: Panels


def plots(runs: pd.DataFrame) -> Iterator[Plot]:
    """The plots of tidy runs in reading order: curves, method against method, and summaries."""
    runs = applied(runs)
    palette = Palette()
    kinds = {kind: _against(runs, kind) for kind in KINDS if (runs["reference_kind"] == kind).any()}
    for kind, chosen in kinds.items():
        yield from _curves(chosen, kind, palette)
    yield from _races(runs, palette)
    for kind, chosen in kinds.items():
        yield from _summaries(chosen, kind, palette)


def _against(runs: pd.DataFrame, kind: str) -> pd.DataFrame:
    """Only the ratios to this kind of reference. The other runs stay, to be counted as missing."""
    other = runs["reference_kind"] != kind
    return runs.assign(
        ratio=runs["ratio"].mask(other), reference_kind=runs["reference_kind"].mask(other, "")
    )


def _curves(runs: pd.DataFrame, kind: str, palette: Palette) -> Iterator[Plot]:
    for over, panels in plan(runs, "ratio").items():
        charts = _charts(panels, "ratio", over)
        peers = pd.concat([chart.runs for chart in charts] or [runs])
        drawings = [partial(draw_chart, chart=c, palette=palette, peers=peers) for c in charts]
        name = "d" if over == "degree" else re.sub(r"\W", "_", over)
        caption = f"Ratios to {KINDS[kind]} over {factors.axis_name(over)}. {_SCALE}"
        yield from _plot(f"ratio_by_{name}{_SUFFIXES[kind]}", caption, drawings, len(panels))


def _races(runs: pd.DataFrame, palette: Palette) -> Iterator[Plot]:
    found = sorted(fields(contested(runs)), key=len, reverse=True)
    shown = [x for x in found if x["solved"].any() and x["contender"].nunique() <= MOST_SERIES]
    for of, what in (("weight", "lightest graph"), ("seconds", "shortest time")):
        caption = (
            f"Performance profile: the share of instances on which a method is within a factor of "
            f"the {what} of any method. A time-out or an error is within none."
        )
        drawings = [partial(draw_profile, runs=field, of=of, palette=palette) for field in shown]
        yield from _plot(f"profile_{of}", caption, drawings[:MOST_PANELS], len(found))
    panels = panels_over(runs, "seconds", "n") if found else []
    panels = [panel for panel in panels if factors.varying(panel.runs, factors.METHOD)]
    drawings = [
        partial(draw_chart, chart=c, palette=palette) for c in _charts(panels, "seconds", "n")
    ]
    caption = "Seconds per run over n. A time-out enters with the time that it ran."
    yield from _plot("time_by_n", caption, drawings, len(panels))


def _summaries(runs: pd.DataFrame, kind: str, palette: Palette) -> Iterator[Plot]:
    rated = overview.rated(runs)
    several = len(overview.entries(rated)) > 1
    if several:
        yield _overview(rated, kind)
    panels = []
    for _, part in factors.split(runs, factors.KIND):
        crowded = factors.varying(part, factors.METHOD) or part["family"].nunique() > MOST_FAMILIES
        panels += (
            [Panel(part, [] if crowded else ["family"])] if part["ratio"].notna().any() else []
        )
    charts = _charts(sorted(panels, key=lambda panel: -len(panel.runs)), "ratio", None)
    drawings = [partial(draw_distribution, chart=chart, palette=palette) for chart in charts]
    caption = f"The distribution of the ratios to {KINDS[kind]}. {_SCALE}"
    name = "distribution" if several else "overview"  # which would have a single row
    yield from _plot(name + _SUFFIXES[kind], caption, drawings, len(panels))


def _overview(runs: pd.DataFrame, kind: str) -> Plot:
    pooled = "k, d and n"
    if runs["family"].nunique() > MOST_FAMILIES:
        runs = runs.assign(family=runs["family_name"], family_shown=runs["family_name"])
        pooled = "k, d, n and the families' parameters"
    found = overview.entries(runs)
    rows = found[:_MOST_ROWS]
    count = math.ceil(len(rows) / 2) if len(rows) > _ROWS_IN_A_COLUMN else len(rows)
    draw = partial(overview.draw_overview, runs=runs, narrow=True, rows=count)
    columns = [partial(draw, found=rows[i : i + count]) for i in range(0, len(rows), count)]
    caption = (
        f"Ratios to {KINDS[kind]}, pooled over {pooled}. A dot is a family's mean, its line "
        "reaches the maximum, and a black bar is the bound that holds for all of its runs."
    )
    size = overview.size_of(rows, style.COLUMN_WIDTH, count)
    caption += _left_out(len(found) - len(rows), "row")
    return Plot(f"overview{_SUFFIXES[kind]}", caption, sheet(columns, size))


def _charts(panels: Sequence[Panel], measure: str, over: str | None) -> list[Chart]:
    charts = []
    for panel in panels[:MOST_PANELS]:
        with suppress(InputError):  # too many series must not cost a sweep its report
            charts.append(arrange(panel.runs, measure, over, panel.by))
    return charts


def _plot(name: str, caption: str, drawings: Sequence[Drawing], wanted: int) -> Iterator[Plot]:
    if drawings:
        yield Plot(name, caption + _left_out(wanted - len(drawings), "panel"), sheet(drawings))


def _left_out(count: int, noun: str) -> str:
    return f" Left out: {counted(count, noun)}. kfactor report --where shows them." if count else ""
