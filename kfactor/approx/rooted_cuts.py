"""The constraints of the rooted LP: which of them a point violates, and which arcs each counts."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from kfactor.arrays import Edges, Floats, Ints
from kfactor.compiled import kernel
from kfactor.graph.connectivity import shuffled
from kfactor.graph.flow import Flows, flows_of, max_flow, reached

_VIOLATION = 1e-6  # of a flow: just above HiGHS's tolerance, since no cut may be missed
_BUDGET = 2_000_000  # nodes in all the cuts of one round


class Rooting(NamedTuple):
    """Each of the n vertices needs k paths from the root.

    For edge-disjoint paths the root is the one vertex in ``roots``. For vertex-disjoint paths it is
    an extra vertex, with a free arc to each of the k vertices in ``roots``.
    """

    n: int
    k: int
    by_vertex: bool
    roots: Ints


class Cuts(NamedTuple):
    """One row per constraint: at least ``demand`` arcs enter X from outside X ∪ K.

    ``inner`` marks the vertices of X, and ``outer`` those of X ∪ K.
    """

    inner: sparse.csr_array
    outer: sparse.csr_array
    demand: Floats

    def coefficients(self, arcs: Edges) -> sparse.csc_array:
        """For each cut and arc, 1 if the cut counts the arc."""
        enters = self.inner.tocsc()[:, arcs[:, 1]]
        return (enters > self.outer.tocsc()[:, arcs[:, 0]]).astype(float)

    def followed_by(self, more: "Cuts") -> "Cuts":
        """These cuts, and then those."""
        return Cuts(
            sparse.vstack((self.inner, more.inner), format="csr"),
            sparse.vstack((self.outer, more.outer), format="csr"),
            np.concatenate((self.demand, more.demand)),
        )


def single_vertex_cuts(rooting: Rooting) -> Cuts:
    """The cuts that give each vertex k arcs."""
    n, _, by_vertex, roots = rooting
    heads = np.arange(n) if by_vertex else np.delete(np.arange(n), roots)
    return _cuts(rooting, list(heads[:, None]))


def violated_cuts(rooting: Rooting, arcs: Edges, x: Floats, reduced: Floats) -> Cuts:
    """Cuts that x violates: none only if it violates none. The arcs must hold a solution.

    Mending one cut tends to break a slightly larger one, in chains of hundreds. So the search looks
    ahead as Edmonds' algorithm does: it mends each cut with the arc of least reduced cost, charges
    that much to the cut's other arcs, and goes on from the new arc's tail.
    """
    n = rooting.n
    by_head = np.argsort(arcs[:, 1], kind="stable")
    starts = np.searchsorted(arcs[by_head, 1], np.arange(n + 1))
    tails = arcs[by_head, 0] + n * rooting.by_vertex
    flows = _towards_root(rooting, arcs[by_head, 1], tails, x[by_head])
    cost = np.maximum(reduced[by_head], 0.0)
    return _cuts(rooting, _short_sides(flows, starts, tails, cost, shuffled(n), rooting.k))


def _cuts(rooting: Rooting, sides: list[Ints]) -> Cuts:
    """The cut around each set of nodes: X has reached node v, and K only node v + n."""
    n, k, _, roots = rooting
    nodes = np.concatenate((np.empty(0, np.int64), *sides))
    rows = np.repeat(np.arange(len(sides)), [len(side) for side in sides])
    inner = _marks(rows[nodes < n], nodes[nodes < n], (len(sides), n))
    outer = _marks(rows, nodes % n, (len(sides), n))
    removed = np.diff(outer.indptr) - np.diff(inner.indptr)
    return Cuts(inner, outer, k - removed - inner[:, roots].sum(axis=1, dtype=float))


def _marks(rows: Ints, columns: Ints, shape: tuple[int, int]) -> sparse.csr_array:
    places = rows.astype(np.int32), columns.astype(np.int32)
    return sparse.csc_array((np.ones(len(rows), bool), places), shape).tocsr()


def _towards_root(rooting: Rooting, starts: Ints, ends: Ints, x: Floats) -> Flows:
    """The network of the reversed arcs, with the root as its sink.

    For vertex-disjoint paths, flow arrives at v in node v + n, and one unit can go on to node v.
    """
    n, _, by_vertex, roots = rooting
    if by_vertex:
        starts = np.concatenate((starts, np.arange(n) + n, roots))
        ends = np.concatenate((ends, np.arange(n), np.full(len(roots), 2 * n)))
        x = np.concatenate((x, np.ones(n + len(roots))))
    flows = flows_of(2 * n + 1, starts, ends, x, np.zeros(len(x)))
    flows.sink[2 * n if by_vertex else roots] = True
    return flows


@kernel
def _short_sides(
    flows: Flows, starts: Ints, tails: Ints, cost: Floats, order: Ints, k: int
) -> list[Ints]:
    """Sets of nodes that less than k leaves. A vertex that has its k paths becomes a sink."""
    n, sides, size = len(order), [order[:0]], 0
    inside = np.zeros(len(flows.sink), np.int64)
    waiting = [order[place] for place in range(n)]
    while waiting and size < _BUDGET:
        side = _short_side(flows, waiting[-1], k)
        if not len(side):
            waiting.pop()
            continue
        while True:  # the vertex may only hang on a smaller set, which is to be mended first
            smaller = _short_side(flows, side[-1] % n, k)
            if not 0 < len(smaller) < len(side):
                break
            side = smaller
        waiting.append(side[0])
        sides.append(side)
        size += len(side)
        for node in side:
            inside[node] = len(sides)
        entering = [
            arc
            for node in side
            if node < n
            for arc in range(starts[node], starts[node + 1])
            if inside[tails[arc]] != len(sides) and flows.capacity[2 * arc] < 1
        ]
        best = entering[0]
        for arc in entering:
            if cost[arc] < cost[best]:
                best = arc
        charge = cost[best]
        for arc in entering:
            cost[arc] -= charge
        flows.capacity[2 * best] = flows.residual[2 * best] = 1.0
        waiting.append(tails[best] % n)
    return sides[1:]


@kernel
def _short_side(flows: Flows, vertex: int, k: int) -> Ints:
    """The nodes before the cut nearest to a vertex that lacks k paths, and else nothing."""
    if not flows.sink[vertex] and max_flow(flows, vertex, float(k)) < k - _VIOLATION:
        return reached(flows).copy()
    flows.sink[vertex] = True
    return np.empty(0, np.int64)
