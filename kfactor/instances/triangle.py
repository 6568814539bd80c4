"""Whether a space obeys the triangle inequality, on which every guarantee rests."""

from collections.abc import Sequence

import numpy as np

from kfactor.arrays import Floats
from kfactor.compiled import kernel
from kfactor.instances.space import EUC, LINKS, MAN, MATRIX, MAX, Space, distance

_ROUNDING = 1e-12  # relative excess that floating-point arithmetic explains
_BLOCK = 32  # rows that share one pass over all weights
_ROUNDED_BUDGET = 8_000_000_000  # triples tried among rounded coordinates before giving up


def triangle_defect(space: Space, labels: Sequence[object]) -> str | None:
    """None if the space is proved metric, and otherwise one line that says why it is not."""
    if space.kind == LINKS:
        return "only the listed pairs have a weight"
    if space.kind not in (MATRIX, EUC, MAN, MAX):  # norms, spheres, and those rounded upward
        return None
    n = len(space.data)
    rounded = space.kind != MATRIX
    rows = min(n, _ROUNDED_BUDGET // n**2 // _BLOCK * _BLOCK) if rounded else n
    blocks = (_violation(space, u, min(rows, u + _BLOCK)) for u in range(0, rows, _BLOCK))
    u, x, v = next((triple for triple in blocks if triple[0] >= 0), (-1, -1, -1))
    cause = "rounding breaks the triangle inequality by up to 1"
    if u < 0:
        return None if rows == n else f"{cause}, and {n} points are too many to rule that out"
    a, b, c = labels[u], labels[x], labels[v]
    return (
        f"{cause if rounded else 'the weights break the triangle inequality'}: "
        f"w({a}, {c}) = {distance(space, u, v):.15g} > {distance(space, u, x):.15g} + "
        f"{distance(space, x, v):.15g} = w({a}, {b}) + w({b}, {c})"
    )


@kernel
def _violation(space: Space, start: int, stop: int) -> tuple[int, int, int]:
    """A triple with w(u, v) > w(u, x) + w(x, v), u < v and start ≤ u < stop, or three times -1."""
    n = len(space.data)
    direct, through = np.empty((stop - start, n)), np.empty(n)
    for u in range(start, stop):
        for v in range(n):
            direct[u - start, v] = distance(space, u, v) * (1.0 - _ROUNDING)
    for x in range(n):
        for v in range(start, n):
            through[v] = distance(space, x, v)
        for u in range(start, stop):
            if _any_shorter(direct[u - start, u + 1 :], through[u], through[u + 1 :]):
                for v in range(u + 1, n):
                    if direct[u - start, v] > through[u] + through[v]:
                        return u, x, v
    return -1, -1, -1


@kernel
def _any_shorter(direct: Floats, first: float, second: Floats) -> bool:
    """The innermost test without an early exit, so that it vectorises."""
    count = 0
    for v in range(len(direct)):
        count += direct[v] > first + second[v]
    return count > 0
