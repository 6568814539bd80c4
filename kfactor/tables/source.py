"""Where data comes from, the user's options for reading it, and messages that point into it."""

import shlex
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from kfactor.errors import InputError, InputWarning, some

CHOICES = {
    "kind": ("points", "places", "matrix", "edges", "links"),
    "decimal": (".", ","),
    "symmetrize": ("mean", "min", "max"),
}
COLUMN_OPTIONS = {  # each role that a column can have, and the option that names its column
    "name": "names",
    "latitude": "lat",
    "longitude": "lon",
    **{role: role for role in ("x", "y", "z", "source", "target", "weight")},
    **{role: f"{role}_column" for role in ("degree", "min_degree", "max_degree")},
}
_PLAIN_OPTIONS = (*CHOICES, "sheet", "encoding", "no_link", "unrounded", "drop_missing")


@dataclass(frozen=True)
class Source:
    """A path, and the options of ``read``. Without a path, it stands for data in memory.

    Attributes:
        named: the column that the user gives for a role, by its heading or its number.
        shared: the roles whose named column may be in another of the request's files instead.
        used: the heading of each column that has been read so far, by its role.
    """

    path: Path = Path()
    kind: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    symmetrize: str | None = None
    no_link: float | str | None = None
    unrounded: bool = False
    drop_missing: bool = False
    named: Mapping[str, str] = field(default_factory=dict)
    shared: tuple[str, ...] = ()
    used: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, path: Path = Path(), /, **options: Any) -> Self:
        """The source for these keywords of ``read``, or an InputError."""
        given = {name: value for name, value in options.items() if value is not None}
        named = {role: str(given.pop(o)) for role, o in COLUMN_OPTIONS.items() if o in given}
        for name, value in given.items():
            if name not in _PLAIN_OPTIONS:
                raise InputError(f"there is no option {name!r} for reading")
            if name in CHOICES and value not in CHOICES[name]:
                choices = some(map(repr, CHOICES[name]))
                raise InputError(f"{name} must be one of {choices}, not {value!r}")
        if (mark := given.get("no_link", "blank")) != "blank":
            try:
                given["no_link"] = float(mark)
            except (TypeError, ValueError):
                raise InputError(f"no_link must be a number or 'blank', not {mark!r}") from None
        return cls(path, named=named, **given)

    @property
    def suffix(self) -> str:
        """The file name's ending, in lower case."""
        return self.path.suffix.lower()

    @cached_property
    def by_titles(self) -> Self:
        """The source without the columns that are named by number, which any row would have."""
        return replace(self, named={r: t for r, t in self.named.items() if not t.isdecimal()})

    def error(self, cause: str, line: int | None = None) -> InputError:
        """The error to raise for this cause."""
        return InputError(self._place(line) + cause)

    def warn(self, cause: str, line: int | None = None) -> None:
        """Say what was left out or assumed."""
        warnings.warn(self._place(line) + cause, InputWarning, stacklevel=2)

    def _place(self, line: int | None) -> str:
        if not self.path.name:
            return ""
        unit = "row" if self.suffix in (".xlsx", ".xlsm", ".npy") else "line"
        return f"{self.path}, {unit} {line}: " if line else f"{self.path}: "


def option(**values: str | bool) -> str:
    """Options of ``read``, as the command line and Python spell them.

    >>> option(lat="N deg", drop_missing=True)
    "--lat 'N deg' --drop-missing (lat='N deg', drop_missing=True in Python)"
    """
    flags = (
        "--" + name.replace("_", "-") + ("" if value is True else f" {shlex.quote(str(value))}")
        for name, value in values.items()
    )
    keywords = ", ".join(f"{name}={value!r}" for name, value in values.items())
    return f"{' '.join(flags)} ({keywords} in Python)"


def either_kind(*kinds: str) -> str:
    """The remedy for a file that can be read in several ways."""
    flags = " or ".join(f"--kind {kind}" for kind in kinds)
    return f"say which with {flags} (kind={kinds[0]!r} in Python)"
