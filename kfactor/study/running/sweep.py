"""Run what a folder's journal lacks of a plan, and store each record as it arrives."""

import math
import os
import time
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import AbstractContextManager, ExitStack, closing, nullcontext
from dataclasses import replace
from pathlib import Path

from kfactor.study.planning.ledger import Ledger
from kfactor.study.planning.options import Options
from kfactor.study.planning.steps import Run, Step
from kfactor.study.running.backlog import Backlog, Progress
from kfactor.study.running.claims import Claims
from kfactor.study.running.cluster import DaskExecutor
from kfactor.study.running.executors import Executor, LocalExecutor
from kfactor.study.storing.journal import Appender, Journal
from kfactor.study.storing.records import RunRecord, StepRecord

_TURN_SECONDS = 0.1
_FLUSH_SECONDS = 1.0
# A cancel signals a job's processes one by one, so a solver can die just before the sweep is told
# to stop. An error is stored only this much later, and such a death is never held against a run.
_DOUBT_SECONDS = 0.3
_Delivery = tuple[Step, StepRecord | None]


def sweep(
    runs: Sequence[Run],
    options: Options,
    show: Callable[[Progress], None] = lambda progress: None,
    executor: Executor | None = None,
) -> Journal:
    """Return the folder's journal once it has a row for each run, from this sweep or another.

    ``show`` is called several times a second, and may raise to stop the sweep. ``executor`` is one
    from ``head_start``.
    """
    with ExitStack() as stack:
        claims = stack.enter_context(closing(Claims(options.out)))
        own_versions = {run.key.own_version for run in runs}
        appender = stack.enter_context(closing(Appender(options.out, own_versions)))
        ledger = Ledger(Journal(options.out), options)
        backlog = Backlog(runs, ledger, claims)
        show(backlog.progress)
        appender.sign(ledger.journal)
        if backlog:
            executor = executor or stack.enter_context(closing(_executor(options)))
            _drain(backlog, executor, _Store(options.out, appender, ledger, claims), show)
    return ledger.journal


def head_start(options: Options) -> AbstractContextManager[Executor | None]:
    """The local executor, whose first worker loads while the caller plans the runs."""
    return nullcontext() if options.scheduler else closing(_executor(options))


class _Store:
    """Stores records, and gives up a step's claim once other machines can read its record."""

    def __init__(self, out: Path, appender: Appender, ledger: Ledger, claims: Claims) -> None:
        self._out, self._appender, self._ledger = out.resolve(), appender, ledger
        self.claims = claims
        self._doubted: deque[tuple[float, Step, StepRecord]] = deque()
        self._unflushed: list[str] = []
        self._flushed = time.monotonic()

    def take(self, step: Step, record: StepRecord | None) -> None:
        if record is not None and record.status == "error":
            self._doubted.append((time.monotonic() + _DOUBT_SECONDS, step, record))
        else:
            self._store(step, record)

    def settle(self, idle: bool) -> None:
        now = time.monotonic()
        while self._doubted and self._doubted[0][0] <= now:
            self._store(*self._doubted.popleft()[1:])
        if self._unflushed and (idle or now - self._flushed > _FLUSH_SECONDS):
            self._appender.flush()
            while self._unflushed:
                self.claims.release(self._unflushed.pop())
            self._flushed = now

    def _store(self, step: Step, record: StepRecord | None) -> None:
        if record is not None:
            self._appender.append(_portable(record, self._out))
        self._ledger.performed(step)
        self._unflushed.append(step.id)


def _drain(
    backlog: Backlog, executor: Executor, store: _Store, show: Callable[[Progress], None]
) -> None:
    arrived: deque[_Delivery] = deque()  # collected at each turn, which spares a wake-up for each
    running: dict[Future[None], list[Step]] = {}
    delivered: set[int] = set()
    while running or backlog:
        backlog.review()
        while len(running) < (slots := executor.slots):
            share = math.ceil(len(backlog) / slots / 2)  # so that no worker hoards the last runs
            if not (steps := backlog.claim(min(executor.batch_size, share))):
                break
            running[executor.submit(steps, lambda s, record: arrived.append((s, record)))] = steps
        show(backlog.progress)
        store.settle(idle=not running)
        if backlog and not running:  # another sweep has claimed all that is left
            time.sleep(_TURN_SECONDS)
        ended = wait(running, _TURN_SECONDS, FIRST_COMPLETED).done
        while arrived:
            step, record = arrived.popleft()
            delivered.add(id(step))
            store.take(step, record)
        for future in ended:
            future.result()
            for step in running.pop(future):
                if id(step) not in delivered:
                    store.claims.release(step.id)
                delivered.discard(id(step))


def _executor(options: Options) -> Executor:
    if options.scheduler is None:
        return LocalExecutor(options.workers, options.module_folders)
    return DaskExecutor(options.scheduler, options.module_folders)


def _portable(record: StepRecord, out: Path) -> StepRecord:
    """A file's path is stored from the sweep's folder, so that both can move together."""
    if not isinstance(record, RunRecord) or not (record.path or record.link_files):
        return record
    reason, warning, moved = record.reason, record.warning, {"": ""}
    for path in filter(None, (record.path, *record.link_files.values())):
        moved[path] = os.path.relpath(path, out)
        reason, warning = (text.replace(path, moved[path]) for text in (reason, warning))
    files = {key: moved[path] for key, path in record.link_files.items()}
    return replace(
        record, path=moved[record.path], link_files=files, reason=reason, warning=warning
    )
