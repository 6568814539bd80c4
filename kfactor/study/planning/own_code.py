"""The version of a user's code: of a module with the files that it imports, or of a live object.

An edit that can change a result changes the version, and a comment or a docstring does not.
"""

import dis
import hashlib
import inspect
import io
import pickle
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, cached_property, partial
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

import cloudpickle

from kfactor.errors import InputError
from kfactor.instances.instance import Instance
from kfactor.study.storing.source import code_of, module_files, reached, short_hash, source_hash
from kfactor.study.storing.versions import PACKAGE, READERS, SOLVERS

_SOLVING = {"solve", "lower_bound", "augment", "solve_problem", "bound_problem", "exact", "approx"}
_READING = {"read", "read_links", "from_networkx"}
_ADDED_BY_PYTHON = ("__doc__", "__dict__", "__weakref__", "__firstlineno__", "__slotnames__")
_ADDED_BY_LIBRARIES = ("_abc_impl", "__dataclass_fields__", "__dataclass_params__")


class OwnCode(NamedTuple):
    """A hash of the code, and the parts of the installation that it may call."""

    version: str
    uses: tuple[str, ...]


def of_files(files: Iterable[Path]) -> OwnCode:
    """These files, with the user's own modules that they import."""
    found = reached(files, _imported_by)
    return OwnCode(source_hash(found), _parts_named(set().union(*map(_words, found))))


def of_object(value: object) -> OwnCode:
    """A function or an instance that no worker can import, with all that it refers to."""
    digest = _Digest()
    return OwnCode(short_hash(digest.of(value).encode()), _parts_named(digest.words))


def packages_named(function: Any) -> tuple[str, ...]:
    """The solver packages that one of our generators or rules imports in its body."""
    return tuple(name for name in SOLVERS if name in _names(function.__code__))


def import_name(function: object) -> str:
    """The ``module.function`` by which a worker finds this very function, if there is one."""
    module, name = getattr(function, "__module__", ""), getattr(function, "__qualname__", "")
    is_there = getattr(sys.modules.get(module), name, None) is function
    return f"{module}.{name}" if is_there and _is_importable(module) else ""


def pickled(value: object) -> bytes:
    """The object for a worker, with the code that the worker could not import."""
    digest = _Digest()
    digest.of(value)
    homes = {sys.modules[name] for name in digest.homes if name in sys.modules}
    homes -= {sys.modules.get(name) for name in cloudpickle.list_registry_pickle_by_value()}
    for module in homes:
        cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(value))
    finally:
        for module in homes:
            cloudpickle.unregister_pickle_by_value(module)


class _Digest:
    """Hashes an object through pickle, but code by its instructions and a set in sorted order."""

    def __init__(self) -> None:
        self.words: set[str] = set()
        self.homes: set[str] = set()
        self._seen: dict[int, str] = {}

    def of(self, value: object) -> str:
        try:
            with suppress(RecursionError, ValueError):  # data with cycles needs the memo
                return self._pickled(value, fast=True)
            return self._pickled(value, fast=False)
        except (pickle.PickleError, TypeError, AttributeError, ValueError) as error:
            raise InputError(
                f"it refers to something that cannot be sent to a worker process ({error}): "
                "create that inside the function"
            ) from None

    def _pickled(self, value: object, fast: bool) -> str:
        file = io.BytesIO()
        pickler = _Pickler(file, self)
        pickler.fast = fast  # with a memo, equal values differ by which objects they share
        pickler.dump(value)
        return hashlib.sha256(file.getbuffer()).hexdigest()

    def stand_in(self, value: Any) -> str | None:
        """The hash that is pickled in place of the value, if pickle would be wrong for it."""
        if isinstance(value, set | frozenset):
            return " ".join(sorted(map(self.of, value)))
        if isinstance(value, Instance):  # without what it has cached, or shares with a pickle
            stated = value.degrees, value.min_degree, value.max_degree, value.fixed_edges
            return value.fingerprint + self.of([value.labels, value.coordinates, *stated])
        if isinstance(value, FunctionType | CodeType | ModuleType | type):
            if id(value) not in self._seen:
                self._seen[id(value)] = "itself"
                self._seen[id(value)] = self._code(value)
            return self._seen[id(value)]
        if isinstance(value, property):
            return self.of([value.fget, value.fset])
        if isinstance(value, cached_property):
            return self.of(value.func)
        library = type(value).__module__.partition(".")[0]
        is_wrapper = library in ("functools", "numba") and not isinstance(value, partial)
        if (is_wrapper or isinstance(value, classmethod | staticmethod)) and hasattr(
            value, "__wrapped__"
        ):
            return self.of([value.__wrapped__, getattr(value, "targetoptions", None)])
        return None

    def _code(self, value: Any) -> str:
        if isinstance(value, CodeType):
            self.words |= _names(value)
            steps = [(step.opname, step.argval) for step in dis.get_instructions(value)]
            arguments = value.co_varnames, value.co_argcount, value.co_kwonlyargcount
            return self.of([steps, arguments, value.co_exceptiontable])
        home = value.__name__ if isinstance(value, ModuleType) else str(value.__module__)
        self.words |= {*home.split("."), value.__name__}
        is_local = isinstance(value, FunctionType) and not import_name(value)
        if _is_importable(home) and not is_local and "<locals>" not in repr(value):
            files = reached(filter(_is_own, _file_of(home)), _imported_by)
            self.words.update(*map(_words, files))
            return f"{home} {value.__name__} {source_hash(files)}"
        if not _is_importable(home):
            self.homes.add(home)
        if not isinstance(value, FunctionType):
            skipped = (*_ADDED_BY_PYTHON, *_ADDED_BY_LIBRARIES, "__builtins__", "__spec__")
            content = {k: v for k, v in sorted(vars(value).items()) if k not in skipped}
            return self.of([getattr(value, "__bases__", ()), content])
        scope, cells = value.__globals__, value.__closure__ or ()
        used = {name: scope[name] for name in sorted(_globals(value.__code__)) if name in scope}
        for module in filter(inspect.ismodule, list(used.values())):  # `import my.part`
            for name in sorted(_names(value.__code__)):
                if (part := f"{module.__name__}.{name}") in sys.modules:
                    used[part] = sys.modules[part]
        inner = [file for name in _imports(value.__code__) for file in _own_imports(None, name)]
        given = value.__defaults__, value.__kwdefaults__, [cell.cell_contents for cell in cells]
        imported = of_files(inner)
        self.words.update(imported.uses)
        return self.of([value.__code__, given, vars(value), used, imported.version])


