"""What is drawn for a chart: its series, its bounds and claims, and the runs that break a claim."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox, ScaledTranslation
from numpy.typing import ArrayLike

from kfactor.arrays import Floats
from kfactor.report import findings, style
from kfactor.report.bounds import Bound, bounds
from kfactor.report.chart import Chart, Series
from kfactor.report.intervals import CONFIDENCE
from kfactor.report.style import ALARM, GREY, INK, Look, Palette
from kfactor.report.text import plot_text

LegendEntries = list[tuple[str, Look]]
"""Part of a legend."""

_SLOT = 0.72  # the share of the distance between two ticks over which marks spread side by side
_WIDEST_BOX = 9  # points
_ALONE: Look = {"linestyle": "none"}
_MEAN: Look = {"linewidth": 1.2, "markeredgewidth": 0.8, "zorder": 3}
_MAXIMUM: Look = {"linestyle": (0, (1, 1.4)), "linewidth": 0.9, "marker": "_", "markersize": 4}
_PARTIAL: Look = {**_ALONE, "markerfacecolor": "white", "markersize": 4, "zorder": 4}
_CUT_OFF: Look = {**_ALONE, "marker": r"$\uparrow$", "markersize": 7, "markeredgewidth": 0.3}
_PROOF: Look = {"color": INK, "linewidth": 1.3}
_CLAIM: Look = {"linestyle": (0, (3, 2)), "linewidth": 1.3, "markerfacecolor": "white"}
_BOUND_MARKERS = "ovsD^p<>"
_COUNTEREXAMPLE: Look = {**_ALONE, "color": ALARM, "marker": "x", "markeredgewidth": 1.1}
_INCONCLUSIVE: Look = {**_ALONE, "color": INK, "marker": "$?$", "markeredgewidth": 0.2}


def series_looks(chart: Chart, palette: Palette) -> tuple[dict[Series, Look], LegendEntries]:
    """Each series' look. The legend names the series, or else their colours and their strokes."""
    colours = palette.looks([series.major for series in chart.series])
    minors = list(dict.fromkeys(series.minor for series in chart.series))
    strokes = {name: style.stroke(i) if len(minors) > 1 else {} for i, name in enumerate(minors)}
    looks = {series: colours[series.major] | strokes[series.minor] for series in chart.series}
    if len(looks) <= len(colours) + len(minors) or "" in minors:
        return looks, [(series.label, look) for series, look in looks.items() if series.label]
    return looks, [
        *((name, {"color": look["color"], "linewidth": 3}) for name, look in colours.items()),
        *((name, {"color": GREY, "markersize": 3.4} | look) for name, look in strokes.items()),
    ]


def lanes(ax: Axes, chart: Chart) -> dict[Series, Floats]:
    """For marks that stand side by side: each series' x at each of the chart's ticks."""
    scale = ax.xaxis.get_transform()
    centres = scale.transform(chart.ticks)
    count = len(chart.series)
    step = _SLOT * (np.diff(centres).min() if len(centres) > 1 else 1) / max(count, 2)
    return {
        series: scale.inverted().transform(centres + (place - (count - 1) / 2) * step)
        for place, series in enumerate(chart.series)
    }


def draw_means(ax: Axes, chart: Chart, looks: dict[Series, Look], maxima: bool) -> LegendEntries:
    """Means with their intervals: joined and as a band on a numeric axis, and else side by side."""
    joining = {} if chart.names is None else _ALONE
    beside = lanes(ax, chart)
    keys: dict[str, Look] = {}
    for series, look in looks.items():
        points = series.points
        colour = {"color": look["color"]}
        key = look if len(looks) == 1 else {"color": GREY, "marker": "o", "markersize": 3.4}
        x = points.index.to_numpy() if chart.names is None else _at(chart, beside[series], points)
        ax.plot(
            x, points["mean"], label=plot_text(series.label or "mean"), **_MEAN | look | joining
        )
        mean = "geom. mean" if series.geometric else "mean"
        if _draw_intervals(ax, chart, x, points, colour):
            keys[f"{mean}, {CONFIDENCE:.0%} CI"] = key | joining | {"band": key["color"]}
        elif len(looks) == 1:
            keys[mean] = key | joining
        if maxima:
            ax.plot(x, points["max"], **_MAXIMUM | colour | joining)
            keys["maximum"] = _MAXIMUM | {"color": key["color"]} | joining
        if (partial := (points["runs"] < points["attempted"]).to_numpy()).any():
            ax.plot(x[partial], points["mean"][partial], **look | _PARTIAL)
            keys["some runs missing"] = key | _PARTIAL
        if (cut := (points["timeouts"] > 0).to_numpy()).any():
            _raised(ax, x[cut], points["mean"][cut], _CUT_OFF | colour)
            keys["time-outs: at least"] = _CUT_OFF | {"color": key["color"]}
        keys |= _draw_infinite(ax, x[np.isposinf(points["max"])], colour)
        keys |= _draw_violations(ax, chart, x, points["mean"], points, colour)
    return list(keys.items())


