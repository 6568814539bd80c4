"""How a launched job learns that its command has ended, even by ``kill -9`` on another machine.

The command rewrites a file every few seconds. A job only asks whether the content changes, so the
machines' clocks need not agree.
"""

import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

_RENEW_SECONDS = 2.0
_SILENCE_SECONDS = 120.0  # twice as long as NFS may cache what it knows of a file


@dataclass
class Lease:
    """The file, and the process that holds it."""

    path: Path
    host: str
    pid: int
    _content: bytes = b""
    _changed: float | None = None
    _looked: float | None = None

    def has_ended(self) -> bool:
        """Whether the holder is gone. On its own machine that is seen at once."""
        now = time.monotonic()
        if self._looked is not None and now - self._looked < _RENEW_SECONDS / 4:
            return False
        self._looked = now
        if self.host == socket.gethostname() and not _runs(self.pid):
            return True
        with suppress(OSError):
            if (content := self.path.read_bytes()) != self._content:
                self._content, self._changed = content, now
        self._changed = now if self._changed is None else self._changed
        return now - self._changed > _SILENCE_SECONDS


@contextmanager
def holding(path: Path) -> Iterator[Lease]:
    """Keep the lease alive during the block."""
    path.parent.mkdir(parents=True, exist_ok=True)
    over = threading.Event()

    def renew() -> None:
        while not over.wait(_RENEW_SECONDS):
            with suppress(OSError):
                path.write_text(str(time.time()))

    threading.Thread(target=renew, daemon=True).start()
    try:
        yield Lease(path, socket.gethostname(), psutil.Process().pid)
    finally:
        over.set()


def _runs(pid: int) -> bool:
    with suppress(psutil.NoSuchProcess):
        return bool(psutil.Process(pid).status() != psutil.STATUS_ZOMBIE)
    return False
