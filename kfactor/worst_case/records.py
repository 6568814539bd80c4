"""The worst cases on disk: one instance file each, and records.csv that lists them."""

import csv
import io
from collections.abc import Iterable, Sequence
from dataclasses import astuple, dataclass, fields
from pathlib import Path

from kfactor.errors import InputError
from kfactor.files.atomic import replace_file
from kfactor.study.storing.versions import current_versions
from kfactor.worst_case.cell import SearchCell
from kfactor.worst_case.search import Find

RECORDS = "records.csv"


@dataclass(frozen=True)
class WorstCase:
    """A row of records.csv, as its text.

    Attributes:
        degree: the minimum degree, or empty. The instance file has every vertex's own.
        file: the instance, relative to records.csv.
        search_id: equal for two searches that are bound to find the same.
    """

    theorem: str
    method: str
    n: str
    degree: str
    degree_spread: str
    k: str
    connectivity: str
    multigraph: str
    choice: str
    weight: str
    optimum: str
    ratio: str
    guarantee: str
    repairs: str
    file: str
    search_id: str
    code_version: str
    solver_versions: str


def file_of(cell: SearchCell) -> str:
    """Where the cell's record goes, within the study's folder."""
    return f"instances/{cell.name}.csv"


def save_find(folder: Path, cell: SearchCell, find: Find, search_id: str) -> WorstCase:
    """Write the instance as a labelled matrix, with a column of degrees if there are any."""
    problem, versions = find.result.problem, current_versions()
    names = [f"v{v}" for v in range(problem.n)]
    weights = problem.instance.matrix().astype(int).tolist()
    rows = [["name", *names], *([name, *row] for name, row in zip(names, weights, strict=True))]
    if problem.degrees is not None:
        for row, degree in zip(rows, ["degree", *problem.degrees.tolist()], strict=True):
            row.append(degree)
    (folder / file_of(cell)).parent.mkdir(exist_ok=True)
    _write(folder / file_of(cell), rows)
    values = (
        *(cell.theorem, cell.method, problem.n, "" if cell.degree is None else cell.degree),
        *(find.layout.surplus.max(), cell.k, cell.connectivity, cell.multigraph, cell.choice),
        *(round(find.result.weight), round(problem.instance.weight(find.optimum)), find.ratio),
        *(find.result.guarantee, len(find.result.repairs), file_of(cell)),
        *(search_id, versions.code, versions.solvers),
    )
    return WorstCase(*map(str, values))


def save_records(folder: Path, records: Iterable[WorstCase]) -> None:
    """Write records.csv, all or nothing."""
    _write(folder / RECORDS, [[field.name for field in fields(WorstCase)], *map(astuple, records)])


def load_records(folder: Path) -> list[WorstCase]:
    """The folder's records whose instance is there."""
    if not (folder / RECORDS).exists():
        return []
    try:
        with (folder / RECORDS).open(encoding="utf-8-sig", newline="") as lines:
            records = [WorstCase(**row) for row in csv.DictReader(lines)]
        return [record for record in records if (folder / record.file).is_file()]
    except (TypeError, UnicodeError, csv.Error):
        raise InputError(
            f"{folder / RECORDS} is not a list of worst cases: choose another folder with out="
        ) from None


def _write(path: Path, rows: Iterable[Sequence[object]]) -> None:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    replace_file(path, text.getvalue().encode())
