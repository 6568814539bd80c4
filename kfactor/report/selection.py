"""Conditions on rows, as ``kfactor report --where`` takes them."""

import operator
import re

import numpy as np
import pandas as pd

from kfactor.errors import InputError
from kfactor.report.factors import value_text, values
from kfactor.report.parameters import OWNERS, natural
from kfactor.report.runs import tidy

_CONDITION = re.compile(r"\s*([^=!<>]+?)\s*(==|=|!=|<=|>=|<|>)\s*(\S.*?)\s*", re.DOTALL)
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_ABSENT = "null"
_LISTED = 12


def selected(frame: pd.DataFrame, conditions: list[str]) -> pd.DataFrame:
    """The rows that meet every condition, such as ``k=2..5``, ``n>=40`` or ``family=tree,line``.

    Raises:
        InputError: a condition is malformed, names no column, or leaves no row.
    """
    if not conditions:
        return frame
    runs = tidy(frame)
    for condition in conditions:
        if not (parts := _CONDITION.fullmatch(condition)):
            raise InputError(
                f"cannot read the condition {condition!r}: write COLUMN=A,B or COLUMN=LOW..HIGH, "
                "or compare with !=, <, <=, > or >= in quotes"
            )
        column, sign, text = parts.groups()
        found = values(runs, column)
        if sign in _ORDERS:
            meets = _ORDERS[sign](found, _number(text, column, found))
        else:
            meets = _is_among(runs, column, text) != (sign == "!=")
        if not meets.any():
            raise InputError(f"no row is left by {condition}: {column} is {_listed(found)}")
        runs = runs[meets]
    return frame.iloc[runs.index]


def _is_among(runs: pd.DataFrame, column: str, text: str) -> pd.Series:
    found = values(runs, column)
    words = [
        word.strip() for word in re.split(r",(?![^(]*\))", text.removeprefix("[").removesuffix("]"))
    ]
    meets = found.isna() & (_ABSENT in words)
    for word in set(words) - {_ABSENT}:
        if found.dtype == float:
            low, _, high = word.partition("..")
            meets |= found.between(_number(low, column, found), _number(high or low, column, found))
        elif word.lower() in ("true", "false"):
            meets |= found.map(str).str.lower() == word.lower()
        else:  # a family or a method answers to its name, and to its label in either spelling
            spellings = [runs[column], runs[f"{column}_name"]] if column in OWNERS else []
            meets |= np.any([names == word for names in (found, *spellings)], axis=0)
    return meets


def _number(text: str, column: str, found: pd.Series) -> float:
    if found.dtype != float:
        raise InputError(
            f"{column} holds words, so compare it with = or !=: it is {_listed(found)}"
        )
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{column} holds numbers, and {text!r} is none") from None


def _listed(found: pd.Series) -> str:
    texts = [_ABSENT if pd.isna(x) else value_text(x) for x in sorted(found.unique(), key=natural)]
    return ", ".join(texts[:_LISTED]) + (", …" if len(texts) > _LISTED else "")
