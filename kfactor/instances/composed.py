"""Families on which several inequalities of one proof are tight at once.

Each has two scales. Its *places* are a few whole units apart, which decides the ratio. Its *ties*,
at most a ten-thousandth of a unit, decide which of the nearly equal trees and factors is the
cheapest. The seed only draws noise far below these, and moves a result by a few units at most.
docs/worst-case.md has the arguments.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from kfactor.arguments import whole_number
from kfactor.arrays import Floats, Ints
from kfactor.instances.instance import Instance
from kfactor.instances.tight import NoSuchInstance, Random, check_size

UNIT = 10**11
_FINE = UNIT // 20_000  # the widest difference between two ties
_QUIET = 20  # the noise is this many times smaller than a step of the ties


def chessboard(n: int, rng: Random, surplus: int = 0) -> Instance:
    """For k = 2 and the costliest choices, Algorithm 1 tends to its proven ratio, 2.5.

    A ladder has a lone vertex of degree 2 on each white place, and a group of degree 2 + surplus on
    each black one. The factor costs as much as the rim, and the tour half as much again.
    """
    size = 3 + whole_number(surplus, "surplus")
    check_size("chessboard", n, 2 * size + 2)
    rungs = n // (size + 1)
    column, step = np.divmod(np.arange(2 * rungs), 2)  # the places, along the snake
    rail = (column + step) % 2
    distance = np.abs(column[:, None] - column) + (rail[:, None] != rail)
    place = _places(np.tile([1, size], rungs), n, spare=1)
    snake = np.abs(place[:, None] - place) == 1
    rung = place[:, None] // 2 == place // 2
    steps = np.select([place[:, None] == place, rung, snake], [0, 1, 2], 3)
    degrees = 2 + surplus * (place % 2) if surplus else None
    return replace(_instance(distance, place, steps, rng), degrees=degrees)


def decoys(n: int, rng: Random, degree: int = 3, k: int = 2, surplus: int = 0) -> Instance:
    """Whatever its choices, each call of Algorithm 2 costs a whole tour of the worst kind.

    Lone vertices make the factor as costly as the optimum. The factor ties them all to a hub, and
    leaves out the decoys: groups that are too weakly joined at every call. The lone vertices have
    ``degree``, and the others ``surplus`` more.
    """
    inner = degree + whole_number(surplus, "surplus")
    _check_degree("decoys", degree, whole_number(k, "k", 2))
    # An odd group has an odd cut, and so asks for the calls that an even one lets pass.
    site = [inner + 2] * (inner % 2 * (k > 2) * (2 - k % 2)) + [inner + 1]
    size = sum(site)

    def needed(lone: int) -> int:
        return 2 * lone + size * (lone + lone * degree // k - 1)

    check_size("decoys", n, needed(inner + 2))
    lone = max(count for count in range(n) if needed(count) <= n)
    outposts = lone * degree // k - 1
    sites = lone + outposts  # the first are at the hub, one for each lone vertex
    anchors = n - lone - size * sites
    place = np.repeat(np.arange(1 + outposts + lone), [1] + [size] * outposts + [1] * lone)
    place = np.concatenate((np.zeros(anchors + size * lone - 1, np.int64), place))
    group = np.repeat(
        np.arange(1 + len(site) * sites + lone), [anchors, *site * sites, *[1] * lone]
    )
    doors = anchors + size * np.arange(sites)
    lones = n - lone + np.arange(lone)

    steps = np.where(group[:, None] == group, 1, np.where(place[:, None] == place, 6, 30))
    path = np.setdiff1d(np.arange(1, n - lone), doors)
    _set(steps, path - 1, path, np.where(group[path - 1] == group[path], 0, 4))
    _set(steps, 0, doors[:lone] + size - 1, 4)
    _set(steps, lones[np.arange(sites) % lone], doors, 9)
    _set(steps, lones[:, None], np.arange(anchors), 12)
    _set(steps, lones[:, None], (np.arange(lone)[:, None] + np.arange(degree)) % lone, 10)
    degrees = np.where(place > outposts, degree, inner) if surplus else None
    return replace(_instance(_two_sides(1 + outposts, lone), place, steps, rng), degrees=degrees)


def detours(n: int, rng: Random) -> Instance:
    """For d = k = 2, Fukunaga and Nagamochi's algorithm nears its proven ratio, 2.5.

    The factor is one odd ring through lone vertices and outposts, and the tour returns to a hub
    after every second outpost. No vertex has two edges whose split would save anything.
    """
    check_size("detours", n, 60)
    lone = n // 10
    chain = n + 7 - 10 * lone  # the ring's stretch in the hub
    outposts = chain + 2 * lone + 7 * np.arange(lone - 1)
    doors = np.concatenate((chain + 2 * np.arange(lone), outposts))
    lones = n - lone + np.arange(lone)
    place = np.repeat(np.arange(2 * lone), [chain + 2 * lone] + [7] * (lone - 1) + [1] * lone)
    first, last = np.append(outposts + 2, 0), np.append(outposts + 4, chain - 1)

    ports = np.isin(np.arange(n), [*doors, *first, *last, *(outposts + 6), *lones])
    steps = np.where(place[:, None] == place, 12, np.where(ports[:, None] & ports, 20, 40))
    path = np.setdiff1d(np.arange(1, n - lone), doors)
    _set(steps, path - 1, path, 2)
    _set(steps, np.add.outer(outposts, [1, 4]), np.add.outer(outposts, [2, 5]), 8)
    if n % 2 == 0:  # a triangle leaves the ring, which must be odd
        _set(steps, np.array([1, 2, 1, 4]), np.array([5, 4, 2, 5]), np.array([2, 2, 8, 8]))
    _set(steps, 1, doors[:lone] + 1, 8)
    _set(steps, lones[np.arange(len(doors)) % lone], doors, 9)
    _set(steps, lones, np.roll(last, -2), 10)
    _set(steps, lones, np.roll(first, -3), 10)
    return _instance(_two_sides(lone, lone), place, steps, rng)


def shores(n: int, rng: Random, k: int = 3, surplus: int = 0) -> Instance:
    """Chan et al.'s algorithm tends to the ratio 2, as does Fekete et al.'s for a path and k = 1.

    A pair on opposite shores weighs 1, and a pair on one shore 2. Every vertex takes k edges to
    the hubs across, and splitting these off joins it to its own shore. With a ``surplus``, the
    instance limits the degrees to k, and the last one to that many more.
    """
    whole_number(surplus, "surplus")
    check_size("shores", n, 2 * whole_number(k, "k", 1) + 2)
    side = n // 2
    hub = np.isin(np.arange(n), (np.arange(k), side + np.arange(k)))
    steps = 2 - hub[:, None] - hub
    limits = k + surplus * (np.arange(n) == n - 1) if surplus else None
    return replace(
        _instance(_two_sides(side, n - side), np.arange(n), steps, rng), max_degree=limits
    )


def archipelago(n: int, rng: Random, degree: int = 3, k: int = 2) -> Instance:
    """Algorithm 3 and Corollary 3.3 near the ratio 4 for k = 2, as do Kern and Manthey for k = 1.

    This is ``shores`` with a group at each place, as in ``islands``. So H, or the tree, weighs
    twice the optimum, and each swap costs twice its edge of that.
    """
    _check_degree("archipelago", degree, whole_number(k, "k", 1))
    size = degree + 1 + degree * k % 2  # k edges can leave it
    check_size("archipelago", n, 2 * size * (k + 1))
    side = n // (2 * size)
    place = _places(np.full(2 * side, size), n, spare=2 * side - 1)
    rank = np.arange(n) - np.searchsorted(place, place)
    behind = np.bincount(place)[place] - rank
    port = np.select([rank == 0, behind < k], [0, behind], -1)  # a group's first and its last k − 1
    hub = (place % side == 0) & (port >= 0)

    same = place[:, None] == place
    steps = 4 + 2 * ((port[:, None] >= 0) | (port >= 0))
    steps[(hub[:, None] | hub) & (port[:, None] == port)] = 2
    steps = np.where(same, np.abs(rank[:, None] - rank) > 1, steps)
    return _instance(_two_sides(side, side), place, steps, rng)


def octagon(n: int, rng: Random) -> Instance:
    """With the instance's own limits and k = 1, Fekete et al.'s algorithm tends to its ratio, 3.

    Two sets of leaves each lie between a hub that may not keep them and a group that has room for
    them. The flow sends each set to the other set's group, three sides away.
    """
    check_size("octagon", n, 20)
    leaves = (n - 2) // 3
    sizes = [1, leaves, n // 2 - 1 - leaves, 0, 1, leaves, (n - 1) // 2 - leaves, 0]
    corner = np.repeat(np.arange(8), sizes)
    ahead, roomy = (corner[:, None] - corner) % 8, corner % 4 == 2
    distance = np.where(ahead, np.minimum(ahead, 8 - ahead), 2 * ~roomy) * ~np.eye(n, dtype=bool)
    favoured = (corner[:, None] % 4 == 0) & np.isin(ahead, (7, 2))
    instance = _instance(distance, np.arange(n), 2 - 2 * (favoured | favoured.T), rng)
    return replace(instance, max_degree=np.where(roomy, 5, 1))


COMPOSED_FAMILIES: dict[str, Callable[..., Instance]] = {
    family.__name__: family
    for family in (chessboard, decoys, detours, shores, archipelago, octagon)
}


def ties_of(weights: Floats) -> Floats:
    """The small scale of one of these families' weights."""
    return weights % UNIT


