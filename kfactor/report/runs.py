"""A sweep's rows as reports read them, and which of them are the same experiment."""

from collections.abc import Iterator, Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from kfactor.errors import InputError
from kfactor.report.parameters import OWNERS, names_of, natural, shown_labels
from kfactor.report.rounding import TOLERANCE

FrameRow = Any
"""A row, whose fields are the frame's columns."""

KINDS = {"optimum": "the optimum", "lower_bound": "a lower bound"}
SOLVED = ("optimal", "feasible", "relaxed")
FREE = -1  # in place of a degree, a limit on degrees or links, or a time limit that is not asked

LINK_RULES = {"keep": "keep", "allowed": "allow", "forbidden": "forbid"}
PROBLEM = [
    *("multigraph", "connectivity", *LINK_RULES, "max_link", "file_degrees"),
    *("min_degree", "max_degree", "degree_spread", "k", "degree"),
]
SETTINGS = ["choice", "code_version", "solver_versions", "own_version"]
EXPERIMENT = [*PROBLEM, *SETTINGS, "n", "family", "file", "method", "time_limit"]
"""Runs share a line of the table only if they agree in these, and in their kind of reference."""
OPTIONAL = ["degree", "min_degree", "max_degree", "max_link", "time_limit"]
"""The columns in which tidy runs have ``FREE`` for a gap."""

_FILES = "files"
_REQUIRED = ["family", "n", "degree", "k", "connectivity", "method", "status"]
_TEXTS = [
    *("family", "instance", "connectivity", "method", "algorithm", "theorem", "status", "reason"),
    *("reference_kind", "reference_reason", "warning", "instance_hash", "run_id", "feasibility"),
    *(*LINK_RULES, *SETTINGS),
]
_NUMBERS = [
    *("weight", "added_weight", "lower_bound", "added_bound", "reference", "ratio", "guarantee"),
    *("claimed_ratio", "violation", "repairs", "seconds", "max_link", "time_limit"),
]
_COUNTS = ["n", "k", "seed", "degree_spread", "degree", "min_degree", "max_degree"]
_FLAGS = ["multigraph", "file_degrees", "counterexample"]


def tidy(frame: pd.DataFrame) -> pd.DataFrame:
    """The rows with every column that reports read, and no gap in a key: pandas drops such rows.

    ``reference_kind`` is empty wherever there is no ratio. These columns are new:

    - ``file``, and ``family_shown`` and ``method_shown``, are labels;
    - ``version`` and ``own_code`` name a run's code where the rows differ in it, and ``setting``
      joins them with its choice;
    - ``free_degrees`` and ``solved`` are flags, and so is ``relaxed``: solved, but with a graph
      that breaks the limits on the degrees;
    - ``draw`` numbers the independent random draws, over which confidence intervals are taken.
    """
    if not isinstance(frame, pd.DataFrame):
        raise InputError(
            f"expected the rows of sweep or load_results, not {type(frame).__name__} {frame!r:.60}"
        )
    if len(frame) and (absent := [name for name in _REQUIRED if name not in frame]):
        raise InputError(f"these are not a sweep's rows: no column {', '.join(absent)}")
    frame = frame.reset_index(drop=True)
    known = {name: _filled(frame, name) for name in (*_TEXTS, *_NUMBERS, *_COUNTS, *_FLAGS)}
    runs = pd.DataFrame(known).join(frame.drop(columns=list(known), errors="ignore"))
    for added, whole in (("added_weight", "weight"), ("added_bound", "lower_bound")):
        runs[added] = runs[added].fillna(runs[whole].where(runs["keep"] == ""))
    for owner in OWNERS:
        runs[f"{owner}_name"] = names_of(runs, owner)
    for owner in ("family", "method"):
        runs[f"{owner}_shown"] = shown_labels(runs, owner)
    runs["file"] = _files(runs)
    runs["draw"] = _draws(runs)
    unasked = runs[["degree", "min_degree", "max_degree"]] == FREE
    runs["free_degrees"] = unasked.all(axis=1) & ~runs["file_degrees"]
    runs["solved"] = runs["status"].isin(SOLVED)
    runs["relaxed"] = runs["status"] == "relaxed"
    runs["violation"] = runs["violation"].mask(runs["solved"] & ~runs["relaxed"], 0)
    rated = runs["solved"] & runs["ratio"].notna() & runs["reference_kind"].isin(list(KINDS))
    runs["reference_kind"] = runs["reference_kind"].where(rated, "")
    runs["ratio"] = runs["ratio"].where(rated)
    above = runs["ratio"] > runs["claimed_ratio"] * (1 + TOLERANCE)
    runs["counterexample"] |= above & (runs["reference_kind"] == "optimum")
    return _with_settings(runs)


