"""The worst cases on disk: one instance file each, and records.csv that lists them."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd

from kfactor.errors import InputError
from kfactor.files.atomic import replace_file
from kfactor.files.escaping import csv_text
from kfactor.problem import Problem
from kfactor.study.storing.versions import current_versions
from kfactor.worst_case.cell import REQUEST_KEYS, SearchCell
from kfactor.worst_case.search import Find

RECORDS = "records.csv"
COLUMNS = (
    *("theorem", "method", "n", *REQUEST_KEYS, "choice", "weight", "optimum", "ratio", "guarantee"),
    *("claimed_ratio", "counterexample", "repairs", "file", "search_id", "own_version"),
    *("code_version", "solver_versions"),
)
WorstCase = dict[str, str]
"""A row of records.csv, as its text. docs/worst-case.md describes the columns."""


def file_of(cell: SearchCell) -> str:
    """Where the cell's record goes, within the study's folder."""
    return f"instances/{cell.name}.csv"


def save_problem(path: Path, problem: Problem) -> None:
    """Write the instance as a labelled matrix, with a column of degrees if there are any."""
    names = [f"v{v}" for v in range(problem.n)]
    weights = problem.instance.matrix().astype(int).tolist()
    rows = [["name", *names], *([name, *row] for name, row in zip(names, weights, strict=True))]
    if problem.degrees is not None:
        for row, degree in zip(rows, ["degree", *problem.degrees.tolist()], strict=True):
            row.append(degree)
    path.parent.mkdir(exist_ok=True)
    replace_file(path, _csv(rows))


def save_find(folder: Path, cell: SearchCell, find: Find, search_id: str) -> WorstCase:
    """Write the instance, and return its record."""
    result, versions = find.result, current_versions()
    save_problem(folder / file_of(cell), result.problem)
    values = {
        **vars(cell.request),
        "theorem": cell.theorem,
        "method": csv_text(cell.method.label),
        "n": result.problem.n,
        "degree_spread": find.layout.surplus.max(),
        "choice": cell.choice,
        "weight": round(result.weight),
        "optimum": round(result.problem.instance.weight(find.optimum)),
        "ratio": find.ratio,
        "guarantee": result.guarantee,
        "claimed_ratio": result.claimed_ratio,
        "counterexample": find.is_counterexample,
        "repairs": len(result.repairs),
        "file": file_of(cell),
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
        return [record for record in records if (folder / record["file"]).is_file()]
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
