"""A study's settings as plain values: axes, ranges, and the checks that all keys share."""

import difflib
import itertools
import math
import os
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from kfactor.errors import InputError

MOST_RUNS = 1_000_000  # a plan and its rows are held in memory, at about 4 kB a run
_RANGE = re.compile(r"range\(([^()]*)\)")
_VERBATIM = ("path", "out", "command")


def plain(value: Any, key: str = "") -> Any:
    """The setting with a list for every range, tuple and array, and Python's own numbers."""
    if isinstance(value, Mapping):
        return {name: plain(entry, str(name)) for name, entry in value.items()}
    if isinstance(value, np.generic) or (isinstance(value, np.ndarray) and not value.ndim):
        return value.item()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, str):
        match = None if key in _VERBATIM else _RANGE.fullmatch(value.strip())
        return expanded(match[1], key) if match else value
    if isinstance(value, range):
        return expanded(f"{value.start},{value.stop},{value.step}", key)
    if not isinstance(value, Iterable) or callable(value) or isinstance(value, bytes):
        return value
    entries = list(itertools.islice(value, MOST_RUNS + 1))
    check_size(len(entries), f"{key} has at least {{}} values")
    entries = [plain(entry, key) for entry in entries]
    return sorted(entries, key=repr) if isinstance(value, set | frozenset) else entries


def expanded(arguments: str, key: str) -> list[int] | list[float]:
    """The values of ``range(arguments)``. Its steps may be decimals, and add up exactly."""
    try:
        given = [Decimal(word.strip()) for word in arguments.split(",")]
        given = [Decimal(0), *given] if len(given) == 1 else given
        start, stop, step = [*given, Decimal(1)] if len(given) == 2 else given
        count = math.ceil((stop - start) / step)
    except (ArithmeticError, ValueError):
        advice = "write range(START, STOP, STEP), with a step other than 0"
        raise InputError(f"{key}: cannot read range({arguments}): {advice}") from None
    if count <= 0:
        raise InputError(f"{key} is the empty range({arguments}), which leaves nothing to run")
    check_size(count, f"{key} has {{}} values")
    if re.search("[.eE]", arguments):
        return [float(start + place * step) for place in range(count)]
    return list(range(int(start), int(stop), int(step)))


def check_size(count: int, what: str) -> None:
    """Raise an InputError if so many runs are too many. ``what`` has a {} for the count."""
    if count > MOST_RUNS:
        raise InputError(
            f"{what.replace('{}', f'{count:,}')}, and a sweep is limited to {MOST_RUNS:,} runs"
        )


def axis(cell: Mapping[str, Any], key: str) -> list[Any]:
    """The values of a key, where a list is an axis of the grid."""
    values = cell[key] if isinstance(cell[key], list) else [cell[key]]
    if not values:
        raise InputError(f"{key} is an empty list, which leaves nothing to run")
    return values


def check_known(name: object, known: Iterable[str], what: str, otherwise: str = "") -> None:
    """Raise an InputError, with the likely spelling, unless the name is known."""
    known = list(known)
    if name not in known:
        close = difflib.get_close_matches(str(name), known, 1)
        guess = f" Did you mean {close[0]!r}?" if close else ""
        choices = ", ".join(known) or "none"
        raise InputError(f"unknown {what}: {name!r}.{guess} There are: {choices}{otherwise}")


def limit(cell: Mapping[str, Any], key: str, unit: str) -> float | None:
    """A limit of time or memory, or None if there is none."""
    value = cell[key]
    if value is None or value == math.inf:
        return None
    if isinstance(value, bool) or not isinstance(value, int | float) or not value > 0:
        raise InputError(f"{key} must be a positive number of {unit}, or null, not {value!r}")
    return float(value)
