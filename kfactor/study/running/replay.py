"""Turn a stored row back into its instance, its problem, or the run that made it."""

import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any, cast

from kfactor.errors import InputError
from kfactor.instances.instance import Instance
from kfactor.problem import Problem
from kfactor.settings import Choice
from kfactor.study.planning import problems
from kfactor.study.planning.entries import Entries, our_names
from kfactor.study.planning.grid import reads
from kfactor.study.planning.named import Named, search_for_modules
from kfactor.study.planning.sources import file_source
from kfactor.study.planning.steps import Case, Limits, Origin, Run
from kfactor.study.planning.values import check_known
from kfactor.study.request import FROM_FILE, LINK_KEYS
from kfactor.study.storing.journal import Journal
from kfactor.study.storing.labels import name_of, parameters_of
from kfactor.study.storing.records import RunRecord
from kfactor.study.storing.results import open_journal

Folder = str | os.PathLike[str]


def load_instance(folder: Folder, row: Any, **where: Any) -> Instance:
    """The instance of a sweep's row, built again and checked against the row's hash.

    Args:
        folder: the sweep's ``out``.
        row: a row of ``load_results`` or ``sweep``, or the start of its ``run_id``.
        where: what cannot be found by its name. ``family`` is the function or the instance that
            was given to ``sweep``, or the place that the file has moved to. A function that the
            notebook or script still defines is found without it.

    Raises:
        InputError: there is no such row, or its file or generator is gone or has changed.

    Example::

        rows = kfactor.load_results("mydir")
        instance = kfactor.load_instance("mydir", rows.loc[rows.ratio.idxmax()])
    """
    record = find_row(open_journal(folder), row)
    case = case_of(record, Path(folder), where, links=False)
    check_case(record, case, links=False)
    return problems.instance_of(case).instance


def load_problem(folder: Folder, row: Any, **where: Any) -> Problem:
    """The whole problem of a sweep's row: its instance, its degrees and its links.

    Args:
        folder: the sweep's ``out``.
        row: a row of ``load_results`` or ``sweep``, or the start of its ``run_id``.
        where: ``family`` as for ``load_instance``. ``keep``, ``allowed`` and ``forbidden`` say
            where a function or a file of links is now.

    Raises:
        InputError: there is no such row, or its instance or its links are gone or have changed.

    Example::

        problem = kfactor.load_problem("mydir", "3fa9c2")
        print(problem, problem.keep)
    """
    record = find_row(open_journal(folder), row)
    case = case_of(record, Path(folder), where)
    check_case(record, case)
    return problems.problem_of(case).problem


def find_row(journal: Journal, row: Any) -> RunRecord:
    """The record of a row, or of the one ``run_id`` that begins with this text."""
    run_id = row.get("run_id") if hasattr(row, "get") else getattr(row, "run_id", row)
    if hasattr(run_id, "item") and len(run_id) == 1:  # a frame of one row
        run_id = run_id.item()
    if not isinstance(run_id, str):
        raise InputError(f"give one row of the results, or its run_id, not {row!r:.60}")
    found = [record for key, record in journal.runs.items() if key.startswith(run_id)]
    if len(found) != 1:
        count = f"{len(found)} rows have" if found else "no row has"
        raise InputError(f"{count} a run_id that begins with {run_id!r}: see results.csv")
    return found[0]


def case_of(row: RunRecord, folder: Path, where: Mapping[str, Any], links: bool = True) -> Case:
    """The case of a row in this folder. ``where`` is that of ``load_problem``."""
    for key in where:
        check_known(key, ("family", *LINK_KEYS), "keyword")
    search_for_modules([os.getcwd()])
    given = where.get("family")
    if row.path:
        file = Path(given or folder.resolve() / row.path)
        if not file.is_file():
            raise InputError(
                f"the row's instance {file} is gone: say where it is with --file (family=...)"
            )
        source = file_source(Named(row.family), file)
    elif isinstance(given, str | os.PathLike):
        raise InputError("--file is for rows of family=files, and this row's instance is generated")
    else:
        family = _named("family", row.family, given)
        is_given = family.pickled and isinstance(family.function(), Instance)
        source = Origin(family, None if is_given else row.n)
    found = []
    for key in LINK_KEYS:
        label, place = getattr(row.request, key), where.get(key)
        if key in row.link_files and links:
            options = parameters_of(label) | {
                "file": os.fspath(place or folder / row.link_files[key])
            }
            found.append((key, Entries().named(key, name_of(label), options)))
        elif label and (links or label == FROM_FILE):
            found.append((key, _named(key, label, place)))
    return Case(source, row.seed, row.request, tuple(found))


def run_of(row: RunRecord, folder: Path, file: Path | None = None) -> Run:
    """The run of a row in this folder. ``file`` says where its instance's file has moved to."""
    case = case_of(row, folder, {"family": file})
    method = _named("methods", row.method, list(row.command) or None)
    limits = Limits(row.time_limit or row.stopped_at)
    return Run(case, method, cast(Choice, row.choice), limits, reads(method, "time_limit"))


def check_case(row: RunRecord, case: Case, links: bool = True) -> None:
    """Raise an InputError unless the case gives what the row was measured on."""
    found = problems.instance_hash(case)
    if row.instance_hash and found != row.instance_hash:
        source = case.source.path or f"the generator {row.family}"
        raise InputError(
            f"{source} has changed: it gives the instance {found}, and the row was measured on "
            f"{row.instance_hash} by kfactor {row.versions.code}"
        )
    if links and row.problem_hash and problems.problem_of(case).hash != row.problem_hash:
        asked = " ".join(row.request.words)
        raise InputError(f"the degrees or links of {asked} have changed since the row was stored")


def _named(key: str, label: str, behind: Any) -> Named:
    name = name_of(label)
    if behind is None and name not in our_names(key) and "." not in name:
        behind = getattr(sys.modules["__main__"], name, None)
        if not (callable(behind) or isinstance(behind, Instance)):
            advice = f"kfactor.load_problem(folder, row{f', {key}=...' * (key != 'methods')})"
            raise InputError(
                f"{name} was given to kfactor.sweep by a notebook or a script, and is not stored. "
                f"There, {advice} gives the row's problem"
            )
    return Entries().named(key, name, parameters_of(label), behind)
