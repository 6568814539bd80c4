"""Every algorithm of a sweep against its proven bound, in one picture."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from kfactor.arrays import Floats
from kfactor.errors import InputError
from kfactor.methods.registry import METHODS, PUBLISHED
from kfactor.report import factors, marks, rounding, scales, style
from kfactor.report.canvas import Size, drawn
from kfactor.report.chart import ratio_name
from kfactor.report.labels import limit_label, rules_of, violation_label
from kfactor.report.parameters import natural
from kfactor.report.plots import RATIOS
from kfactor.report.runs import FrameRow, groups, joined, tidy
from kfactor.report.style import FONT, SMALL, Look, Palette
from kfactor.report.summary import common_bound
from kfactor.report.theorems import THEOREMS

NARROW = 5.0
"""Inches. A narrower overview has each label inside its row."""

_INSET = 0.14  # inches left of narrow axes
_SHARED = [*factors.KIND, "theorem", "method", "algorithm", "time_limit", "setting"]
_LABELS = 165  # points left of wide axes
_NUMBER = 45  # points right of the highest bound, for its number
_LINE, _LANE = 0.125, 0.07  # inches for a line of a label, and for a family's marks
_SLOT = 0.76  # the share of a row's free height over which the families spread
_CLAIM: Look = {"color": style.GREY, "linewidth": 1.8, "linestyle": (0, (1, 0.7))}


@dataclass(frozen=True)
class Entry:
    """The runs of one algorithm, theorem, kind of problem and setting: a row of the overview."""

    title: str
    subtitle: str
    runs: pd.DataFrame

    def heading(self, width: float) -> str:
        """Title and subtitle, on lines of so many points."""
        return "\n".join(
            style.fitted(text, width, size=FONT - 0.5) for text in (self.title, self.subtitle)
        )


def plot_overview(frame: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """A row for each algorithm and theorem: each family's mean and maximum, and the bound.

    Args:
        frame: the rows of ``kfactor.sweep`` or ``kfactor.load_results``.
        ax: where to draw. By default a new pyplot figure, two columns (7.2 in) wide.

    Raises:
        InputError: no run has a ratio, or the runs have both kinds of reference.

    Example::

        plot_overview(rows[rows.reference_kind == "optimum"])
    """
    runs = rated(tidy(frame))
    found = entries(runs)
    draw = partial(draw_overview, found=found, runs=runs)
    return drawn(draw, ax, size_of(found, style.PAGE_WIDTH))


def rated(runs: pd.DataFrame) -> pd.DataFrame:
    """The tidy runs that have a ratio, which must all be to one kind of reference."""
    runs = runs[runs["reference_kind"] != ""]
    if runs.empty:
        raise InputError("none of these runs has a ratio to show")
    if runs["reference_kind"].nunique() > 1:
        raise InputError(
            "an overview cannot mix ratios to the optimum with ratios to a lower bound: "
            "select one reference_kind"
        )
    return runs


def entries(runs: pd.DataFrame) -> list[Entry]:
    """Rated runs, split in the order of the table of guarantees."""
    found = list(groups(runs, _SHARED))
    rank = {key: position for position, key in enumerate(THEOREMS)}
    found.sort(key=lambda pair: rank.get(pair[0].theorem, len(rank)))
    return [
        Entry(joined(_title(run), violation_label(group)), _subtitle(run), group)
        for run, group in found
    ]


def size_of(found: Sequence[Entry], width: float, rows: int = 0) -> Size:
    """Of a panel with these rows, or with so many, each with room for the fullest."""
    lanes = _LANE * max(2, *(entry.runs["family"].nunique() for entry in found))
    if width < NARROW:
        row = _label_height(found, (width - 3 * _INSET) * 72) + lanes + 0.08
        return Size(width, (rows or len(found)) * row, _INSET)
    row = max(_label_height(found, _LABELS) + 0.08, lanes)
    return Size(width, max(len(found) * row, 0.9), _LABELS / 72 + 0.15)


def draw_overview(
    ax: Axes, found: Sequence[Entry], runs: pd.DataFrame, narrow: bool = False, rows: int = 0
) -> None:
    """These rows, on a scale that suits all of the runs, and with room for ``rows`` rows.

    Narrow rows have their label inside.
    """
    rows = max(rows, len(found))
    families = sorted(runs["family_shown"].unique(), key=natural)
    looks = Palette().looks(families)
    stretched = scales.is_stretched(None, runs["ratio"], runs[RATIOS])
    scales.ratio_axis(ax, ax.xaxis, stretched, runs[RATIOS])
    scale = ax.xaxis.get_transform()
    low, high = scale.transform(ax.get_xlim())
    end = scale.transform([np.nanmax(runs[RATIOS].replace(np.inf, 1.03))])[0]
    end += (end - low) * _NUMBER / max(style.room(ax) - 2 * _NUMBER, _NUMBER)
    ax.set_xlim(*scale.inverted().transform([low, max(high, end)]))
    if narrow:
        width = style.room(ax) - 4
        row = ax.bbox.height / ax.figure.dpi / rows
        taken = min(0.7, (_label_height(found, width) + 0.03) / row)
        style.row_axis(ax, [""] * rows)
        for y, entry in enumerate(found):
            where: Look = {"transform": ax.get_yaxis_transform(), "va": "top"}
            ax.text(0.005, y - 0.5 + 0.03 / row, entry.heading(width), fontsize=SMALL, **where)
    else:
        taken = 0
        style.row_axis(ax, [entry.heading(_LABELS) for entry in found])
    broken = []
    for y, entry in enumerate(found):
        broken.append(_draw_row(ax, entry.runs, y + taken / 2, _SLOT * (1 - taken), looks))
    placed = pd.concat(broken)
    legend = [(name, look | {"linestyle": "none"}) for name, look in looks.items()]
    legend.append(("mean to maximum", {"color": style.GREY, "linewidth": 0.9}))
    if placed["guarantee"].notna().any():
        legend.append(("proven bound", style.BOUND))
    if placed["claimed_ratio"].notna().any():
        legend.append(("claimed ratio", _CLAIM))
    legend += marks.draw_broken_claims(ax, placed, placed["ratio"], placed["y"])
    ax.set_xlabel(ratio_name(runs), fontsize=FONT, labelpad=2)
    style.add_legend(ax, legend)


def bound_label(guarantees: ArrayLike) -> str:
    """One bound, or the range of several."""
    low, high = (rounding.bound(end(np.asarray(guarantees))) for end in (np.nanmin, np.nanmax))
    return high if low == high else f"{low}–{high}"


def _draw_row(
    ax: Axes, runs: pd.DataFrame, middle: float, height: float, looks: dict[str, Look]
) -> pd.DataFrame:
    """Draw one row, and return its runs with their ``y``."""
    grouped = runs.groupby("family_shown")
    means, maxima = grouped["ratio"].mean(), grouped["ratio"].max()
    families = [family for family in looks if family in means]
    lane = height / len(families)
    y = {name: middle + (i - (len(families) - 1) / 2) * lane for i, name in enumerate(families)}
    for family, place in y.items():
        ends = np.minimum(
            [means[family], maxima[family]], ax.get_xlim()[1]
        )  # inf runs off the plot
        ax.plot(
            ends, [place] * 2, "-|", color=looks[family]["color"], linewidth=0.9, markersize=3.6
        )
        ax.plot([means[family]], [place], **looks[family])
    for column, look in (("guarantee", style.BOUND), ("claimed_ratio", _CLAIM)):
        limits = common_bound(grouped[column])[families]
        for limit, start, end in _bars(limits.to_numpy()):
            ax.plot([limit, limit], [middle + start * lane, middle + end * lane], **look)
        if limits.notna().any():
            covered = runs[runs["family_shown"].isin(limits.dropna().index)]
            if maxima.max() <= limits.max():  # or the number would lie under the marks
                word = "claimed " if look is _CLAIM else ""
                style.annotate(ax, word + bound_label(covered[column]), limits.max(), middle)
    return runs.assign(y=runs["family_shown"].map(y))


def _bars(bounds: Floats) -> Iterator[tuple[float, float, float]]:
    """Each stretch of neighbours with one bound: the bound, and its ends around the middle."""
    start = -len(bounds) / 2
    for bound, neighbours in groupby(bounds):
        end = start + len(list(neighbours))
        if not np.isnan(bound):
            yield bound, start, end
        start = end


def _label_height(found: Sequence[Entry], width: float) -> float:
    return _LINE * max(entry.heading(width).count("\n") + 1 for entry in found)


def _title(run: FrameRow) -> str:
    published = run.algorithm in PUBLISHED and run.method in ("paper", run.algorithm)
    name = METHODS[run.algorithm].title if published else run.method_shown
    picked = " (paper)" if run.method == "paper" and published else ""
    return joined(name + picked, limit_label(run), run.setting)


def _subtitle(run: FrameRow) -> str:
    """The problem as it was asked, and the condition of the theorem that covers it."""
    row = THEOREMS.get(run.theorem)
    problem = joined(f"{run.connectivity} connectivity", *rules_of(run))
    if row is None:
        return f"{problem}: no guarantee" if run.algorithm in PUBLISHED else problem
    problem = problem.replace(" connectivity", "", 1)
    stated = row.problem.split(",")[0]
    if stated in ("edge", "vertex") and stated != run.connectivity:
        problem += f", as {stated}"
    return f"{problem}: {row.condition}"
