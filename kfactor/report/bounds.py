"""The proven bounds and the claimed ratios along a chart's axis, each only where it holds."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from kfactor.arrays import Floats
from kfactor.errors import InputError
from kfactor.guarantees import Guarantee
from kfactor.instances.instance import Instance
from kfactor.methods.registry import applicable
from kfactor.problem import Problem
from kfactor.report import rounding
from kfactor.report.chart import Chart, Series
from kfactor.report.runs import FREE, FrameRow, frame_rows
from kfactor.report.theorems import THEOREMS

Ceilings = dict[float, tuple[float, str] | None]
"""By tick: the ratio that holds for all runs there and its formula, or None if one has none."""

_REQUEST = [
    *("n", "degree", "degree_spread", "min_degree", "max_degree", "k", "connectivity"),
    "multigraph",
]
_OWNER_LETTERS = 70  # more would push the formula off a legend
_WORDS = {"guarantee": ("proven", "proven bound"), "claimed_ratio": ("claimed", "claimed ratio")}


@dataclass(frozen=True)
class Bound:
    """One formula, or one claim, with its value at each tick where it is the one that holds.

    Attributes:
        series: those that it speaks of.
        brief: the label with its largest value in place of the formula.
    """

    label: str
    formula: str
    values: dict[float, float]
    series: list[Series]
    proven: bool
    brief: str

    @property
    def curve(self) -> tuple[Floats, Floats]:
        """Its series' ticks, and its value at each or NaN."""
        x = np.unique(np.concatenate([series.points.index for series in self.series]))
        return x, np.array([self.values.get(tick, np.nan) for tick in x])


def bounds(chart: Chart, column: str) -> list[Bound]:
    """The curves of ``guarantee`` or of ``claimed_ratio``. Series that agree share theirs."""
    shared: list[tuple[list[Series], Ceilings]] = []
    for series in chart.series:
        own = limits(series, column)
        for members, known in shared if any(own.values()) else []:
            if all(known.get(tick, limit) == limit for tick, limit in own.items()):
                members.append(series)
                known.update(own)
                break
        else:
            shared += [([series], own)] if any(own.values()) else []
    return [
        bound for members, known in shared for bound in _by_formula(chart, column, members, known)
    ]


def limits(series: Series, column: str) -> Ceilings:
    """At each tick the largest of the runs' guarantees or claims, which holds for them all."""
    runs = series.runs
    found: Ceilings = dict.fromkeys(series.points.index)
    grouped = runs.groupby("tick")[column]
    covered = grouped.transform("count") == grouped.transform("size")
    largest = runs[covered & (runs[column] == grouped.transform("max"))]
    if column == "guarantee":  # that an optimum has ratio 1 is no news
        largest = largest[largest[column] > 1]
    options: dict[tuple[float, float], list[str]] = {}
    for run in frame_rows(largest[["tick", column, "theorem", *_REQUEST]].drop_duplicates()):
        text = formula(run) if column == "guarantee" else ""
        options.setdefault((run.tick, getattr(run, column)), []).append(text)
    uses = Counter(text for texts in options.values() for text in set(texts))
    for (tick, value), texts in options.items():
        found[tick] = value, max(sorted(texts), key=uses.__getitem__)
    return found


def formula(run: FrameRow) -> str:
    """The declared formula that gives the run's guarantee, or nothing if none is known to.

    A method such as ``auto`` inherits a guarantee without naming the theorem.
    """
    covering = _covering(*(getattr(run, column) for column in _REQUEST))
    for theorem, ratio, form in covering:
        if run.theorem in ("", theorem.key) and math.isclose(ratio, run.guarantee):
            shifted = form.k != run.k and "k" in theorem.formula  # odd k, with even cuts only
            return f"{theorem.formula} at k + 1" if shifted else theorem.formula
    is_modelled = any(guarantee.theorem.key == run.theorem for guarantee in covering)
    return THEOREMS[run.theorem].formula if run.theorem in THEOREMS and not is_modelled else ""


@lru_cache(maxsize=256)
def _covering(
    n: int, degree: int, spread: int, low: int, high: int, k: int, connectivity: str, parallel: bool
) -> list[Guarantee]:
    """The theorems for a stand-in request: they read the sizes and degrees, and not the weights."""
    degrees = None if degree == FREE else degree + spread * (np.arange(n) == 0)
    try:
        problem = Problem.of(
            Instance.from_points(np.zeros((n, 1))),
            *(degrees, k, connectivity, parallel),
            min_degree=None if low == FREE else low,
            max_degree=None if high == FREE else high,
        )
    except InputError:
        return []
    return applicable(problem)


def _by_formula(chart: Chart, column: str, members: list[Series], known: Ceilings) -> list[Bound]:
    curves: dict[str, dict[float, float]] = {}
    for tick in sorted(known):
        if limit := known[tick]:
            curves.setdefault(limit[1], {})[tick] = limit[0]
    runs = pd.concat([series.runs[["tick", column]] for series in members])
    differing = runs.groupby("tick")[column].nunique() > 1
    owners = "" if len(members) == len(chart.series) else f" for {_owners(chart, members)}"
    found = []
    for text, curve in curves.items():
        if not text and len(set(curve.values())) == 1:
            text = rounding.bound(next(iter(curve.values())))
        word, alone = _WORDS[column]
        name = f"{word}{owners}: {text}" if text else alone + owners
        remark = " (the largest)" if differing[list(curve)].any() else ""
        brief = f"{word}{owners}: {rounding.bound(max(curve.values()))}{remark}"
        found.append(Bound(name + remark, text, curve, members, column == "guarantee", brief))
    return found


def _owners(chart: Chart, members: list[Series]) -> str:
    """The shortest names that mean just these series."""
    found = [[series.label for series in members]]
    for part in ("major", "minor"):
        names = list(dict.fromkeys(getattr(series, part) for series in members))
        if sum(getattr(series, part) in names for series in chart.series) == len(members):
            found.append(names)
    named = min((("; " if "," in "".join(x) else ", ").join(x) for x in found), key=len)
    return (
        named if len(named) <= _OWNER_LETTERS else f"{len(members)} of {len(chart.series)} series"
    )
