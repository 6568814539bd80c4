"""From the entries of ``family``, ``methods`` and the sets of links to what they name."""

import inspect
import itertools
import math
import os
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from kfactor.errors import InputError
from kfactor.files import read_links
from kfactor.files.formats import SUFFIXES
from kfactor.instances.generators import FAMILIES, generate
from kfactor.instances.instance import Instance
from kfactor.instances.tight import NoSuchInstance
from kfactor.methods.registry import NAMES, meanings
from kfactor.study.planning import own_code
from kfactor.study.planning.commands import program
from kfactor.study.planning.links import LINK_FILE, RULES, is_drawn
from kfactor.study.planning.named import Named
from kfactor.study.planning.values import axis, check_known, check_size
from kfactor.study.request import FROM_FILE
from kfactor.study.storing.labels import defaults_of, family_defaults, label_of, parameters_of
from kfactor.study.storing.records import FILES
from kfactor.study.storing.source import source_hash
from kfactor.study.storing.versions import reader_parts

MOST_DIMENSIONS = 10_000
_PROBE_SIZE = 64
_YOURS = ", or your own module.function"
_OURS = {"methods": NAMES, "family": (*FAMILIES, FILES)}
_OFFERS = {"methods": ("seed", "time_limit"), "family": ("rng", "seed", "degree")}
_BEHIND = ("function", "command")


class Entries:
    """Looks entries up for one study, in which no two things get one name.

    Args:
        folders: where programs and files of links are looked for.
    """

    def __init__(self, folders: Sequence[str] = ()) -> None:
        self._folders = [os.getcwd(), *folders]
        self._taken: dict[tuple[str, str], str] = {}

    def of(self, cell: Mapping[str, Any], key: str) -> list[Named]:
        """All that a key names. A parameter that is a list is an axis of the grid."""
        found = []
        for entry in axis(cell, key):
            if entry is None and key not in _OURS:
                found.append(Named(""))
                continue
            name, behind, given = _parts(entry, key)
            axes = [axis(given, parameter) for parameter in given]
            check_size(math.prod(map(len, axes)), f"{name} has {{}} sets of parameters")
            for values in itertools.product(*axes):
                found.append(self.named(key, name, dict(zip(given, values, strict=True)), behind))
        return list(dict.fromkeys(found))

    def named(self, key: str, name: str, parameters: dict[str, Any], behind: Any = None) -> Named:
        """One entry. ``behind`` is the function, instance or command that the name stands for."""
        _check_plain(name, parameters)
        ours = our_names(key)
        if behind is not None:
            if name in ours or not re.fullmatch(r"[^()\n]+", name):
                raise InputError(
                    f"{name!r} is one of kfactor's names, or has a bracket: give yours another, "
                    "as in {'name': 'mine', 'function': ...}"
                )
            if callable(behind) or isinstance(behind, Instance):
                named = Named.live(name, parameters, behind)
            else:
                named = program(name, behind, parameters, self._folders)
            return self._distinct(key, _callable(key, named))
        if key not in _OURS and name not in (*RULES, FROM_FILE):
            if link_file := self._link_file(name, parameters):
                return link_file
            if "." not in name or name.endswith(SUFFIXES) or os.sep in name:
                check_known(name, [*RULES, FROM_FILE], f"rule or file for {key}", _YOURS)
        if "." in name:
            return _callable(key, Named.imported(name, parameters))
        check_known(
            name, ours, key.removesuffix("s"), _YOURS + ", or ./a_program" * (key == "methods")
        )
        build = {"methods": _method, "family": _family}.get(key, _rule)
        return build(name, parameters)

    def _distinct(self, key: str, named: Named) -> Named:
        """Two lambdas, say, become ``lambda`` and ``lambda_2``."""
        for name in (f"{named.name}_{n}".removesuffix("_1") for n in itertools.count(1)):
            if self._taken.setdefault((key, name), named.version) == named.version:
                break
        return replace(named, label=label_of(name, named.parameters))

    def _link_file(self, name: str, parameters: dict[str, Any]) -> Named | None:
        options = dict(parameters)
        given = os.path.expanduser(str(options.pop("file", "")) if name == LINK_FILE else name)
        paths = (Path(folder, given) for folder in self._folders)
        if (path := next((path for path in paths if path.is_file()), None)) is None:
            if name == LINK_FILE:
                raise InputError(f"there is no file of links {given!r}")
            return None
        for option in options:
            check_known(option, defaults_of(read_links), "option of a file of links")
        label = label_of(LINK_FILE, {"file": path.name, **options})
        uses = reader_parts(path, options.get("encoding"))
        return Named(label, source_hash([path]), uses, path=os.path.abspath(path))


