"""When two spellings are one name."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from kfactor.arrays import Ints
from kfactor.errors import some
from kfactor.tables.numbers import as_cell, as_text
from kfactor.tables.source import Source

_FLOAT = re.compile(r"-?(0|[1-9]\d*)([.,]\d+([eE]\+?\d\d?)?|e\+\d\d)")
_CONTROL = re.compile("[\x00-\x1f\ufffd\xa0\u202f]")


def factorised(items: Sequence[Hashable]) -> tuple[list[Any], Ints]:
    """The distinct items as they first appear, and each item's position among those."""
    position = {item: v for v, item in enumerate(dict.fromkeys(items))}
    return list(position), np.fromiter(map(position.__getitem__, items), np.int64, len(items))


def spelling(label: Hashable) -> str:
    """The name as text, with plain spaces, also for characters that some formats cannot hold."""
    return _CONTROL.sub(" ", as_text(as_cell(label))).strip()


def as_integer(name: str) -> str:
    """The id that a program wrote as a float. Any other name stays as it is.

    >>> [as_integer(name) for name in ("2.0", "1e+05", "2.50", "007")]
    ['2', '100000', '2.50', '007']
    """
    if not _FLOAT.fullmatch(name) or re.fullmatch(r"\d{1,3},000", name):
        return name
    number = Decimal(name.replace(",", "."))
    return str(int(number)) if number == int(number) else name


def unified(names: Sequence[str]) -> Sequence[str]:
    """The names in one spelling each, if any has two: 2 and 2.0, or a space that does not break."""
    spaced = [name.replace("\xa0", " ") for name in names]
    whole = [as_integer(name) for name in spaced]
    plain = spaced if any(map(_FLOAT.fullmatch, whole)) else whole  # 1.0 beside 1.1 is no integer
    return names if len(set(plain)) == len(set(names)) else plain


def likeness(name: str) -> str:
    """What is left of a name without letter case, accents, spaces and leading zeros."""
    bare = unicodedata.normalize("NFKD", as_integer(name)).casefold()
    return re.sub(r"[\s_'’\u0300-\u036f]|(?<!\d)-(?!\d)|\.(?!\d)|^0+(?=\d)", "", bare)


def warn_of_look_alikes(source: Source, labels: Iterable[Hashable]) -> None:
    """Name the different vertices of a list of links that may be meant as one."""
    groups = defaultdict(list)
    for name in dict.fromkeys(map(str, labels)):
        groups[likeness(name)].append(repr(name))
    if alike := [" and ".join(group) for key, group in groups.items() if key and len(group) > 1]:
        source.warn(f"names that look alike are different vertices: {some(alike)}")


class Bearers:
    """The positions of the vertices that bear a name, whether it comes as text or as a number."""

    def __init__(self, labels: Sequence[Hashable]) -> None:
        self._exact: dict[str, list[int]] = defaultdict(list)
        self._whole: dict[str, list[int]] = defaultdict(list)
        for v, name in enumerate(map(spelling, labels)):
            self._exact[name].append(v)
            if (whole := as_integer(name)) != name:
                self._whole[whole].append(v)

    def __call__(self, label: Hashable) -> list[int]:
        name = spelling(label)
        if found := self._exact.get(name):
            return found
        return self._exact.get(as_integer(name)) or self._whole.get(as_integer(name)) or []

    def hint(self, label: Hashable) -> str:
        """A question for an error message, if some vertex has nearly this name."""
        key = likeness(spelling(label))
        near = next((name for name in self._exact if likeness(name) == key), None)
        return f" (is it {near!r}?)" if near else ""
