"""A hash of all that a kernel's machine code is made from.

It reads what numba reads: the bytecode of the kernel and of each kernel and routine that it
reaches, the constants and tuple types that they name, and the types of the arguments. It reads no
file, as a file can change under a running process, which would then store old code as new.
"""

import dis
import hashlib
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from enum import Enum
from functools import cache
from types import CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import types
from numba.extending import is_jitted

OPTIONS_OF: dict[Callable[..., Any], dict[str, Any]] = {}
"""Every kernel and routine, with the options that it is compiled under."""

# The versions of these stand for all that they hold.
_LIBRARIES = {"numba", "numpy", *sys.stdlib_module_names}
_VERSIONS = (sys.version, numba.__version__, llvmlite.__version__, np.__version__)
# The NUMBA_ settings that change the machine code, beside those that name the processor.
_SETTINGS = (
    "BOUNDSCHECK",
    "DEBUGINFO_DEFAULT",
    "DEBUG_NRT",
    "LOOP_VECTORIZE",
    "OPT",
    "SLP_VECTORIZE",
    "USING_SVML",
)
_PLAIN = (bool, int, float, complex, str, bytes, slice, range, type(None), type(...))
_first_seen: dict[FunctionType, str] = {}


class UntraceableError(Exception):
    """A kernel depends on something whose changes would go unnoticed."""


def fingerprint(function: Callable[..., Any], arguments: object, processor: object) -> str:
    """The hash for this kernel, compiled for these numba types and this processor."""
    reached: list[FunctionType] = []
    settings = [repr(getattr(numba.config, name, None)) for name in _SETTINGS]
    parts = [_VERSIONS, settings, processor, _describe((function, arguments), reached)]
    for each in reached:  # which grows on the way
        digest = _digest(list(_ingredients(each, reached)))
        if _first_seen.setdefault(each, digest) != digest:  # numba may hold either form by now
            raise UntraceableError(f"what {_name(each)} reads was changed while the program ran")
        parts.append(digest)
    return _digest(parts)


def instructions(function: Any) -> dict[Callable[..., Any], int]:
    """The length of the kernel's bytecode, and of each kernel's and routine's that it reaches."""
    reached: list[FunctionType] = [function]
    for each in reached:
        with suppress(UntraceableError, KeyError):  # then some are missed
            list(_ingredients(each, reached))
    # Opcode 0 is room for the interpreter's caches, of which each Python has more.
    return {each: sum(map(bool, each.__code__.co_code[::2])) for each in reached}


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()


def _name(value: Any) -> str:
    return f"{value.__module__}.{value.__qualname__}"


def _in_library(module: str | None) -> bool:
    return (module or "").partition(".")[0] in _LIBRARIES


def _ingredients(function: FunctionType, reached: list[FunctionType]) -> Iterator[object]:
    listing, paths = _read(function.__code__)
    yield _name(function), OPTIONS_OF[function], listing
    enclosed = tuple(cell.cell_contents for cell in function.__closure__ or ())
    keywords = tuple((function.__kwdefaults__ or {}).items())
    yield _describe((function.__defaults__, keywords, enclosed), reached)
    for name, *attributes in paths:
        if name in function.__globals__:  # or else it is built in
            value = function.__globals__[name]
            while attributes and isinstance(value, ModuleType) and not _in_library(value.__name__):
                value = getattr(value, attributes.pop(0))
            yield name, _describe(value, reached)


@cache
def _read(code: CodeType) -> tuple[str, list[list[str]]]:
    """A hash of the instructions, and each global that they load, with its chain of attributes."""
    listing: list[object] = [code.co_argcount, code.co_varnames, code.co_exceptiontable]
    paths: list[list[str]] = []
    path: list[str] = []
    for instruction in dis.get_instructions(code):
        operation, operand = instruction.opname, instruction.argval
        if operation == "LOAD_GLOBAL":
            paths.append(path := [operand])
        elif operation in ("LOAD_ATTR", "LOAD_METHOD"):
            path.append(operand)
        elif operation != "EXTENDED_ARG":
            path = []
        if isinstance(operand, CodeType):
            operand, inner = _read(operand)
            paths += inner
        elif instruction.opcode in dis.hasconst:
            operand = _describe(operand, [])
        else:
            operand = instruction.arg, instruction.argrepr
        listing.append((operation, operand))
    return _digest(listing), paths


def _describe(value: Any, reached: list[FunctionType]) -> object:
    """The value in a form that prints alike in every process. Functions join ``reached``."""
    if is_jitted(value):
        value = value.py_func
    if type(value) in _PLAIN:
        return value
    if isinstance(value, FunctionType) and value in OPTIONS_OF:
        if value not in reached:
            reached.append(value)
        return _name(value)
    if isinstance(value, tuple):
        return [_describe(part, reached) for part in (type(value), *value)]
    if isinstance(value, frozenset):
        return sorted(repr(_describe(part, reached)) for part in value)
    if isinstance(value, np.dtype):
        return repr(value)
    if isinstance(value, np.ndarray | np.generic):
        return repr(value.dtype), value.shape, value.strides, _digest(value.tobytes())
    if isinstance(value, Enum):
        return _describe((type(value), value.name), reached)
    if isinstance(value, types.Type) and not isinstance(value, types.Dispatcher):
        # Its name leaves out the fields of a named tuple, whose class is in its key.
        key = value.key if isinstance(value.key, tuple) else (value.key,)
        inner = tuple(part for part in key if isinstance(part, types.Type | type | tuple))
        return value.name, _describe(inner, reached)
    if isinstance(value, type) and issubclass(value, Enum):
        members = tuple((name, member.value) for name, member in value.__members__.items())
        return _name(value), issubclass(value, int), _describe(members, reached)
    if isinstance(value, type) and hasattr(value, "_fields"):
        named: Any = value
        return _name(named), named._fields, _describe(tuple(named._field_defaults.items()), reached)
    if isinstance(value, np.ufunc) or (
        isinstance(value, ModuleType) and _in_library(value.__name__)
    ):
        return value.__name__
    if hasattr(value, "__qualname__") and _in_library(value.__module__):
        return _name(value)
    raise UntraceableError(f"a change to {value!r} would go unnoticed")
