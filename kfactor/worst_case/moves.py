"""Random layouts, and random changes to one.

Bad cases are made of groups that can just hold a factor of their own, groups that parity keeps from
doing so, and lone vertices between them. Uniform points are almost never bad.
"""

from dataclasses import replace

import numpy as np

from kfactor.arrays import Floats
from kfactor.worst_case.layout import Layout, closure

Random = np.random.Generator
_MOST_PLACES = 12
_MOVES = ("move", "part", "grow", "shrink", "copy", "stretch", "shake", "relabel")
_SAME_VERTICES = ("move", "part", "stretch", "shake")


def random_layout(rng: Random, largest: int, degree: int, spread: int) -> Layout:
    """At most ``largest`` vertices, in groups sized for this minimum degree."""
    full = degree + 1
    palettes = (
        [1],
        [1, 2],
        [full],
        [full, full + 1],
        [1, full],
        [1, 2, full, full + 1],
        range(1, full + 2),
    )
    sizes = rng.choice(palettes[rng.integers(len(palettes))], _MOST_PLACES)
    room = int((np.cumsum(sizes) <= largest).sum())
    places = int(rng.integers(room // 2, room)) + 1 if room > 2 else 2
    place = rng.permutation(np.repeat(np.arange(places), sizes[:places]))
    surplus = rng.integers(0, spread + 1, len(place)) * (rng.random(len(place)) < rng.random())
    return Layout(_random_metric(rng, places), place, surplus, _seed(rng))


def mutated(layout: Layout, rng: Random, spread: int) -> Layout:
    """A layout nearby. It may be too large, or infeasible."""
    if layout.ties is not None:  # they are made for these very vertices
        return displaced(layout, rng)
    return _after(rng.choice(_MOVES), layout, rng, spread)


def displaced(layout: Layout, rng: Random) -> Layout:
    """A layout nearby with the same vertices and degrees, and so the same feasible graphs."""
    return replace(_after(rng.choice(_SAME_VERTICES), layout, rng, 0), surplus=layout.surplus)


def _after(move: str, layout: Layout, rng: Random, spread: int) -> Layout:
    distance, place, surplus = layout.distance.copy(), layout.place.copy(), layout.surplus.copy()
    places, vertex = len(distance), rng.integers(layout.n)
    match move:
        case "move":
            place[vertex] = rng.integers(places)
            surplus[rng.integers(layout.n, size=2)] = rng.integers(spread + 1, size=2)
        case "part":  # some of a place's vertices go to a new place nearby
            distance = _with_twin(distance, place[vertex], rng)
            group = np.flatnonzero(place == place[vertex])
            place[group[: rng.integers(len(group)) + 1]] = places
        case "grow":
            count = rng.integers(1, 3)
            place = np.append(place, rng.integers(places, size=count))
            surplus = np.append(surplus, rng.integers(spread + 1, size=count))
        case "shrink":
            gone = rng.integers(layout.n, size=rng.integers(1, 3))
            place, surplus = np.delete(place, gone), np.delete(surplus, gone)
        case "copy":
            distance = _with_twin(distance, place[vertex], rng)
            group = np.flatnonzero(place == place[vertex])
            place = np.append(place, np.full(len(group), places))
            surplus = np.append(surplus, surplus[group])
        case "stretch":
            a, b = rng.integers(places, size=2)
            distance[a, b] = distance[b, a] = rng.random() * distance[a, b]
            distance[place[vertex]] += (leg := rng.random() ** 2 * distance.max())
            distance[:, place[vertex]] += leg
        case "shake":
            distance += 0.1 * rng.random() * distance.max() * _random_metric(rng, places)
        case "relabel":  # the numbering decides an Euler circuit, and the order of the splits
            order = rng.permutation(layout.n)
            place, surplus = place[order], surplus[order]
    used, place = np.unique(place, return_inverse=True)
    distance = closure(distance[np.ix_(used, used)])
    return replace(layout, distance=distance, place=place, surplus=surplus, seed=_seed(rng))


def _with_twin(distance: Floats, original: int, rng: Random) -> Floats:
    """One more place, which is as far from the others as the original, or a little farther."""
    row = distance[original] * (1 + 0.05 * rng.random(len(distance)))
    row[original] = rng.choice(row[row > 0]) * rng.uniform(0.02, 2) if row.any() else 1.0
    row = np.maximum(row, row[original] - distance[original])
    return np.block([[distance, row[:, None]], [row, 0.0]])


def _random_metric(rng: Random, places: int) -> Floats:
    """Paths in a ring or a tree with some chords, their lengths nearly equal or widely spread."""
    linked = rng.random((places, places)) < rng.choice([0.0, 0.15, 0.3, 1.0])
    later = np.arange(1, places)
    if rng.random() < 0.5:
        linked[later - 1, later] = linked[0, -1] = True
    else:
        linked[rng.integers(later), later] = True
    lengths = np.triu(1 - rng.choice([0.05, 0.5, 0.99]) * rng.random((places, places)), 1)
    linked = np.triu(linked, 1)
    distance = closure(np.where(linked | linked.T, lengths + lengths.T, np.inf))
    return distance / distance.max() if places > 1 else distance


def _seed(rng: Random) -> int:
    return int(rng.integers(2**32))
