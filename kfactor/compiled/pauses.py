"""What compiling means for the clock and for Ctrl-C."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from numba.core import event


class _Announcer(event.Listener):
    """Explains the pause once, and adds it up. A kernel found in the cache raises no event."""

    said = False
    seconds = 0.0
    _depth, _since = 0, 0.0

    def on_start(self, started: event.Event) -> None:
        if not self._depth:
            self._since = time.monotonic()
        self._depth += 1
        if not self.said and started.data["dispatcher"].py_func.__module__.startswith("kfactor."):
            self.said = True
            print("kfactor: compiling its kernels for this machine (once only)", file=sys.stderr)

    def on_end(self, ended: event.Event) -> None:
        self._depth -= 1
        if not self._depth:
            self.seconds += time.monotonic() - self._since


_COMPILATION = _Announcer()
event.register("numba:compile", _COMPILATION)


def clock() -> float:
    """Monotonic seconds that stand still during a compilation, so that it uses up no time limit."""
    return time.monotonic() - _COMPILATION.seconds


@contextmanager
def plain_interrupt() -> Iterator[None]:
    """Let Ctrl-C leave the block as a KeyboardInterrupt.

    While a kernel hands back an array, numba wraps the interrupt in a chain of SystemErrors.
    """
    try:
        yield
    except SystemError as error:
        cause: BaseException = error
        while cause.__cause__:
            cause = cause.__cause__
        if isinstance(cause, KeyboardInterrupt):
            raise KeyboardInterrupt from None
        raise
