"""Runs arranged for a plot or a compact table: an axis, and the series along it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from kfactor.arrays import Floats
from kfactor.errors import InputError
from kfactor.methods.registry import NAMES
from kfactor.report import factors
from kfactor.report.factors import KIND, METHOD, SIZES, values, varying, without
from kfactor.report.intervals import geometric_mean_of, mean_of
from kfactor.report.labels import contender_labels, violation_label
from kfactor.report.parameters import OWNERS
from kfactor.report.runs import FREE, KINDS, PROBLEM, applied, joined

By = str | Sequence[str] | None

MOST_SERIES = 60
"""No legend holds more."""

_TICK_BINS, _SERIES_BINS = 10, 4  # for a measured column, in which each run may have its own value


@dataclass(frozen=True, eq=False)
class Series:
    """The runs of one curve. ``runs`` has their ``value``, their place ``x`` and their ``tick``,
    and how many runs were ``attempted`` and have ``failed`` there.

    Attributes:
        major: the part of its name that a colour stands for.
        minor: the part that a line style and a marker stand for.
    """

    major: str
    minor: str
    runs: pd.DataFrame
    geometric: bool

    @property
    def label(self) -> str:
        """Its whole name. A chart's only series has none."""
        return joined(self.major, self.minor)

    @cached_property
    def points(self) -> pd.DataFrame:
        """By tick: mean, low, high, max, runs, attempted, timeouts, counterexamples, violation."""
        estimate = geometric_mean_of if self.geometric else mean_of
        rows = {
            tick: {
                **estimate(here["value"], here["draw"])._asdict(),
                "max": here["value"].max(),
                "runs": len(here),
                "attempted": here["attempted"].iloc[0],
                "timeouts": (here["status"] == "timeout").sum(),
                "counterexamples": here["counterexample"].sum(),
                "violation": here["violation"].max(),
            }
            for tick, here in self.runs.groupby("tick")
        }
        return pd.DataFrame.from_dict(rows, orient="index")


@dataclass(frozen=True, eq=False)
class Chart:
    """One measured column over one axis.

    Attributes:
        ticks: the places on the axis. A numeric axis has its values there.
        names: what stands at each place of an axis that is not numeric.
        binned: whether a tick stands for a range of values, at their mean.
        description: what all runs have in common, and what the series pool.
    """

    measure: str
    over: str | None
    ticks: Floats
    names: list[str] | None
    binned: bool
    series: list[Series]
    description: str

    @cached_property
    def runs(self) -> pd.DataFrame:
        """The runs of all series."""
        return pd.concat([series.runs for series in self.series])

    @property
    def measure_name(self) -> str:
        """What the values are."""
        return ratio_name(self.runs) if self.measure == "ratio" else factors.axis_name(self.measure)


def arrange(
    runs: pd.DataFrame, measure: str, over: str | None, by: By = None, bound: bool = True
) -> Chart:
    """The chart of tidy runs: a series for each value of ``by``, which is the family unless given.

    Methods, kinds of problem, versions and kinds of reference always get series of their own.
    Without ``bound`` the chart knows of no guarantee.
    """
    runs = runs if bound else runs.assign(guarantee=np.nan)
    asked = [by] if isinstance(by, str) else list(by or [])
    if over in asked:
        raise InputError(f"{over} cannot be both the axis and the series")
    if "method" in asked:
        asked += [column for column in METHOD if column not in (over, *asked)]
    if over == "method":  # its time limit and its code are part of its name
        runs = runs.assign(
            method_shown=contender_labels(runs),
            time_limit=FREE,
            choice="",
            own_code=runs["own_code"].where(runs["method_name"].isin(NAMES), ""),
        )
    runs = applied(runs.assign(value=measured(runs, measure)))
    if runs["value"].isna().all():
        what = {"ratio": "a ratio", "seconds": "a time"}.get(measure, measure)
        raise InputError(f"none of these runs has {what} to show")
    runs, names, binned = _with_ticks(placed(runs, over), over)
    if runs["value"].isna().all():
        free = ": they have free degrees" if over == "degree" and runs.empty else ""
        raise InputError(f"no run with a result has a value of {over}{free}")
    for column in asked:
        if column != measure and _is_scattered(runs, column, 2 * _SERIES_BINS):
            runs = runs.assign(**{column: _ranges(values(runs, column))})

    apart = without(runs, [*METHOD, *KIND], [over, *asked])
    chosen = without(runs, ["family"] if by is None else asked, [over])
    chosen = [column for column in chosen if column != "reference_kind"]
    major, minor = varying(runs, chosen), varying(runs, apart)
    if not major or (by is None and minor):
        major, minor = minor, major
    series, empty = _series(runs, measure, major, minor)
    ticks = np.unique(runs["tick"])
    common = factors.describe(runs, [over, *major, *minor])
    pooled = without(runs, ["family", *SIZES], [over, *major, *minor])
    common += _unevenness(runs, pooled, [*major, *minor], over) if "pooled: " in common else ""
    lacking = f"no result: {'; '.join(empty)}" if empty else ""
    description = "; ".join(filter(None, [common, *_violations(runs, measure), lacking]))
    return Chart(measure, over, ticks, names, binned, series, description)


