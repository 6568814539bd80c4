"""The worst cases on disk: records.csv, and a file for each instance that no generator makes."""

import csv
import io
import json
from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd

from kfactor.errors import InputError, VerificationError
from kfactor.files.atomic import replace_file
from kfactor.files.escaping import csv_text
from kfactor.problem import Problem
from kfactor.study.storing.stages import STAGE_COLUMNS, stage_weights
from kfactor.study.storing.versions import current_versions
from kfactor.verification.network import check_network
from kfactor.worst_case.cell import REQUEST_KEYS, SearchCell
from kfactor.worst_case.find import Find

RECORDS = "records.csv"
COLUMNS = (
    *("theorem", "method", "n", *REQUEST_KEYS, "choice", "weight", "optimum", "ratio", "guarantee"),
    *("violation", "claimed_ratio", "counterexample", "repairs", "reference", *STAGE_COLUMNS),
    *("cell", "file", "family", "parameters"),
    *("search_id", "own_version", "code_version", "solver_versions"),
)
WorstCase = dict[str, str]
"""A row of records.csv, as its text. docs/worst-case.md describes the columns."""


def file_of(cell: SearchCell) -> str:
    """Where the cell's instance goes, within the study's folder."""
    return f"instances/{cell.name}.csv"


def save_problem(path: Path, problem: Problem) -> None:
    """Write the instance as a labelled matrix, with a column of degrees or upper limits if any."""
    names = [f"v{v}" for v in range(problem.n)]
    weights = problem.instance.matrix().astype(int).tolist()
    rows = [["name", *names], *([name, *row] for name, row in zip(names, weights, strict=True))]
    for heading, column in (("degree", problem.degrees), ("max_degree", problem.max_degree)):
        if column is not None:
            for row, degree in zip(rows, [heading, *column.tolist()], strict=True):
                row.append(degree)
    path.parent.mkdir(exist_ok=True)
    replace_file(path, _csv(rows))


def save_find(folder: Path, cell: SearchCell, find: Find, search_id: str) -> WorstCase:
    """Write the instance unless a generator makes it, and return its record.

    Raises:
        VerificationError: the graph that the ratio is against does not meet the request.
    """
    result, versions = find.result, current_versions()
    if not (verdict := check_network(result.problem, find.reference)):
        raise VerificationError(f"the reference of {cell.name} is wrong: {verdict.faults[0]}")
    if find.parameters:
        (folder / file_of(cell)).unlink(missing_ok=True)
    else:
        save_problem(folder / file_of(cell), result.problem)
    values = {
        **vars(cell.request),
        **{name: weight and round(weight) for name, weight in stage_weights(result).items()},
        "theorem": cell.theorem,
        "method": csv_text(cell.method.label),
        "n": result.problem.n,
        "degree_spread": cell.surplus_in(result.problem).max(),
        "choice": cell.choice,
        "weight": round(result.weight),
        "optimum": round(verdict.weight) if find.proved else None,
        "reference": round(verdict.weight),
        "ratio": find.ratio,
        "guarantee": result.guarantee,
        "violation": result.violation,
        "claimed_ratio": result.claimed_ratio,
        "counterexample": find.is_counterexample,
        "repairs": len(result.repairs),
        "cell": cell.name,
        "file": None if find.parameters else file_of(cell),
        "family": find.parameters and cell.start,
        "parameters": find.parameters and json.dumps(find.parameters),
        "search_id": search_id,
        "own_version": cell.method.version,
        "code_version": versions.code,
        "solver_versions": versions.solvers,
    }
    return {name: "" if values[name] is None else str(values[name]) for name in COLUMNS}


def save_records(folder: Path, records: Iterable[WorstCase]) -> None:
    """Write records.csv, all or nothing."""
    replace_file(folder / RECORDS, _csv(_rows(records)))


def as_table(records: Iterable[WorstCase]) -> pd.DataFrame:
    """The records with typed columns."""
    hashes = dict.fromkeys(("search_id", "own_version"), str)
    return pd.read_csv(io.BytesIO(_csv(_rows(records))), dtype=hashes)


def load_records(folder: Path) -> list[WorstCase]:
    """The folder's records whose instance is there. A column that an older one lacks is empty."""
    if not (folder / RECORDS).exists():
        return []
    try:
        with (folder / RECORDS).open(encoding="utf-8-sig", newline="") as lines:
            table = csv.DictReader(lines, restval="")
            if not {"file", "search_id"} <= set(table.fieldnames or ()) <= set(COLUMNS):
                raise csv.Error
            records = [dict.fromkeys(COLUMNS, "") | row for row in table]
        for record in records:
            record["cell"] = record["cell"] or Path(record["file"]).stem
        return [r for r in records if r["family"] or (folder / r["file"]).is_file()]
    except (UnicodeError, csv.Error):
        raise InputError(
            f"{folder / RECORDS} is not a list of worst cases: choose another folder with out="
        ) from None


def _rows(records: Iterable[WorstCase]) -> list[Sequence[object]]:
    return [COLUMNS, *([record[name] for name in COLUMNS] for record in records)]


def _csv(rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().encode()