def draw_boxes(ax: Axes, chart: Chart, looks: dict[Series, Look]) -> LegendEntries:
    """At each tick a bar for the middle half of the runs, their median, and their range."""
    beside = lanes(ax, chart)
    share = (
        np.diff(ax.xaxis.get_transform().transform(chart.ticks)) if len(chart.ticks) > 1 else [1]
    )
    room = style.room(ax) * _SLOT * min(share) / (sum(share) + min(share)) / max(len(looks), 2)
    width = min(_WIDEST_BOX, 0.8 * room)
    keys: dict[str, Look] = {}
    for series, look in looks.items():
        colour = {"color": look["color"]}
        x = _at(chart, beside[series], series.points)
        finite = series.runs["value"].clip(upper=series.runs["value"].replace(np.inf, 1).max())
        found = finite.groupby(series.runs["tick"]).quantile(np.linspace(0, 1, 5)).unstack()
        least, lower, median, upper, most = found.to_numpy().T
        ax.vlines(x, least, most, linewidth=0.8, **colour)
        ax.vlines(x, lower, upper, linewidth=width, alpha=0.45, **colour)
        ax.plot(x, median, label=plot_text(series.label or "median"), **look | _ALONE)
        keys |= _draw_infinite(ax, x[np.isposinf(series.points["max"])], colour)
        keys |= _draw_violations(ax, chart, x, median, series.points, colour)
    return [
        ("median", {"color": GREY, "marker": "o", "markersize": 3.4} | _ALONE),
        ("middle half", {"color": GREY, "linewidth": 5, "alpha": 0.45, "solid_capstyle": "butt"}),
        ("all runs", {"color": GREY, "linewidth": 0.8}),
        *keys.items(),
    ]


def bound_looks(chart: Chart, looks: dict[Series, Look]) -> list[tuple[Bound, Look]]:
    """A proof is solid and black, and a claim dashed. Their marks have their series' colour."""
    found = []
    for column, base in (("guarantee", _PROOF), ("claimed_ratio", _CLAIM)):
        for place, bound in enumerate(bounds(chart, column)):
            colours = {looks[series]["color"] for series in bound.series}
            own = len(colours) == 1 < len({look["color"] for look in looks.values()})
            colour = colours.pop() if own else INK
            marker = {"marker": _BOUND_MARKERS[place % len(_BOUND_MARKERS)], "markersize": 2.6}
            look = marker | {"color": colour, "markeredgecolor": colour, "markeredgewidth": 0.7}
            found.append((bound, look | {"markerfacecolor": colour} | base))
    return found


def draw_bounds(ax: Axes, chart: Chart, limits: list[tuple[Bound, Look]]) -> LegendEntries:
    """Each formula as its own curve, which is broken wherever another one or none holds."""
    entries = []
    for bound, look in limits:
        x, y = bound.curve
        if chart.names is not None:  # a bar over each name
            x, y = (x[:, None] + [-_SLOT / 2, 0, _SLOT / 2, np.nan]).ravel(), np.repeat(y, 4)
            look = look | {"markevery": slice(1, None, 4)}
        ax.plot(x, y, label=plot_text(bound.label), **look)
        entries.append((bound.label, look | {"markevery": None}))
    return entries


