"""A worker process: it measures one step after another, and says when its clock runs."""

import fcntl
import os
import sys
import time
from contextlib import suppress
from dataclasses import replace
from multiprocessing.connection import Connection

import psutil
from numba.core import event

from kfactor.compiled import compiling
from kfactor.study.planning.named import search_for_modules
from kfactor.study.planning.steps import Run, Step
from kfactor.study.running.measure import Timer, measure
from kfactor.study.running.messages import (
    BATCH_SECONDS,
    HOARDING,
    Compiling,
    Finished,
    Ready,
    Started,
)
from kfactor.study.storing.records import StepRecord
from kfactor.study.storing.versions import PACKAGE

_ATTEMPTS = 5
_CHEAP_SECONDS = 1.0


class _Clock(event.Listener, Timer):
    """Times a step without its compilation, and lets one worker compile while the others wait.

    numba looks into its cache under the lock whose events this listens to, so the workers that
    waited find the kernel there.
    """

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._turn = os.open(PACKAGE, os.O_RDONLY)
        self._process = os.getpid()
        self._depth = 0
        self._paused_at = 0.0
        self.reset()

    def reset(self) -> None:
        self.started: float | None = None
        self._stopped: float | None = None
        self.paused = 0.0

    def start(self, record: StepRecord) -> None:
        self._connection.send(Started(record))
        self.started, self.paused = time.perf_counter(), 0.0

    def stop(self) -> None:
        self._stopped = time.perf_counter() - self.paused

    @property
    def seconds(self) -> float | None:
        if self._stopped is None:
            self.stop()
        return None if self.started is None else (self._stopped or 0.0) - self.started

    def on_start(self, started: event.Event) -> None:
        self._depth += 1
        if self._depth == 1 and os.getpid() == self._process:  # a user's code may fork
            self._paused_at = time.perf_counter()
            self._connection.send(Compiling(True))
            with suppress(OSError):  # without locks each worker compiles for itself
                fcntl.flock(self._turn, fcntl.LOCK_EX)

    def on_end(self, ended: event.Event) -> None:
        self._depth -= 1
        if self._depth == 0 and os.getpid() == self._process:
            with suppress(OSError):
                fcntl.flock(self._turn, fcntl.LOCK_UN)
            self._connection.send(Compiling(False))
            self.paused += time.perf_counter() - self._paused_at


def serve(connection: Connection) -> None:
    """Answer each batch that arrives with its steps' records, until the connection ends."""
    clock, process = _Clock(connection), psutil.Process()
    event.register("numba:compiler_lock", clock)
    connection.send(Ready())
    while True:
        steps, until = connection.recv(), time.monotonic() + BATCH_SECONDS
        for step in steps:
            try:
                record = _timed(step, clock)
            except OSError as error:
                connection.send(error)
                break
            memory = step.limits.memory
            hoards = memory is not None and process.memory_info().rss / 1e6 > HOARDING * memory
            last = step is steps[-1] or hoards or time.monotonic() > until
            connection.send(Finished(record, last))
            if last:
                break


def _timed(step: Step, clock: _Clock) -> StepRecord | None:
    """Measure a cheap step again while compiling or importing may have bent its time."""
    own = isinstance(step, Run) and step.method.own  # it may have side effects: call it once
    for _ in range(1 if own else _ATTEMPTS):
        clock.reset()
        modules = len(sys.modules)
        record = measure(step, clock)
        seconds = clock.seconds
        if record is None or seconds is None:
            break
        record = replace(record, seconds=float(f"{seconds:.4g}"))
        warming = clock.paused > 0 or len(sys.modules) > modules
        if not (warming and seconds < _CHEAP_SECONDS):
            break
    return record


if __name__ == "__main__":
    os.set_inheritable(int(sys.argv[1]), False)
    search_for_modules(sys.argv[2:])
    with suppress(EOFError, ConnectionError), compiling():  # either error: the sweep has ended
        serve(Connection(int(sys.argv[1])))
