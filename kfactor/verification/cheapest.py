"""Whether a factor, a matching or a spanning tree is the cheapest of its kind, over all pairs.

Each function returns a bound that it has worked out itself. The evidence need not be trusted: wrong
evidence gives a weak bound, or none, and so a FalseClaim.
"""

import math

import numpy as np

from kfactor.arrays import NO_EDGES, Edges, Floats, Ints, edge_keys
from kfactor.compiled import kernel
from kfactor.instances.instance import Instance
from kfactor.instances.space import Space, edge_weights, overriding, restrict
from kfactor.outcome import Evidence, FactorDuals
from kfactor.problem import Problem
from kfactor.verification.claims import TOLERANCE, FalseClaim, require
from kfactor.verification.pairs import minima_tree, smallest, undercutting_pair

_LOWERING = 4e-14  # of each potential, so that a pair whose cost is 0 does not round to below it
_NOISE = 1e-12  # of the multipliers' size: what a matching algorithm's own rounding may lose
_MOST_NOISE = 1e-6  # of the weight, however large the multipliers


def factor_bound(problem: Problem, edges: Edges, duals: Evidence, name: str = "factor") -> float:
    """What any graph with the problem's degrees weighs at least: this one's weight, if it can."""
    return _cheapest(
        problem.instance, problem.low, problem.high, problem.multigraph, edges, duals, name
    )


def matching_bound(
    instance: Instance, vertices: Ints, edges: Edges, duals: Evidence, name: str
) -> float:
    """The same for a perfect matching on these vertices. The bound is for metric weights.

    On those, two vertices at distance 0 may be matched to each other, and need no multipliers.
    """
    wanted = np.bincount(vertices, minlength=instance.n)
    _require_degrees(instance, wanted, wanted, False, edges, name)
    if isinstance(duals, FactorDuals):
        twins = ~np.isin(edges, duals.vertices).any(axis=1) & (instance.weights(edges) == 0)
        wanted[edges[twins]] = 0
        edges = edges[~twins]
    return _cheapest(instance, wanted, wanted, False, edges, duals, name)


def tree_weight(problem: Problem, tree: Edges, order: Evidence, name: str = "tree") -> float:
    """The weight of a minimum spanning tree, in which kept links are free, if this is one.

    It is one if no pair is lighter than the heaviest edge on the tree's path between its ends.
    Kruskal's algorithm lines the vertices up so that this edge is the heaviest join between them.
    """
    n, space = problem.n, overriding(problem.space, problem.keep, 0.0)
    weights = edge_weights(space, tree)
    require(len(tree) == n - 1 and (weights < np.inf).all(), f"the {name} is no spanning tree")
    rising = np.argsort(weights)
    line, join = line_up(tree[rising])
    require(len(line), f"the {name} has a cycle")
    rank, joins = np.argsort(line), minima_tree(-weights[rising[join[line]]])

    fits = isinstance(order, np.ndarray) and np.array_equal(np.sort(order), np.arange(n))
    order = order if fits and isinstance(order, np.ndarray) else np.arange(n)
    local = restrict(problem.space, order)
    lighter = undercutting_pair(local, np.zeros(n), rank[order], joins, NO_EDGES)
    spared = smallest(joins, rank[problem.keep]) < 0
    require(not lighter and not spared.any(), f"the {name} is not the cheapest spanning tree")
    return math.fsum(weights.tolist())


@kernel
def line_up(edges: Edges) -> tuple[Ints, Ints]:
    """Let each of n − 1 edges append one vertex's line to another's. A cycle leaves no line.

    Returns the last line, and for each vertex the edge that put another behind it.
    """
    n = len(edges) + 1
    leader, last, following, join = np.arange(n), np.arange(n), np.arange(n), np.zeros(n, np.int64)
    u = 0
    for edge in range(n - 1):
        u, v = edges[edge, 0], edges[edge, 1]
        while leader[u] != u:
            leader[u], u = leader[leader[u]], leader[u]
        while leader[v] != v:
            leader[v], v = leader[leader[v]], leader[v]
        if u == v:
            return leader[:0], join
        following[last[u]], join[last[u]], last[u], leader[v] = v, edge, last[v], u
    for place in range(n):
        leader[place], u = u, following[u]
    return leader, join


