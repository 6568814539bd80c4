"""The folders that hold compiled kernels.

An entry is one file, named by its fingerprint and written in one step. There is no index, so any
number of processes and installations share a folder without a lock.
"""

import hashlib
import os
import stat
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numba

CAPACITY = 200 * 2**20
"""The bytes that a folder may hold: all kernels, for several versions or processors."""

_SUFFIX = ".kernel"
_SEAL_BYTES = hashlib.sha256().digest_size


@dataclass(frozen=True)
class CacheFolder:
    """Entries are code, so no one else may be able to write a folder that the user did not name."""

    path: Path
    named: bool = False

    def read(self, name: str) -> bytes | None:
        """The entry, or None if none can be read and trusted. A damaged one is a ValueError."""
        entry = self.path / (name + _SUFFIX)
        try:
            self._check_private(self.path.stat())
            with entry.open("rb") as file:
                self._check_private(os.fstat(file.fileno()))  # the folder may have been swapped
                seal, content = file.read(_SEAL_BYTES), file.read()
        except OSError:
            return None
        if seal != _seal(name, content):
            raise ValueError("its checksum is wrong")
        with suppress(OSError):
            os.utime(entry)  # used last, dropped last
        return content

    def write(self, name: str, content: bytes) -> None:
        """Store the entry whole, or raise an OSError and leave nothing behind."""
        self.path.mkdir(0o777 if self.named else 0o700, parents=True, exist_ok=True)
        self._check_private(self.path.stat())
        self._make_room(len(content) + _SEAL_BYTES)
        draft = self.path / f"draft-{uuid.uuid4().hex}{_SUFFIX}"
        try:
            with open(draft, "xb", opener=lambda path, flags: os.open(path, flags, 0o644)) as file:
                file.write(_seal(name, content) + content)
            draft.replace(self.path / (name + _SUFFIX))
        finally:
            draft.unlink(missing_ok=True)

    def _check_private(self, status: os.stat_result) -> None:
        if self.named or os.name != "posix":
            return
        if status.st_uid != os.geteuid() or status.st_mode & (stat.S_IWGRP | stat.S_IWOTH):
            raise PermissionError("other users can write there")

    def _make_room(self, needed: int) -> None:
        """Drop what has been unused for longest. The drafts of killed processes go the same way."""
        entries = []
        for entry in self.path.glob("*" + _SUFFIX):
            with suppress(OSError):  # another process was quicker
                status = entry.stat()
                entries.append((status.st_mtime, status.st_size, entry))
        for _, size, entry in sorted(entries, reverse=True):
            needed += size
            if needed > CAPACITY:
                with suppress(OSError):
                    entry.unlink()


def folders() -> Iterator[CacheFolder]:
    """Where kernels are kept, best first."""
    if named := getattr(numba.config, "CACHE_DIR", ""):
        yield CacheFolder(Path(named, "kfactor"), named=True)
        return
    for base in (os.environ.get("XDG_CACHE_HOME", ""), os.path.expanduser("~/.cache")):
        if os.path.isabs(base):
            yield CacheFolder(Path(base, "kfactor"))
            break
    with suppress(OSError):  # for a home that is full or read-only, as on a cluster's nodes
        user = os.geteuid() if os.name == "posix" else "kernels"
        yield CacheFolder(Path(tempfile.gettempdir(), f"kfactor-{user}"))


def _seal(name: str, content: bytes) -> bytes:
    return hashlib.sha256(name.encode() + content).digest()
