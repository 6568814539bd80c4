"""Which steps some sweep is working on, so that sweeps in one folder do not repeat each other.

A claim is a lock on one byte of an empty file. It ends with its process, so none is ever stale.
On a file system without locks every claim succeeds: work may be repeated, but no row is doubled.
"""

import errno
import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from kfactor.study.storing.journal import JOURNAL


class Claims:
    """The claims of this process on one folder."""

    def __init__(self, folder: Path) -> None:
        (folder / JOURNAL).mkdir(parents=True, exist_ok=True)
        self._file = os.open(folder / JOURNAL / ".claims", os.O_RDWR | os.O_CREAT, 0o666)
        self._held: set[str] = set()  # a process's own locks do not exclude each other

    def take(self, step_id: str) -> bool:
        """Claim the step, unless it is claimed already."""
        if step_id in self._held:
            return False
        try:
            fcntl.lockf(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB, 1, _byte(step_id))
        except OSError as error:
            if error.errno in (errno.EACCES, errno.EAGAIN):
                return False
        self._held.add(step_id)
        return True

    def release(self, step_id: str) -> None:
        """Give up the claim."""
        self._held.remove(step_id)
        with suppress(OSError):
            fcntl.lockf(self._file, fcntl.LOCK_UN, 1, _byte(step_id))

    def close(self) -> None:
        """Give up every claim."""
        os.close(self._file)


@contextmanager
def alone_in(folder: Path) -> Iterator[None]:
    """Wait until no other sweep is writing the folder's config or report."""
    claims = Claims(folder)
    try:
        with suppress(OSError):
            fcntl.lockf(claims._file, fcntl.LOCK_EX, 1, 0)
        yield
    finally:
        claims.close()


def _byte(step_id: str) -> int:
    return 1 + int(step_id[:15], 16)
