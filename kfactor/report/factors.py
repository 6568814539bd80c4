"""What can differ between runs, which differences an average may span, and how to say them."""

import difflib
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_bool_dtype, is_numeric_dtype

from kfactor.errors import InputError
from kfactor.methods.registry import METHODS, PAPER
from kfactor.report.parameters import OWNERS, SortKey, natural, parameters_of
from kfactor.report.runs import FREE, OPTIONAL, PROBLEM, joined

SIZES = ["k", "degree", "n"]
"""These and the family make the population of a plot, which may pool them and then says so."""
METHOD = ["method", "time_limit", "choice", "own_code"]
KIND = [*(name for name in PROBLEM if name not in SIZES), "free_degrees", "version"]
"""Runs that differ in these, or in ``METHOD``, are never averaged."""

_LISTED = 4  # more values than these are given by their ends or their number
_SYMBOLS = {"degree": "d", "family_name": "family", "method_name": "method"}
_PHRASES = {
    **dict.fromkeys(["family", "family_name", "method", "method_name", "file"], "{}"),
    **dict.fromkeys(["version", "own_code", "algorithm"], "{}"),
    **{"keep_name": "keep {}", "allowed_name": "allow {}", "forbidden_name": "forbid {}"},
    **{"min_degree": "degree ≥ {}", "max_degree": "degree ≤ {}", "max_link": "links ≤ {}"},
    **{"connectivity": "{} connectivity", "degree_spread": "degree spread {}"},
    **{"time_limit": "{} s", "choice": "{} choice"},
}
_FLAGS = {
    "multigraph": ("no parallel edges", "parallel edges"),
    "free_degrees": ("given degrees", "free degrees"),
    "file_degrees": ("", "the file's degrees"),
}
_USUAL = {**dict.fromkeys(_FLAGS, False), "degree_spread": 0, "choice": "cheapest"}
_ALIASES = {"code_version": "version", "solver_versions": "version", "own_version": "own_code"}


def values(runs: pd.DataFrame, column: str) -> pd.Series:
    """A column of tidy runs as or else as objects. Each kind of gap is NaN.

    Raises:
        InputError: the runs have no such column.
    """
    if column not in runs:
        raise InputError(no_column(column, runs))
    found = runs[f"{column}_shown" if column in ("family", "method") else column]
    if is_numeric_dtype(found) and not is_bool_dtype(found):
        numbers = found.to_numpy(float, na_value=np.nan)
        return pd.Series(
            np.where((numbers == FREE) & (column in OPTIONAL), np.nan, numbers), runs.index
        )
    words = np.where(found.notna(), found.to_numpy(object), "")
    return pd.Series(np.where(words == "", np.nan, words), runs.index, object)


def no_column(column: object, runs: pd.DataFrame) -> str:
    """The message for a column that the tidy runs lack."""
    names = list(map(str, runs.columns))
    close = [name for name in names if name.partition(".")[2] == column]
    close += [name for name, symbol in _SYMBOLS.items() if symbol == column]
    close = close or difflib.get_close_matches(str(column), names, 1)
    hint = f" Did you mean {close[0]}?" if close else ""
    return f"these rows have no column {column!r}.{hint} {what_varies(runs)}"


def what_varies(runs: pd.DataFrame) -> str:
    """A sentence with the parameters that take several values."""
    columns = varying(runs, expanded(runs, [*SIZES, "family", *METHOD[:3], *PROBLEM]))
    names = (column.removesuffix("_name") for column in columns)
    return f"What varies: {joined(*names) or 'nothing but the seed'}"


def expanded(runs: pd.DataFrame, columns: Iterable[str]) -> list[str]:
    """The columns, with each label replaced by its name and its parameters."""
    found = []
    for column in columns:
        found += [f"{column}_name", *parameters_of(runs, column)] if column in OWNERS else [column]
    return list(dict.fromkeys(found))


def without(runs: pd.DataFrame, columns: Iterable[str], taken: Iterable[str | None]) -> list[str]:
    """The expanded columns, but for those that the taken ones account for."""
    gone = expanded(runs, filter(None, taken))
    gone += [_ALIASES[name] for name in gone if name in _ALIASES and _decides(runs, name)]
    return [column for column in expanded(runs, columns) if column not in gone]


