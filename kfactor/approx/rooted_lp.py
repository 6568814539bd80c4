"""The cheapest arcs that give every vertex k disjoint paths from a root, for any weights.

Each pair stands for two arcs with 0 ≤ x ≤ 1. For disjoint sets X ≠ ∅ and K without the root, at
least k − |K| arcs must enter X from outside X ∪ K; for edge-disjoint paths K is empty. This LP is a
weighted matroid intersection (Edmonds; Frank), and is solved as one on a few candidate arcs. Its
multipliers price all other arcs, and arcs are taken in until none could help.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from kfactor.approx.rooted_matroid import Rooting
from kfactor.approx.rooted_paths import cheapest_among
from kfactor.approx.rooted_sets import multipliers
from kfactor.arrays import Edges, Floats, as_edges, distinct_edges
from kfactor.errors import VerificationError
from kfactor.graph.greedy import connect_greedily
from kfactor.graph.neighbours import Neighbours, Nesting, table_edges
from kfactor.graph.spanning import minimum_spanning_tree
from kfactor.instances.space import Space, edge_weights, overriding
from kfactor.outcome import Evidence, RootedDuals
from kfactor.problem import Problem
from kfactor.settings import Deadline

_SPARE = 4  # candidates per vertex beyond the k that it needs
_BITS = 50  # costs are whole multiples of 2^-50 times a solution's weight, so that sums are exact
_RESCALE = 64  # ... and are rounded anew if the optimum turns out this many times smaller


class Rooted(NamedTuple):
    """The optimal (tail, head) arcs, a bound on every k-connected graph, its proof, the work."""

    arcs: Edges
    bound: float
    evidence: Evidence
    events: dict[str, int]


def cheapest_star(space: Space, k: int) -> Edges:
    """The lightest k edges at one vertex, as (centre, leaf), nearest leaf first."""
    nearest = Neighbours(space).cheapest(k)
    stars = np.column_stack((np.arange(len(nearest)).repeat(k), nearest.ravel()))
    return stars.reshape(-1, k, 2)[edge_weights(space, stars).reshape(-1, k).sum(axis=1).argmin()]


def cheapest_rooted(problem: Problem, rooting: Rooting, deadline: Deadline) -> Rooted:
    """An optimum over all arcs, of which the kept ones are free."""
    space, neighbours = overriding(problem.space, problem.keep, 0.0), Neighbours(problem.space)
    deadline.check("the rooted LP")
    if rooting.k == 1:  # an arborescence is a spanning tree, and so an optimum itself
        tree = _away_from(rooting, minimum_spanning_tree(problem.space, problem.keep))
        return Rooted(tree, math.fsum(edge_weights(space, tree)), neighbours.order, {})
    if problem.all_pairs:
        backbone = _backbone(neighbours, rooting)
    else:
        backbone = _both_ways(connect_greedily(problem, problem.keep, deadline))
    if not (ceiling := edge_weights(space, backbone).sum()):
        return Rooted(backbone, 0.0, None, {})
    arcs = _both_ways(_candidates(neighbours, rooting, backbone, deadline))
    candidates, rounds, optimum = len(arcs), 0, None
    while True:
        unit = math.ldexp(1.0, max(-1074, math.frexp(ceiling)[1] - _BITS))
        # No optimum has an arc above the ceiling, so its exact weight would only cost precision.
        costs = np.floor(np.minimum(edge_weights(space, arcs), 2 * ceiling) / unit) * unit
        if fresh := optimum is None:
            optimum, rounds = cheapest_among(rooting, arcs, costs, deadline), rounds + 1
        chosen = optimum.game.arc[optimum.game.arc >= 0]
        weight = math.fsum(edge_weights(space, arcs[chosen]))
        if weight == 0:
            duals = None
            break
        if weight * _RESCALE < ceiling:
            ceiling, optimum = weight, None
            continue
        duals = multipliers(rooting, optimum, arcs, costs, neighbours.order, deadline)
        if duals is None:
            if fresh:
                raise VerificationError("the rooted LP's multipliers do not fit its optimum")
            optimum = None
        elif len(more := _priced(neighbours, duals, arcs, rooting.k, deadline)):
            arcs = np.vstack((arcs, _both_ways(more)))
        else:
            break
    events = {"LP rounds": rounds, "LP arcs priced in": len(arcs) - candidates}
    # Both directions of any graph are feasible arcs, and the costs are rounded down.
    return Rooted(arcs[chosen], math.fsum(costs[chosen]) / 2, duals, events)


def _priced(
    neighbours: Neighbours, duals: RootedDuals, arcs: Edges, k: int, deadline: Deadline
) -> Edges:
    """New pairs, of which some may have a negative reduced cost, or none if no pair has.

    Walls are left out, which can only make an arc look better than it is.
    """
    deadline.check("the rooted LP")
    n, potential = neighbours.n, duals.potential
    steps = np.bincount((duals.spans - (0, 1)).ravel(), np.outer(duals.amounts, (1, -1)).ravel(), n)
    nesting = Nesting(duals.rank, np.cumsum(steps))
    table = neighbours.cheapest(k, below=potential.max(), nesting=nesting, skip=arcs)
    heads, columns = np.nonzero(table >= 0)
    pairs = np.column_stack((table[heads, columns], heads))
    reduced = edge_weights(neighbours.space, pairs) + _shared(nesting, pairs) - potential[heads]
    return distinct_edges(pairs[reduced < 0], n)


def _shared(nesting: Nesting, pairs: Edges) -> Floats:
    """For each pair, the amount of the sets that hold both its ends."""
    low, high = np.sort(nesting.rank[pairs], axis=1).T
    found, minima, width = np.empty(len(pairs)), nesting.shared, 1
    while (longer := high - low >= width).any():
        found[longer] = np.minimum(minima[low[longer]], minima[high[longer] - width])
        minima, width = np.minimum(minima[:-width], minima[width:]), 2 * width
    return found


def _both_ways(edges: Edges) -> Edges:
    return np.concatenate((edges, edges[:, ::-1]))


def _backbone(neighbours: Neighbours, rooting: Rooting) -> Edges:
    """Feasible arcs: a clique of k + 1 with the roots, then each vertex from the k before it."""
    n, k, _, roots = rooting
    order = np.concatenate((roots, neighbours.order[~np.isin(neighbours.order, roots)]))
    places = np.arange(n).repeat(k)
    behind = places - np.tile(np.arange(1, k + 1), n)
    return order[np.column_stack((np.where(behind < 0, behind + k + 1, behind), places))]


def _candidates(
    neighbours: Neighbours, rooting: Rooting, backbone: Edges, deadline: Deadline
) -> Edges:
    """The backbone, a minimum spanning tree and the nearest pairs."""
    n = rooting.n
    near = table_edges(neighbours.cheapest(min(n - 1, rooting.k + _SPARE)))
    deadline.check("the rooted LP")
    tree = minimum_spanning_tree(neighbours.space)
    deadline.check("the rooted LP")
    return distinct_edges(np.vstack((near, tree, backbone)), n)


def _away_from(rooting: Rooting, tree: Edges) -> Edges:
    """The tree's edges as arcs that lead away from the root."""
    links = sparse.csr_array((np.ones(len(tree)), tree.T), (rooting.n, rooting.n))
    order, parent = breadth_first_order(links, rooting.roots[0], directed=False)
    return as_edges(np.column_stack((parent[order[1:]], order[1:])))
