"""Seeded families of metric instances."""

import inspect
import zlib
from collections.abc import Callable
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from kfactor.arguments import whole_number
from kfactor.errors import InputError
from kfactor.instances.composed import COMPOSED_FAMILIES
from kfactor.instances.instance import Instance
from kfactor.instances.tight import TIGHT_FAMILIES

MATRIX_FAMILY_LIMIT = 5_000
Random = np.random.Generator


def uniform(n: int, rng: Random, dimension: int = 2, norm: float | str = 2) -> Instance:
    """Points in the unit cube, under the 1-, 2- or max-norm."""
    return Instance.from_points(rng.random((n, whole_number(dimension, "dimension", 1))), norm=norm)


def clusters(
    n: int,
    rng: Random,
    degree: int = 3,
    size: int | None = None,
    spread: float = 0.02,
    dimension: int = 2,
) -> Instance:
    """Tight groups around uniform centres. By default each can hold a factor of its own.

    A group has ``size`` points (degree + 1 unless given), and what is left over joins the first
    groups in pairs. ``spread`` is a group's standard deviation, relative to the centres' spacing.
    """
    group = _groups(n, degree + 1 if size is None else whole_number(size, "size", 1))
    centres = rng.random((group.max() + 1, whole_number(dimension, "dimension", 1)))
    deviation = _fraction(spread, "spread") * len(centres) ** (-1 / dimension)
    return Instance.from_points(centres[group] + deviation * rng.standard_normal((n, dimension)))


def nested(
    n: int,
    rng: Random,
    degree: int = 3,
    size: int | None = None,
    branching: int = 3,
    shrink: float = 0.15,
) -> Instance:
    """Clusters of clusters: ``branching`` to a parent, each level ``shrink`` as wide."""
    group = _groups(n, degree + 1 if size is None else whole_number(size, "size", 1))
    whole_number(branching, "branching", 2)
    points = rng.random((n, 2))
    while group.max() > 0:
        points = _fraction(shrink, "shrink") * points + rng.random((group.max() + 1, 2))[group]
        group = group // branching
    return Instance.from_points(points)


def shortest_paths(n: int, rng: Random) -> Instance:
    """Shortest paths in a complete graph whose weights are uniform in (0, 1]."""
    from scipy.sparse.csgraph import shortest_path

    weights = np.triu(1 - rng.random(_square(n)), 1)
    return Instance.from_matrix(shortest_path(weights, directed=False))


def one_two(n: int, rng: Random, share: float | None = None) -> Instance:
    """Each pair weighs 1 with probability ``share`` (4/n, at most 1/2, unless given), or else 2."""
    share = min(0.5, 4 / n) if share is None else _fraction(share, "share")
    weights = np.triu(np.where(rng.random(_square(n)) < share, 1.0, 2.0), 1)
    return Instance.from_matrix(weights + weights.T)


def tree(n: int, rng: Random) -> Instance:
    """Path lengths in a tree: each vertex hangs from a random earlier one, by 1 to 100."""
    weights = np.zeros(_square(n))
    for v in range(1, n):
        weights[v, :v] = weights[:v, v] = weights[rng.integers(v), :v] + rng.integers(1, 101)
    return Instance.from_matrix(weights)


def line(n: int, rng: Random, degree: int = 3, places: int | None = None) -> Instance:
    """Coincident points at ``places`` integer spots on a line; by default degree + 1 to a spot."""
    places = max(2, n // (degree + 1)) if places is None else whole_number(places, "places", 1)
    spots = np.cumsum(rng.integers(1, 11, places))
    return Instance.from_points(spots[rng.permutation(n) % places, None])


RANDOM_FAMILIES: dict[str, Callable[..., Instance]] = {
    family.__name__: family
    for family in (uniform, clusters, nested, shortest_paths, one_two, tree, line)
}
WORST_FAMILIES = {family.__name__: family for family in TIGHT_FAMILIES} | COMPOSED_FAMILIES
FAMILIES = RANDOM_FAMILIES | WORST_FAMILIES


def generate(
    family: str, n: int, seed: int = 0, degree: int | None = None, **parameters: Any
) -> Instance:
    """An instance of the family. The same arguments always give the same instance.

    Args:
        family: a name such as ``"uniform"`` or ``"clusters"``. docs/sweeps.md lists them all.
        n: the number of vertices.
        seed: of the random choices.
        degree: the degree that the instance is meant for. It sizes the groups of ``clusters``,
            ``nested``, ``line`` and the tight families that have groups. The others ignore it.
        parameters: the family's own, such as ``dimension`` or ``spread``.

    Raises:
        InputError: the family or a parameter is unknown, or a value is out of its range.

    >>> generate("clusters", n=60, seed=0).n
    60
    """
    if family not in FAMILIES:
        raise InputError(f"unknown family {family!r}: choose from {', '.join(FAMILIES)}")
    build = FAMILIES[family]
    known = parameters_of(family)
    if unknown := sorted(set(parameters) - set(known)):
        offered = ", ".join(name for name in known if name != "degree") or "none"
        raise InputError(f"{family} has no parameter {unknown[0]!r} (it has: {offered})")
    if degree is not None and "degree" in known:
        parameters["degree"] = whole_number(degree, "degree")
    entropy = [whole_number(seed, "seed"), whole_number(n, "n", 2), zlib.crc32(family.encode())]
    instance = build(int(n), np.random.default_rng(entropy), **parameters)
    return replace(instance, name=f"{family}-{n}-{seed}")


def parameters_of(family: str) -> list[str]:
    """The names of what the family takes beside n and the seed."""
    return list(inspect.signature(FAMILIES[family]).parameters)[2:]


def _groups(n: int, size: int) -> np.ndarray:
    """Each point's group. The left-over points come in pairs, which keeps degree sums even."""
    count = max(1, n // size)
    extra = np.arange(max(0, n - count * size)) // 2 % count
    return np.sort(np.concatenate((np.arange(min(n, count * size)) // size, extra)))


def _square(n: int) -> tuple[int, int]:
    if n > MATRIX_FAMILY_LIMIT:
        raise InputError(
            f"this family builds a matrix, and is limited to n = {MATRIX_FAMILY_LIMIT}"
        )
    return n, n


def _fraction(value: object, what: str) -> float:
    if not isinstance(value, Real) or not 0 <= float(value) <= 1:
        raise InputError(f"{what} must be a number from 0 to 1, not {value!r}")
    return float(value)
