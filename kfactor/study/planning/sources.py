"""The instances of a cell: each family with each size, each file, and each given instance."""

import glob
import hashlib
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from kfactor.arguments import whole_number
from kfactor.errors import InputError, InputWarning
from kfactor.files.formats import SUFFIXES
from kfactor.instances.instance import LINKS_LIMIT, Instance
from kfactor.methods.declarations import DECLARED
from kfactor.study.planning.entries import Entries
from kfactor.study.planning.named import Named
from kfactor.study.planning.steps import Origin
from kfactor.study.planning.values import axis, check_size
from kfactor.study.storing.records import FILES
from kfactor.study.storing.versions import reader_parts

MOST_COORDINATES = 100_000_000  # 800 MB
_LISTED = 5


def sources_of(cell: Mapping[str, Any], entries: Entries, own_method: bool) -> list[Origin]:
    """The cell's sources. With a method of the user's, n may exceed the limits of ours."""
    families = entries.of(cell, "family")
    if cell["path"] is not None and all(family.name != FILES for family in families):
        raise InputError("path is for family=files: add that, or leave path out")
    sources: list[Origin] = []
    for family in families:
        if family.name == FILES:
            sources += [file_source(family, path) for path in _files(cell)]
        elif family.pickled and isinstance(family.function(), Instance):
            sources.append(Origin(family))
        else:
            check_size(len(sources) + len(sizes := axis(cell, "n")), "there are over {} instances")
            dimension = 1 if family.own else family.parameters.get("dimension", 1)
            sources += [Origin(family, _size(n, dimension, own_method)) for n in sizes]
    return sources


def file_source(family: Named, path: Path) -> Origin:
    """The source for one file, as it is now."""
    reader = reader_parts(path, family.parameters.get("encoding"))
    return Origin(family, None, str(path), file_version(path), reader)


def file_version(path: Path) -> str:
    """What identifies a file in a sweep, wherever it is moved."""
    with path.open("rb") as file:
        return f"{path.name} {hashlib.file_digest(file, 'sha256').hexdigest()}"


def _size(given: object, dimension: int, own_method: bool) -> int:
    n, most = whole_number(given, "n", 2), max(method.limit for method in DECLARED)
    if n > (LINKS_LIMIT if own_method else most):
        raise InputError(
            f"n is limited to {most:,}, the most that any of kfactor's methods takes "
            f"({LINKS_LIMIT:,} with a method of your own), not {n:,}"
        )
    if n * dimension > MOST_COORDINATES:
        raise InputError(
            f"n times dimension is limited to {MOST_COORDINATES:,}, not {n * dimension:,}"
        )
    return n


def _files(cell: Mapping[str, Any]) -> Iterator[Path]:
    if cell["path"] is None:
        raise InputError("family=files needs path=...: a file, a folder, a pattern or a list")
    for given in axis(cell, "path"):
        path = Path(str(given)).expanduser()
        if path.is_dir():
            found = _in_folder(path)
        else:
            found = (
                [path] if path.exists() else list(map(Path, glob.glob(str(path), recursive=True)))
            )
        if not (files := sorted(p.parent.resolve() / p.name for p in found if p.is_file())):
            kinds = f" of a known kind ({', '.join(SUFFIXES)})" if path.is_dir() else ""
            raise InputError(f"path {given}: no such file{kinds}")
        yield from files


def _in_folder(folder: Path) -> list[Path]:
    visible = sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    known = [path for path in visible if path.is_file() and path.suffix.lower() in SUFFIXES]
    others = [path.name + "/" * path.is_dir() for path in sorted(set(visible) - set(known))]
    if known and others:
        more = f" and {len(others) - _LISTED} more" * (len(others) > _LISTED)
        warnings.warn(
            f"left out of {folder}: {', '.join(others[:_LISTED])}{more}. A pattern such as "
            f"path='{folder}/**/*' takes any name",
            InputWarning,
            stacklevel=1,
        )
    return known
