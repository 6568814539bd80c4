"""Telling the user of a long compilation: in a live line on a terminal, and else in a few lines."""

import os
import shutil
import sys
import time
from contextlib import suppress
from typing import Any

from numba.core import event

from kfactor.compiled.fingerprint import instructions

_QUIET = 1.0  # seconds of compiling that need no explanation
_LOG_INTERVAL = 10.0  # seconds of compiling between two lines of a log


class Notice(event.Listener):
    """Follows the compilation of each kernel of kfactor. One found in the cache raises no event."""

    def __init__(self) -> None:
        self._depth, self._kernels, self._name = 0, 0, ""
        self._left: dict[Any, int] = {}  # the instructions of the parts that are still to do
        self._size = 0
        self._earlier, self._since, self._next_line = 0.0, 0.0, _QUIET
        self._width = 0  # of the live line

    def on_start(self, started: event.Event) -> None:
        """A kernel, one of its routines, or a function of numba's own is begun."""
        function = started.data["dispatcher"].py_func
        self._depth += 1
        if self._depth == 1 and function.__module__.startswith("kfactor."):
            self._name = function.__module__.rpartition(".")[2]
            self._left, self._since = instructions(function), time.monotonic()
            self._size = sum(self._left.values())
            self._kernels += 1
        self._show()

    def on_end(self, ended: event.Event) -> None:
        """It is done, or has failed. The live line goes, since other output may follow."""
        self._depth -= 1
        self._left.pop(ended.data["dispatcher"].py_func, None)
        if self._depth:
            self._show()
        elif self._name:
            self._earlier, self._name = self._earlier + time.monotonic() - self._since, ""
            if self._width:
                _write(f"\r{'':{self._width}}\r")
                self._width = 0

    def _show(self) -> None:
        seconds = self._earlier + time.monotonic() - self._since
        if not self._name or seconds < _QUIET or sys.stderr is None:
            return
        done = 1 - sum(self._left.values()) / self._size
        state = f"{seconds:.0f} s, kernel {self._kernels} at {done:.0%}"
        line = f"kfactor: compiling for this and later runs: {state} ({self._name})"
        if _owns_a_terminal():
            line = line.ljust(self._width)[: shutil.get_terminal_size().columns - 1]
            self._width = len(line)
            _write(f"\r{line}")
        elif seconds >= self._next_line:
            self._next_line = seconds + _LOG_INTERVAL
            _write(f"{line}\n")


def _owns_a_terminal() -> bool:
    """A sweep's worker, or a job in the background, must leave the last line to another process."""
    try:
        return sys.stderr.isatty() and (os.name != "posix" or os.tcgetpgrp(2) == os.getpgrp())
    except OSError:
        return False


def _write(text: str) -> None:
    with suppress(OSError):  # a full log must not end the run
        print(text, end="", file=sys.stderr, flush=True)
