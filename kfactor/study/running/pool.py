"""Long-lived workers, lent to one batch of steps at a time and replaced when one is lost."""

import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import cast

from kfactor.study.planning.steps import Reference, Step
from kfactor.study.running.supervisor import Deliver, Worker
from kfactor.study.storing.records import ReferenceRecord, StepRecord, is_infeasible


class Pool:
    """Any number of threads may call ``perform``. There are as many workers as calls overlap."""

    def __init__(self, module_folders: Sequence[str]) -> None:
        self._module_folders = module_folders
        self._idle: list[Worker] = []
        self._lock = threading.Lock()
        self._closed = self._abandoned = False
        self._active = time.monotonic()

    def perform(
        self, step: Step, abandoned: Callable[[], bool] = lambda: False
    ) -> StepRecord | None:
        """The step's record, or None for a reference that no method needs."""
        records: list[StepRecord | None] = []
        self.perform_some([step], lambda _, record: records.append(record), abandoned)
        return records[0]

    def perform_some(
        self, steps: Sequence[Step], deliver: Deliver, abandoned: Callable[[], bool] = lambda: False
    ) -> None:
        """Deliver the record of the first step, and of those after it that follow quickly."""
        waiting, unproved = iter(steps), list[tuple[Reference, ReferenceRecord]]()

        def sort_out(sent: Step, record: StepRecord | None) -> None:
            step = next(waiting)
            if not (_is_auto(step) and isinstance(record, ReferenceRecord)):
                deliver(step, record)
            elif record.value is None and not is_infeasible(record):
                unproved.append((cast(Reference, step), record))
            else:
                deliver(step, replace(record, method="auto"))

        exact = [replace(s, method="exact") if _is_auto(s) else s for s in steps]  # type: ignore[arg-type]
        self._attempt(exact, sort_out, abandoned)
        for step, record in unproved:
            bound = self.perform(replace(step, method="lower_bound"), abandoned)
            if isinstance(bound, ReferenceRecord):
                record = _fallen_back(record, bound)
            deliver(step, replace(record, method="auto"))

    def warm_up(self) -> None:
        """Start a worker now, without waiting for it."""
        self._idle.append(Worker(self._module_folders))

    @property
    def idle_seconds(self) -> float:
        """For how long no step has been watched."""
        return time.monotonic() - self._active

    def close(self, abandon: bool = True) -> None:
        """End the idle workers now, and the busy ones at once or after their steps."""
        with self._lock:
            self._closed, self._abandoned = True, abandon
            idle, self._idle = self._idle, []
        for worker in idle:
            worker.stop()

    def _attempt(
        self, steps: Sequence[Step], deliver: Deliver, abandoned: Callable[[], bool]
    ) -> None:
        def unwanted() -> bool:
            self._active = time.monotonic()
            return self._abandoned or abandoned()

        self._active = time.monotonic()
        with self._lock:
            worker = self._idle.pop() if self._idle else None
        if worker is not None and not worker.alive:  # its death is no fault of these steps
            worker.stop()
        if worker is None or worker.stopped:
            worker = Worker(self._module_folders)
        if interrupted := worker.perform(steps, deliver, unwanted, spare=True):
            worker = Worker(self._module_folders)
            worker.perform([interrupted], deliver, unwanted, spare=False)
        with self._lock:
            if not self._closed and not worker.stopped:
                self._idle.append(worker)
                return
        worker.stop()


def _is_auto(step: Step) -> bool:
    return isinstance(step, Reference) and step.method == "auto"


def _fallen_back(exact: ReferenceRecord, bound: ReferenceRecord) -> ReferenceRecord:
    """The bound in place of the optimum. A crash of the exact solver stays an error."""
    if is_infeasible(bound):
        return bound
    return replace(
        bound,
        status="error" if exact.status == "error" else bound.status,
        reason="; ".join(dict.fromkeys(filter(None, (exact.reason, bound.reason)))),
        seconds=(exact.seconds or 0) + (bound.seconds or 0),
        stopped_at=exact.stopped_at or bound.stopped_at,
        best=exact.best,
        uses=sorted({*exact.uses, *bound.uses}),
    )