def _cheapest(
    instance: Instance,
    low: Ints,
    high: Ints,
    multigraph: bool,
    edges: Edges,
    duals: Evidence,
    name: str,
) -> float:
    degrees = _require_degrees(instance, low, high, multigraph, edges, name)
    if not (weight := instance.weight(edges)):
        return 0.0
    if not isinstance(duals, FactorDuals):
        raise FalseClaim(f"nothing shows that the {name} is the cheapest")
    count = len(duals.vertices)
    cap = np.bincount(duals.vertices, duals.degrees[:count], instance.n).astype(np.int64)
    layers = 1 + bool((low < cap).any())
    # Below a cap, a graph that stays two short of it is the cheapest without it too.
    most = np.minimum(high, low.sum() if multigraph else instance.n - 1)
    require(
        len(np.unique(duals.vertices)) == count
        and np.array_equal(duals.degrees, np.tile(cap[duals.vertices], layers))
        and ((cap >= most) | (cap >= degrees + 2)).all(),
        f"the multipliers of the {name} are for other degrees",
    )
    space = restrict(instance.space, duals.vertices)
    bound, size = _lagrangian(space, duals, (cap - low)[duals.vertices], multigraph, name)
    bound /= layers
    noise = min(_NOISE * size, _MOST_NOISE * weight)
    require(
        bound >= weight * (1 - TOLERANCE) - noise,
        f"the {name} weighs {weight!r}, but its multipliers show only {bound!r}",
    )
    return bound if 0 < instance.unit <= weight - bound else weight


def _require_degrees(
    instance: Instance, low: Ints, high: Ints, multigraph: bool, edges: Edges, name: str
) -> Ints:
    keys, degrees = (
        np.sort(edge_keys(edges, instance.n)),
        np.bincount(edges.ravel(), minlength=instance.n),
    )
    require((edges[:, 0] != edges[:, 1]).all(), f"the {name} has a loop")
    require(multigraph or (keys[1:] != keys[:-1]).all(), f"the {name} has parallel edges")
    require(((low <= degrees) & (degrees <= high)).all(), f"the {name} has wrong degrees")
    return degrees


def _lagrangian(
    space: Space, duals: FactorDuals, idle: Ints, multigraph: bool, name: str
) -> tuple[float, float]:
    """The multipliers' bound on a factor of all the nodes, and the size of its terms.

    A node counts as often as its degree. A used pair ties each of its ends to that end's node, and
    an unused pair ties its ends together. So a set holds at most half its count of ties, rounded
    down. A pair that is not listed may as well have its ends in the sets that hold both nodes.
    """
    count, (_, degrees, potential, rank, pairs, end_rank, shared) = len(idle), duals
    sizes = np.bincount(np.concatenate((rank, end_rank.ravel())), minlength=len(shared))
    require(
        len(sizes) == len(shared) and sizes.max() == 1 and shared.min() >= 0,
        f"the multipliers of the {name} are malformed",
    )
    sizes[rank] = degrees
    price, tree = potential - _LOWERING * np.abs(potential), minima_tree(shared)

    vertex, layer = pairs % count, pairs // count
    across = layer[:, 0] != layer[:, 1]
    require(
        (across == (vertex[:, 0] == vertex[:, 1])).all()
        and np.array_equal(np.bincount(vertex[across, 0], minlength=count), idle),
        f"the multipliers of the {name} are for other degrees",
    )
    for first in range(0, len(degrees), count):
        nodes, inside = (
            slice(first, first + count),
            vertex[~across & (layer[:, 0] == first // count)],
        )
        if multigraph:  # another copy is no use only where the degrees leave no room for it
            keys, copies = np.unique(edge_keys(inside, count), return_counts=True)
            inside = np.column_stack(np.divmod(keys, count))
            inside = inside[copies >= degrees[inside].min(axis=1)]
        order = np.argsort(rank[nodes])
        among = minima_tree(np.minimum.reduceat(shared, rank[nodes][order]))
        pair = undercutting_pair(space, price[nodes], np.argsort(order), among, inside)
        require(
            not pair, f"the {name} is not shown to be the cheapest: a pair undercuts its prices"
        )

    ties = smallest(tree, np.column_stack((rank[pairs].ravel(), end_rank.ravel()))).reshape(-1, 2)
    used = edge_weights(space, vertex) + (ties - price[pairs]).sum(axis=1)
    paid = np.minimum(used, smallest(tree, end_rank.copy()))
    terms = np.concatenate((degrees * price, paid[paid != 0], -_set_terms(shared, sizes)))
    size = float(np.abs(terms).sum() + np.abs(price[pairs]).sum())
    return math.fsum(terms.tolist()) - 2.0**-50 * size, size


def _set_terms(shared: Floats, sizes: Ints) -> Floats:
    """Each set's multiplier times half its count, rounded down. The sets are the level sets."""
    before = np.concatenate(([0], np.cumsum(sizes)))
    heights = np.append(shared[:-1], 0.0)
    steps = np.flatnonzero(np.diff(heights, prepend=0.0))
    terms, open_sets = [], [(0.0, 0)]
    for height, start, stop in zip(
        heights[steps].tolist(), before[steps].tolist(), before[steps + 1].tolist(), strict=True
    ):
        while open_sets[-1][0] > height:
            top, start = open_sets.pop()
            terms.append((top - max(height, open_sets[-1][0])) * ((stop - start) // 2))
        if height > open_sets[-1][0]:
            open_sets.append((height, start))
    return np.array(terms)
