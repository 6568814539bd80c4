"""``kfactor sweep study=worst_case``: search each cell, and keep its record."""

import hashlib
import itertools
import multiprocessing
import signal
import sys
from collections.abc import Iterator, Mapping
from dataclasses import MISSING, dataclass, fields
from pathlib import Path
from typing import Any

from kfactor.arguments import whole_number
from kfactor.errors import InputError
from kfactor.methods.registry import TABLE
from kfactor.report import rounding
from kfactor.study.planning.grid import check_known
from kfactor.study.running.claims import alone_in
from kfactor.study.storing.versions import current_versions, source_hash
from kfactor.worst_case.cell import SearchCell
from kfactor.worst_case.records import (
    RECORDS,
    WorstCase,
    file_of,
    load_records,
    save_find,
    save_records,
)
from kfactor.worst_case.search import Find, search

_KEYS = ("steps", "seed", "theorems", "cells")


@dataclass(frozen=True)
class _Task:
    cell: SearchCell
    steps: int
    seed: int

    @property
    def id(self) -> str:
        """A hash of everything that decides the search's result."""
        own_code = source_hash(sorted(Path(__file__).parent.glob("*.py")))
        return hashlib.sha256(f"{self} {current_versions()} {own_code}".encode()).hexdigest()[:12]


def run_search(settings: Mapping[str, Any], out: Path, workers: int) -> int:
    """Do the searches that the folder lacks, and print the records. 1 if one breaks a proof."""
    tasks = _tasks(settings)
    done = {record.search_id for record in load_records(out)}
    waiting = [task for task in tasks if task.id not in done]
    for count, (task, find) in enumerate(_finds(waiting, workers), 1):
        with alone_in(out):
            records = {record.file: record for record in load_records(out)}
            records[file_of(task.cell)] = save_find(out, task.cell, find, task.id)
            save_records(out, sorted(records.values(), key=_place_in_table))
        print(f"{count}/{len(waiting)} {task.cell.name}: {find.ratio:.4f}", file=sys.stderr)

    asked = {file_of(task.cell) for task in tasks}
    records_asked = [record for record in load_records(out) if record.file in asked]
    print(_table(records_asked), flush=True)
    print(f"\nrecords: {out / RECORDS}", file=sys.stderr)
    broken = [r for r in records_asked if not 1 <= float(r.ratio) <= float(r.guarantee)]
    for record in broken:
        print(f"kfactor: failed: {record.file} contradicts a proof", file=sys.stderr)
    return 1 if broken else 0


def _tasks(settings: Mapping[str, Any]) -> list[_Task]:
    if not isinstance(settings, Mapping) or not isinstance(settings.get("cells"), list):
        raise InputError("worst_case needs a list of cells, as in conf/study/worst_case.yaml")
    for key in settings:
        check_known(key, _KEYS, "key of worst_case")
    steps = whole_number(settings.get("steps"), "worst_case.steps", 1)
    seed = whole_number(settings.get("seed", 0), "worst_case.seed")
    cells = [cell for entry in settings["cells"] for cell in _cells(entry)]
    if theorems := settings.get("theorems"):
        theorems = theorems if isinstance(theorems, list) else [theorems]
        for theorem in theorems:
            check_known(theorem, dict.fromkeys(cell.theorem for cell in cells), "theorem")
        cells = [cell for cell in cells if cell.theorem in theorems]
    names = [cell.name for cell in cells]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"two cells would share the record {twice[0]}")
    if not cells:
        raise InputError("worst_case.cells is empty")
    return [_Task(cell, steps, seed) for cell in cells]


def _cells(entry: object) -> Iterator[SearchCell]:
    """As in any study, a list is an axis."""
    if not isinstance(entry, Mapping):
        raise InputError(f"a cell is a mapping of keys to values, not {entry!r}")
    for key in entry:
        check_known(key, [field.name for field in fields(SearchCell)], "key of a worst-case cell")
    if absent := [
        f.name for f in fields(SearchCell) if f.default is MISSING and f.name not in entry
    ]:
        raise InputError(f"the cell {dict(entry)} lacks {absent[0]}")
    axes = [value if isinstance(value, list) else [value] for value in entry.values()]
    for values in itertools.product(*axes):
        yield SearchCell(**dict(zip(entry, values, strict=True)))


def _finds(tasks: list[_Task], workers: int) -> Iterator[tuple[_Task, Find]]:
    if min(workers, len(tasks)) <= 1:
        yield from map(_search, tasks)
        return
    # Ctrl-C is for this process alone. Leaving the block ends the workers.
    context = multiprocessing.get_context("spawn")
    quiet = (signal.SIGINT, signal.SIG_IGN)
    with context.Pool(min(workers, len(tasks)), signal.signal, quiet) as pool:
        yield from pool.imap_unordered(_search, tasks)


def _search(task: _Task) -> tuple[_Task, Find]:
    return task, search(task.cell, task.steps, task.seed)


def _place_in_table(record: WorstCase) -> tuple[list[bool], str]:
    return [row.key != record.theorem for row in TABLE], record.file


def _table(records: list[WorstCase]) -> str:
    """A ratio is rounded down, since it is the evidence that the worst case is at least that."""
    rows = [("theorem", "method", "degree", "k", "choice", "n", "worst found", "proven")]
    for r in records:
        degree = r.degree + "+" * (r.degree_spread != "0") or "free"
        ratios = rounding.at_least(float(r.ratio)), rounding.at_most(float(r.guarantee))
        rows.append((r.theorem, r.method, degree, r.k, r.choice, r.n, *ratios))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
