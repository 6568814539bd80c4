"""The decorators that hand a function to numba."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import is_jitted, register_jitable

from kfactor.compiled.cache import KernelCache
from kfactor.compiled.fingerprint import OPTIONS_OF
from kfactor.compiled.notice import Notice
from kfactor.compiled.tiers import Tiers

Function = TypeVar("Function", bound=Callable[..., Any])
# No kernel is called through a C pointer, and that entry takes long to compile.
_KERNEL: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}
_ROUTINE: dict[str, Any] = {**_KERNEL, "_nrt": False}

event.register("numba:compile", Notice())


def kernel(function: Function) -> Function:
    """Load the function from the cache, or else interpret it until compiling is worth its time."""
    OPTIONS_OF[function] = _KERNEL
    dispatcher = numba.njit(**_KERNEL)(function)
    if is_jitted(dispatcher):  # NUMBA_DISABLE_JIT leaves the function as it is
        cast(Any, dispatcher)._cache = store = KernelCache(function)
        cast(Any, dispatcher)._compile_for_args = Tiers(dispatcher, store)
    return cast(Function, dispatcher)


def routine(function: Function) -> Function:
    """Compile the function into the kernels that call it. It must not allocate.

    Unlike a kernel it gets no entry point from Python, no copy per constant argument and no
    reference counting. With many arrays as arguments, those take most of the time to compile.
    """
    OPTIONS_OF[function] = _ROUTINE
    return cast(Function, register_jitable(**_ROUTINE)(function))
