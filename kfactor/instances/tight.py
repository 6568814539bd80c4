"""Families on which a published algorithm is far from the optimum.

They use no randomness. Their weights are integers that obey the triangle inequality exactly. Small
differences settle the ties that matter, and put each ratio up to 0.3% below its formula.
"""

from collections.abc import Callable

import numpy as np

from kfactor.errors import InputError
from kfactor.instances.instance import Instance

Random = np.random.Generator
_UNIT = 1_000
_LIMIT = 5_000


class NoSuchInstance(InputError):
    """A family's own parameters are sound, and n or the degree does not go with them."""


def ladder(n: int, rng: Random) -> Instance:
    """Christofides' algorithm has the ratio 1.5 − 1/n for even n, and 1.5 − 1.5/n for odd n.

    The vertices zigzag between two rails. The zigzag is the minimum spanning tree, and the matching
    adds half as much again. The optimum runs out on one rail and back on the other.
    """
    check_size("ladder", n, 3)
    along, across = np.divmod(np.abs(np.arange(n)[:, None] - np.arange(n)), 2)
    return Instance.from_matrix(along * (_UNIT + 1) + across * _UNIT)


def bridge(n: int, rng: Random, degree: int = 3) -> Instance:
    """For k = 1 and an odd degree, Cornelissen et al.'s algorithm has its proven ratio, 3.

    Two far groups of degree + 2 points need a bridge, by parity. The other points lie beside one of
    them. The optimum takes these in for nothing, while the repair crosses the gap twice more.
    """
    check_size("bridge", n, 3 * degree + 5)
    group = np.minimum(np.arange(n) // (degree + 2), 2)
    return Instance.from_points(np.array([0, _UNIT, _UNIT + 1])[group, None], norm=1)


def islands(n: int, rng: Random, degree: int = 3) -> Instance:
    """For k = 2, Algorithm 3 and Corollary 3.3 have the ratio 2 − 2/m on m equidistant groups.

    Each group of degree + 1 points holds a factor of its own. The optimum is one ring through the
    groups, while each swap joins only two of them, and by two edges. Two ports in each group lead H
    round the ring, and are the worst ends for a swap's second edge, so no later swap reuses that.
    """
    check_size("islands", n, 2 * degree + 2)
    count = n // (degree + 1)
    group = np.minimum(np.arange(n) // (degree + 1), count - 1)
    entries = np.arange(count) * (degree + 1)
    exits = np.roll(entries, 1) + 1
    port = np.isin(np.arange(n), (entries, exits))
    weights = 10 * _UNIT + 1 + (port[:, None] | port)
    weights[entries, exits] = weights[exits, entries] = 10 * _UNIT
    return Instance.from_matrix(np.where(group[:, None] == group, 2, weights) * (1 - np.eye(n)))


def hubs(n: int, rng: Random, degree: int = 3) -> Instance:
    """With free degrees and k = ``degree`` ≥ 2, both rooted algorithms reach at least 2 − 2k/n.

    All weights are nearly equal, and the edges at k hubs are the cheapest. So every other vertex
    takes k edges of its own, where in the optimum each edge serves two vertices.
    """
    check_size("hubs", n, degree + 1)
    leaf = np.arange(n) >= degree
    return Instance.from_matrix((_UNIT + (leaf[:, None] & leaf)) * (1 - np.eye(n)))


TIGHT_FAMILIES: tuple[Callable[..., Instance], ...] = (ladder, bridge, islands, hubs)


def check_size(family: str, n: int, least: int) -> None:
    """Raise NoSuchInstance unless the family has an instance of n vertices."""
    if not least <= n <= _LIMIT:
        raise NoSuchInstance(f"{family} needs n from {least} to {_LIMIT} here, not {n}")
