"""One worker process, watched from outside: its limits hold whatever it is doing."""

import math
import os
import select
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from multiprocessing import Pipe
from typing import Any

import psutil

from kfactor.errors import InputError
from kfactor.study.planning.steps import Step
from kfactor.study.running import guard
from kfactor.study.running.measure import blank
from kfactor.study.running.messages import HOARDING, Compiling, Finished, Started
from kfactor.study.storing.records import SOLVED, RunRecord, StepRecord
from kfactor.study.storing.versions import PACKAGE, current_versions, installed_versions

_POLL_MILLISECONDS = 50
_BUILD_SECONDS = 60.0
_THREADS = ("OMP", "OPENBLAS", "MKL", "NUMBA", "NUMEXPR")
_FROM_OUTSIDE = (signal.SIGTERM, signal.SIGINT, signal.SIGHUP, signal.SIGUSR1, signal.SIGUSR2)

Deliver = Callable[[Step, StepRecord | None], None]
"""Takes a step and its record, which is None for a reference that no method needs."""


class Abandoned(Exception):
    """The sweep no longer wants the step."""


class Worker:
    """A process in a group of its own, with a temporary folder of its own and a guard."""

    def __init__(self, module_folders: Sequence[str]) -> None:
        self._folder = tempfile.mkdtemp(prefix="kfactor-")
        self._connection, far_end = Pipe()
        self._inbox = select.poll()  # the connection's own poll builds a selector for each call
        self._inbox.register(self._connection, select.POLLIN)
        self._stopping = threading.Lock()
        self._ready = False
        self.stopped = False
        with far_end:
            self._process = subprocess.Popen(
                [*_python("worker"), str(far_end.fileno()), *module_folders, *sys.path],
                stdin=subprocess.DEVNULL,
                stdout=2,  # what a solver or a user's code prints must stay out of the table
                env=_environment(self._folder),
                pass_fds=[far_end.fileno()],
                start_new_session=True,
            )
        self._guard = subprocess.Popen(
            [*_python("guard"), str(self._process.pid), self._folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            env=_environment(self._folder),
            start_new_session=True,
        )

    @property
    def alive(self) -> bool:
        """Whether the process runs. It is not reaped here, so its id stays its own until stop."""
        with suppress(psutil.Error):
            return not self.stopped and (
                psutil.Process(self._process.pid).status() != psutil.STATUS_ZOMBIE
            )
        return False

    def stop(self) -> None:
        """Leave no process and no file."""
        with self._stopping:
            if not self.stopped:
                self.stopped = True
                guard.end(self._process.pid, self._folder)
                self._guard.kill()
                self._guard.communicate()
                self._process.wait()
                self._connection.close()

    def perform(
        self, steps: Sequence[Step], deliver: Deliver, abandoned: Callable[[], bool], spare: bool
    ) -> Step | None:
        """Deliver the records of the first step and of some that follow, in their order.

        After a crash or a broken limit the record says so, and the worker is gone. But with
        ``spare``, a step that was ended by a signal such as a cancel sends gets no record, and is
        returned.
        """
        try:
            self._await_ready(steps[0].limits.memory, abandoned)
            with suppress(ConnectionError):
                self._connection.send(steps)
            for step in steps:
                finished = self._watch(step, abandoned)
                if spare and self.stopped and -self._process.returncode in _FROM_OUTSIDE:
                    return step
                deliver(step, _in_time(step, finished.record))
                if finished.last:
                    break
            memory = step.limits.memory
            if memory is not None and self._exceeds(HOARDING * memory):
                self.stop()  # what it hoards must not count against the next run
        except BaseException:
            self.stop()
            raise
        return None

    def _await_ready(self, memory: float | None, abandoned: Callable[[], bool]) -> None:
        while not self._ready:
            if abandoned():
                raise Abandoned
            if self._inbox.poll(_POLL_MILLISECONDS):
                try:
                    self._connection.recv()
                except (EOFError, ConnectionError):
                    raise OSError(f"a worker could not start: it {self._fate()}") from None
                if (now := installed_versions()) != current_versions():
                    raise InputError(
                        f"kfactor has changed since Python was started, from {current_versions()} "
                        f"to {now}: start again"
                    )
                if memory is not None and (idle := megabytes(self._process.pid)) > memory:
                    raise InputError(
                        f"memory_limit is {memory:g} MB, but an idle worker takes {idle:.0f} MB"
                    )
                self._ready = True

    def _watch(self, step: Step, abandoned: Callable[[], bool]) -> Finished:
        record: StepRecord | None = None
        limit, memory = step.limits.time, step.limits.memory

        def lost(**why: Any) -> Finished:
            return Finished(replace(record or blank(step), **why), last=True)

        allowed = math.inf if limit is None else max(limit, _BUILD_SECONDS)
        since, paused_at, building = time.monotonic(), None, True
        with suppress(EOFError, ConnectionError):
            while True:
                if self._inbox.poll(_POLL_MILLISECONDS):
                    match self._connection.recv():
                        case Finished() as finished:
                            return finished
                        case Started(record):
                            since, allowed, building = time.monotonic(), _allowance(step), False
                        case Compiling(True):
                            paused_at = time.monotonic()
                        case Compiling(False) if paused_at is not None:
                            since, paused_at = since + time.monotonic() - paused_at, None
                        case OSError() as error:
                            raise error
                    continue
                if abandoned():
                    raise Abandoned
                if not self.alive and not self._inbox.poll(0):
                    break
                if paused_at is not None:
                    continue
                elapsed = time.monotonic() - since
                if limit is not None and elapsed > allowed:
                    self.stop()
                    if building:
                        reason = f"building the instance took more than {allowed:g} s"
                        return lost(status="timeout", reason=reason, stopped_at=allowed)
                    return lost(seconds=round(elapsed, 3), **_timed_out(limit))
                if memory is not None and self._exceeds(memory):
                    self.stop()
                    return lost(reason=f"killed at the memory limit of {memory:g} MB")
        if abandoned():
            raise Abandoned
        return lost(reason=f"the worker {self._fate()}")

    def _exceeds(self, memory: float) -> bool:
        return not self.stopped and megabytes(self._process.pid, memory) > memory

    def _fate(self) -> str:
        patience = time.monotonic() + 2  # an interpreter closes its files before it has exited
        while self.alive and time.monotonic() < patience:
            time.sleep(0.01)
        self.stop()
        code = self._process.returncode
        if code >= 0:
            return f"exited with code {code}"
        hint = ", perhaps for lack of memory" if code == -signal.SIGKILL else ""
        return f"died of signal {-code} ({signal.strsignal(-code)}){hint}"


def megabytes(pid: int, enough: float = 0.0) -> float:
    """The resident memory of a process and its descendants, with shared pages counted once.

    Telling the shared pages is slow, so it is left out where the plain sum is at most ``enough``.
    """
    family = guard.family_of(pid)
    resident = _sizes(family, lambda process: process.memory_info().rss)
    if len(family) == 1 or sum(resident) <= enough:
        return sum(resident)
    private = _sizes(family[1:], lambda process: process.memory_full_info().uss)
    shares = _sizes(family, lambda process: getattr(process.memory_full_info(), "pss", 0))
    return max(resident[0] + sum(private), sum(shares), *resident)


def _sizes(family: list[psutil.Process], size: Callable[[psutil.Process], int]) -> list[float]:
    sizes = [0.0] * len(family)
    for place, process in enumerate(family):
        with suppress(psutil.Error):
            sizes[place] = size(process) / 1e6
    return sizes


def _allowance(step: Step) -> float:
    """When to kill. A method that stops at the limit needs time to wind up and be verified."""
    if step.limits.time is None:
        return math.inf
    return 1.25 * step.limits.time + 3 if step.anytime else step.limits.time + 0.5


def _in_time(step: Step, record: StepRecord | None) -> StepRecord | None:
    """The record, or a time-out if its graph came after a limit that is a mere cut-off."""
    limit = None if step.anytime else step.limits.time
    if limit is None or not isinstance(record, RunRecord) or record.status not in SOLVED:
        return record
    is_late = (record.seconds or 0.0) > limit
    return replace(record.unsolved(), **_timed_out(limit)) if is_late else record


def _timed_out(limit: float) -> dict[str, Any]:
    reason = f"no result within the time limit of {limit:g} s"
    return {"status": "timeout", "reason": reason, "stopped_at": limit}


def _python(module: str) -> list[str]:
    """-P keeps a user's random.py, say, from shadowing the standard library's."""
    return [sys.executable, "-P", "-m", f"kfactor.study.running.{module}"]


def _environment(folder: str) -> dict[str, str]:
    environment = os.environ | dict.fromkeys(("TMPDIR", "TMP", "TEMP"), folder)
    environment |= {f"{library}_NUM_THREADS": "1" for library in _THREADS}
    if not PACKAGE.parent.name.endswith("-packages"):  # a checkout need not be installed
        paths = str(PACKAGE.parent), os.environ.get("PYTHONPATH")
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    return environment | {"VECLIB_MAXIMUM_THREADS": "1", "PYTHONUNBUFFERED": "1"}
