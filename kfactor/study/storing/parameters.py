"""The columns that depend on what was swept: ``family.spread``, ``method.X``, ``metric.X``."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import pandas as pd

from kfactor.study.request import LINK_KEYS
from kfactor.study.storing.labels import family_defaults, name_of, parameters_of
from kfactor.study.storing.records import RunRecord

LABELLED = ("family", *LINK_KEYS, "method")


def labels_of(run: RunRecord) -> list[tuple[str, str]]:
    """Each of the ``LABELLED`` columns with the run's label, which may be empty."""
    links = [(key, getattr(run.request, key)) for key in LINK_KEYS]
    return [("family", run.family), *links, ("method", run.method)]


def parameter_columns(runs: Sequence[RunRecord]) -> pd.DataFrame:
    """A typed column for each parameter and each metric that any of the runs has."""
    parse = cache(_from_label)
    cells = []
    for run in runs:
        row = dict(run.defaults)
        for key, label in labels_of(run):
            row |= parse(key, label)
        cells.append(row | {f"metric.{name}": value for name, value in run.metrics.items()})
    order = [*LABELLED, "metric"]
    names = sorted(set().union(*cells), key=lambda name: (order.index(name.split(".")[0]), name))
    columns = {name: _typed([row.get(name) for row in cells]) for name in names}
    return pd.DataFrame(columns, index=range(len(runs)))


def _from_label(key: str, label: str) -> dict[str, Any]:
    defaults = family_defaults(name_of(label)) if key == "family" else {}
    return {f"{key}.{name}": value for name, value in (defaults | parameters_of(label)).items()}


def _typed(values: list[Any]) -> pd.Series:
    """Whole numbers, numbers or flags if all values are, and text if they mix."""
    kinds = {type(value) for value in values if value is not None}
    if kinds == {bool}:
        return pd.Series(values, dtype="boolean")
    if kinds == {int} and all(abs(value or 0) < 2**63 for value in values):
        return pd.Series(values, dtype="Int64")
    if kinds <= {int, float}:
        return pd.Series(values, dtype=float)
    return pd.Series(["" if value is None else str(value) for value in values], dtype=str)
