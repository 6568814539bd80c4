"""Keep what a user's method does from reaching the runs after it."""

import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import chdir, contextmanager

import numpy as np


@contextmanager
def isolated() -> Iterator[None]:
    """Restore the process's settings after the block."""
    environment, depth = dict(os.environ), sys.getrecursionlimit()
    try:
        with chdir(os.getcwd()), warnings.catch_warnings(), np.errstate(**np.geterr()):
            yield
    finally:
        sys.setrecursionlimit(depth)
        if os.environ != environment:
            os.environ.clear()
            os.environ.update(environment)