def _check_degree(family: str, degree: int, k: int) -> None:
    if degree < k:
        raise NoSuchInstance(f"{family} needs a degree of at least its k = {k}, not {degree}")


def _two_sides(left: int, right: int) -> Ints:
    """Places that are 1 from the other side, and 2 from their own."""
    side = np.arange(left + right) >= left
    return (1 + (side[:, None] == side)) * (1 - np.eye(len(side), dtype=np.int64))


def _places(sizes: Ints, n: int, spare: int) -> Ints:
    """Each vertex's place. Those that are left over go to the place ``spare``."""
    sizes[spare] += n - sizes.sum()
    return np.repeat(np.arange(len(sizes)), sizes)


def _set(steps: Ints, us: Ints | int, vs: Ints, value: Ints | int) -> None:
    steps[us, vs] = steps[vs, us] = value


def _instance(distance: Ints, place: Ints, steps: Ints, rng: Random) -> Instance:
    """Ties in the order of the steps. Any weights between w and 2w are a metric, as is the sum."""
    step = _FINE // (steps.max() + 1)
    ties = np.triu(_FINE + step * steps + rng.integers(step // _QUIET, size=steps.shape), 1)
    return Instance.from_matrix(UNIT * distance[np.ix_(place, place)] + ties + ties.T)
