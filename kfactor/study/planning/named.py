"""A family or a method as a config names it: one of ours, or a user's ``module.function``."""

import inspect
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

from kfactor.errors import InputError
from kfactor.study.storing.labels import defaults_of, label_of, name_of, parameters_of
from kfactor.study.storing.versions import source_hash


@dataclass(frozen=True)
class Named:
    """A label such as ``uniform(dimension=3)``, from which a row can be run again.

    ``version`` is a hash of the source of a user's function, and empty for ours.
    """

    label: str
    version: str = ""

    @classmethod
    def of(cls, name: str, parameters: Mapping[str, Any]) -> "Named":
        """The name with these parameters. A user's function is imported, to hash its source."""
        return cls(label_of(name, parameters), _own_version(name) if "." in name else "")

    @property
    def name(self) -> str:
        """The label without its parameters."""
        return name_of(self.label)

    @property
    def own(self) -> bool:
        """Whether it is a user's function."""
        return "." in self.name

    @cached_property
    def parameters(self) -> dict[str, Any]:
        """The parameters in the label."""
        return parameters_of(self.label)

    def defaults(self, key: str) -> dict[str, Any]:
        """The columns for the plain defaults of a user's function, which no label shows."""
        if not self.own:
            return {}
        found = defaults_of(self.function(), "seed", "time_limit", "rng", "degree")
        plain = bool | int | float | str | None
        return {f"{key}.{name}": v for name, v in found.items() if isinstance(v, plain)}

    def function(self) -> Callable[..., Any]:
        """The user's function."""
        return _own_function(self.name)

    def asks_for(self, argument: str) -> bool:
        """Whether the user's function has this argument, and the config leaves it open."""
        arguments = inspect.signature(self.function()).parameters
        return argument in arguments and argument not in self.parameters


def search_for_modules(folders: Iterable[str]) -> None:
    """Look for users' modules in these folders too: last, so that they shadow no library."""
    sys.path.extend(folder for folder in dict.fromkeys(folders) if folder not in sys.path)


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


def _own_version(name: str) -> str:
    """The hash covers the module that is named and the one that defines the function."""
    homes = getattr(_own_function(name), "__module__", ""), name.rpartition(".")[0]
    files = dict.fromkeys(getattr(sys.modules.get(home), "__file__", None) for home in homes)
    return source_hash(Path(file) for file in files if file)