def our_names(key: str) -> tuple[str, ...]:
    """The names that kfactor has for the entries of this key."""
    return _OURS.get(key, (*RULES, FROM_FILE, LINK_FILE))


def name_of_entry(value: Any) -> str:
    """What a function or an instance is called, unless the study gives it a name."""
    if isinstance(value, Instance):
        return re.sub(r"[()\n]", "_", value.name) or "instance"
    while isinstance(value, partial):
        value = value.func
    name = getattr(value, "__name__", type(value).__name__)
    return own_code.import_name(value) or name.strip("<>")


def _parts(entry: Any, key: str) -> tuple[str, Any, dict[str, Any]]:
    """The entry's name, what stands behind it if that is not found by name, and its parameters."""
    given = dict(entry) if isinstance(entry, Mapping) else {"name": entry}
    name = given.pop("name", None)
    behind: Any = None
    if callable(name) or (isinstance(name, Instance) and key == "family"):
        name, behind = name_of_entry(name), name
        if own_code.import_name(behind):
            behind = None
    elif not isinstance(name, str) or not all(str(word).isidentifier() for word in given):
        raise InputError(f"{key}: give a name, or {{name: ..., parameter: ...}}, not {entry!r:.80}")
    elif key == "methods" and os.sep in name and "command" not in given:
        name, behind = re.sub(r"[()]", "_", Path(name).stem), [name]
    elif "." not in name and (word := next((w for w in _BEHIND if w in given), None)):
        behind = given.pop(word)
        if callable(behind) != (word == "function") or (word == "command" and key != "methods"):
            raise InputError(f"{key}: {name} cannot have the {word} {behind!r:.80}")
    return name, behind, given


def _check_plain(name: str, parameters: dict[str, Any]) -> None:
    try:
        parameters_of(label_of("f", parameters))
    except (SyntaxError, ValueError):
        raise InputError(
            f"the parameters of {name} must be numbers, text, or lists of those, so that a row can "
            "hold them. Bind any other value in a closure"
        ) from None


def _callable(key: str, named: Named) -> Named:
    """The user's entry, unless a call would fail for its arguments."""
    if named.command:
        return named
    if key == "methods" and (reserved := set(_OFFERS[key]) & set(named.parameters)):
        raise InputError(
            f"{named.name} gets its {min(reserved)} from the sweep, not as a parameter"
        )
    if isinstance(named.function(), Instance):
        if named.parameters:
            raise InputError(f"the instance {named.name} has no parameters")
        return named
    asked = {offer: None for offer in _OFFERS.get(key, ("rng", "seed")) if named.asks_for(offer)}
    try:
        inspect.signature(named.function()).bind(None, **asked, **named.parameters)
    except TypeError as error:
        raise InputError(f"{named.label} cannot be called: {error}") from None
    return named


def _method(name: str, parameters: dict[str, Any]) -> Named:
    if parameters:
        raise InputError(f"method {name} has no parameters, but got {', '.join(parameters)}")
    return Named(name, uses=tuple(sorted({p for meant in meanings(name) for p in meant.packages})))


def _family(name: str, parameters: dict[str, Any]) -> Named:
    label = _label(name, parameters, family_defaults(name))
    if name == FILES:
        return Named(label)
    if isinstance(dimension := parameters.get("dimension"), int) and dimension > MOST_DIMENSIONS:
        raise InputError(f"dimension is limited to {MOST_DIMENSIONS:,}, not {dimension:,}")
    if parameters:
        with suppress(NoSuchInstance):
            generate(name, _PROBE_SIZE, **parameters)  # it checks their values
    return Named(label, uses=own_code.packages_named(FAMILIES[name]))


def _rule(name: str, parameters: dict[str, Any]) -> Named:
    """A rule's label has its defaults too, since ``nearest`` alone would say little."""
    if name == FROM_FILE:
        return Named(_label(name, parameters, {}))
    rule: Callable[..., Any] = RULES[name]
    _label(name, parameters, defaults_of(rule))
    if parameters:  # the rule checks their values
        drawn = {"rng": np.random.default_rng(0)} if is_drawn(name) else {}
        rule(Instance.from_links([(0, 1)], [1]), **drawn, **parameters)
    return Named(label_of(name, defaults_of(rule) | parameters), uses=own_code.packages_named(rule))


def _label(name: str, parameters: dict[str, Any], defaults: dict[str, Any]) -> str:
    for key in parameters:
        check_known(key, defaults, f"parameter of {name}")
    return label_of(name, {key: v for key, v in parameters.items() if v != defaults[key]})
