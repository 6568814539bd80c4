"""Which result rows are the same experiment, and what to call it."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from kfactor.errors import InputError

FrameRow = Any
"""A row of ``itertuples``, whose fields are the frame's columns."""

KINDS = {"optimum": "the optimum", "lower_bound": "a lower bound"}
SOLVED = ("optimal", "feasible")
FREE = -1  # the degree of a run without degree constraints, and the time limit of one without

PROBLEM = ["multigraph", "connectivity", "degree_spread", "k", "degree"]
SETTINGS = ["choice", "code_version", "solver_versions", "own_version"]
EXPERIMENT = [*PROBLEM, *SETTINGS, "n", "family", "file", "method", "time_limit"]
"""Runs are averaged only if they agree in all of these, and in their kind of reference."""

_FILES = "files"
_REQUIRED = ["family", "n", "degree", "k", "connectivity", "method", "status"]
_TEXTS = [
    *("family", "instance", "connectivity", "method", "algorithm", "theorem", "status", "reason"),
    *("reference_kind", "reference_reason", "warning", "instance_hash", "run_id", *SETTINGS),
]
_NUMBERS = ["weight", "lower_bound", "reference", "ratio", "guarantee", "repairs", "seconds"]
_DEFAULTS = {"n": 0, "k": 0, "seed": 0, "degree": FREE, "degree_spread": 0}


def tidy(frame: pd.DataFrame) -> pd.DataFrame:
    """The columns that reports read, with no gap in any key: pandas drops rows that have one.

    ``reference_kind`` is empty wherever there is no ratio. ``setting`` is new, and names what
    tells a run's settings from those of the other rows.
    """
    if len(frame) and (absent := [name for name in _REQUIRED if name not in frame]):
        raise InputError(f"these are not a sweep's rows: no column {', '.join(absent)}")
    given = frame.reset_index(drop=True).reindex(
        columns=[*_TEXTS, *_NUMBERS, *_DEFAULTS, "multigraph", "time_limit"]
    )
    runs = given[_TEXTS].astype(object).where(given[_TEXTS].notna(), "").astype(str)
    for name in [*_NUMBERS, "time_limit"]:
        runs[name] = _floats(given[name])
    for name, default in _DEFAULTS.items():
        runs[name] = _floats(given[name]).fillna(default).astype(int)
    runs["multigraph"] = _floats(given["multigraph"]) > 0
    runs["time_limit"] = runs["time_limit"].fillna(FREE)
    runs["file"] = _files(runs)
    runs["solved"] = runs["status"].isin(SOLVED)
    rated = runs["solved"] & runs["ratio"].notna() & runs["reference_kind"].isin(list(KINDS))
    runs["reference_kind"] = runs["reference_kind"].where(rated, "")
    runs["ratio"] = runs["ratio"].where(rated)
    runs["setting"] = _settings(runs)
    return runs


def groups(frame: pd.DataFrame, columns: Sequence[str]) -> Iterator[tuple[FrameRow, pd.DataFrame]]:
    """Each group of rows that agree in the columns, in their order, with its first row."""
    for _, group in frame.groupby(list(columns), dropna=False):
        yield next(group.itertuples()), group


def versions(runs: pd.DataFrame) -> list[tuple[str, str]]:
    """The distinct pairs of code and solver versions. Tables number them from 1."""
    return sorted(set(zip(runs["code_version"], runs["solver_versions"], strict=True)))


def problem_label(run: FrameRow) -> str:
    """Such as '2-edge-connected, d = 3'."""
    connected = f"{run.k}-{run.connectivity}-connected" if run.k else "no connectivity"
    if run.degree == FREE:
        degrees = "free degrees"
    elif run.degree_spread:
        degrees = f"degrees from {run.degree}, spread {run.degree_spread}"
    else:
        degrees = f"d = {run.degree}"
    return joined(connected, degrees, "parallel edges" if run.multigraph else "")


def method_label(run: FrameRow) -> str:
    """The method with its time limit, and for ``paper`` the algorithm that it picked."""
    picked = run.method == "paper" and run.algorithm not in ("", "paper")
    return joined(f"paper: {run.algorithm}" if picked else run.method, limit_label(run))


def limit_label(run: FrameRow) -> str:
    """The time limit, if the answer depends on one."""
    return "" if run.time_limit == FREE else f"{run.time_limit:g} s"


def family_label(run: FrameRow) -> str:
    """The family, or the file with the options that it was read with."""
    return run.file + run.family.removeprefix(_FILES) if run.file else run.family


def size_label(sizes: Iterable[int]) -> str:
    """Such as 'n = 20, 40'. A file that could not be read has no size."""
    known = sorted(set(sizes) - {_DEFAULTS["n"]})
    return f"n = {', '.join(map(str, known))}" if known else ""


def run_label(run: FrameRow) -> str:
    """Enough to find one run, and to replay it."""
    where = joined(problem_label(run), family_label(run), size_label([run.n]), f"seed {run.seed}")
    return joined(f"{run.method} on {where}", run.setting, run.run_id and f"run {run.run_id}")


def joined(*parts: str) -> str:
    """The parts that are not empty, with commas."""
    return ", ".join(filter(None, parts))


def _floats(column: pd.Series) -> pd.Series:
    return pd.Series(column.astype("Float64").to_numpy(float, na_value=np.nan), column.index)


def _files(runs: pd.DataFrame) -> pd.Series:
    """The name of each run's file, with its hash where two different files have that name."""
    names, hashes = runs["instance"], runs["instance_hash"].mask(runs["instance_hash"] == "")
    ambiguous = hashes.groupby([runs["family"], names]).transform("nunique") > 1
    names = names.mask(ambiguous & hashes.notna(), names + " #" + runs["instance_hash"].str[:6])
    return names.where(runs["family"].str.fullmatch(rf"{_FILES}(\(.*\))?"), "")


def _settings(runs: pd.DataFrame) -> list[str]:
    numbers = {version: number for number, version in enumerate(versions(runs), 1)}
    choices = runs["choice"].nunique()
    edited = runs.groupby(["method", "family"])["own_version"].transform("nunique") > 1

    def label(run: FrameRow) -> str:
        chosen = run.choice and (choices > 1 or run.choice != "cheapest")
        version = numbers[run.code_version, run.solver_versions]
        return joined(
            f"{run.choice} choice" if chosen else "",
            f"version {version}" if len(numbers) > 1 else "",
            f"own code {run.own_version}" if run.edited else "",
        )

    return [label(run) for run in runs[SETTINGS].assign(edited=edited).itertuples()]
