"""Keep what a user's method does from reaching the runs after it."""

import os
import sys
import warnings
import zlib
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from dataclasses import fields

import numpy as np

from kfactor.errors import VerificationError
from kfactor.problem import Problem
from kfactor.study.planning.problems import forget


@contextmanager
def isolated(name: str, problem: Problem) -> Iterator[None]:
    """Restore the process's settings after the block, and see that the problem is untouched.

    Its arrays are read-only, but compiled code that is handed their memory does not ask.

    Raises:
        VerificationError: the method has written into the problem, which is then built anew.
    """
    before, environment, depth = _checksum(problem), dict(os.environ), sys.getrecursionlimit()
    try:
        with chdir(os.getcwd()), warnings.catch_warnings(), np.errstate(**np.geterr()):
            yield
    finally:
        sys.setrecursionlimit(depth)
        if os.environ != environment:
            os.environ.clear()
            os.environ.update(environment)
        if _checksum(problem) != before:
            forget()
            raise VerificationError(f"{name} has written into the instance or the request")


def _checksum(problem: Problem) -> list[int]:
    instance = problem.instance
    values = [
        *instance.space,
        *(getattr(x, f.name) for x in (instance, problem) for f in fields(x)),
    ]
    return [zlib.crc32(value.data) for value in values if isinstance(value, np.ndarray)]
