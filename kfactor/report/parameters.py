"""Labels with parameters, such as ``clusters(spread=0.1)``, and the typed columns behind them."""

import re

import pandas as pd

SortKey = tuple[tuple[str, float], ...]

OWNERS = ("family", "method", "keep", "allowed", "forbidden")
"""Each has the columns ``OWNER`` (the label), ``OWNER_name``, and ``OWNER.X`` for a parameter X."""

_NUMBER = re.compile(r"((?:(?<==)-)?\d+(?:\.\d+)?(?:e[-+]\d+)?)")


def parameters_of(runs: pd.DataFrame, owner: str) -> list[str]:
    """The columns of the parameters that some run sets. All others have their default."""
    labels = " ".join(runs[owner].unique())
    return sorted(
        column
        for column in map(str, runs.columns)
        if column.startswith(f"{owner}.")
        and re.search(rf"[( ]{re.escape(column.partition('.')[2])}=", labels)
    )


def names_of(runs: pd.DataFrame, owner: str) -> pd.Series:
    """Each label's name, or the whole label where the columns would not tell two labels apart."""
    name = f"{owner}_name"
    if name not in runs:
        return runs[owner]
    distinct = runs[[owner, name, *parameters_of(runs, owner)]].drop_duplicates()
    if distinct.drop(columns=owner).duplicated().any():
        return runs[owner]
    return runs[name].where(runs[name].notna(), runs[owner]).astype(str)


def shown_labels(runs: pd.DataFrame, owner: str) -> pd.Series:
    """The labels with a default spelled out where it is one of a parameter's swept values."""
    if not parameters_of(runs, owner):
        return runs[owner]
    shown = {}
    for name, group in runs.drop_duplicates(owner).groupby(f"{owner}_name"):
        columns = parameters_of(group, owner)
        if len(group) > 1 and columns:
            for label, *values in group[[owner, *columns]].itertuples(index=False):
                listed = ", ".join(
                    f"{column.partition('.')[2]}={value}"
                    for column, value in zip(columns, values, strict=True)
                    if not pd.isna(value) and value != ""
                )
                shown[label] = f"{name}({listed})" if listed else label
    return runs[owner].map(lambda label: shown.get(label, label)).astype(str)


def natural(value: object) -> SortKey:
    """A sort key under which the numbers in a text count as numbers. An absent value is first.

    >>> sorted(["a(x=10)", "a(x=3)", "a(x=1e-05)", "a(x=0.25)"], key=natural)
    ['a(x=1e-05)', 'a(x=0.25)', 'a(x=3)', 'a(x=10)']
    """
    if isinstance(value, tuple):
        return tuple(pair for part in value for pair in (*natural(part), ("", float("-inf"))))
    if not isinstance(value, str):
        return () if pd.isna(value) else (("", float(value)),)  # type: ignore[arg-type]
    pieces = [*_NUMBER.split(value), "-inf"]
    return tuple(zip(pieces[::2], map(float, pieces[1::2]), strict=True))
