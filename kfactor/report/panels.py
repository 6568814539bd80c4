"""Which curves a report draws: the axes that vary, and the runs of each panel over them."""

from typing import NamedTuple

import pandas as pd

from kfactor.report.chart import measured, placed
from kfactor.report.factors import (
    KIND,
    METHOD,
    SIZES,
    expanded,
    numbered,
    split,
    values,
    varying,
    without,
)
from kfactor.report.runs import applied

MOST_PANELS = 12
"""Beyond these a figure pools what it can, and then leaves panels out."""
MOST_FAMILIES = 10
"""As curves of one panel, with one method."""

_FEW = 4  # curves that stay readable together with their maxima and bands, or with their bounds


class Panel(NamedTuple):
    """The runs of one panel, and the columns whose values get a curve each."""

    runs: pd.DataFrame
    by: list[str]
    ticks: int = 0


def plan(runs: pd.DataFrame, measure: str) -> dict[str, list[Panel]]:
    """The panels over each numeric parameter that varies, the axis with the longest curve first.

    Along a curve all else stays fixed. Only where that leaves no curve at all, as for d = k = 3, 4,
    5, may the sizes move together.
    """
    axes = [
        column
        for column in varying(runs, expanded(runs, [*SIZES, "family", *METHOD, *KIND]))
        if values(runs, column).dtype == float
    ]
    found = {over: panels for over in axes if (panels := panels_over(runs, measure, over))}
    for over in axes:
        if not found and (panels := panels_over(runs, measure, over, loose=SIZES)):
            found[over] = panels
    return dict(sorted(found.items(), key=lambda pair: -pair[1][0].ticks))


def panels_over(
    runs: pd.DataFrame, measure: str, over: str, loose: list[str] | None = None
) -> list[Panel]:
    """Panels with two ticks or more, the longest first. The methods always share theirs."""
    runs = placed(applied(runs), over)
    kind, method, family = (
        varying(runs, without(runs, c, [over])) for c in (KIND, METHOD, ["family"])
    )
    sizes = varying(runs, without(runs, SIZES, [over, *(loose or [])]))
    curve = numbered(runs, [*kind, *method, *family, *sizes])
    runs = runs[runs[over].groupby(curve).transform("nunique") > 1]
    cell = numbered(runs, [*kind, *family, *sizes])
    runs = runs[
        runs[over].where(measured(runs, measure).notna()).groupby(cell).transform("nunique") > 1
    ]
    if runs.empty:
        return []

    cell = numbered(runs, [*kind, *family, *sizes])
    methods = numbered(runs, method).groupby(cell).nunique().median()
    by = _series_columns(runs, methods, family, sizes)
    fixed = [column for column in (*family, *sizes) if column not in by]
    # Runs are pooled only with those on the same ticks, or the mixture would change along a curve.
    course = numbered(runs, [*method, *by, over]).groupby(numbered(runs, [*kind, *fixed]))
    runs = runs.assign(course=course.transform(lambda ids: hash(frozenset(ids))).astype(str))
    for pooled in (["n"], family, ["degree"], ["k"]):
        if numbered(runs, [*kind, *fixed, "course"]).nunique() > MOST_PANELS:
            fixed = [column for column in fixed if column not in pooled]
    parts = split(runs, [*kind, *fixed, "course"])
    panels = [Panel(part, by, part[over].nunique()) for _, part in parts]
    return sorted(panels, key=lambda panel: -panel.ticks)


def _series_columns(
    runs: pd.DataFrame, methods: float, family: list[str], sizes: list[str]
) -> list[str]:
    families = numbered(runs, family).nunique()
    if families > 1:
        return family if families <= (MOST_FAMILIES if methods == 1 else _FEW / methods) else []
    few = [size for size in reversed(sizes) if 1 < runs[size].nunique() <= _FEW / methods]
    return few[:1]
