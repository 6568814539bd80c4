"""Turn a stored row back into the run that made it."""

from pathlib import Path
from typing import cast

from kfactor.errors import InputError
from kfactor.settings import Choice
from kfactor.study.planning.grid import is_anytime
from kfactor.study.planning.named import Named
from kfactor.study.planning.problems import file_version, instance_of
from kfactor.study.planning.steps import Case, Limits, Run
from kfactor.study.storing.journal import Journal
from kfactor.study.storing.records import RunRecord


def find_row(journal: Journal, run_id: str) -> RunRecord:
    """The row whose ``run_id`` begins with this."""
    found = [row for key, row in journal.runs.items() if key.startswith(run_id)]
    if len(found) != 1:
        count = f"{len(found)} rows have" if found else "no row has"
        raise InputError(f"{count} a run_id that begins with {run_id!r}: see results.csv")
    return found[0]


def run_of(row: RunRecord, folder: Path, file: Path | None = None) -> Run:
    """The run of a row in this folder. ``file`` says where its instance's file has moved to."""
    path = version = ""
    if row.path:
        file = file or folder.resolve() / row.path
        if not file.is_file():
            raise InputError(f"the row's instance {file} is gone: say where it is with --file")
        path, version = str(file), file_version(file)
    elif file is not None:
        raise InputError("--file is for rows of family=files, and this row's instance is generated")
    family, method = (Named.of(n.name, n.parameters) for n in map(Named, (row.family, row.method)))
    problem = row.degree, row.degree_spread, row.k, row.connectivity, row.multigraph
    case = Case(family, None if path else row.n, row.seed, *problem, path, version)
    limits = Limits(row.time_limit or row.stopped_at)
    return Run(case, method, cast(Choice, row.choice), limits, is_anytime(method))


def check_instance(row: RunRecord, run: Run) -> None:
    """Raise an InputError unless the run's instance is the one that the row was measured on."""
    found = instance_of(run.case).instance.fingerprint
    if row.instance_hash and found != row.instance_hash:
        source = run.case.path or f"the generator {row.family}"
        raise InputError(
            f"{source} has changed: it gives the instance {found}, and the row was measured on "
            f"{row.instance_hash} by kfactor {row.code_version}"
        )
