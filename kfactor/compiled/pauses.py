"""What compiling and interpreting mean for the clock and for Ctrl-C."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from numba.core import event


class _Pauses(event.Listener):
    """Adds up the pauses, which can nest."""

    seconds = 0.0
    _depth, _since = 0, 0.0

    def on_start(self, started: event.Event | None = None) -> None:
        if not self._depth:
            self._since = time.monotonic()
        self._depth += 1

    def on_end(self, ended: event.Event | None = None) -> None:
        self._depth -= 1
        if not self._depth:
            self.seconds += time.monotonic() - self._since


_PAUSES = _Pauses()
event.register("numba:compile", _PAUSES)


def clock() -> float:
    """Monotonic seconds without those of compiling and interpreting, which use up no time limit."""
    return time.monotonic() - _PAUSES.seconds


@contextmanager
def paused() -> Iterator[None]:
    """Keep the block off the ``clock``."""
    _PAUSES.on_start()
    try:
        yield
    finally:
        _PAUSES.on_end()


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
