"""``load_results``: the rows of one or more sweeps, each with its reference and ratio."""

import math
import os
import warnings
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from kfactor.errors import InputError, InputWarning
from kfactor.report.rounding import TOLERANCE
from kfactor.study import request
from kfactor.study.storing.journal import JOURNAL, Journal
from kfactor.study.storing.labels import name_of
from kfactor.study.storing.parameters import LABELLED, labels_of, parameter_columns
from kfactor.study.storing.records import (
    ReferenceRecord,
    RunKey,
    RunRecord,
    is_infeasible,
    standing,
)
from kfactor.study.storing.stages import STAGE_COLUMNS
from kfactor.study.storing.versions import Versions

# fmt: off
_COLUMNS: dict[str, Any] = {
    "family": str, "instance": str, "n": "Int64", "seed": "int64", **request.COLUMNS,
    "method": str, "choice": str, "time_limit": float, "algorithm": str, "theorem": str,
    "status": str, "reason": str, "weight": float, "lower_bound": float, "reference": float,
    "reference_kind": str, "ratio": float, "guarantee": float, "repairs": "Int64", "seconds": float,
    "reference_method": str, "reference_reason": str, "reference_seconds": float, "warning": str,
    "path": str, "instance_hash": str, "run_id": str, "own_version": str, "code_version": str,
    "solver_versions": str, "latest": bool, "reused_from": str, "feasibility": str, "kept": "Int64",
    "added_weight": float, "added_bound": float, "claimed_ratio": float, "counterexample": bool,
    **dict.fromkeys(STAGE_COLUMNS, float),
    **{f"{key}_name": str for key in LABELLED}, "violation": "Int64",
}
_ORDER = list(dict.fromkeys([
    "multigraph", "connectivity", "degree_spread", "k", *request.COLUMNS, "family", "n", "seed",
    "instance", "method", "choice", "time_limit", "code_version", "run_id",
]))
# fmt: on
_NO_REFERENCE = ReferenceRecord("", "", "")
_FEASIBILITY = {  # by whether there is a verified graph, and a proof that there is none
    (True, False): "feasible",
    (False, True): "infeasible",
    (False, False): "undecided",
    (True, True): "contradictory",
}
_CaseKey = tuple[str, str, str]


def load_results(*folders: str | os.PathLike[str]) -> pd.DataFrame:
    """One row per run of the sweeps in these folders, in an order that no timing affects.

    A run that is in several folders appears once. Rows of every version are returned, with an
    InputWarning if there are several: ``code_version``, ``solver_versions`` and ``own_version``
    tell them apart, and ``rows[rows.latest]`` keeps to the last. docs/journal.md has the columns.

    Args:
        folders: the ``out`` of each sweep.

    Raises:
        InputError: a folder holds no sweep, or a journal of a newer format.

    Example::

        rows = kfactor.load_results("mydir", "otherdir")
        rows.groupby("method").ratio.max()
    """
    frame = as_frame(open_journal(*folders))
    warn_of_versions(frame)
    return frame


def as_frame(journal: Journal) -> pd.DataFrame:
    """The journal's runs, each joined with the strongest reference of its case."""
    versions, runs = _by_version(journal)
    lightest, refuted = _known_of_cases(journal, runs)
    rows = []
    for run, version, latest in zip(runs, versions, _latest(journal, runs, versions), strict=True):
        best, added = lightest[_case_of(run)], _added(run)
        claimed = math.inf if run.claimed_ratio is None else run.claimed_ratio * best
        derived = {
            "code_version": version.code,
            "solver_versions": version.solvers,
            "latest": latest,
            "feasibility": _FEASIBILITY[best < math.inf, _case_of(run) in refuted],
            "counterexample": added is not None and added > claimed * (1 + TOLERANCE),
        }
        row = _row(run, journal.reference(run) or _NO_REFERENCE) | derived
        rows.append([row[name] for name in _COLUMNS])
    frame = pd.DataFrame(rows, columns=list(_COLUMNS)).astype(_COLUMNS)
    return frame.join(parameter_columns(runs)).sort_values(_ORDER, ignore_index=True)


