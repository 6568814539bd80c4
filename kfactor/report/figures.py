"""The figures of a report, each a sheet of panels that are one column wide."""

import math
import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import pandas as pd

from kfactor.report import factors, overview, style
from kfactor.report.canvas import Drawing, Sheet, sheet
from kfactor.report.chart import arrange
from kfactor.report.comparison import contested, fields
from kfactor.report.distributions import draw_distribution, draw_profile
from kfactor.report.panels import MOST_FAMILIES, MOST_PANELS, panels_over, plan
from kfactor.report.parameters import OWNERS
from kfactor.report.plots import draw_chart
from kfactor.report.rounding import counted
from kfactor.report.runs import KINDS, PROBLEM
from kfactor.report.style import Palette

_SUFFIXES = {"optimum": "", "lower_bound": "_lower_bound"}
_AXES = "|".join(["d", "n", "time_limit", *PROBLEM, *(rf"{owner}_\w+" for owner in OWNERS)])
NAMES = re.compile(
    rf"(overview|distribution|ratio_by_({_AXES}))(_lower_bound)?|time_by_n|profile_(weight|seconds)"
)
"""What the name of a report's figure can be."""

_ROWS_IN_A_COLUMN = 5
_SCALE = "An axis of ratios whose ticks are uneven is stretched near 1."


class Plot(NamedTuple):
    """A figure of a report. ``name`` is that of its files."""

    name: str
    caption: str
    sheet: Sheet


def plots(runs: pd.DataFrame) -> Iterator[Plot]:
    """The plots of tidy runs in reading order: curves, method against method, and summaries."""
    runs = runs[runs["status"] != "skipped"]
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
        charts = [arrange(p.runs, "ratio", over, p.by) for p in panels[:MOST_PANELS]]
        peers = pd.concat([chart.runs for chart in charts])
        drawings = [partial(draw_chart, chart=c, palette=palette, peers=peers) for c in charts]
        name = "d" if over == "degree" else re.sub(r"\W", "_", over)
        caption = f"Ratios to {KINDS[kind]} over {factors.axis_name(over)}. {_SCALE}"
        yield _plot(f"ratio_by_{name}{_SUFFIXES[kind]}", caption, drawings, len(panels))


def _races(runs: pd.DataFrame, palette: Palette) -> Iterator[Plot]:
    found = sorted(fields(contested(runs)), key=len, reverse=True)
    found = [field for field in found if field["solved"].any()]
    for of, what in (("weight", "lightest graph"), ("seconds", "shortest time")) if found else ():
        caption = (
            f"Performance profile: the share of instances on which a method is within a factor of "
            f"the {what} of any method. A time-out or an error is within none."
        )
        drawings = [partial(draw_profile, runs=field, of=of, palette=palette) for field in found]
        yield _plot(f"profile_{of}", caption, drawings[:MOST_PANELS], len(found))
    timed = runs.assign(
        seconds=runs["seconds"].where(runs["solved"] | (runs["status"] == "timeout"))
    )
    panels = panels_over(timed, "seconds", "n") if found else []
    if panels := [panel for panel in panels if factors.varying(panel.runs, factors.METHOD)]:
        charts = [arrange(p.runs, "seconds", "n", p.by) for p in panels[:MOST_PANELS]]
        drawings = [partial(draw_chart, chart=chart, palette=palette) for chart in charts]
        caption = "Seconds per run over n. A time-out enters with the time that it ran."
        yield _plot("time_by_n", caption, drawings, len(panels))


def _summaries(runs: pd.DataFrame, kind: str, palette: Palette) -> Iterator[Plot]:
    rated = overview.rated(runs)
    rows = overview.entries(rated)
    if len(rows) > 1:
        count = math.ceil(len(rows) / 2) if len(rows) > _ROWS_IN_A_COLUMN else len(rows)
        draw = partial(overview.draw_overview, runs=rated, narrow=True, rows=count)
        columns = [partial(draw, found=rows[i : i + count]) for i in range(0, len(rows), count)]
        size = overview.size_of(rows, style.COLUMN_WIDTH, count)
        caption = (
            f"Ratios to {KINDS[kind]}, pooled over k, d and n. A dot is a family's mean, its line "
            f"reaches the maximum, and a black bar is the bound that holds for all of its runs."
        )
        yield Plot(f"overview{_SUFFIXES[kind]}", caption, sheet(columns, size))
    parts = [part for _, part in factors.split(runs, factors.KIND) if part["ratio"].notna().any()]
    drawings = []
    for part in sorted(parts, key=len, reverse=True)[:MOST_PANELS]:
        one_method = not factors.varying(part, factors.METHOD)
        chart = arrange(
            part,
            "ratio",
            None,
            None if one_method and part["family"].nunique() <= MOST_FAMILIES else [],
        )
        drawings.append(partial(draw_distribution, chart=chart, palette=palette))
    caption = f"The distribution of the ratios to {KINDS[kind]}. {_SCALE}"
    name = "distribution" if len(rows) > 1 else "overview"  # which would have a single row
    yield _plot(name + _SUFFIXES[kind], caption, drawings, len(parts))


def _plot(name: str, caption: str, drawings: Sequence[Drawing], wanted: int) -> Plot:
    if wanted > len(drawings):
        caption += (
            f" Left out: {counted(wanted - len(drawings), 'panel')}. "
            "kfactor report --where selects their rows."
        )
    return Plot(name, caption, sheet(drawings))
