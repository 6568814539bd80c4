"""``study=worst_case``: search each cell, and keep its record."""

import hashlib
import multiprocessing
import signal
import sys
import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any

from kfactor.arguments import whole_number
from kfactor.errors import InputError, InputWarning, NotApplicableError
from kfactor.methods.registry import METHODS, TABLE
from kfactor.report import rounding
from kfactor.study.planning.configuration import WORST_CASE, Job, save_config
from kfactor.study.planning.entries import Entries
from kfactor.study.planning.named import search_for_modules
from kfactor.study.planning.values import check_known
from kfactor.study.request import flag
from kfactor.study.running.claims import alone_in
from kfactor.study.storing.source import source_hash
from kfactor.study.storing.versions import BASE, current_versions
from kfactor.worst_case.cell import MethodFailed, SearchCell, cells_in
from kfactor.worst_case.find import Find
from kfactor.worst_case.records import (
    WorstCase,
    file_of,
    load_records,
    save_find,
    save_problem,
    save_records,
)
from kfactor.worst_case.search import search
from kfactor.worst_case.starts import stored_find

_KEYS = ("steps", "seed", "theorems", "again", "cells")
_Result = Find | MethodFailed | NotApplicableError


@dataclass(frozen=True)
class _Task:
    cell: SearchCell
    steps: int
    seed: int
    stored: Path | None
    """The instance to solve again in place of a search."""

    @cached_property
    def id(self) -> str:
        """A hash of everything that decides the search's result."""
        cell, parts = self.cell, current_versions().parts
        used = sorted({*BASE, *METHODS["exact"].packages, *cell.method.uses})
        own_code = source_hash(sorted(Path(__file__).parent.glob("*.py")))
        asked = cell.name, cell.request, cell.n, cell.effort, cell.start, self.steps, self.seed
        stored = self.stored and source_hash([self.stored])
        code = cell.method.version, [parts[name] for name in used], own_code
        text = ascii([asked, stored, code])
        return hashlib.sha256(text.encode()).hexdigest()[:12]


@dataclass
class Findings:
    """The records of a study's cells. ``failures`` make the exit code 1, counterexamples do not."""

    records: list[WorstCase] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    counterexamples: list[str] = field(default_factory=list)

    @property
    def table(self) -> str:
        """A ratio is rounded down, since it is evidence that the worst case is at least that."""
        figures = "worst found", "proven", "claimed", "limits broken by"
        rows = [("theorem", "method", "degree", "k", "choice", "n", *figures)]
        for r in self.records:
            limits = f"{r['min_degree']}..{r['max_degree']}"
            limits = "free" if limits == ".." else limits
            degree = (r["degree"] or limits) + "+" * (r["degree_spread"] != "0")
            bounds = [
                r[n] and rounding.at_most(float(r[n])) for n in ("guarantee", "claimed_ratio")
            ]
            cell = r["theorem"], r["method"], degree, r["k"], r["choice"], r["n"]
            ratio = "≥ " * (not r["optimum"]) + rounding.at_least(float(r["ratio"]))
            off = r["violation"] * (r["violation"] != "0")
            rows.append((*cell, ratio, bounds[0], bounds[1], off))
        columns = [column for column in zip(*rows, strict=True) if any(column[1:])]
        padded = [[text.ljust(max(map(len, column))) for text in column] for column in columns]
        return "\n".join("  ".join(row).rstrip() for row in zip(*padded, strict=True))


