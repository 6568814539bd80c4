"""Which code and which solvers a result came from."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path

import kfactor

PACKAGE = Path(kfactor.__file__).parent
_PRESENTATION = ("cli", "report", "study", "worst_case", "conf")
_MEASURING = ("study/planning/problems.py", "study/running/measure.py")
_SOLVERS = ("highspy", "pyscipopt", "pulp", "numba", "numpy", "scipy")


@dataclass(frozen=True)
class Versions:
    """``code`` is the release and a hash of the modules that determine results."""

    code: str
    solvers: str

    def __str__(self) -> str:
        return f"kfactor {self.code} with {self.solvers}"


@cache
def current_versions() -> Versions:
    """The versions that this process runs."""
    solvers = ", ".join(f"{name} {_installed(name)}" for name in _SOLVERS)
    return Versions(f"{kfactor.__version__}+{code_hash(PACKAGE)}", solvers)


def code_hash(package: Path) -> str:
    """A hash that a change to an algorithm alters, and a change to a plot or a message does not."""
    names = sorted(path.relative_to(package).as_posix() for path in package.rglob("*.py"))
    return source_hash(
        package / name
        for name in names
        if name in _MEASURING or name.partition("/")[0] not in _PRESENTATION
    )


def source_hash(paths: Iterable[Path]) -> str:
    """A hash of these text files that is the same in every checkout."""
    digest = hashlib.sha256()
    for path in paths:
        digest.update(path.read_bytes().replace(b"\r\n", b"\n") + b"\0")
    return digest.hexdigest()[:8]


def _installed(name: str) -> str:
    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:
        return "absent"
