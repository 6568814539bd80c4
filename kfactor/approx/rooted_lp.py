"""The cheapest arcs that give every vertex k disjoint paths from a root, for any weights.

Each pair stands for two arcs with 0 ≤ x ≤ 1. For disjoint sets X ≠ ∅ and K without the root, at
least k − |K| arcs must enter X from outside X ∪ K; for edge-disjoint paths K is empty. Every vertex
of this polytope is integral (Edmonds; Frank and Tardos). The LP starts with few arcs and no cuts,
and takes in violated cuts and arcs of negative reduced cost until neither is left.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from kfactor.approx.rooted_cuts import Cuts, Rooting, single_vertex_cuts, violated_cuts
from kfactor.arrays import Edges, Floats, as_edges, distinct_edges
from kfactor.errors import TimeLimitError, VerificationError
from kfactor.exact.highs import Simplex, Sparse, Vertex
from kfactor.graph.greedy import connect_greedily
from kfactor.graph.neighbours import Neighbours, table_edges
from kfactor.graph.spanning import minimum_spanning_tree
from kfactor.instances.space import Space, distances, edge_weights, overriding
from kfactor.outcome import Evidence, RootedDuals
from kfactor.problem import Problem
from kfactor.settings import Deadline

_SPARE = 4  # candidates per vertex beyond the k that it needs
_EARLY_PRICING = (2, 4, 8)  # rounds; cuts found on too few arcs are mostly wasted
_BLOCK = 1 << 18  # pairs priced at once
_COST_PER_VERTEX = 1e4  # HiGHS's tolerances are absolute, so the costs are scaled to about this
_RESCALE = 16  # ... and scaled again once the optimum turns out this many times smaller
_NEGATIVE = -1e-6  # a scaled reduced cost below this brings its arc in
_INTEGRAL = 1e-6  # how far HiGHS's values for a whole solution may be from whole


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
    """An optimum over all arcs, of which the kept ones are free. It is checked to be integral."""
    space, neighbours = overriding(problem.space, problem.keep, 0.0), Neighbours(problem.space)
    if rooting.k == 1:  # an arborescence is a spanning tree, and so an optimum itself
        tree = _away_from(rooting, minimum_spanning_tree(problem.space, problem.keep))
        return Rooted(tree, math.fsum(edge_weights(space, tree)), neighbours.order, {})
    if problem.all_pairs:
        backbone = _backbone(neighbours, rooting)
    else:
        connected = connect_greedily(problem, problem.keep, deadline)
        backbone = np.concatenate((connected, connected[:, ::-1]))
    if not (ceiling := edge_weights(space, backbone).sum()):
        return Rooted(backbone, 0.0, None, {})
    lp = _Relaxation(space, rooting, ceiling)
    lp.add_arcs(_candidates(neighbours, rooting, backbone))
    candidates = len(lp.arcs)
    for rounds in itertools.count(1):
        x, reduced = lp.solve(deadline)[2:4]
        if len((cuts := violated_cuts(rooting, lp.arcs, x, reduced)).demand):
            if rounds in _EARLY_PRICING:
                lp.add_arcs(lp.price(deadline)[0])
            lp.add_cuts(cuts)
            continue
        weight = float(edge_weights(space, lp.arcs) @ x)
        if weight == 0:
            bound = 0.0
            break
        if weight * _RESCALE < lp.ceiling:
            lp.rescale(weight)
            continue
        better, bound = lp.price(deadline)
        if not len(better):
            break
        lp.add_arcs(better)

    if (fraction := np.minimum(x, 1 - x).max()) > _INTEGRAL:
        raise VerificationError(f"the rooted LP's optimum is {fraction:g} away from integral")
    arcs = lp.arcs[x > _INTEGRAL]
    weight = math.fsum(edge_weights(space, arcs))
    events = {"LP rounds": rounds, "LP arcs priced in": len(lp.arcs) - candidates}
    # Both directions of any graph are feasible arcs. Only rounding can put the bound above these.
    bound = weight if math.isclose(bound, weight, rel_tol=1e-12) and bound > weight else bound
    return Rooted(arcs, bound / 2, lp.duals(), events)


class _Relaxation:
    """The LP on the arcs and cuts met so far. ``ceiling`` is the weight of some feasible point."""

    def __init__(self, space: Space, rooting: Rooting, ceiling: float) -> None:
        self.space, self.rooting = space, rooting
        self.simplex = Simplex()
        self.arcs = np.empty((0, 2), np.int64)
        self.rescale(ceiling)
        self.cuts = single_vertex_cuts(rooting)
        self._add_rows(self.cuts)

    def rescale(self, ceiling: float) -> None:
        """Choose the unit of cost: a power of two, so that scaling rounds nothing."""
        self.ceiling = ceiling
        self.unit = 2.0 ** max(-1000, math.frexp(ceiling / self.rooting.n / _COST_PER_VERTEX)[1])
        self.simplex.set_costs(self._costs(self.arcs))

    def add_arcs(self, arcs: Edges) -> None:
        """More columns."""
        self.simplex.add_columns(self._costs(arcs), 0, 1, _entries(self.cuts.coefficients(arcs)))
        self.arcs = np.concatenate((self.arcs, arcs))

    def add_cuts(self, cuts: Cuts) -> None:
        """More rows."""
        self._add_rows(cuts)
        self.cuts = self.cuts.followed_by(cuts)

    def solve(self, deadline: Deadline) -> Vertex:
        """A basic optimum."""
        deadline.check("the rooted LP")
        if (ending := self.simplex.run(deadline)) == "stopped":
            raise TimeLimitError("the time limit passed during the rooted LP")
        if ending == "failed":
            raise VerificationError("HiGHS found no optimum of the rooted LP")
        return self.simplex.vertex()

    def duals(self) -> RootedDuals:
        """The cuts that have a multiplier at the last optimum."""
        amounts = self.simplex.vertex().row_duals * self.unit
        rows = np.flatnonzero(amounts > 0)
        inner, outer = self.cuts.inner[rows], self.cuts.outer[rows]
        return RootedDuals(self.rooting.roots, inner, outer, amounts[rows])

    def price(self, deadline: Deadline) -> tuple[Edges, float]:
        """The best missing arcs into each vertex, and the duals' bound over all arcs."""
        n, k = self.rooting.n, self.rooting.k
        duals = self.simplex.vertex().row_duals * self.unit
        active = np.flatnonzero(duals > 0)
        paying = self.cuts.inner[active].multiply(duals[active, None]).T.tocsr()
        outer = self.cuts.outer[active]
        terms = (duals[active] * self.cuts.demand[active]).tolist()
        better, step = [], max(1, _BLOCK // n)
        for first in range(0, n, step):
            deadline.check("the rooted LP")
            heads = np.arange(first, min(n, first + step))
            # An arc is paid by the cuts around its head, but for those that hold its tail too.
            paid = paying[heads].sum(axis=1)[:, None] - (paying[heads] @ outer).toarray()
            weights = distances(self.space, np.tile(np.arange(n), len(heads)), heads.repeat(n))
            reduced = weights.reshape(-1, n) - paid
            reduced[heads - first, heads] = np.inf
            # Some optimum has only k arcs into each vertex.
            terms.append(np.partition(np.minimum(reduced, 0), k - 1)[:, :k].sum())
            present = self.arcs[np.isin(self.arcs[:, 1], heads)]
            reduced[present[:, 1] - first, present[:, 0]] = np.inf
            rows = np.flatnonzero(reduced.min(axis=1) < _NEGATIVE * self.unit)
            tails = np.argsort(reduced[rows], axis=1, kind="stable")[:, :k].ravel()
            rows = rows.repeat(k)
            pairs = np.column_stack((tails, heads[rows]))
            better.append(pairs[reduced[rows, tails] < _NEGATIVE * self.unit])
        return np.concatenate(better), math.fsum(terms)

    def _add_rows(self, cuts: Cuts) -> None:
        self.simplex.add_rows(cuts.demand, np.inf, _entries(cuts.coefficients(self.arcs).tocsr()))

    def _costs(self, arcs: Edges) -> Floats:
        # No optimum has an arc above the ceiling, so its exact weight would only cost precision.
        return np.minimum(edge_weights(self.space, arcs), 2 * self.ceiling) / self.unit


def _entries(matrix: sparse.csr_array | sparse.csc_array) -> Sparse:
    return Sparse(matrix.indptr, matrix.indices, matrix.data)


def _backbone(neighbours: Neighbours, rooting: Rooting) -> Edges:
    """Feasible arcs: a clique of k + 1 with the roots, then each vertex from the k before it."""
    n, k, _, roots = rooting
    order = np.concatenate((roots, neighbours.order[~np.isin(neighbours.order, roots)]))
    places = np.arange(n).repeat(k)
    behind = places - np.tile(np.arange(1, k + 1), n)
    return order[np.column_stack((np.where(behind < 0, behind + k + 1, behind), places))]


def _candidates(neighbours: Neighbours, rooting: Rooting, backbone: Edges) -> Edges:
    """Both directions of the backbone, of a minimum spanning tree and of the nearest pairs."""
    n = rooting.n
    near = table_edges(neighbours.cheapest(min(n - 1, rooting.k + _SPARE)))
    edges = distinct_edges(
        np.concatenate((near, minimum_spanning_tree(neighbours.space), backbone)), n
    )
    return np.concatenate((edges, edges[:, ::-1]))


def _away_from(rooting: Rooting, tree: Edges) -> Edges:
    """The tree's edges as arcs that lead away from the root."""
    links = sparse.csr_array((np.ones(len(tree)), tree.T), (rooting.n, rooting.n))
    order, parent = breadth_first_order(links, rooting.roots[0], directed=False)
    return as_edges(np.column_stack((parent[order[1:]], order[1:])))
