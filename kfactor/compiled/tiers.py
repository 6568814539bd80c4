"""Whether a call is interpreted or compiled.

A kernel that the cache lacks is interpreted until that has cost as much as compiling it would, over
all runs together. So a tiny request starts at once, and no use of a kernel costs much more than
twice what the better choice would have.
"""

import atexit
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache, cached_property
from typing import Any

import numpy as np
from numba.core import types
from numba.core.dispatcher import OmittedArg

from kfactor.compiled.cache import KernelCache
from kfactor.compiled.fingerprint import instructions
from kfactor.compiled.interpreter import Abandoned, interpret, writable_arrays
from kfactor.compiled.pauses import paused

ALWAYS = "KFACTOR_ALWAYS_COMPILE"
"""The environment variable that, set to 1, has every kernel compiled on its first call."""

_STEPS = 27_000  # steps of an interpreted loop that take as long as compiling one instruction
_LARGE = 2**20  # bytes of writable arrays, beyond which a call is not worth trying
_AFTER_A_COMPILATION = 0.25  # of the price: what overdraws one kernel will mostly overdraw others
_UNSAVED = 0.1  # of a kernel's price: the most that a process can take with it when it is killed

_insisting: ContextVar[bool] = ContextVar("insisting", default=False)


@contextmanager
def compiling(wanted: bool = True) -> Iterator[None]:
    """Interpret no kernel in this block: it is timed, or is known to be much work."""
    token = _insisting.set(wanted or _insisting.get())
    try:
        yield
    finally:
        _insisting.reset(token)


class Tiers:
    """Stands in where a dispatcher would compile. Calls that find machine code never come here."""

    patience = 1.0  # the share of a kernel's price up to which this process interprets it

    def __init__(self, dispatcher: Any, store: KernelCache) -> None:
        self._dispatcher, self._store = dispatcher, store
        self._compile = dispatcher._compile_for_args
        self._spent: float | None = None  # as a share of the price, with that of earlier runs
        self._unsaved = 0.0

    def __call__(self, *arguments: Any) -> Callable[..., Any]:
        """What the dispatcher is to call with these arguments."""
        if _insisting.get() or os.environ.get(ALWAYS) == "1" or not self._is_light(arguments):
            return self._machine_code(arguments)
        return self._interpret

    def _machine_code(self, arguments: tuple[Any, ...]) -> Callable[..., Any]:
        entry: Callable[..., Any] = self._compile(*arguments)
        if self._dispatcher.stats.cache_misses:
            Tiers.patience = _AFTER_A_COMPILATION
        return entry

    def _is_light(self, arguments: tuple[Any, ...]) -> bool:
        if self._dispatcher.overloads:
            return False
        if self._spent is None:
            signature = tuple(
                types.Omitted(each.value)
                if isinstance(each, OmittedArg)
                else self._dispatcher.typeof_pyval(each)
                for each in arguments
            )
            context = self._dispatcher.targetctx
            self._spent = 1.0 if self._store.holds(signature, context) else self._store.spent()
        size = sum(each.nbytes for each in writable_arrays(arguments))
        return self._spent < self.patience and size < _LARGE

    def _interpret(self, *arguments: Any) -> Any:
        assert self._spent is not None
        given = tuple(each.value if isinstance(each, OmittedArg) else each for each in arguments)
        with paused(), suppress(Abandoned):
            price, started = self._price, time.thread_time()
            try:
                seconds = (self.patience - self._spent) * price
                return interpret(self._dispatcher.py_func, given, seconds)
            finally:
                self._charge((time.thread_time() - started) / price)
        return self._machine_code(arguments)(*arguments)

    @cached_property
    def _price(self) -> float:
        """About the processor seconds that compiling takes on this machine."""
        atexit.register(self._save)
        return sum(instructions(self._dispatcher.py_func).values()) * _STEPS * _step_seconds()

    def _charge(self, share: float) -> None:
        self._spent = (self._spent or 0.0) + share
        self._unsaved += share
        if self._unsaved > _UNSAVED:
            self._save()

    def _save(self) -> None:
        if self._unsaved:
            self._store.spend(self._unsaved)
            self._unsaved = 0.0


@cache
def _step_seconds() -> float:
    """The pace of this machine's interpreter, which is also that of its compiler."""
    values, total, steps = np.arange(1_000), np.int64(0), 0
    started = time.thread_time()
    while (seconds := time.thread_time() - started) < 0.005:  # some clocks tick more rarely
        for i in range(len(values)):
            total += values[i]
        steps += len(values)
    return seconds / steps
