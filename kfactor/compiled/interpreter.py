"""Running a kernel's source as Python, in a way that can be taken back."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from types import FunctionType
from typing import Any

import numpy as np
from numba.extending import is_jitted

from kfactor.compiled.fingerprint import OPTIONS_OF

_LOOPS = 64  # loops begun between two looks at the clock


class Abandoned(Exception):
    """The call is left to the compiler, and its arguments are as they were."""


class _Watch:
    """The ``range`` of interpreted code, which ends a call that takes too long."""

    def __init__(self) -> None:
        self.lock = threading.RLock()  # compiled kernels run one at a time too
        self.until, self._left = math.inf, _LOOPS

    def range(self, *limits: int) -> range:
        self._left -= 1
        if self._left <= 0:
            self._left = _LOOPS
            if time.thread_time() > self.until:
                raise TimeoutError
        return range(*limits)


_WATCH = _Watch()
_twins: dict[Callable[..., Any], FunctionType] = {}


def interpret(function: Callable[..., Any], arguments: tuple[Any, ...], seconds: float) -> Any:
    """What the compiled kernel would return, within so much processor time.

    Raises:
        Abandoned: the time is up, or Python raised an error. Machine code may know none there, as
            with a division by zero, or with an overflow of 32 bits, which it would have widened.
    """
    with _WATCH.lock:
        before = [(array, array.copy()) for array in writable_arrays(arguments)]
        outer, _WATCH.until = _WATCH.until, time.thread_time() + seconds
        try:
            with np.errstate(all="ignore", over="raise"):
                return _unboxed(_twin(function)(*arguments))
        except BaseException as error:  # Ctrl-C too, which cannot stop compiled code half-way
            for array, content in before:
                array[...] = content
            if isinstance(error, Exception):
                raise Abandoned from error
            raise
        finally:
            _WATCH.until = outer


def writable_arrays(value: object) -> Iterator[np.ndarray]:
    """All that a kernel can change in this argument."""
    if isinstance(value, tuple):
        for part in value:
            yield from writable_arrays(part)
    elif isinstance(value, np.ndarray) and value.flags.writeable:
        yield value


def _twin(function: Callable[..., Any]) -> FunctionType:
    """The same code, among names that lead to the twins of other kernels and routines."""
    twins = dict(_twins)  # kept only when whole, since Ctrl-C can come at any moment

    def make(original: Any) -> FunctionType:
        if original not in twins:
            names = {**original.__globals__, "range": _WATCH.range}
            twins[original] = FunctionType(
                original.__code__, names, None, original.__defaults__, original.__closure__
            )
            for name in names.keys() & original.__code__.co_names:
                callee = names[name].py_func if is_jitted(names[name]) else names[name]
                if isinstance(callee, FunctionType) and callee in OPTIONS_OF:
                    names[name] = make(callee)
        return twins[original]

    twin = make(function)
    _twins.update(twins)
    return twin


def _unboxed(value: Any) -> Any:
    """With Python's numbers in place of numpy's, as numba hands them back."""
    if isinstance(value, np.number | np.bool_):
        return value.item()
    if isinstance(value, tuple | list):
        return getattr(value, "_make", type(value))(map(_unboxed, value))
    return value