def write_formulas(ax: Axes, limits: list[tuple[Bound, Look]]) -> None:
    """Each piece of a proven curve gets its formula above its highest end, if there is room."""
    if not limits:
        return

    def in_points(x: ArrayLike, y: ArrayLike) -> Floats:
        return ax.transData.transform(np.column_stack([x, y])) * 72 / ax.figure.dpi

    dots = np.concatenate([in_points(*bound.curve) for bound, _ in limits])
    left = ax.bbox.x0 * 72 / ax.figure.dpi
    taken: list[Bbox] = []
    for bound, _ in limits:
        text = bound.formula if bound.proven else ""
        x, y = bound.curve
        for piece in np.ma.clump_unmasked(np.ma.masked_invalid(y)) if text else []:
            top = piece.stop - 1 - np.argmax(y[piece][::-1])
            ((across, up),), width = in_points([x[top]], [y[top]]), style.text_width(text)
            start = min(max(across - width / 2, left + 2), left + style.room(ax) - width)
            box = Bbox.from_bounds(start, up + 2, width, style.SMALL + 2)
            if start >= left and not (box.count_overlaps(taken) or box.count_contains(dots)):
                taken.append(box.padded(1))
                where: Look = {"textcoords": "offset points", "annotation_clip": True}
                written = ax.annotate(text, (x[top], y[top]), (start - across, 4), **where)
                written.set(fontsize=style.SMALL, color=INK, in_layout=False)
    if taken:  # the margin gives the rest of the room that the highest one needs
        peak = ax.transData.inverted().transform(
            np.array(Bbox.union(taken).max) * ax.figure.dpi / 72
        )
        ax.update_datalim([peak], updatex=False)
        ax.autoscale_view()


def draw_broken_claims(ax: Axes, runs: pd.DataFrame, x: ArrayLike, y: ArrayLike) -> LegendEntries:
    """Mark each of the runs that is above its own claim, at its x and y."""
    entries = []
    for name, chosen, look in (
        ("counterexample", runs["counterexample"], _COUNTEREXAMPLE),
        ("inconclusive", findings.doubts_claim(runs), _INCONCLUSIVE),
    ):
        if chosen.any():
            look = look | {"markersize": 5, "zorder": 6}
            ax.plot(np.asarray(x)[chosen], np.asarray(y)[chosen], label=name, **look)
            entries.append((f"{name} ({chosen.sum():,})", look))
    return entries


def places(ax: Axes, chart: Chart, side_by_side: bool) -> Floats:
    """The x of each of the chart's runs."""
    if not side_by_side:
        return np.asarray(chart.runs["x"])
    found = lanes(ax, chart).items()
    return np.concatenate([x[np.searchsorted(chart.ticks, own.runs["tick"])] for own, x in found])


def _at(chart: Chart, lane: Floats, points: pd.DataFrame) -> Floats:
    return lane[np.searchsorted(chart.ticks, points.index)]


def _draw_intervals(ax: Axes, chart: Chart, x: Floats, points: pd.DataFrame, colour: Look) -> bool:
    """A band between neighbours, and a bar where there is none. No valid ratio is below 1."""
    low, high = points["low"].to_numpy(), points["high"].to_numpy()
    if chart.measure == "ratio":
        low = np.maximum(low, np.minimum(points["mean"], points["violation"] == 0))
    known = np.pad(np.isfinite(high), 1)
    lone = known[1:-1] & ~((known[:-2] | known[2:]) & (chart.names is None))
    if (known[1:-1] & ~lone).any():
        ax.fill_between(x, low, high, alpha=0.17, linewidth=0, **colour)
    if lone.any():
        ax.vlines(x[lone], np.asarray(low)[lone], high[lone], linewidth=2.5, alpha=0.35, **colour)
    return bool(known.any())


def _draw_infinite(ax: Axes, x: Floats, colour: Look) -> dict[str, Look]:
    if not len(x):
        return {}
    look: Look = _ALONE | {"marker": r"$\infty$", "markersize": 7, "markeredgewidth": 0.3}
    ax.plot(x, np.full(len(x), 0.98), transform=ax.get_xaxis_transform(), **look | colour)
    return {"infinite": look | {"color": GREY}}


def _draw_violations(
    ax: Axes, chart: Chart, x: Floats, y: ArrayLike, points: pd.DataFrame, colour: Look
) -> dict[str, Look]:
    """Beside each ratio, the most by which a degree of its runs breaks its limit."""
    if chart.measure != "ratio" or not points["violation"].any():
        return {}
    for *place, most in zip(x, np.asarray(y), points["violation"], strict=True):
        if most:
            where: Look = {"textcoords": "offset points", "ha": "center", "va": "top"}
            written = ax.annotate(f"±{most:.0f}", tuple(place), (0, -3), **where, **colour)
            written.set(fontsize=style.SMALL, in_layout=False)
    return {
        "the most that a degree is off": _ALONE
        | {"marker": r"$\pm$", "color": GREY, "markeredgewidth": 0.2}
    }


def _raised(ax: Axes, x: Floats, y: ArrayLike, look: Look) -> None:
    above = ax.transData + ScaledTranslation(0, 6 / 72, ax.figure.dpi_scale_trans)
    ax.plot(x, y, transform=above, clip_on=False, scalex=False, scaley=False, **look)
