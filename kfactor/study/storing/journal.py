"""The journal: a folder of append-only files, one for each sweep that stored something.

No file has two writers, and none is appended to after its writer has ended. So a torn line is
always a file's last, and sweeps need no lock to share a folder, even over a network.
"""

import json
import os
import uuid
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, fields
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path
from typing import Any

from kfactor.errors import InputError, InputWarning
from kfactor.study import request
from kfactor.study.storing.records import FAILED, ReferenceRecord, RunKey, RunRecord, StepRecord
from kfactor.study.storing.versions import Versions, current_versions

FORMAT = 1
JOURNAL = "journal"
_TYPES: dict[str, type[StepRecord]] = {"run": RunRecord, "reference": ReferenceRecord}
_FIELDS = {
    tag: [entry.name for entry in fields(kind) if entry.name not in ("request", "versions")]
    for tag, kind in _TYPES.items()
}
_HEADER = {"run": [*_FIELDS["run"], *request.COLUMNS], "reference": _FIELDS["reference"]}
_request = lru_cache(maxsize=4096)(request.Request)  # the rows of a cell share one


@dataclass
class Sitting:
    """One file: what its sweep ran with, and how far it has been read.

    ``own_versions`` are those of all runs in its plan, stored earlier or not.
    """

    versions: Versions = field(default_factory=Versions)
    own_versions: set[str] = field(default_factory=set)
    header: dict[str, Any] = field(default_factory=dict)
    offset: int = 0
    lines: int = 0


class Journal:
    """The records of one or more sweep folders: one per run, and every attempt at a reference."""

    def __init__(self, *folders: Path) -> None:
        self.runs: dict[str, RunRecord] = {}
        self.references: dict[str, list[ReferenceRecord]] = defaultdict(list)
        self._folders = folders
        self._ids: dict[RunKey, list[str]] = defaultdict(list)
        self._cursors: dict[str, Sitting] = defaultdict(Sitting)
        self.refresh()

    def refresh(self) -> None:
        """Read what has been appended since the last call, by this process or another.

        Each file is opened, because only that makes NFS ask the server for its size.
        """
        for folder in self._folders:
            if not (folder / JOURNAL).is_dir():
                continue
            for entry in sorted(os.scandir(folder / JOURNAL), key=lambda entry: entry.name):
                if entry.name.endswith(".jsonl") and not entry.name.startswith("."):
                    self._read(entry.path)

    @property
    def sittings(self) -> list[Sitting]:
        """The sweeps that have written here, the earliest first."""
        paths = sorted(self._cursors, key=os.path.basename)
        return [self._cursors[path] for path in paths if self._cursors[path].header]

    def attempts(self, key: RunKey) -> list[RunRecord]:
        """The records of a run, one for each installation that has run it."""
        return [self.runs[run_id] for run_id in self._ids.get(key, ())]

    def references_of(self, run: RunRecord) -> list[ReferenceRecord]:
        """The attempts at the run's reference that met the same instance and the same links."""
        return [
            attempt
            for attempt in self.references.get(run.case_id, ())
            if len({attempt.instance_hash, run.instance_hash} - {""}) < 2
            and len({attempt.problem_hash, run.problem_hash} - {""}) < 2
        ]

    def reference(self, run: RunRecord) -> ReferenceRecord | None:
        """The strongest reference of the run's case; among equals, the latest."""
        if attempts := self.references_of(run):
            return max(reversed(attempts), key=lambda attempt: attempt.strength)
        if not (others := self.references.get(run.case_id)):
            return None
        reason = "it is of another instance: a generator must draw from its rng or seed alone"
        method = others[-1].method
        return ReferenceRecord(run.case_id, method, "error", f"no reference, since {reason}")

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

    def _take(self, line: Any, cursor: Sitting) -> None:
        if isinstance(line, dict):
            if line["kfactor_journal"] > FORMAT:
                raise InputError(
                    f"the journal has format {line['kfactor_journal']}, and this kfactor reads up "
                    f"to {FORMAT}: upgrade kfactor"
                )
            stated = line["code_version"], line["solver_versions"], line.get("parts", {})
            cursor.header, cursor.versions = line, Versions(*stated)
            cursor.own_versions.update(line.get("own_versions", ()))
            return
        tag, *values = line
        stored = dict(zip(cursor.header[tag], values, strict=True))
        known = {name: stored[name] for name in _FIELDS[tag] if name in stored}
        if tag == "reference":
            attempt = ReferenceRecord(**known, versions=cursor.versions)
            self.references[attempt.case_id].append(attempt)
            return
        asked = _request(**{name: stored[name] for name in request.COLUMNS if name in stored})
        run = RunRecord(**known, request=asked, versions=cursor.versions)
        cursor.own_versions.add(run.own_version)
        earlier = self.runs.get(run.run_id)
        if earlier is None:
            self._ids[run.key].append(run.run_id)
        if earlier is None or earlier.status in FAILED:
            self.runs[run.run_id] = run


class Appender:
    """Writes records to a new file of the folder's journal, which it creates on first use."""

    def __init__(self, folder: Path, own_versions: Iterable[str] = ()) -> None:
        self._folder = folder / JOURNAL
        self._own_versions = set(own_versions)
        self._path: Path | None = None
        self._file = -1

    def sign(self, journal: Journal) -> None:
        """Make these versions the journal's latest, even if no record is to follow."""
        for last in journal.sittings[-1:]:
            if last.versions != current_versions() or self._own_versions - last.own_versions:
                self._open()

    def append(self, record: StepRecord) -> None:
        """Hand the record to the operating system, after which no kill can lose it."""
        tag = "run" if isinstance(record, RunRecord) else "reference"
        asked = vars(record.request).values() if isinstance(record, RunRecord) else ()
        if self._path is None:
            self._open()
        self._write([tag, *(getattr(record, name) for name in _FIELDS[tag]), *asked])

    def flush(self) -> None:
        """Put the records on the disk, safe from a power cut, and seen by other machines."""
        if self._path is not None:
            with self._advising():
                os.fsync(self._file)

    def close(self) -> None:
        """Flush to the disk."""
        if self._path is not None:
            try:
                self.flush()
            finally:
                self._path = None
                os.close(self._file)

    def _open(self) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)
        moment = datetime.now(UTC).strftime("%Y%m%d-%H%M%S.%f")
        path = self._folder / f"{moment}-{uuid.uuid4().hex[:8]}.jsonl"
        self._file = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL | os.O_APPEND, 0o666)
        self._path, now = path, current_versions()
        stated = {"code_version": now.code, "solver_versions": now.solvers, "parts": now.parts}
        own = {"own_versions": sorted(self._own_versions)}
        self._write({"kfactor_journal": FORMAT, **stated, **own, **_HEADER})

    def _write(self, line: object) -> None:
        data = json.dumps(line, separators=(",", ":")).encode() + b"\n"
        with self._advising():
            while data:
                data = data[os.write(self._file, data) :]

    @contextmanager
    def _advising(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            advice = "The rows before are stored, and the same command resumes"
            raise OSError(error.errno, f"{error.strerror}. {advice}", str(self._path)) from None