def applied(runs: pd.DataFrame) -> pd.DataFrame:
    """Without the experiments that were skipped whole. A seed that was skipped alone is missing."""
    tried = runs["status"] != "skipped"
    if tried.all():
        return runs
    return runs[tried.groupby([runs[name] for name in EXPERIMENT]).transform("any")]


def groups(frame: pd.DataFrame, columns: Sequence[str]) -> Iterator[tuple[FrameRow, pd.DataFrame]]:
    """Each group of rows that agree in the columns, in their natural order, with its first row."""
    found = frame.groupby(list(columns), dropna=False) if len(frame) else []
    for _, group in sorted(found, key=lambda pair: natural(pair[0])):
        yield next(frame_rows(group.iloc[:1])), group


def frame_rows(frame: pd.DataFrame) -> Iterator[FrameRow]:
    """The rows. ``itertuples`` would compile a class for each call."""
    names = list(map(str, frame.columns.tolist()))
    for values in frame.to_numpy(object) if len(frame) else []:
        yield SimpleNamespace(**dict(zip(names, values, strict=True)))


def versions(runs: pd.DataFrame) -> list[tuple[str, str]]:
    """The distinct pairs of code and solver versions. Tables number them from 1."""
    return sorted(set(zip(runs["code_version"], runs["solver_versions"], strict=True)))


def joined(*parts: str) -> str:
    """The parts that are not empty, with commas."""
    return ", ".join(filter(None, parts))


def _filled(frame: pd.DataFrame, name: str) -> object:
    """A column in its one type, whether the rows have it, lack it, or come from a CSV file."""
    if name not in frame:
        found = np.full(len(frame), "" if name in _TEXTS else np.nan)
    elif name in _TEXTS:
        found = np.array(list(map(str, frame[name].to_numpy(object, na_value=""))), object)
    else:
        found = frame[name].to_numpy(float, na_value=np.nan)
    if name in _TEXTS:
        return pd.Series(found, dtype=str)
    if name in OPTIONAL:
        found = np.where(np.isnan(found), FREE, found)
    return (
        found > 0
        if name in _FLAGS
        else np.nan_to_num(found).astype(int)
        if name in _COUNTS
        else found
    )


def _files(runs: pd.DataFrame) -> pd.Series:
    """The name of each run's file, with its hash where two different files have that name."""
    is_file = runs["family"].str.fullmatch(rf"{_FILES}(\(.*\))?")
    if not is_file.any():
        return pd.Series("", runs.index, dtype=str)
    names, hashes = runs["instance"], runs["instance_hash"].mask(runs["instance_hash"] == "")
    ambiguous = hashes.groupby([runs["family"], names]).transform("nunique") > 1
    names = names.mask(ambiguous & hashes.notna(), names + " #" + runs["instance_hash"].str[:6])
    return names.where(is_file, "")


def _draws(runs: pd.DataFrame) -> pd.Series:
    """One seed of a family gives the same or like points for each k, degree and parameter."""
    seed = runs["seed"].mask((runs["file"] != "") & (runs["file"].nunique() > 1), 0)
    return seed.groupby([runs["family_name"], runs["file"], runs["n"], seed]).ngroup()


def _with_settings(runs: pd.DataFrame) -> pd.DataFrame:
    known = versions(runs)
    names = {pair: f"version {number}" for number, pair in enumerate(known, 1) if len(known) > 1}
    pairs = zip(runs["code_version"], runs["solver_versions"], strict=True)
    version = pd.Series([names.get(pair, "") for pair in pairs], dtype=str)
    edited = runs.groupby(["method", "family"])["own_version"].transform("nunique") > 1
    own_code = ("own code " + runs["own_version"]).where(edited, "")
    remarkable = (runs["choice"] != "cheapest") | (runs["choice"].nunique() > 1)
    choice = (runs["choice"] + " choice").where(remarkable & (runs["choice"] != ""), "")
    setting = pd.Series(list(map(joined, choice, version, own_code)), dtype=str)
    return runs.assign(version=version, own_code=own_code, setting=setting)
