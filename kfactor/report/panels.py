"""Which runs one plot may pool, and what to write above it."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from kfactor.arrays import Floats
from kfactor.errors import InputError
from kfactor.methods.registry import METHODS, PUBLISHED
from kfactor.report import rounding
from kfactor.report.runs import FREE, KINDS, SETTINGS, FrameRow, groups, joined, limit_label, tidy
from kfactor.report.style import wrapped
from kfactor.report.summary import common_bound
from kfactor.report.theorems import THEOREMS

_SHARED = [
    *("multigraph", "connectivity", "free", "degree_spread", "theorem", "method", "algorithm"),
    *("time_limit", "setting"),
]


@dataclass(frozen=True)
class Panel:
    """The runs of one algorithm, theorem and setting."""

    title: str
    subtitle: str
    runs: pd.DataFrame

    def heading(self, letters: int) -> str:
        """Title and subtitle, on lines of about this length."""
        fits = len(self.subtitle) <= letters
        lines = [self.subtitle] if fits else self.subtitle.replace(": ", ":\n").split("\n")
        return "\n".join(wrapped(line, letters) for line in (self.title, *lines))


def rated(frame: pd.DataFrame) -> pd.DataFrame:
    """The tidy runs that have a ratio, which must all be to one kind of reference."""
    runs = tidy(frame)
    runs = runs[runs["reference_kind"] != ""]
    if runs.empty:
        raise InputError("none of these runs has a ratio to plot")
    if runs["reference_kind"].nunique() > 1:
        raise InputError(
            "one plot cannot mix ratios to the optimum with ratios to a lower bound: "
            "select one reference_kind"
        )
    return runs


def panels(runs: pd.DataFrame) -> list[Panel]:
    """Tidy runs with one kind of reference, split in the order of the table of guarantees."""
    found = list(groups(runs.assign(free=runs["degree"] == FREE), _SHARED))
    rank = {key: position for position, key in enumerate(THEOREMS)}
    found.sort(key=lambda pair: rank.get(pair[0].theorem, len(rank)))
    return [Panel(_title(run), _subtitle(run), group) for run, group in found]


def only_panel(runs: pd.DataFrame) -> Panel:
    """The runs as one panel, or an InputError that says how to select one."""
    first, *others = panels(runs)
    if others:
        columns = [name for name in (*_SHARED, *SETTINGS) if name not in ("free", "setting")]
        mixed = [name for name in columns if runs[name].nunique() > 1]
        raise InputError(
            f"one plot cannot mix these runs: select one {', one '.join(mixed or ['degree'])}"
        )
    return first


def statistics(runs: pd.DataFrame, by: list[str]) -> tuple[pd.Series, pd.Series, pd.Series]:
    """Each group's mean ratio, its maximum, and the bound that holds for all of its runs."""
    grouped = runs.groupby(by)
    return grouped["ratio"].mean(), grouped["ratio"].max(), common_bound(grouped["guarantee"])


def bars(bounds: Floats) -> Iterator[tuple[float, float, float]]:
    """Each stretch of neighbours with one bound: the bound, and its ends around the middle."""
    start = -len(bounds) / 2
    for bound, neighbours in groupby(bounds):
        end = start + len(list(neighbours))
        if not np.isnan(bound):
            yield bound, start, end
        start = end


def bound_label(guarantees: ArrayLike) -> str:
    """One bound, or the range of several."""
    low, high = (rounding.bound(end(np.asarray(guarantees))) for end in (np.nanmin, np.nanmax))
    return high if low == high else f"{low}–{high}"


def extremes(runs: pd.DataFrame) -> list[float]:
    """What an axis for these runs has to reach."""
    finite = runs["ratio"][np.isfinite(runs["ratio"])]
    return [finite.min(), finite.max(), runs["guarantee"].max()]


def ratio_label(runs: pd.DataFrame) -> str:
    """The label of the axis of ratios."""
    return f"ratio to {KINDS[runs['reference_kind'].iloc[0]]}"


def _title(run: FrameRow) -> str:
    published = run.algorithm in PUBLISHED and run.method in ("paper", run.algorithm)
    name = METHODS[run.algorithm].title if published else run.method
    picked = " (paper)" if run.method == "paper" else ""
    return joined(name + picked, limit_label(run), run.setting)


def _subtitle(run: FrameRow) -> str:
    """The problem as it was asked, and the condition of the theorem that covers it."""
    row = THEOREMS.get(run.theorem)
    problem = joined(
        run.connectivity if row else f"{run.connectivity} connectivity",
        "parallel edges" if run.multigraph else "",
        "free degrees" if run.degree == FREE else "",
        f"spread {run.degree_spread}" if run.degree_spread else "",
    )
    if row is None:
        return f"{problem}: no guarantee" if run.algorithm in PUBLISHED else problem
    stated = row.problem.split(",")[0]
    if stated in ("edge", "vertex") and stated != run.connectivity:
        problem += f", as {stated}"
    return f"{problem}: {row.condition}"
