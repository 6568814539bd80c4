"""Which degree sequences have a k-connected graph when any pair may be linked.

The conditions are necessary and sufficient: Erdős–Gallai (Hakimi with parallel edges) for the
degrees, Edmonds for edge connectivity, and Wang–Kleitman for vertex connectivity. Among the
sequences of one sum within some ranges, the most even one meets them if any does.
"""

from typing import NamedTuple

import numpy as np

from kfactor.arrays import Ints, degrees_of
from kfactor.errors import InfeasibleError
from kfactor.problem import Problem


class Obstacle(NamedTuple):
    """A condition that fails, and by how much the degree sum must rise before it can hold."""

    reason: str
    shortfall: float


def balanced_degrees(problem: Problem) -> Ints:
    """The feasible sequence of least sum within the problem's ranges, as even as can be.

    Barred pairs are ignored, and of the kept links only the degrees count.

    Raises:
        InfeasibleError: there is none. Its message is the bare reason.
    """
    low, high = np.maximum(problem.low, degrees_of(problem.keep, problem.n)), problem.high
    if not problem.multigraph:
        high = np.maximum(low, np.minimum(high, problem.n - 1))
    total, most = int(low.sum()), int(high.sum())
    while True:
        degrees = _levelled(low, high, total)
        if not (found := obstacle(problem, degrees)):
            return degrees
        if total == most or found.shortfall == np.inf:
            ranged = problem.degrees is None
            raise InfeasibleError("even with the best degrees allowed, " * ranged + found.reason)
        total = min(most, total + int(found.shortfall))


def obstacle(problem: Problem, degrees: Ints) -> Obstacle | None:
    """Why no graph of the problem's kind has exactly these degrees, which are at least k."""
    n, k, labels = problem.n, problem.k, problem.instance.labels
    descending = np.sort(degrees)[::-1]
    total, largest = int(degrees.sum()), int(descending[0])
    if not problem.multigraph and largest >= n:
        name = labels[degrees.argmax()]
        return Obstacle(
            f"a degree can be at most n − 1 = {n - 1}, but {name} has {largest}", np.inf
        )
    if total % 2:
        return Obstacle(f"the degree sum {total} is odd, but every edge has two ends (parity)", 1)
    if problem.multigraph:
        if 2 * largest > total:
            reason = (
                f"the largest degree {largest} exceeds the sum of all others, {total - largest}"
            )
            return Obstacle(reason, 2 * largest - total)
    elif failure := _erdos_gallai_failure(descending):
        count, excess = failure
        reason = (
            f"the degrees are not graphical: the {count} largest break the Erdős–Gallai condition"
        )
        # A larger sum helps only through degrees that are below that count, and may rise.
        return Obstacle(
            reason, excess if (degrees < np.minimum(problem.high, count)).any() else np.inf
        )
    m = total // 2
    if k >= 1 and m < n - 1:
        reason = f"{m} edges cannot connect {n} vertices: that takes n − 1 = {n - 1}"
        return Obstacle(reason, 2 * (n - 1 - m))
    if problem.by_vertex:
        left = m - int(descending[: k - 1].sum()) + (k - 1) * (k - 2) // 2
        if left < n - k:
            reason = (
                f"without the {k - 1} vertices of largest degree at most {left} edges remain, and "
                f"the other {n - k + 1} vertices need {n - k} (the Wang–Kleitman condition)"
            )
            return Obstacle(reason, 2 * (n - k - left))
    return None


def _levelled(low: Ints, high: Ints, total: int) -> Ints:
    """The sequence of this sum that always raises a smallest degree that can rise."""
    if total == low.sum():
        return low
    level, above = 0, min(int(high.max()), total)
    while level < above:
        middle = (level + above + 1) // 2
        fits = np.clip(middle, low, high).sum() <= total
        level, above = (middle, above) if fits else (level, middle - 1)
    degrees = np.clip(level, low, high)
    degrees[np.flatnonzero((degrees == level) & (level < high))[: total - degrees.sum()]] += 1
    return degrees


def _erdos_gallai_failure(descending: Ints) -> tuple[int, int] | None:
    """The first r whose r largest degrees find too few partners, and how many they lack."""
    r = np.arange(1, len(descending) + 1)
    prefix = np.concatenate(([0], np.cumsum(descending)))
    capped = np.maximum(r, np.searchsorted(-descending, -r, side="right"))
    excess = prefix[1:] - (r * (r - 1) + r * (capped - r) + prefix[-1] - prefix[capped])
    first = int((excess > 0).argmax())
    return (first + 1, int(excess[first])) if excess[first] > 0 else None
