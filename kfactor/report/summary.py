"""The ratio table as numbers: one line per experiment and kind of reference."""

from collections.abc import Sequence

import pandas as pd
from pandas.api.typing import SeriesGroupBy
from scipy.special import stdtrit

from kfactor.methods.registry import METHODS
from kfactor.report.intervals import CONFIDENCE
from kfactor.report.parameters import OWNERS, natural
from kfactor.report.runs import EXPERIMENT, FREE, OPTIONAL, PROBLEM, SETTINGS, tidy

_REPAIRING = [name for name, method in METHODS.items() if method.repairs]
_UNSOLVED = {"skipped": "skipped", "timeout": "timeouts", "error": "errors"}
_COLUMNS = [
    *("connectivity", "multigraph", "k", "degree", "degree_spread", "n", "family", "file"),
    *("method", "algorithm", "reference_kind", "runs", "repaired", "mean", "ci95_low", "ci95_high"),
    *("max", "bound", "reference", "mean_weight", "mean_seconds", "attempted", *_UNSOLVED.values()),
    *("time_limit", *SETTINGS, "claimed", "counterexamples", "mean_added_weight"),
    *("relaxed", "violation"),
]
_LABELS = ["setting", "family_shown", "method_shown", "free_degrees"]


def summarise(frame: pd.DataFrame) -> pd.DataFrame:
    """The ratio table of a sweep's rows, unrounded. docs/reports.md explains its columns.

    Runs share a line only if they agree in cell, family, method, choice, time limit, versions and
    kind of reference. An experiment in which no run was solved has a line with ``runs`` 0.

    Args:
        frame: the rows of ``kfactor.sweep`` or ``kfactor.load_results``.

    Raises:
        InputError: the rows are not a sweep's.

    Example::

        summarise(rows).pivot(index="k", columns="family.spread", values="mean")
    """
    runs = tidy(frame)
    parameters = [name for name in runs if str(name).partition(".")[0] in OWNERS and "." in name]
    further = [name for name in PROBLEM if name not in _COLUMNS]
    table = lines_of(runs, parameters)[[*_COLUMNS, *further, *parameters]]
    gaps = {name: table[name].mask(table[name] == FREE) for name in OPTIONAL}
    return table.assign(**gaps).astype({name: "Int64" for name in OPTIONAL if "degree" in name})


def lines_of(runs: pd.DataFrame, carried: Sequence[str] = ()) -> pd.DataFrame:
    """``summarise`` for tidy runs, with the columns that only the layout needs."""
    outcomes = runs.assign(
        attempted=1,
        **{column: runs["status"] == status for status, column in _UNSOLVED.items()},
    )
    grouped = outcomes.groupby(EXPERIMENT)
    counts = grouped[["attempted", *_UNSOLVED.values()]].sum()
    counts = counts.join(grouped[[*_LABELS, *carried]].first()).reset_index()
    lines = counts.merge(_statistics(runs[runs["solved"]]), how="left", on=EXPERIMENT)
    for name in ("runs", "counterexamples", "relaxed"):
        lines[name] = lines[name].fillna(0).astype(int)
    shown = [f"{name}_shown" if name in ("family", "method") else name for name in EXPERIMENT]
    keys = [natural(tuple(key)) for key in lines[shown].to_numpy(object)]
    lines = lines.iloc[sorted(range(len(keys)), key=keys.__getitem__)].reset_index(drop=True)
    return lines.fillna({"algorithm": "", "reference_kind": ""})


def common_bound(guarantees: SeriesGroupBy) -> pd.Series:
    """For each group, the bound that holds for every run: NaN if even one has no guarantee."""
    return guarantees.max().where(guarantees.count() == guarantees.size())


def _statistics(solved: pd.DataFrame) -> pd.DataFrame:
    repairing = {*_REPAIRING, *solved.loc[solved["repairs"] > 0, "algorithm"]}
    repaired = solved["repairs"].clip(upper=1).where(solved["algorithm"].isin(repairing))
    grouped = solved.assign(repaired=repaired).groupby([*EXPERIMENT, "reference_kind"])
    lines = grouped.agg(
        algorithm=("algorithm", lambda names: "/".join(sorted(set(names)))),
        runs=("status", "size"),
        repaired=("repaired", "mean"),
        mean=("ratio", "mean"),
        max=("ratio", "max"),
        mean_weight=("weight", "mean"),
        mean_added_weight=("added_weight", "mean"),
        counterexamples=("counterexample", "sum"),
        relaxed=("relaxed", "sum"),
        violation=("violation", "max"),
        mean_seconds=("seconds", "mean"),
    )
    quantile = stdtrit(lines["runs"].to_numpy(float) - 1, (1 + CONFIDENCE) / 2)
    margin = quantile * grouped["ratio"].sem()
    return lines.assign(
        margin=margin,
        ci95_low=lines["mean"] - margin,
        ci95_high=lines["mean"] + margin,
        bound=common_bound(grouped["guarantee"]),
        claimed=common_bound(grouped["claimed_ratio"]),
        reference=grouped["reference"].min().where(grouped["reference"].nunique() == 1),
    ).reset_index()
