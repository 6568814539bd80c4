"""The cache that takes the place of numba's own. Whatever goes wrong in it costs only time."""

import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba.core import serialize, sigutils
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult

from kfactor.compiled.fingerprint import UntraceableError, fingerprint
from kfactor.compiled.folders import folders

_ACCOUNT = "interpreted"  # in place of the argument types, for the entry that counts that time
_said: set[str] = set()


class KernelCache(NullCache):
    """One kernel's entries. numba loads and saves them under its compiler lock."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def load_overload(self, sig: Any, target_context: Any) -> CompileResult | None:
        """The kernel for this signature, or None if it has to be compiled."""
        target_context.refresh()
        name = self._entry(sig, target_context)
        if name is None:
            return None
        for folder in folders():
            try:
                if content := folder.read(name):
                    return CompileResult._rebuild(target_context, *pickle.loads(content))
            except Exception:  # unpickling can raise anything
                _say_once("damaged", f"a damaged kernel in {folder.path} is compiled again")
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        """Keep the kernel in the first folder that takes it."""
        name = self._entry(sig, cres.target_context)
        if name is None:
            return
        try:
            if cres.lifted or cres.library.has_dynamic_globals:
                raise pickle.PicklingError("it holds addresses of this process")
            content = serialize.dumps(cres._reduce())
        except Exception as error:  # and so can pickling
            self._give_up(error)
            return
        refusal, outcome = "", "so the next run compiles them again"
        for folder in folders():
            try:
                folder.write(name, content)
            except OSError as error:
                refusal = refusal or f"{folder.path} ({error.strerror or error})"
            else:
                outcome = f"so they go to {folder.path}"
                break
        if refusal:
            _say_once(
                "refused",
                f"cannot keep compiled kernels in {refusal}, {outcome}. "
                "NUMBA_CACHE_DIR names another folder",
            )

    def holds(self, signature: Any, context: Any) -> bool:
        """Whether there is an entry to load. Asking does not start the compiler."""
        name = self._entry(signature, context)
        try:
            return name is not None and any(folder.read(name) for folder in folders())
        except ValueError:  # it was worth compiling before it was damaged
            return True

    def spent(self) -> float:
        """What all runs have spent on interpreting the kernel, as a share of its price."""
        if name := self._name(_ACCOUNT, None):
            for folder in folders():
                with suppress(ValueError):
                    if content := folder.read(name):
                        return float(content)
        return 0.0

    def spend(self, share: float) -> None:
        """Add to that. Of two processes that do so at once, one may go uncounted."""
        if name := self._name(_ACCOUNT, None):
            content = repr(self.spent() + share).encode()
            for folder in folders():
                with suppress(OSError):
                    return folder.write(name, content)

    def _entry(self, signature: Any, context: Any) -> str | None:
        arguments = tuple(sigutils.normalize_signature(signature)[0])
        return self._name(arguments, context.codegen().magic_tuple())

    def _name(self, arguments: object, processor: object) -> str | None:
        try:
            digest = fingerprint(self._function, arguments, processor)
        except UntraceableError as error:
            self._give_up(error)
            return None
        return f"{self._function.__module__}.{self._function.__name__}-{digest[:32]}"

    def _give_up(self, reason: Exception) -> None:
        _say_once("unfit", f"the kernel {self._function.__name__} is not cached: {reason}")


def _say_once(topic: str, message: str) -> None:
    if topic not in _said:
        _said.add(topic)
        with suppress(OSError):  # a log file is over the same quota
            print(f"kfactor: {message}", file=sys.stderr)
