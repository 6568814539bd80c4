"""Which code and which solvers a result came from, part by part.

A result depends on the ``BASE`` parts, and on those that it ``uses``: solver packages, and the
reader of its file. It stays valid for as long as these are unchanged.
"""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, partial
from importlib import metadata
from pathlib import Path

import kfactor
from kfactor.errors import InputError
from kfactor.files import formats
from kfactor.methods.declarations import DECLARED
from kfactor.study.storing.source import code_of, module_files, reached, short_hash, source_hash

PACKAGE = Path(kfactor.__file__).parent
CORE = "kfactor"
BASE = (CORE, "numba", "numpy")
SOLVERS = tuple(sorted({package for method in DECLARED for package in method.packages}))
_PRESENTATION = ("cli", "report", "study", "worst_case", "conf", "sweeping.py")
_READING = ("files", "tables")
READERS = {
    module: f"the reader {module.rpartition('.')[2]}"
    for module in sorted({kind.module for kind in formats.FORMATS})
}
"""The name of the part for each module that reads a format."""

_MEASURING = (
    *("study/request.py", "study/planning/problems.py", "study/planning/links.py"),
    "study/running/measure.py",
)


@dataclass(frozen=True)
class Versions:
    """An installation.

    Attributes:
        code: the release, and a hash of the modules that determine results.
        solvers: the numerical packages with their versions.
        parts: the version of each part, by name. Journals of release 0.1.0 do not state them.
    """

    code: str = ""
    solvers: str = ""
    parts: Mapping[str, str] = field(default_factory=dict, compare=False)

    def __str__(self) -> str:
        return f"kfactor {self.code} with {self.solvers}"

    def changes_since(self, earlier: "Versions", uses: Iterable[str]) -> list[str]:
        """What has changed for a result that uses these parts. Nothing, if it is still valid."""
        if self == earlier:
            return []
        if not (self.parts and earlier.parts):
            return [f"kfactor has changed from {earlier.code} to {self.code}"]
        return [
            f"{name} has changed from {earlier.parts.get(name)} to {self.parts.get(name)}"
            for name in dict.fromkeys((*BASE, *uses))
            if self.parts.get(name) != earlier.parts.get(name)
        ]


@cache
def current_versions() -> Versions:
    """The versions that this process runs."""
    return installed_versions()


def installed_versions(package: Path = PACKAGE) -> Versions:
    """The versions that a process would run if it started now."""
    names = sorted(path.relative_to(package).as_posix() for path in package.rglob("*.py"))
    core = source_hash(
        package / name
        for name in names
        if name in _MEASURING or name.partition("/")[0] not in (*_PRESENTATION, *_READING)
    )
    readers = {READERS[module]: source_hash(files) for module, files in _readers(package)}
    packages = {name: _installed(name) for name in sorted({*BASE, *SOLVERS} - {CORE})}
    return Versions(
        f"{kfactor.__version__}+{short_hash(' '.join([core, *readers.values()]).encode())}",
        ", ".join(f"{name} {version}" for name, version in packages.items()),
        {CORE: f"{kfactor.__version__}+{core}", **readers, **packages},
    )


def reader_parts(path: Path, encoding: str | None = None) -> tuple[str, ...]:
    """The part that reads this file. If none can, a change to any might make it readable."""
    try:
        with warnings.catch_warnings(action="ignore"):  # the row will have them
            return (READERS[formats.format_of(path, encoding).module],)
    except InputError:
        return tuple(READERS.values())


def _readers(package: Path) -> Iterator[tuple[str, list[Path]]]:
    """Each format's module, with what it and ``read`` import.

    The registry imports every format, but calls only the file's own.
    """
    files = cache(partial(module_files, package.parent))
    registry, inside = files(formats.__name__)[-1], tuple(f"kfactor.{f}" for f in _READING)
    idle = tuple(f"{kind.module}." for kind in formats.FORMATS if kind.read)

    @cache
    def imports(file: Path) -> list[Path]:
        names = [name for name in sorted(code_of(file).imports) if name.startswith(inside)]
        names = [name for name in names if not (file == registry and f"{name}.".startswith(idle))]
        return list(dict.fromkeys(path for name in names for path in files(name)[1:]))

    for module in READERS:
        yield module, sorted(reached(files(module)[1:], imports))


def _installed(name: str) -> str:
    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:
        return "absent"
