"""Distances, in the form that the compiled kernels read."""

import math
from typing import NamedTuple

import numpy as np

from kfactor.arrays import Edges, Floats, Ints, copies_of, read_only
from kfactor.compiled import kernel, routine

MATRIX, NORM_1, NORM_2, NORM_MAX, GREAT_CIRCLE, EUC, CEIL, ATT, MAN, MAX, GEO, DISCRETE = range(12)
"""The kinds of space. From EUC on the weights are whole: TSPLIB's rounded distances, and 1 between
any two different points.
"""

LINKS = -1
"""The kind in which only listed pairs have a weight."""

EARTH_KM = 6371.0088
_TSPLIB_EARTH_KM = 6378.388


class Space(NamedTuple):
    """A weight for each pair, which is infinite where no link can be. Its arrays are read-only.

    Attributes:
        data: one contiguous row per vertex: its weights (MATRIX), its unit vector (GREAT_CIRCLE),
            its unit vector and then its latitude and longitude in radians (GEO), nothing (LINKS),
            or else its coordinates.
        listed: empty, or the pairs whose weight is given one by one: all links in LINKS, and the
            exceptions in other kinds. Row v holds the first and the last + 1 of v's further
            rows, and each of those a partner and a weight, by rising partner. It is a single
            array because every array more slows each call of ``distance``.
        longest: any pair that weighs more is barred. In LINKS it is what an unlisted pair weighs,
            which is finite only for a tour that guides a construction.
    """

    kind: int
    data: Floats
    listed: Floats = read_only(np.empty((0, 2)))
    longest: float = math.inf


def of_links(n: int, pairs: Edges, weights: Floats) -> Space:
    """The space of n vertices in which only these distinct pairs can be linked."""
    return Space(LINKS, read_only(np.empty((n, 0))), _listing(n, pairs, weights))


def overriding(space: Space, pairs: Edges, weight: float) -> Space:
    """The space in which each of these distinct pairs has this weight. Infinity bars them."""
    if not len(pairs):
        return space
    n, (listed, weights) = len(space.data), listed_pairs(space)
    others = copies_of(listed, pairs, n) == 0
    weights = np.concatenate((weights[others], np.full(len(pairs), weight)))
    return space._replace(listed=_listing(n, np.vstack((listed[others], pairs)), weights))


def listed_pairs(space: Space) -> tuple[Edges, Floats]:
    """The pairs that the space lists, sorted, and their weights."""
    n = len(space.data)
    if not len(space.listed):
        return np.empty((0, 2), np.int64), np.empty(0)
    tails = np.repeat(np.arange(n), np.diff(space.listed[:n]).ravel().astype(np.int64))
    heads, weights = space.listed[n:].T
    forward = tails < heads
    return np.column_stack((tails[forward], heads[forward].astype(np.int64))), weights[forward]


def _listing(n: int, pairs: Edges, weights: Floats) -> Floats:
    tails, heads = np.concatenate((pairs, pairs[:, ::-1])).T
    order = np.argsort(tails * n + heads)
    bounds = n + np.searchsorted(tails[order], np.arange(n + 1))
    rows = np.column_stack((heads, np.tile(weights, 2)))[order]
    return read_only(np.concatenate((np.column_stack((bounds[:-1], bounds[1:])), rows)))


def axes(space: Space) -> int:
    """How many leading columns of the data are coordinates."""
    if space.kind == MATRIX:
        return 0
    return 3 if space.kind == GEO else space.data.shape[1]


@routine
def accumulate(kind: int, total: float, difference: float) -> float:
    """Add one coordinate's difference to the running total of the kind's norm."""
    if kind in (NORM_1, MAN):
        return total + abs(difference)
    if kind in (NORM_MAX, MAX):
        return max(total, abs(difference))
    return total + difference * difference


