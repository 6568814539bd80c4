"""One worker process, watched from outside: its limits hold whatever it is doing."""

import math
import os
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

import psutil

from kfactor.errors import InputError
from kfactor.study.planning.steps import Step
from kfactor.study.running import guard
from kfactor.study.running.measure import blank
from kfactor.study.running.messages import Compiling, Finished, Ready, Started
from kfactor.study.storing.records import SOLVED, RunRecord, StepRecord
from kfactor.study.storing.versions import PACKAGE, current_versions

_POLL_SECONDS = 0.05
_BUILD_SECONDS = 60.0
_THREADS = ("OMP", "OPENBLAS", "MKL", "NUMBA", "NUMEXPR")


class Abandoned(Exception):
    """The sweep no longer wants the step."""


class Worker:
    """A process in a group of its own, with a temporary folder of its own and a guard."""

    def __init__(self, module_folders: Sequence[str]) -> None:
        self._folder = tempfile.mkdtemp(prefix="kfactor-")
        self._connection, far_end = Pipe()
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

    def perform(self, step: Step, abandoned: Callable[[], bool]) -> StepRecord | None:
        """The step's record. After a crash or a broken limit it says so, and the worker is gone."""
        try:
            self._await_ready(step.limits.memory, abandoned)
            record = self._watch(step, abandoned)
        except BaseException:
            self.stop()
            raise
        limit = None if step.anytime else step.limits.time
        if isinstance(record, RunRecord) and limit is not None and _is_late(record, limit):
            record = replace(record, weight=None, lower_bound=None, guarantee=None, repairs=None)
            record = replace(record, added_weight=None, added_bound=None, metrics={})
            return _timed_out(record, limit)
        return record

    def _await_ready(self, memory: float | None, abandoned: Callable[[], bool]) -> None:
        while not self._ready:
            if abandoned():
                raise Abandoned
            if self._connection.poll(_POLL_SECONDS):
                try:
                    ready: Ready = self._connection.recv()
                except (EOFError, ConnectionError):
                    raise OSError(f"a worker could not start: it {self._fate()}") from None
                if ready.versions != current_versions():
                    raise InputError(
                        f"kfactor has changed since the sweep began, from {current_versions()} to "
                        f"{ready.versions}: start the sweep again"
                    )
                if memory is not None and (idle := self._megabytes()) > memory:
                    raise InputError(
                        f"memory_limit is {memory:g} MB, but an idle worker takes {idle:.0f} MB"
                    )
                self._ready = True

    def _watch(self, step: Step, abandoned: Callable[[], bool]) -> StepRecord | None:
        record, limit, memory = blank(step), step.limits.time, step.limits.memory
        allowed = math.inf if limit is None else max(limit, _BUILD_SECONDS)
        since, paused_at, building = time.monotonic(), None, True
        with suppress(EOFError, ConnectionError):
            self._connection.send(step)
            while True:
                if self._connection.poll(_POLL_SECONDS):
                    match self._connection.recv():
                        case Finished(finished):
                            if memory is not None and self._megabytes() > 0.8 * memory:
                                self.stop()  # what it hoards must not count against the next run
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
                if not self.alive and not self._connection.poll():
                    break
                if paused_at is not None:
                    continue
                elapsed = time.monotonic() - since
                if limit is not None and elapsed > allowed:
                    self.stop()
                    if building:
                        reason = f"building the instance took more than {allowed:g} s"
                        return replace(record, status="timeout", reason=reason, stopped_at=allowed)
                    return _timed_out(replace(record, seconds=round(elapsed, 3)), limit)
                if memory is not None and self._megabytes() > memory:
                    self.stop()
                    return replace(record, reason=f"killed at the memory limit of {memory:g} MB")
        if abandoned():
            raise Abandoned
        return replace(record, reason=f"the worker {self._fate()}")

    def _megabytes(self) -> float:
        total = 0
        for process in guard.family_of(self._process.pid):
            with suppress(psutil.Error):
                total += process.memory_info().rss
        return total / 1e6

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


def _allowance(step: Step) -> float:
    """When to kill. A method that stops at the limit needs time to wind up and be verified."""
    if step.limits.time is None:
        return math.inf
    return 1.25 * step.limits.time + 3 if step.anytime else step.limits.time + 0.5


def _is_late(record: RunRecord, limit: float) -> bool:
    return record.status in SOLVED and record.seconds is not None and record.seconds > limit


def _timed_out(record: StepRecord, limit: float) -> StepRecord:
    reason = f"no result within the time limit of {limit:g} s"
    return replace(record, status="timeout", reason=reason, stopped_at=limit)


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
