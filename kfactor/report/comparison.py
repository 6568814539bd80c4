"""Methods against each other, on the instances that they have in common."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from kfactor.arrays import Floats
from kfactor.errors import InputError
from kfactor.methods.registry import PAPER
from kfactor.report import factors
from kfactor.report.chart import By
from kfactor.report.intervals import geometric_mean_of
from kfactor.report.labels import contender_labels
from kfactor.report.rounding import TOLERANCE
from kfactor.report.runs import PROBLEM, tidy

_INSTANCE = [*PROBLEM, "family", "file", "seed", "version"]
_MEASURES = {"weight": "added_weight", "seconds": "seconds"}


def compare(frame: pd.DataFrame, baseline: str | None = None, by: By = None) -> pd.DataFrame:
    """Each method against a baseline, instance by instance.

    An instance is one problem on one set of points. It counts if both methods were run on it and
    neither skipped it. No optimum is needed.

    Args:
        frame: the rows of ``kfactor.sweep`` or ``kfactor.load_results``.
        baseline: a method. By default it is ``paper`` if that ran, and otherwise the first.
        by: a column, or several, for a separate comparison at each of their values.

    Returns:
        A row for each method, the baseline first, indexed by ``by`` and ``method``. A method that
        ran with several time limits, choices or versions of its code has a row for each.

        - ``instances`` = ``wins`` + ``ties`` + ``losses`` + ``both_failed``. The lighter graph
          wins, and any graph wins against a time-out or an error. A graph that breaks the
          degree limits counts as none.
        - ``faster`` and ``slower`` count in the same way, by the time to a graph.
        - ``timeouts``, ``errors`` and ``relaxed``, which counts such graphs, are the method's own.
        - ``weight_ratio`` is the geometric mean of its added weight over the baseline's, where
          both have a graph. ``weight_low`` and ``weight_high`` are its 95% confidence interval.
        - ``time_ratio``, ``time_low`` and ``time_high`` are the same for the seconds. A time-out
          enters with the time that it ran, and an error not at all.
        - ``baseline_timeouts`` says how many of the baseline's times are thus too short.

    Raises:
        InputError: there is no such baseline or column, or no run to compare.

    >>> run = {"family": "uniform", "n": 20, "degree": 3, "k": 2, "connectivity": "edge"}
    >>> rows = pd.DataFrame([run | {"method": "paper", "status": "feasible", "weight": 5.0},
    ...                      run | {"method": "auto", "status": "optimal", "weight": 4.0}])
    >>> compare(rows, baseline="paper").loc["auto", ["wins", "losses", "weight_ratio"]].tolist()
    [1.0, 0.0, 0.8]
    """
    runs = contested(tidy(frame))
    if runs.empty:
        raise InputError("there is nothing to compare: every run was skipped")
    name = baseline_of(runs, baseline)
    alone = runs.groupby("method")["contender"].transform("nunique") == 1
    plain = runs["method"].where(alone, runs["contender"])
    name, runs = plain[runs["contender"] == name].iloc[0], runs.assign(contender=plain)
    columns = [by] if isinstance(by, str) else list(by or [])
    if not columns:
        return against(runs, name)
    _check_whole(runs, columns)
    parts = [
        against(part, name)
        .reset_index()
        .assign(**dict(zip(columns, map(_plain, key), strict=True)))
        for key, part in factors.split(runs, columns)
    ]
    return pd.concat(parts).set_index([*columns, "method"])


def contested(runs: pd.DataFrame) -> pd.DataFrame:
    """The tidy runs not skipped, with their ``contender``, and their instance as ``contest``.

    A relaxed run has not ``solved`` its instance here: no other graph is measured by its weight.
    """
    runs = runs[runs["status"] != "skipped"]
    keys = [*(runs[column] for column in _INSTANCE), runs["n"].mask(runs["file"] != "", 0)]
    hashes = runs["instance_hash"].mask(runs["instance_hash"] == "")
    hashes = hashes.fillna(hashes.groupby(keys).transform("last"))  # a crash may leave none
    runs = runs.assign(
        solved=runs["solved"] & ~runs["relaxed"],
        contender=contender_labels(runs),
        contest=hashes.groupby([*keys, hashes], dropna=False).ngroup(),
    )
    return runs.sort_values("solved", kind="stable").drop_duplicates(
        ["contest", "contender"], keep="last"
    )


def contenders(runs: pd.DataFrame) -> list[str]:
    """Those of contested runs, ``paper`` first."""
    return sorted(runs["contender"].unique(), key=lambda name: factors.order((name,)))


def baseline_of(runs: pd.DataFrame, asked: str | None) -> str:
    """The contender that a user's word means."""
    everyone = contenders(runs)
    if asked is None:
        return (contenders(runs[runs["method"] == PAPER]) or everyone)[0]
    asked = getattr(asked, "__name__", asked)
    for column in ("contender", "method", "method_shown", "method_name"):
        meant = contenders(runs[runs[column] == asked])
        if len(meant) > 1:
            raise InputError(f"the baseline {asked!r} could be {' or '.join(map(repr, meant))}")
        if meant:
            return meant[0]
    raise InputError(f"the baseline {asked!r} has no runs here: choose from {'; '.join(everyone)}")