@routine
def length(kind: int, total: float) -> float:
    """The distance for an accumulated total; on a sphere, slightly less. It is monotone."""
    if kind == NORM_2:
        return math.sqrt(total)
    if kind == EUC:
        return np.floor(math.sqrt(total) + 0.5)
    if kind == CEIL:
        return np.ceil(math.sqrt(total))
    if kind == ATT:
        return np.ceil(math.sqrt(total / 10.0))
    if kind in (MAN, MAX):
        return np.floor(total + 0.5)
    if kind == DISCRETE:
        return 1.0 if total else 0.0
    if kind in (GREAT_CIRCLE, GEO):
        return (2.0 - 1e-6) * EARTH_KM * math.asin(min(1.0, 0.5 * math.sqrt(total)))
    return total


@routine
def distance(space: Space, u: int, v: int) -> float:
    """The weight of the pair."""
    listed = space.listed
    if len(listed):
        first, last = int(listed[u, 0]), int(listed[u, 1])
        while first < last:
            middle = (first + last) >> 1
            if listed[middle, 0] == v:
                return listed[middle, 1]
            first, last = (middle + 1, last) if listed[middle, 0] < v else (first, middle)
        if space.kind == LINKS:
            return 0.0 if u == v else space.longest
    weight = _measured(space.kind, space.data, u, v)
    return weight if weight <= space.longest else np.inf


@routine
def _measured(kind: int, data: Floats, u: int, v: int) -> float:
    if kind == MATRIX:
        return data[u, v]
    if kind == GEO:
        if u == v:
            return 0.0
        q1 = math.cos(data[u, 4] - data[v, 4])
        q2 = math.cos(data[u, 3] - data[v, 3])
        q3 = math.cos(data[u, 3] + data[v, 3])
        cosine = max(-1.0, min(1.0, 0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3)))
        return np.floor(_TSPLIB_EARTH_KM * math.acos(cosine) + 1.0)
    total = 0.0
    for axis in range(data.shape[1]):
        total = accumulate(kind, total, data[u, axis] - data[v, axis])
    if kind == GREAT_CIRCLE:  # this form keeps its precision near the antipode too
        opposite = 0.0
        for axis in range(3):
            opposite = accumulate(kind, opposite, data[u, axis] + data[v, axis])
        return 2.0 * EARTH_KM * math.atan2(math.sqrt(total), math.sqrt(opposite))
    return length(kind, total)


@routine
def box_distance(space: Space, u: int, low: Floats, high: Floats, box: int) -> float:
    """At most the weight from u to any point whose coordinates lie within this box's."""
    total = 0.0
    for axis in range(low.shape[1]):
        gap = max(low[box, axis] - space.data[u, axis], space.data[u, axis] - high[box, axis], 0.0)
        total = accumulate(space.kind, total, gap)
    return length(space.kind, total)


@kernel
def distances(space: Space, us: Ints, vs: Ints) -> Floats:
    """The weight of each pair (us[i], vs[i])."""
    weights = np.empty(len(us))
    for i in range(len(us)):
        weights[i] = distance(space, us[i], vs[i])
    return weights


def edge_weights(space: Space, edges: Edges) -> Floats:
    """The weight of each row."""
    return distances(space, edges[:, 0].copy(), edges[:, 1].copy())


def restrict(space: Space, vertices: Ints) -> Space:
    """The space on these vertices alone, renumbered in this order."""
    rows = space.data[np.ix_(vertices, vertices) if space.kind == MATRIX else vertices]
    smaller = space._replace(data=read_only(rows))
    if not len(space.listed):
        return smaller
    number = np.full(len(space.data), -1)
    number[vertices] = np.arange(len(vertices))
    pairs, weights = listed_pairs(space)
    inside = (number[pairs] >= 0).all(axis=1)
    return smaller._replace(listed=_listing(len(vertices), number[pairs[inside]], weights[inside]))


def unit_vectors(latitude: Floats, longitude: Floats) -> Floats:
    """Points on the unit sphere, for angles in radians."""
    ring = np.cos(latitude)
    return np.column_stack((ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)))
