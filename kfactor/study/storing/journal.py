"""The journal: a folder of append-only files, one for each sweep that stored something.

No file has two writers, and none is appended to after its writer has ended. So a torn line is
always a file's last, and sweeps need no lock to share a folder, even over a network.
"""

import json
import os
import time
import uuid
import warnings
from collections import defaultdict
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from kfactor.errors import InputError, InputWarning
from kfactor.study.storing.records import FAILED, ReferenceRecord, RunRecord, StepRecord
from kfactor.study.storing.versions import current_versions

FORMAT = 1
JOURNAL = "journal"
_TYPES: dict[str, type[StepRecord]] = {"run": RunRecord, "reference": ReferenceRecord}
_IN_HEADER = ("code_version", "solver_versions")
_COLUMNS = {
    tag: [column.name for column in fields(kind) if column.name not in _IN_HEADER]
    for tag, kind in _TYPES.items()
}
_SYNC_SECONDS = 1.0


@dataclass
class _Cursor:
    """How far one file has been read."""

    header: dict[str, Any] = field(default_factory=dict)
    offset: int = 0
    lines: int = 0


class Journal:
    """The records of one or more sweep folders: one per run, and every attempt at a reference."""

    def __init__(self, *folders: Path) -> None:
        self.runs: dict[str, RunRecord] = {}
        self.references: dict[str, list[ReferenceRecord]] = defaultdict(list)
        self._folders = folders
        self._cursors: dict[str, _Cursor] = defaultdict(_Cursor)
        self.refresh()

    def refresh(self) -> None:
        """Read what has been appended since the last call, by this process or another."""
        for folder in self._folders:
            if not (folder / JOURNAL).is_dir():
                continue
            for entry in sorted(os.scandir(folder / JOURNAL), key=lambda entry: entry.name):
                is_ours = entry.name.endswith(".jsonl") and not entry.name.startswith(".")
                if is_ours and entry.stat().st_size > self._cursors[entry.path].offset:
                    self._read(entry.path)

    def reference(self, run: RunRecord) -> ReferenceRecord | None:
        """The strongest reference of the run's case; among equals, the latest."""
        attempts = reversed(self.references.get(run.case_id, []))
        best = max(attempts, key=lambda attempt: attempt.strength, default=None)
        if best is None or len({best.instance_hash, run.instance_hash} - {""}) < 2:
            return best
        reason = "it is of another instance: a generator must draw from its rng or seed alone"
        return ReferenceRecord(run.case_id, best.method, "error", f"no reference, since {reason}")

    def _read(self, path: str) -> None:
        cursor = self._cursors[path]
        with open(path, "rb") as file:
            file.seek(cursor.offset)
            for line in file:
                try:
                    if line.strip():
                        self._take(json.loads(line), cursor)
                except InputError as error:
                    raise InputError(f"{path}: {error}") from None
                except (ValueError, TypeError, LookupError):
                    if not line.endswith(b"\n"):  # torn, or still being written
                        return
                    warnings.warn(
                        f"{path}, line {cursor.lines + 1} is damaged, and counts as not yet run",
                        InputWarning,
                        stacklevel=1,
                    )
                cursor.offset += len(line)
                cursor.lines += line.endswith(b"\n")
                if not line.endswith(b"\n"):
                    return

    def _take(self, line: Any, cursor: _Cursor) -> None:
        if isinstance(line, dict):
            if line["kfactor_journal"] > FORMAT:
                raise InputError(
                    f"the journal has format {line['kfactor_journal']}, and this kfactor reads up "
                    f"to {FORMAT}: upgrade kfactor"
                )
            cursor.header = line
            return
        tag, *values = line
        stored = dict(zip(cursor.header[tag], values, strict=True))
        known = {name: stored[name] for name in _COLUMNS[tag] if name in stored}
        if tag == "reference":
            self.references[known["case_id"]].append(ReferenceRecord(**known))
            return
        run = RunRecord(**known, **{name: cursor.header[name] for name in _IN_HEADER})
        earlier = self.runs.get(run.run_id)
        if earlier is None or earlier.status in FAILED:
            self.runs[run.run_id] = run


class Appender:
    """Writes records to a new file of the folder's journal, which it creates on first use."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder / JOURNAL
        self._path: Path | None = None
        self._file = -1
        self._synced = time.monotonic()

    def append(self, record: StepRecord) -> None:
        """Hand the record to the operating system, after which no kill can lose it."""
        tag = "run" if isinstance(record, RunRecord) else "reference"
        if self._path is None:
            self._open()
        self._write([tag, *(getattr(record, name) for name in _COLUMNS[tag])])

    def close(self) -> None:
        """Flush to the disk."""
        if self._path is not None:
            self._path = None
            try:
                os.fsync(self._file)
            finally:
                os.close(self._file)

    def _open(self) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)
        moment = time.strftime("%Y%m%d-%H%M%S", time.gmtime())
        path = self._folder / f"{moment}-{uuid.uuid4().hex[:8]}.jsonl"
        self._file = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL | os.O_APPEND, 0o666)
        self._path = path
        versions = current_versions()
        stated = dict(zip(_IN_HEADER, (versions.code, versions.solvers), strict=True))
        self._write({"kfactor_journal": FORMAT, **stated, **_COLUMNS})

    def _write(self, line: object) -> None:
        data = json.dumps(line, separators=(",", ":")).encode() + b"\n"
        try:
            while data:
                data = data[os.write(self._file, data) :]
            if time.monotonic() - self._synced > _SYNC_SECONDS:  # against a power cut
                os.fsync(self._file)
                self._synced = time.monotonic()
        except OSError as error:
            advice = "The rows before are stored, and the same command resumes"
            raise OSError(error.errno, f"{error.strerror}. {advice}", str(self._path)) from None
