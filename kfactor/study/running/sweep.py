"""Run what a folder's journal lacks of a plan, and store each record as it arrives."""

import os
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from pathlib import Path
from time import sleep

from kfactor.study.planning.options import Options
from kfactor.study.planning.steps import Reference, Run, Step
from kfactor.study.running.claims import Claims
from kfactor.study.running.cluster import DaskExecutor
from kfactor.study.running.executors import Executor, LocalExecutor
from kfactor.study.storing.journal import Appender, Journal
from kfactor.study.storing.records import FAILED, RunRecord, StepRecord

_WAIT_SECONDS = 0.2


@dataclass(frozen=True)
class Progress:
    """Counts of runs: in the plan, stored before the sweep began, complete now, and failed."""

    total: int
    resumed: int
    complete: int
    failed: int


def sweep(
    runs: Sequence[Run], options: Options, show: Callable[[Progress], None] = lambda progress: None
) -> None:
    """Return when the folder has a row for each run, from this sweep or from one beside it."""
    with ExitStack() as stack:
        claims = stack.enter_context(closing(Claims(options.out)))
        appender = stack.enter_context(closing(Appender(options.out)))
        backlog = _Backlog(runs, Journal(options.out), claims, options.retry)
        show(backlog.progress)
        if backlog.empty:
            return
        executor = stack.enter_context(closing(_executor(options)))
        running: dict[Future[StepRecord | None], Step] = {}
        while running or not backlog.empty:
            while len(running) < executor.slots and (step := backlog.claim_next()):
                running[executor.submit(step)] = step
            if not running and not backlog.empty:  # another sweep has claimed all that is left
                sleep(_WAIT_SECONDS)
            done = wait(running, _WAIT_SECONDS, FIRST_COMPLETED).done
            for future in sorted(done, key=lambda future: future.exception() is not None):
                if record := future.result():
                    appender.append(_portable(record, options.out))
                backlog.finish(running.pop(future))
            show(backlog.progress)


class _Backlog:
    """The runs that still lack their row or their reference. A reference comes first."""

    def __init__(self, runs: Sequence[Run], journal: Journal, claims: Claims, retry: bool) -> None:
        self._journal, self._claims = journal, claims
        self._performed: set[Step] = set()
        self._retried: set[int] = set()  # by identity: a second failure may equal the first
        self._kept: list[StepRecord] = [*journal.runs.values()]
        self._kept += [record for records in journal.references.values() for record in records]
        if retry:
            self._retried = {id(record) for record in self._kept if record.status in FAILED}
        self._queue = deque(run for run in runs if self._lacking(run))
        self._held_up: list[Run] = []
        resumed = len(runs) - len(self._queue)
        self.progress = Progress(len(runs), resumed, resumed, 0)

    @property
    def empty(self) -> bool:
        return not self._queue and not self._held_up

    def claim_next(self) -> Step | None:
        """The first step that is lacking, and that nobody is working on."""
        self._queue.extendleft(reversed(self._held_up))
        self._held_up.clear()
        self._journal.refresh()
        while self._queue:
            run = self._queue.popleft()
            step = self._lacking(run)
            if step is None:
                self._count(run)
            elif not self._claims.take(step.id):
                self._held_up.append(run)
            else:
                self._journal.refresh()  # its last claimant may have stored it just now
                if self._lacking(run) is step:
                    self._held_up.append(run)
                    return step
                self._claims.release(step.id)
                self._queue.appendleft(run)
        return None

    def finish(self, step: Step) -> None:
        """The step's record is stored."""
        self._performed.add(step)
        self._claims.release(step.id)

    def _count(self, run: Run) -> None:
        failed = self._journal.runs[run.id].status in FAILED
        now = self.progress
        self.progress = replace(now, complete=now.complete + 1, failed=now.failed + failed)

    def _lacking(self, run: Run) -> Step | None:
        row = self._journal.runs.get(run.id)
        has_row = row is not None and (run in self._performed or self._stands(row, run))
        if has_row and row is not None and row.weight is None:
            return None
        if run.reference is not None and not self._has_reference(run.reference):
            return run.reference
        return None if has_row else run

    def _has_reference(self, step: Reference) -> bool:
        return step in self._performed or any(
            record.kind == "optimum"
            or (record.method == step.method and self._stands(record, step))
            for record in self._journal.references.get(step.case.id, [])
        )

    def _stands(self, record: StepRecord, step: Step) -> bool:
        """A record is final unless it is to be retried, or a shorter time limit had stopped it."""
        limit, stopped_at = step.limits.time, record.stopped_at
        more_time = stopped_at is not None and (limit is None or limit > stopped_at)
        return not more_time and id(record) not in self._retried


def _executor(options: Options) -> Executor:
    if options.scheduler is None:
        return LocalExecutor(options.workers, options.module_folders)
    return DaskExecutor(options.scheduler, options.module_folders)


def _portable(record: StepRecord, out: Path) -> StepRecord:
    """A file's path is stored from the sweep's folder, so that both can move together."""
    if not isinstance(record, RunRecord) or not record.path:
        return record
    path = os.path.relpath(record.path, out.resolve())
    reason, warning = (text.replace(record.path, path) for text in (record.reason, record.warning))
    return replace(record, path=path, reason=reason, warning=warning)