def restricted(frame: pd.DataFrame, runs: Sequence[RunRecord]) -> pd.DataFrame:
    """The frame's rows of these runs, with the parameters and metrics of these alone."""
    ids = [run.run_id for run in runs]
    if len(ids) == len(frame):
        return frame
    rows = frame.loc[frame["run_id"].isin(ids), list(_COLUMNS)]
    return rows.join(parameter_columns(runs).set_axis(ids), on="run_id").reset_index(drop=True)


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


def _row(run: RunRecord, reference: ReferenceRecord) -> dict[str, object]:
    return {
        **vars(run),
        **vars(run.request),
        **{f"{key}_name": name_of(label) for key, label in labels_of(run)},
        "added_weight": _added(run),
        "added_bound": run.lower_bound if run.added_weight is None else run.added_bound,
        "kept": 0 if run.kept is None and run.weight is not None else run.kept,
        "violation": None if run.weight is None else run.violation or 0,
        "reason": run.reason or (reference.reason if reference.value is None else ""),
        "reference": reference.value,
        "reference_kind": reference.kind,
        "reference_method": reference.method,
        "reference_reason": reference.reason,
        "reference_seconds": reference.seconds,
        "reused_from": reference.reused_from,
        "ratio": ratio(_added(run), reference.value),
    }


def _added(run: RunRecord) -> float | None:
    """Release 0.1.0 kept no links, and stored the weight alone."""
    return run.weight if run.added_weight is None else run.added_weight


def _by_version(journal: Journal) -> tuple[list[Versions], list[RunRecord]]:
    """Each run under the last installation that it is valid for, and only once under that."""
    newest_first = list(dict.fromkeys(s.versions for s in reversed(journal.sittings)))
    attempts: dict[tuple[Versions, RunKey], list[RunRecord]] = defaultdict(list)
    for run in journal.runs.values():
        valid = (now for now in newest_first if not now.changes_since(run.versions, run.uses))
        attempts[next(valid), run.key].append(run)
    return [versions for versions, _ in attempts], list(map(standing, attempts.values()))


def _latest(journal: Journal, runs: Sequence[RunRecord], under: Sequence[Versions]) -> list[bool]:
    """Whether each run is of the last installation, and of the last edit of the user's code."""
    sittings = journal.sittings
    used = {own: place for place, s in enumerate(sittings) for own in s.own_versions}
    names = [
        tuple(
            label if key in request.LINK_KEYS else name_of(label) for key, label in labels_of(run)
        )
        for run in runs
    ]
    ages = [
        used[run.own_version] if versions == sittings[-1].versions else -1
        for run, versions in zip(runs, under, strict=True)
    ]
    newest: dict[object, int] = defaultdict(int)
    for name, age in zip(names, ages, strict=True):
        newest[name] = max(newest[name], age)
    return [age == newest[name] for name, age in zip(names, ages, strict=True)]


def _known_of_cases(
    journal: Journal, runs: Sequence[RunRecord]
) -> tuple[dict[_CaseKey, float], set[_CaseKey]]:
    """The lightest graph that meets each case, and the cases that were proved to have none."""
    lightest: dict[_CaseKey, float] = defaultdict(lambda: math.inf)
    refuted = set()
    for run in runs:
        case, attempts = _case_of(run), journal.references_of(run)
        weights = [a.value if a.kind == "optimum" else a.best for a in attempts]
        weights += [] if run.violation else [_added(run)]
        lightest[case] = min([lightest[case], *(w for w in weights if w is not None)])
        if is_infeasible(run) or any(map(is_infeasible, attempts)):
            refuted.add(case)
    return lightest, refuted


def _case_of(run: RunRecord) -> _CaseKey:
    return run.case_id, run.instance_hash, run.problem_hash


def warn_of_versions(frame: pd.DataFrame) -> None:
    """Give an InputWarning if the rows come from several versions of kfactor or the user's code."""
    counts = frame.groupby(["code_version", "solver_versions"]).size()
    if len(counts) > 1:
        listed = "; ".join(
            f"{count} of kfactor {code} with {solvers}"
            for (code, solvers), count in zip(counts.index, counts, strict=True)
        )
        warnings.warn(f"these rows come from several versions: {listed}", InputWarning, 3)
    own = frame.groupby(["method", "family", *request.LINK_KEYS])["own_version"].nunique()
    for method, family, *_ in own.index[own > 1]:
        warnings.warn(
            f"the rows of {method} on {family} come from several versions of your code or links: "
            "own_version tells them apart",
            InputWarning,
            3,
        )
