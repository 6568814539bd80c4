"""The ratio table as numbers: one line per experiment and kind of reference."""

import pandas as pd
from pandas.api.typing import SeriesGroupBy
from scipy.special import stdtrit

from kfactor.methods.registry import METHODS
from kfactor.report.runs import EXPERIMENT, FREE, SETTINGS, tidy

CONFIDENCE = 0.95

_REPAIRING = [name for name, method in METHODS.items() if method.repairs]
_UNSOLVED = {"skipped": "skipped", "timeout": "timeouts", "error": "errors"}
_COLUMNS = [
    *("connectivity", "multigraph", "k", "degree", "degree_spread", "n", "family", "file"),
    *("method", "algorithm", "reference_kind", "runs", "repaired", "mean", "ci95_low", "ci95_high"),
    *("max", "bound", "reference", "mean_weight", "mean_seconds", "attempted", *_UNSOLVED.values()),
    *("time_limit", *SETTINGS),
]


def summarise(frame: pd.DataFrame) -> pd.DataFrame:
    """The ratio table of a sweep's rows, unrounded. docs/reports.md explains its columns.

    Runs share a line only if they agree in cell, family, method, choice, time limit, versions and
    kind of reference. An experiment in which no run was solved has a line with ``runs`` 0.
    """
    table = lines_of(tidy(frame))[_COLUMNS]
    return table.assign(
        degree=table["degree"].astype("Int64").mask(table["degree"] == FREE),
        time_limit=table["time_limit"].mask(table["time_limit"] == FREE),
    )


def lines_of(runs: pd.DataFrame) -> pd.DataFrame:
    """``summarise`` for tidy runs, with the columns that only the layout needs."""
    outcomes = runs.assign(
        attempted=1,
        **{column: runs["status"] == status for status, column in _UNSOLVED.items()},
    )
    counts = outcomes.groupby([*EXPERIMENT, "setting"], as_index=False)[
        ["attempted", *_UNSOLVED.values()]
    ].sum()
    lines = counts.merge(_statistics(runs[runs["solved"]]), how="left", on=EXPERIMENT)
    lines["runs"] = lines["runs"].fillna(0).astype(int)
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
        mean_seconds=("seconds", "mean"),
    )
    quantile = stdtrit(lines["runs"].to_numpy(float) - 1, (1 + CONFIDENCE) / 2)
    margin = quantile * grouped["ratio"].sem()
    return lines.assign(
        margin=margin,
        ci95_low=lines["mean"] - margin,
        ci95_high=lines["mean"] + margin,
        bound=common_bound(grouped["guarantee"]),
        reference=grouped["reference"].min().where(grouped["reference"].nunique() == 1),
    ).reset_index()