def run_job(job: Job, tell: Callable[[str], None]) -> Findings:
    """Do the searches that the job's folder lacks. ``tell`` gets a line as each one ends.

    Raises:
        InputError: a setting is wrong, or the methods decline every cell.
    """
    options = job.options
    if options.scheduler or job.launcher or job.shards > 1:
        raise InputError("the worst-case search runs on one machine: give it workers=N")
    search_for_modules(options.module_folders)
    out = options.out
    tasks = _tasks(job.study[WORST_CASE], options.module_folders, out)
    done = {record["search_id"] for record in load_records(out)}
    with alone_in(out):
        save_config(job)
    waiting, findings = [task for task in tasks if task.id not in done], Findings()
    tell(f"searches stored already: {len(tasks) - len(waiting)} of {len(tasks)}")
    for count, (task, find) in enumerate(_finds(waiting, options.workers), 1):
        name = task.cell.name
        if isinstance(find, NotApplicableError):
            warnings.warn(f"{name} is skipped: {find}", InputWarning, stacklevel=1)
        elif isinstance(find, MethodFailed):
            save_problem(file := out / "instances" / f"{name}-failed.csv", find.args[0])
            findings.failures.append(f"{task.cell.method.label} on {file}: {find.args[1]}")
        else:
            with alone_in(out):
                records = {record["cell"]: record for record in load_records(out)}
                records[name] = save_find(out, task.cell, find, task.id)
                save_records(out, sorted(records.values(), key=_place_in_table))
            tell(f"{count}/{len(waiting)} {name}: {find.ratio:.4f}")
    asked = {task.id for task in tasks}
    findings.records = [record for record in load_records(out) if record["search_id"] in asked]
    if not (findings.records or findings.failures):
        raise InputError("every cell was declined: give a degree and a k that the method takes")
    for record in findings.records:
        ratio = float(record["ratio"])
        where = out / record["file"] if record["file"] else f"the instance of {record['cell']}"
        least = 0 if int(record["violation"]) else 1
        if not least <= ratio <= float(record["guarantee"] or "inf"):
            findings.failures.append(f"{where} contradicts a proof")
        if record["counterexample"] == "True":
            claim = f"{record['method']} claims {float(record['claimed_ratio']):.6g}"
            findings.counterexamples.append(f"{claim} and has {ratio:.6g} on {where}")
    return findings


def _tasks(settings: Mapping[str, Any], folders: Sequence[str], out: Path) -> list[_Task]:
    if not isinstance(settings, Mapping) or not isinstance(settings.get("cells"), list):
        raise InputError("worst_case needs a list of cells, as in conf/study/worst_case.yaml")
    for key in settings:
        check_known(key, _KEYS, "key of worst_case")
    steps = whole_number(settings.get("steps"), "worst_case.steps", 1)
    seed, entries = whole_number(settings.get("seed", 0), "worst_case.seed"), Entries(folders)
    cells = [cell for e in settings["cells"] for cell in dict.fromkeys(cells_in(e, entries))]
    if theorems := settings.get("theorems"):
        theorems = theorems if isinstance(theorems, list) else [theorems]
        for theorem in theorems:
            check_known(theorem, dict.fromkeys(cell.theorem for cell in cells), "theorem")
        cells = [cell for cell in cells if cell.theorem in theorems]
    if twice := [name for name, count in Counter(c.name for c in cells).items() if count > 1]:
        raise InputError(f"two cells would share the record {twice[0]}")
    if not cells:
        raise InputError("worst_case.cells is empty")
    again = flag(settings.get("again", False), "worst_case.again")
    files = {cell: out / file_of(cell) for cell in cells}
    return [_Task(c, steps, seed, f if again and f.is_file() else None) for c, f in files.items()]


def _finds(tasks: list[_Task], workers: int) -> Iterator[tuple[_Task, _Result]]:
    if min(workers, len(tasks)) <= 1:
        yield from zip(tasks, map(_search, tasks), strict=True)
        return
    context, others = multiprocessing.get_context("spawn"), multiprocessing.active_children()
    quiet = (signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for this process, which ends the workers
    with ProcessPoolExecutor(min(workers, len(tasks)), context, signal.signal, quiet) as pool:
        script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
        try:  # each worker starts here, and would run the user's script again if it saw one
            futures = {pool.submit(_search, task): task for task in tasks}
        finally:
            sys.modules["__main__"] = script
        started = set(multiprocessing.active_children()) - set(others)
        try:
            for future in as_completed(futures):
                yield futures[future], future.result()
        except BrokenProcessPool:
            raise OSError("a worker of the search has died. The finished records stay") from None
        finally:
            if not all(future.done() for future in futures):
                for process in started:
                    process.terminate()


def _search(task: _Task) -> _Result:
    try:
        known = task.stored and stored_find(task.cell, task.stored)
        return known or search(task.cell, task.steps, task.seed)
    except (MethodFailed, NotApplicableError) as error:
        return error


def _place_in_table(record: WorstCase) -> tuple[list[bool], str]:
    return [row.key != record["theorem"] for row in TABLE], record["cell"]
