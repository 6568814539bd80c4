"""Long-lived workers, lent to one step at a time and replaced when one is lost."""

import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from kfactor.study.planning.steps import Reference, Step
from kfactor.study.running.supervisor import Worker
from kfactor.study.storing.records import ReferenceRecord, StepRecord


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
        if not (isinstance(step, Reference) and step.method == "auto"):
            return self._attempt(step, abandoned)
        exact = self._attempt(replace(step, method="exact"), abandoned)
        if not isinstance(exact, ReferenceRecord):
            return None
        if exact.value is None:
            bound = self._attempt(replace(step, method="lower_bound"), abandoned)
            if isinstance(bound, ReferenceRecord):
                exact = _fallen_back(exact, bound)
        return replace(exact, method="auto")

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

    def _attempt(self, step: Step, abandoned: Callable[[], bool]) -> StepRecord | None:
        def unwanted() -> bool:
            self._active = time.monotonic()
            return self._abandoned or abandoned()

        self._active = time.monotonic()
        with self._lock:
            worker = self._idle.pop() if self._idle else None
        if worker is not None and not worker.alive:  # its death is no fault of this step
            worker.stop()
        if worker is None or worker.stopped:
            worker = Worker(self._module_folders)
        record = worker.perform(step, unwanted)
        with self._lock:
            if not self._closed and not worker.stopped:
                self._idle.append(worker)
                return record
        worker.stop()
        return record


def _fallen_back(exact: ReferenceRecord, bound: ReferenceRecord) -> ReferenceRecord:
    """The bound in place of the optimum. A crash of the exact solver stays an error."""
    return replace(
        bound,
        status="error" if exact.status == "error" else bound.status,
        reason="; ".join(dict.fromkeys(filter(None, (exact.reason, bound.reason)))),
        seconds=(exact.seconds or 0) + (bound.seconds or 0),
        stopped_at=exact.stopped_at or bound.stopped_at,
    )