class _Pickler(pickle.Pickler):
    def __init__(self, file: io.BytesIO, digest: _Digest) -> None:
        super().__init__(file, protocol=4)
        self._digest = digest

    def persistent_id(self, value: Any) -> str | None:
        return None if isinstance(value, str | int | float) else self._digest.stand_in(value)


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for inner in filter(inspect.iscode, code.co_consts):
        yield from _instructions(inner)


def _globals(code: CodeType) -> set[str]:
    return {s.argval for s in _instructions(code) if s.opname in ("LOAD_GLOBAL", "LOAD_NAME")}


def _imports(code: CodeType) -> list[str]:
    found, module = [], ""
    for step in _instructions(code):
        if step.opname == "IMPORT_NAME":
            found.append(module := step.argval)
        elif step.opname == "IMPORT_FROM":
            found.append(f"{module}.{step.argval}")
    return found


def _names(code: CodeType) -> set[str]:
    own = {word for name in code.co_names for word in name.split(".")}
    return own.union(*map(_names, filter(inspect.iscode, code.co_consts)))


def _words(file: Path) -> set[str]:
    code = code_of(file)
    return {word for name in code.imports | code.words for word in name.split(".")}


def _parts_named(words: set[str]) -> tuple[str, ...]:
    """Code that calls our solvers or readers may reach any of them."""
    calls = words if "kfactor" in words else set()
    solvers = [name for name in SOLVERS if name in words or calls & _SOLVING]
    return (*solvers, *(READERS.values() if calls & _READING else ()))


def _imported_by(file: Path) -> list[Path]:
    return [path for name in sorted(code_of(file).imports) for path in _own_imports(file, name)]


def _own_imports(file: Path | None, name: str) -> list[Path]:
    """The user's files that this import runs. Libraries and kfactor are not the user's."""
    plain = name.lstrip(".")
    beside = [] if file is None else [file.parent]
    if level := len(name) - len(plain):
        roots = [] if file is None else list(file.parents[level - 1 : level])
    else:
        loaded = _file_of(plain.partition(".")[0])  # an editable installation is on no path
        roots = [f.parents[f.name == "__init__.py"] for f in loaded] or [
            *map(Path, sys.path),
            *beside,
        ]
    found = (module_files(root.resolve(), plain) for root in roots if plain)
    return list(filter(_is_own, next(filter(None, found), [])))


def _file_of(module: str) -> list[Path]:
    file = getattr(sys.modules.get(module), "__file__", None)
    return [Path(file).resolve()] if file and Path(file).is_file() else []


@cache
def _is_own(file: Path) -> bool:
    library = any(folder.endswith("-packages") for folder in file.parts)
    standard = Path(sysconfig.get_path("stdlib")).resolve()
    return not (library or file.is_relative_to(standard) or file.is_relative_to(PACKAGE.resolve()))


def _is_importable(module: str) -> bool:
    top = module.partition(".")[0]
    if top in ("__main__", "__mp_main__") or module not in sys.modules:
        return False
    return any(finder.find_spec(top, None) for finder in sys.meta_path)
