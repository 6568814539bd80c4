"""The algorithms for degree limits and leaves. No library has them, so the target is a time."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import kfactor
from benchmarks.harness import Data, Measurement, require, timed
from kfactor.methods.registry import METHODS

_LARGE, _OF_A_TREE = 100_000, 30_000
_SECONDS = 60


def leaves_and_limits(data: Data) -> Iterator[Measurement]:
    """Leaves and degree limits, on uniform points, with verification"""
    rng = np.random.default_rng(0)
    mixed = rng.integers(1, 5, _LARGE)
    mixed[0] += mixed.sum() % 2
    tree = 1 + np.bincount(rng.integers(_OF_A_TREE, size=_OF_A_TREE - 2), minlength=_OF_A_TREE)
    cases: list[tuple[str, int, dict[str, Any]]] = [
        ("kern_manthey", _LARGE, {"k": 1, "degree": mixed}),
        ("fekete", _LARGE, {"k": 1, "max_degree": 2}),
        ("fekete", _OF_A_TREE, {"k": 1, "degree": tree}),
        ("singh_lau", METHODS["singh_lau"].limit, {"k": 1, "max_degree": 2}),
        ("lau_naor", METHODS["lau_naor"].limit, {"k": 2, "max_degree": 3}),
    ]
    for method, n, request in cases:
        instance = kfactor.generate("uniform", n)
        found, seconds = timed(partial(kfactor.solve, instance, method=method, **request))
        require(found.guarantee is not None, f"{method} gave no guarantee")
        share = found.weight / (found.lower_bound or np.nan)
        detail = f"{share:.3f} times its own bound, violation {found.violation}"
        yield Measurement(f"{method}: {found.problem}", detail, seconds, "s", "≤", _SECONDS)
