"""``load_results``: the rows of one or more sweeps, each with its reference and ratio."""

import math
import os
import warnings
from dataclasses import fields
from pathlib import Path
from typing import Any

import pandas as pd

from kfactor.errors import InputError, InputWarning
from kfactor.report.rounding import TOLERANCE
from kfactor.study.storing.journal import JOURNAL, Journal
from kfactor.study.storing.labels import name_of
from kfactor.study.storing.parameters import parameter_columns
from kfactor.study.storing.records import ReferenceRecord, RunRecord

# fmt: off
_COLUMNS: dict[str, Any] = {
    "family": str, "instance": str, "n": "Int64", "seed": "int64", "degree": "Int64",
    "degree_spread": "int64", "k": "int64", "connectivity": str, "multigraph": bool,
    "method": str, "choice": str, "time_limit": float, "algorithm": str, "theorem": str,
    "status": str, "reason": str, "weight": float, "lower_bound": float, "reference": float,
    "reference_kind": str, "ratio": float, "guarantee": float, "repairs": "Int64", "seconds": float,
    "reference_method": str, "reference_reason": str, "reference_seconds": float, "warning": str,
    "path": str, "instance_hash": str, "run_id": str, "own_version": str, "code_version": str,
    "solver_versions": str, "family_name": str, "method_name": str, "added_weight": float,
    "added_bound": float, "claimed_ratio": float, "counterexample": bool,
}
_ORDER = [
    "multigraph", "connectivity", "degree_spread", "k", "degree", "family", "n", "seed", "instance",
    "method", "choice", "time_limit", "code_version", "run_id",
]
# fmt: on
_NO_REFERENCE = ReferenceRecord("", "", "")


def load_results(*folders: str | os.PathLike[str]) -> pd.DataFrame:
    """One row per run of the sweeps in these folders, in an order that no timing affects.

    A run that is in several folders appears once. Rows of every version are returned, with an
    InputWarning if there are several: ``code_version``, ``solver_versions`` and ``own_version``
    tell them apart.
    """
    return as_frame(open_journal(*folders))


def as_frame(journal: Journal) -> pd.DataFrame:
    """The journal's runs, each joined with the strongest reference of its case."""
    runs = list(journal.runs.values())
    rows = [_row(run, journal.reference(run)) for run in runs]
    frame = pd.DataFrame(rows, columns=list(_COLUMNS)).astype(_COLUMNS)
    frame["counterexample"] = _counterexamples(frame, [run.case_id for run in runs])
    frame = frame.join(parameter_columns(runs))
    _warn_of_versions(frame)
    return frame.sort_values(_ORDER, ignore_index=True)


def open_journal(*folders: str | os.PathLike[str]) -> Journal:
    """The merged journal of these folders, or an InputError if one of them is no sweep's."""
    if not folders:
        raise InputError("give the folder of at least one sweep")
    for folder in map(Path, folders):
        if not folder.is_dir():
            raise InputError(f"{folder} is not a folder: give the `out` folder of a sweep")
        if not (folder / JOURNAL).is_dir():
            inside = sorted(str(path.parent) for path in folder.glob(f"*/{JOURNAL}"))
            hint = f" These have one: {', '.join(inside)}" if inside else ""
            raise InputError(f"{folder} holds no sweep: it has no {JOURNAL} folder.{hint}")
    return Journal(*map(Path, folders))


def ratio(weight: float | None, reference: float | None) -> float | None:
    """weight / reference. Against a reference of 0, a weight of 0 has ratio 1 and any other inf."""
    if weight is None or reference is None:
        return None
    if reference == 0:
        return 1.0 if weight == 0 else math.inf
    return weight / reference


def _row(run: RunRecord, reference: ReferenceRecord | None) -> dict[str, object]:
    reference = reference or _NO_REFERENCE
    added = run.weight if run.added_weight is None else run.added_weight
    return {
        **{column.name: getattr(run, column.name) for column in fields(run)},
        "family_name": name_of(run.family),
        "method_name": name_of(run.method),
        "added_weight": added,
        "added_bound": run.lower_bound if run.added_weight is None else run.added_bound,
        "reason": run.reason or (reference.reason if reference.value is None else ""),
        "reference": reference.value,
        "reference_kind": reference.kind,
        "reference_method": reference.method,
        "reference_reason": reference.reason,
        "reference_seconds": reference.seconds,
        "ratio": ratio(added, reference.value),
    }


def _counterexamples(frame: pd.DataFrame, cases: list[str]) -> pd.Series:
    """Any verified graph of the case can refute a claim. A lower bound cannot."""
    keys = [pd.Series(cases, dtype=str), frame["instance_hash"]]
    lightest = frame["added_weight"].groupby(keys).transform("min")
    optimum = frame["reference"].where(frame["reference_kind"] == "optimum")
    best = pd.concat([lightest, optimum], axis=1).min(axis=1)
    return frame["added_weight"] > frame["claimed_ratio"] * best * (1 + TOLERANCE)


def _warn_of_versions(frame: pd.DataFrame) -> None:
    counts = frame.groupby(["code_version", "solver_versions"]).size()
    if len(counts) > 1:
        listed = "; ".join(
            f"{count} of kfactor {code} with {solvers}"
            for (code, solvers), count in zip(counts.index, counts, strict=True)
        )
        warnings.warn(f"these rows come from several versions: {listed}", InputWarning, 4)
    own = frame.groupby(["method", "family"])["own_version"].nunique()
    for method, family in own.index[own > 1]:
        warnings.warn(
            f"the rows of {method} on {family} come from several versions of your code: "
            "own_version tells them apart",
            InputWarning,
            4,
        )
