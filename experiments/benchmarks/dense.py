"""Time limits on dense requests, where one pass over the edges is a good part of the limit."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

import kfactor
from benchmarks.harness import Data, Measurement, require, timed

_SEEDS = range(3)
_CASES = (  # family, n, degree, k, time limit, methods
    ("uniform", 3_000, None, 500, 5, ("auto", "local_search", "exact")),
    ("uniform", 3_000, 500, 500, 5, ("auto", "local_search", "exact")),
    ("uniform", 3_000, 1_000, 1_000, 10, ("auto",)),
    ("uniform", 10_000, None, 100, 5, ("auto",)),
    ("clusters", 2_000, 100, 100, 2, ("auto", "exact")),
)


def dense_limits(data: Data) -> Iterator[Measurement]:
    """Dense requests: the longest of three seeds against the time limit, verification apart"""
    for family, n, degree, k, limit, methods in _CASES:
        instances = [kfactor.generate(family, n, seed=seed, degree=k) for seed in _SEEDS]
        for method in methods:
            solving, verifying = max(_times(each, degree, k, method, limit) for each in instances)
            case = f"`{method}`, {family}, n = {n:,}, degree {degree or 'free'}, k = {k}, {limit} s"
            detail = f"{solving:.1f} s, and {verifying:.1f} s to verify"
            yield Measurement(case, detail, solving / limit, "×", "≤", 1.2)


def _times(
    instance: kfactor.Instance, degree: int | None, k: int, method: str, limit: float
) -> tuple[float, float]:
    """The seconds of ``solve`` less those that ``verify`` takes for its graph, and the latter."""
    found, total = timed(lambda: kfactor.solve(instance, degree, k, "edge", method, limit))
    verdict, verifying = timed(lambda: kfactor.verify(instance, found.edges, degree, k))
    require(bool(verdict), "the graph is not valid")
    if method != "local_search":
        points = instance.coordinates
        nearest = np.sum(KDTree(points).query(points, k + 1)[0]) / 2
        require((found.lower_bound or 0) >= nearest * (1 - 1e-9), "the bound is cut short")
    return total - verifying, verifying
