"""What a study asks of each instance. A kind of constraint is declared here, and nowhere else.

Each field of ``Request`` is at once a key of the config and the command line, an axis of the grid,
a field of the journal, a column of the rows, and the keyword of ``Problem.of`` with that name.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from kfactor.arguments import whole_number
from kfactor.arrays import UNLIMITED
from kfactor.errors import InputError

FROM_FILE = "file"
"""The value of ``degree``, or of a set of links, that takes what the instance's own file says."""


def flag(value: object, what: str) -> bool:
    """The value as a bool, or an InputError."""
    if not isinstance(value, bool):
        raise InputError(f"{what} must be true or false, not {value!r}")
    return value


def _count(value: object, what: str) -> int:
    if (count := whole_number(value, what)) > UNLIMITED:
        raise InputError(f"{what} is limited to {UNLIMITED:,}, not {count:,}")
    return count


def _count_or_null(value: object, what: str) -> int | None:
    return None if value is None else _count(value, f"{what} (or null)")


def _weight_or_null(value: object, what: str) -> float | None:
    if value is None or value == math.inf:
        return None
    if isinstance(value, bool) or not isinstance(value, int | float) or not value >= 0:
        raise InputError(f"{what} must be a non-negative weight, or null, not {value!r}")
    return float(value)


def _connectivity(value: object, what: str) -> str:
    if value not in ("edge", "vertex"):
        raise InputError(f"unknown {what}: {value!r}. There are: edge, vertex")
    return str(value)


def _key(default: object, check: Callable[[object, str], object], column: object) -> Any:
    """A field with its default, the check of a configured value, and its column's type."""
    return field(default=default, metadata={"check": check, "column": column})


def _links() -> Any:
    """A field that holds the label of a rule which picks pairs, as in planning/links.py."""
    return field(default="", metadata={"links": True, "column": str})


@dataclass(frozen=True)
class Request:
    """A problem without its instance. The default of a new field must ask nothing.

    Attributes:
        degree: the exact degree, or None.
        degree_spread: by how much a seeded degree may exceed it.
        file_degrees: whether the instance's own degree columns hold. Its key is ``degree=file``.
    """

    degree: int | None = _key(None, _count_or_null, "Int64")
    degree_spread: int = _key(0, _count, "int64")
    k: int = _key(2, _count, "int64")
    connectivity: str = _key("edge", _connectivity, str)
    multigraph: bool = _key(False, flag, bool)
    file_degrees: bool = field(default=False, metadata={"column": bool})
    min_degree: int | None = _key(None, _count_or_null, "Int64")
    max_degree: int | None = _key(None, _count_or_null, "Int64")
    max_link: float | None = _key(None, _weight_or_null, float)
    keep: str = _links()
    allowed: str = _links()
    forbidden: str = _links()

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> "Request":
        """The request for one value of some of the ``KEYS``, with a label for each set of links.

        Raises:
            InputError: a value is malformed, or an exact degree comes with limits.
        """
        values = dict(given)
        if values.get("degree") == FROM_FILE:
            values |= {"degree": None, "file_degrees": True}
        for key, check in _CHECKS.items():
            if key in values:
                values[key] = check(values[key], key)
        if values.get("degree") is None:
            values["degree_spread"] = 0
        elif limits := [key for key in DEGREE_LIMITS if values.get(key) is not None]:
            raise InputError(f"degree is exact, so it cannot go with {limits[0]}: add degree=null")
        return cls(**values)

    def arguments(self, degree: object) -> dict[str, Any]:
        """The keywords of ``Problem.of`` but for the links, given the degrees that were drawn."""
        plain = {key: getattr(self, key) for key in _CHECKS if key != "degree_spread"}
        return plain | {"degree": ... if self.file_degrees else degree}

    @property
    def exact_or_free(self) -> bool:
        """Whether it asks nothing beyond exact or free degrees, and connectivity."""
        return self == Request(**{key: getattr(self, key) for key in _OF_THE_PAPER})

    @property
    def words(self) -> list[str]:
        """What differs from the default, and k, as the command line has it."""
        changed = {k: v for k, v in vars(self).items() if k == "k" or v != getattr(Request, k)}
        if changed.pop("file_degrees", False):
            changed = {"degree": FROM_FILE} | changed
        return [f"{key}={value}" for key, value in changed.items()]


COLUMNS = {entry.name: entry.metadata["column"] for entry in fields(Request)}
LINK_KEYS = tuple(entry.name for entry in fields(Request) if "links" in entry.metadata)
_CHECKS = {e.name: e.metadata["check"] for e in fields(Request) if "check" in e.metadata}
KEYS = (*_CHECKS, *LINK_KEYS)
DEGREE_LIMITS = ("min_degree", "max_degree")
_OF_THE_PAPER = ("degree", "degree_spread", "k", "connectivity", "multigraph")
PROBLEM_KEYS = (*_OF_THE_PAPER, *DEGREE_LIMITS)
"""The keys that name a problem of their own. The others add to any problem."""