def varying(runs: pd.DataFrame, columns: Iterable[str]) -> list[str]:
    """Those of the columns in which the runs differ."""
    return [column for column in columns if values(runs, column).nunique(dropna=False) > 1]


def numbered(runs: pd.DataFrame, columns: Sequence[str]) -> pd.Series:
    """A number for each combination of values."""
    if not columns:
        return pd.Series(0, runs.index)
    return runs.groupby(
        [values(runs, column) for column in columns], dropna=False, sort=False
    ).ngroup()


def split(runs: pd.DataFrame, columns: Sequence[str]) -> list[tuple[tuple[Any, ...], pd.DataFrame]]:
    """The runs of each combination of values, in natural order, and ``paper`` first."""
    if not columns:
        return [((), runs)]
    found = runs.groupby([values(runs, column) for column in columns], dropna=False, sort=False)
    return sorted(found, key=lambda pair: order(pair[0]))


def order(key: tuple[Any, ...]) -> SortKey:
    """The sort key of a combination of values."""
    return natural(tuple("" if value == PAPER else value for value in key))


def axis_name(column: str) -> str:
    """What an axis over the column is called."""
    owner, _, parameter = column.partition(".")
    if parameter:
        return parameter if owner in ("family", "method", "metric") else f"{owner} {parameter}"
    return _SYMBOLS.get(column, column.replace("_", " "))


def value_text(value: object) -> str:
    """A value in full, and a whole number without a point."""
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def label(columns: Sequence[str], key: Sequence[Any]) -> str:
    """A combination of values in words. What is usual is said only if there is nothing else."""
    pairs = list(zip(columns, key, strict=True))
    return (
        joined(*(_phrase(column, value) for column, value in pairs if _USUAL.get(column) != value))
        or joined(*(_phrase(column, value) for column, value in pairs))
        or joined(*(f"no {axis_name(column.removesuffix('_name'))}" for column in columns[:1]))
    )


def describe(runs: pd.DataFrame, taken: Iterable[str | None]) -> str:
    """What the runs have in common and what they pool, beside the columns that are taken."""
    fixed, pooled = [], []
    for column in without(runs, [*METHOD, "family", *KIND, *SIZES], taken):
        every = values(runs, column)
        found, partly = sorted(every.dropna().unique(), key=natural), every.isna().any()
        if found and partly and column.partition(".")[0].removesuffix("_name") in KIND:
            pooled.append(_several(column, [*found, "none"]))
        elif len(found) > 1:
            pooled.append(_several(column, found))
        elif found and not partly and found[0] != _USUAL.get(column):
            fixed.append(_picked(runs) if found[0] == PAPER else _phrase(column, found[0]))
    return "; ".join(
        filter(None, [joined(*fixed), f"pooled: {'; '.join(pooled)}" if pooled else ""])
    )


def _picked(runs: pd.DataFrame) -> str:
    first, *others = set(runs["algorithm"]) - {""} or {""}
    return f"{METHODS[first].title} (paper)" if first in METHODS and not others else PAPER


def _decides(runs: pd.DataFrame, column: str) -> bool:
    return bool((runs.groupby(column)[_ALIASES[column]].nunique() == 1).all())


def _phrase(column: str, value: Any) -> str:
    if pd.isna(value):
        return ""
    if column in _FLAGS:
        return _FLAGS[column][bool(value)]
    if column in _PHRASES:
        return _PHRASES[column].format(value_text(value))
    return f"{axis_name(column)} = {value_text(value)}"


def _several(column: str, found: list[Any]) -> str:
    texts = [value_text(value) for value in found]
    if column in _FLAGS:
        return f"with and without {_FLAGS[column][True]}"
    if column == "family_name":
        return joined(*texts) if len(found) <= 2 else f"{len(found)} families"
    if len(found) > _LISTED:
        texts = [f"{texts[0]}…{texts[-1]}"]
    return _phrase(column, ", ".join(texts))
