"""A family, a method or a set of links as a study names it: one of ours, or the user's."""

import inspect
import pickle
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from importlib import import_module
from pathlib import Path
from typing import Any

from kfactor.errors import InputError
from kfactor.study.planning import own_code
from kfactor.study.storing.labels import defaults_of, label_of, name_of, parameters_of

OFFERS = ("seed", "time_limit", "rng", "degree")
"""The arguments that a sweep fills in, if a user's function has them."""


@dataclass(frozen=True)
class Named:
    """A label such as ``uniform(dimension=3)``, and what a worker needs to run it.

    Attributes:
        version: a hash of the user's function, program or file. It is empty for ours.
        uses: the parts of the installation that it may call, as in storing/versions.py.
        pickled: a function or an instance that workers cannot import.
        command: a program's arguments, with their placeholders.
        path: where a file of links is.
    """

    label: str
    version: str = ""
    uses: tuple[str, ...] = field(default=(), compare=False)
    pickled: bytes = field(default=b"", compare=False, repr=False)
    command: tuple[str, ...] = field(default=(), compare=False)
    path: str = field(default="", compare=False)

    @classmethod
    def imported(cls, name: str, parameters: Mapping[str, Any]) -> "Named":
        """The user's ``module.function``, which is imported to find its files."""
        return cls(label_of(name, parameters), *_code_of(name))

    @classmethod
    def live(cls, name: str, parameters: Mapping[str, Any], value: object) -> "Named":
        """A function or an instance that exists in this process alone."""
        try:
            code, pickled = own_code.of_object(value), own_code.pickled(value)
        except (InputError, pickle.PickleError, TypeError) as error:
            raise InputError(f"{name} cannot be used: {error}") from None
        return cls(label_of(name, parameters), code.version, code.uses, pickled)

    @property
    def name(self) -> str:
        """The label without its parameters."""
        return name_of(self.label)

    @property
    def own(self) -> bool:
        """Whether it is the user's."""
        return bool(self.version)

    @property
    def parameters(self) -> dict[str, Any]:
        """The parameters in the label. They are new objects, which a function may change."""
        return parameters_of(self.label)

    def function(self) -> Any:
        """The user's function, or instance.

        Raises:
            InputError: its files are no longer those that the version stands for.
        """
        return _unpickled(self.pickled) if self.pickled else _checked(self.name, self.version)

    def asks_for(self, argument: str) -> bool:
        """Whether the user's function or program takes this, and the config leaves it open."""
        if self.command:
            return any(f"{{{argument}}}" in word for word in self.command)
        arguments = inspect.signature(self.function()).parameters
        return argument in arguments and argument not in self.parameters

    def defaults(self, key: str) -> dict[str, Any]:
        """The columns for the plain defaults of a user's function, which no label shows."""
        if not self.own or self.command or self.path or not callable(self.function()):
            return {}
        found = defaults_of(self.function(), *OFFERS)
        plain = bool | int | float | str | None
        return {f"{key}.{name}": v for name, v in found.items() if isinstance(v, plain)}


def search_for_modules(folders: Iterable[str]) -> None:
    """Look for users' modules in these folders too: last, so that they shadow no library."""
    sys.path.extend(folder for folder in dict.fromkeys(folders) if folder not in sys.path)


_unpickled = lru_cache(maxsize=64)(pickle.loads)


@lru_cache(maxsize=64)
def _checked(name: str, version: str) -> Callable[..., Any]:
    if _code_of(name).version != version:
        raise InputError(f"the code of {name} has changed since the sweep began")
    return _own_function(name)


def _own_function(name: str) -> Callable[..., Any]:
    module, _, attribute = name.rpartition(".")
    try:
        function: Callable[..., Any] | None = getattr(import_module(module), attribute, None)
    except Exception as error:
        raise InputError(
            f"cannot import {module!r} for {name!r} ({type(error).__name__}: {error}). Write "
            "module.function, with the module in the current folder, beside the study's file, "
            "or installed"
        ) from error
    if not callable(function):
        raise InputError(f"{sys.modules[module]!r} has no function {attribute!r}")
    return function


def _code_of(name: str) -> own_code.OwnCode:
    """The hash covers the module that is named and the one that defines the function."""
    homes = getattr(_own_function(name), "__module__", ""), name.rpartition(".")[0]
    files = [getattr(sys.modules.get(home), "__file__", None) for home in homes]
    return own_code.of_files(Path(file).resolve() for file in files if file)
