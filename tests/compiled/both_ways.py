"""Runs each call of a kernel compiled and interpreted, and compares all that it leaves behind."""

import importlib
import pkgutil
import time
from collections import Counter
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import numpy as np
from numba.core.registry import CPUDispatcher

import kfactor
from kfactor.compiled.fingerprint import OPTIONS_OF
from kfactor.compiled.interpreter import Abandoned, interpret, writable_arrays


def kernels_and_routines():
    package = Path(kfactor.__file__).parent
    for module in pkgutil.walk_packages([str(package)], "kfactor."):
        source = package.parent / (module.name.replace(".", "/") + ".py")
        if not module.ispkg and "kfactor.compiled" in source.read_text(encoding="utf-8"):
            importlib.import_module(module.name)
    return [each for each in OPTIONS_OF if each.__globals__["__name__"].startswith("kfactor.")]


def exactly(value):
    """Equal for two values only if their types and bits are."""
    if isinstance(value, tuple | list):
        return type(value), [exactly(part) for part in value]
    if isinstance(value, np.ndarray):
        if value.dtype.names:  # the padding between fields means nothing
            return [exactly(value[name]) for name in value.dtype.names]
        return value.dtype, value.shape, value.tobytes()
    return type(value), repr(value)


@contextmanager
def both_ways(seconds, patience=10.0):
    """Yields the kernels that were compared. Each is until it has had so many seconds."""
    compiled, compared, spent = CPUDispatcher.__call__, set(), Counter()

    def call(dispatcher, *arguments):
        function, arrays = dispatcher.py_func, list(writable_arrays(arguments))
        if spent[function] > seconds or function not in OPTIONS_OF:
            return compiled(dispatcher, *arguments)
        before, started = [array.copy() for array in arrays], time.thread_time()
        try:
            interpreted = exactly((interpret(function, arguments, patience), arrays))
        except Abandoned as error:
            if not isinstance(error.__cause__, TimeoutError):
                compiled(dispatcher, *arguments)
                raise AssertionError(f"{function.__name__} fails only in Python") from error
            interpreted = None
        spent[function] += time.thread_time() - started
        for array, content in zip(arrays, before, strict=True):
            array[...] = content
        result = compiled(dispatcher, *arguments)
        if interpreted is not None:
            if interpreted != exactly((result, arrays)):
                raise AssertionError(f"{function.__name__} gives another result in Python")
            compared.add(function)
        return result

    with mock.patch.object(CPUDispatcher, "__call__", call):
        yield compared
