"""Run a published sweep into its folder, which ends up with the rows of one version and config."""

import shutil
import warnings
from collections.abc import Iterator, Mapping
from contextlib import chdir, contextmanager
from pathlib import Path
from typing import Any

import kfactor
from kfactor import InputError, InputWarning
from kfactor.report import summarise
from kfactor.report.saving import write_csv
from kfactor.study.planning.configuration import as_yaml, job_of_keywords
from kfactor.study.storing.versions import current_versions

GENERATED = (
    *("by_k", "by_degree", "geometry", "scaling", "versus_auto", "bicriteria"),
    *("open_cases", "tables"),
)
FROM_FILES = ("tsplib", "backbones")
STUDIES = (*FROM_FILES, *GENERATED)

_DATA = "data"  # the folder in which the configs name their files
_STORED = ("journal", "config.yaml", "table.csv")  # `kfactor report` makes the rest from these


def files_of(study: str, data: Path | None) -> dict[str, Path]:
    """Each file that the study names, and where it is in the user's folder."""
    named = job_of_keywords({"study": study}).study["path"] or []
    if not named:
        return {}
    if data is None:
        raise InputError(f"{study} needs data=FOLDER: see docs/results.md")
    files = {name: data.resolve() / name for name in named}
    if missing := [str(file) for file in files.values() if not file.is_file()]:
        raise InputError(f"{study} needs {', '.join(missing)}: see docs/results.md")
    return files


def run(study: str, folder: Path, data: Path | None, workers: int, keys: Mapping[str, Any]) -> None:
    """Resume the sweep, or start it afresh if the folder holds another version or config."""
    folder, files = folder.resolve(), files_of(study, data)
    asked = {"study": study, **keys}
    if folder.exists() and not _is_current(folder, as_yaml(job_of_keywords(asked).study)):
        shutil.rmtree(folder)
    folder.mkdir(parents=True, exist_ok=True)
    with _beside_copies(folder, files):
        rows = kfactor.sweep(**asked, out=str(folder), workers=workers, retry=True)
    write_csv(summarise(rows), folder / "table.csv")
    for path in folder.iterdir():
        if path.is_file() and path.name not in _STORED:
            path.unlink()


def _is_current(folder: Path, config: str) -> bool:
    stored = folder / "config.yaml"
    if not stored.is_file() or stored.read_text(encoding="utf-8") != config:
        return False
    try:
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            rows = kfactor.load_results(folder)
    except InputError:  # it was interrupted before its first row
        return False
    return set(rows["code_version"]) == {current_versions().code}


@contextmanager
def _beside_copies(folder: Path, files: dict[str, Path]) -> Iterator[None]:
    """A row stores the way to its file. The way to a copy names no folder of this machine."""
    if not files:
        yield
        return
    try:
        for name, file in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, folder / name)
        with chdir(folder):
            yield
    finally:
        shutil.rmtree(folder / _DATA, ignore_errors=True)