def placed(runs: pd.DataFrame, over: str | None) -> pd.DataFrame:
    """The runs that have a place on the axis.

    A method that lacks another one's parameter does not depend on it, and stands at each value.
    """
    if over is None:
        return runs
    found = values(runs, over)
    having = runs[found.notna() & ~found.isin([np.inf, -np.inf])]
    if over.startswith("method.") or over == "time_limit":
        others = runs[~runs["method_name"].isin(having["method_name"])]
        copies = [others.assign(**{over: value}) for value in having[over].unique() if len(others)]
        return pd.concat([having, *copies], ignore_index=True)
    return having


def ratio_name(runs: pd.DataFrame) -> str:
    """The label of an axis of ratios."""
    kinds = [name for kind, name in KINDS.items() if (runs["reference_kind"] == kind).any()]
    return f"ratio to {kinds[0] if len(kinds) == 1 else 'optimum or bound'}"


def measured(runs: pd.DataFrame, measure: str) -> pd.Series:
    """The column's values for the runs in which it means something, and else NaN."""
    found = values(runs, measure)
    if found.dtype != float:
        raise InputError(f"{measure} is not a column of numbers")
    if measure == "seconds":  # a time-out took at least this long, but a crash says nothing
        return found.where((runs["solved"] | (runs["status"] == "timeout")) & (found > 0))
    return found.where(runs["solved"])


def _with_ticks(
    runs: pd.DataFrame, over: str | None
) -> tuple[pd.DataFrame, list[str] | None, bool]:
    if over is None:
        return runs.assign(x=0.0, tick=0.0), [""], False
    x = values(runs, over)
    if x.dtype != float:
        found = sorted(x.unique(), key=lambda value: factors.order((value,)))
        x = x.map({value: place for place, value in enumerate(found)}).astype(float)
        return runs.assign(x=x, tick=x), list(map(str, found)), False
    if _is_scattered(runs, over, 2 * _TICK_BINS):
        tick = x.groupby(_bins(x, _TICK_BINS)).transform("mean")
        return runs.assign(x=x, tick=tick), None, True
    return runs.assign(x=x, tick=x), None, False


def _is_scattered(runs: pd.DataFrame, column: str, most: int) -> bool:
    """Whether it is a measured number, rather than a parameter, and has many values."""
    found = values(runs, column)
    swept = column in (*PROBLEM, *METHOD, *SIZES, "seed") or column.partition(".")[0] in OWNERS
    return not swept and found.dtype == float and found.nunique() > most


def _bins(found: pd.Series, count: int) -> pd.Series:
    """About equally many runs to a bin, and equal values in one."""
    return (found.rank(method="min") - 1) * count // found.count()


def _ranges(found: pd.Series) -> pd.Series:
    bins = _bins(found, _SERIES_BINS)
    ends = found.groupby(bins).agg(["min", "max"])
    return bins.map({key: f"{low:.6g} to {high:.6g}" for key, low, high in ends.itertuples()})


def _violations(runs: pd.DataFrame, measure: str) -> list[str]:
    """For each method that broke the limits on the degrees, how far."""
    relaxed = runs[runs["relaxed"] & (measure != "violation")]
    alone = runs["method"].nunique() == 1
    return [
        violation_label(own) if alone else f"{name}: {violation_label(own)}"
        for name, own in relaxed.groupby("method_shown")
    ]


def _unevenness(runs: pd.DataFrame, pooled: list[str], series: list[str], over: str | None) -> str:
    """A warning if the points of a chart do not all pool the same cells."""
    cell, curve = factors.numbered(runs, pooled), factors.numbered(runs, series)
    of_curve = cell.groupby(curve).transform("nunique")
    if (cell.groupby([curve, runs["tick"]]).transform("nunique") < of_curve).any():
        return f", unevenly along {factors.axis_name(str(over))}"
    return ", unevenly among the series" if (of_curve < cell.nunique()).any() else ""


def _series(
    runs: pd.DataFrame, measure: str, major: list[str], minor: list[str]
) -> tuple[list[Series], list[str]]:
    """The series, and the names of those in which no run has a value."""
    parts = factors.split(runs, [*major, *minor])
    if len(parts) > MOST_SERIES:
        raise InputError(
            f"these rows make {len(parts):,} series, and the most is {MOST_SERIES}: select fewer "
            f"values of {joined(*major, *minor)}"
        )
    mixed = measure == "ratio" and len(set(runs["reference_kind"]) - {""}) > 1
    found, empty = [], []
    for key, part in parts:
        first = factors.label(major, key[: len(major)])
        second = factors.label(minor, key[len(major) :])
        failed = (~part["solved"] & (part["status"] != "skipped")).groupby(part["tick"])
        part = part.assign(attempted=failed.transform("size"), failed=failed.transform("sum"))
        part = part[part["value"].notna()]
        if part.empty:
            empty.append(joined(first, second))
        for kind in KINDS if mixed else [""]:
            if len(own := part[part["reference_kind"] == kind] if mixed else part):
                against = f"to {KINDS[kind]}" if mixed else ""
                names = (first, joined(second, against)) if first else (against, "")
                found.append(Series(*names, own, geometric=measure == "seconds"))
    return found, empty