def against(runs: pd.DataFrame, baseline: str) -> pd.DataFrame:
    """``compare`` for contested runs."""
    theirs = runs[runs["contender"] == baseline].set_index("contest")
    rows = {}
    for name in sorted(contenders(runs), key=lambda name: name != baseline):
        own = runs[(runs["contender"] == name) & runs["contest"].isin(theirs.index)]
        rows[name] = _record(own.set_index("contest"), theirs.loc[own["contest"]])
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("method")


def fields(runs: pd.DataFrame, by: Sequence[str] = ()) -> Iterator[pd.DataFrame]:
    """The contested runs of each kind of problem, value of ``by`` and set of several contenders."""
    _check_whole(runs, by)
    runs = runs[runs["contest"].duplicated(keep=False)]
    if runs.empty:
        return
    entrants = runs.groupby("contest")["contender"].agg(lambda names: "\n".join(sorted(names)))
    runs = runs.assign(entrants=runs["contest"].map(entrants))
    for _, field in factors.split(runs, [*factors.KIND, *by, "entrants"]):
        yield field


def ratios_to_best(runs: pd.DataFrame, of: str) -> pd.DataFrame:
    """For each instance that all contenders ran, each one's ratio to the best. A failure is inf."""
    if of not in _MEASURES:
        raise InputError(f"of must be 'weight' or 'seconds', not {of!r}")
    everyone = contenders(runs)
    if len(everyone) < 2:
        raise InputError("a profile compares methods, and these rows have fewer than two")
    costs = runs.assign(cost=_cost(runs, _MEASURES[of]))
    costs = costs.pivot(index="contest", columns="contender", values="cost")[everyone].dropna()
    if costs.empty:
        raise InputError(f"no instance was run by all of {'; '.join(everyone)}: select fewer")
    ratios = _ratio(costs.to_numpy(), costs.to_numpy().min(axis=1, keepdims=True))
    ratios[ratios <= 1 + TOLERANCE] = 1
    return costs.where(np.isinf(costs), ratios)


def _check_whole(runs: pd.DataFrame, columns: Sequence[str]) -> None:
    for column in columns:
        if (factors.values(runs, column).groupby(runs["contest"]).nunique(dropna=False) > 1).any():
            raise InputError(f"by={column!r} would part the runs of one instance")


def _plain(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _record(own: pd.DataFrame, theirs: pd.DataFrame) -> dict[str, float]:
    both, neither = own["solved"] & theirs["solved"], ~own["solved"] & ~theirs["solved"]
    weights = _ratio(_cost(own, "added_weight"), _cost(theirs, "added_weight"))
    times = _ratio(_cost(own, "seconds"), _cost(theirs, "seconds"))
    wins, losses = (weights < 1 - TOLERANCE).sum(), (weights > 1 + TOLERANCE).sum()
    timed = ~neither & _is_timed(own) & _is_timed(theirs)
    weight = geometric_mean_of(weights[both], own["draw"][both])
    time = geometric_mean_of((own["seconds"] / theirs["seconds"])[timed], own["draw"][timed])
    return {
        **{"instances": len(own), "wins": wins, "ties": len(own) - wins - losses - neither.sum()},
        **{"losses": losses, "both_failed": neither.sum()},
        **dict(zip(("weight_ratio", "weight_low", "weight_high"), weight, strict=True)),
        **{"faster": (times < 1).sum(), "slower": (times > 1).sum()},
        **dict(zip(("time_ratio", "time_low", "time_high"), time, strict=True)),
        "timeouts": (own["status"] == "timeout").sum(),
        "errors": (~own["solved"] & ~own["relaxed"] & (own["status"] != "timeout")).sum(),
        "baseline_timeouts": (theirs["status"] == "timeout").sum(),
        "relaxed": own["relaxed"].sum(),
    }


def _is_timed(runs: pd.DataFrame) -> pd.Series:
    return (runs["solved"] | (runs["status"] == "timeout")) & (runs["seconds"] > 0)


def _cost(runs: pd.DataFrame, column: str) -> Floats:
    return runs[column].where(runs["solved"], np.inf).to_numpy()


def _ratio(costs: Floats, others: Floats) -> Floats:
    """Equal costs have ratio 1, also at 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(costs == others, 1.0, costs / others)
