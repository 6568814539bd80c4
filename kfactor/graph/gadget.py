"""Tutte's reduction from a factor of candidate pairs to a perfect matching."""

from typing import NamedTuple

import numpy as np

from kfactor.arrays import Bools, Edges, Floats, Ints
from kfactor.graph.matching import Matching
from kfactor.graph.neighbours import Nesting
from kfactor.outcome import FactorDuals
from kfactor.settings import Deadline


class VertexDuals(NamedTuple):
    """The duals, per vertex. No pair whose cost is non-negative under them improves the factor.

    That cost is the one of ``Neighbours.cheapest``. It is the slack that the pair's two ends would
    have if they were matched to each other, inside the blossoms that hold both vertices.
    """

    potential: Floats
    nesting: Nesting


class Gadget:
    """A vertex of degree d is d nodes. A pair is two nodes, its ends, joined at minus its weight.

    Each end is joined for free to all nodes of its vertex. A perfect matching either matches a
    pair's ends to each other, which leaves the pair out and saves its weight, or to both vertices.
    """

    def __init__(self, degrees: Ints, potential: Floats) -> None:
        """Start without pairs. Any potential will do, and a good guess at the duals saves time."""
        self.pairs = np.empty((0, 2), np.int64)
        self._degrees, self._potential = degrees, potential
        self._first = np.cumsum(degrees) - degrees
        self._matching = Matching()
        self._matching.add_nodes(np.repeat(potential, degrees))
        self._ends = np.empty((0, 2), np.int64)

    def add(self, pairs: Edges, weights: Floats) -> None:
        """More candidates. The duals stay feasible: a pair that is too cheap starts exposed."""
        potentials = self._potential[pairs]
        excess = weights - potentials.sum(axis=1)
        duals = -potentials - np.maximum(excess, 0)[:, None] / 2
        ends = self._matching.add_nodes(duals.ravel()).reshape(-1, 2)
        self._matching.add_edges(ends, -weights)
        self._matching.match(ends[excess >= 0])

        fan = self._degrees[pairs.ravel()]
        shift = self._first[pairs.ravel()] - (np.cumsum(fan) - fan)
        spokes = np.column_stack((np.repeat(ends.ravel(), fan), np.repeat(shift, fan)))
        spokes[:, 1] += np.arange(len(spokes))
        self._matching.add_edges(spokes, np.zeros(len(spokes)))

        if not len(self.pairs):
            wanted = np.flatnonzero(excess < 0)
            self._seat(pairs[wanted].ravel(), ends[wanted].ravel(), np.repeat(excess[wanted], 2))
        self.pairs = np.concatenate((self.pairs, pairs))
        self._ends = np.concatenate((self._ends, ends))

    def _seat(self, vertices: Ints, ends: Ints, excess: Floats) -> None:
        """Match each vertex's nodes, still all exposed, to the ends that want them most."""
        order = np.lexsort((excess, vertices))
        vertices, ends = vertices[order], ends[order]
        seat = np.arange(len(order)) - np.searchsorted(vertices, vertices)
        seats = np.column_stack((ends, self._first[vertices] + seat))
        self._matching.match(seats[seat < self._degrees[vertices]])

    def solve(self, deadline: Deadline) -> tuple[Bools, VertexDuals]:
        """Which of the pairs, which must hold a factor, form the cheapest one; and the duals."""
        found = self._matching.solve(deadline)
        if found is None:
            raise ValueError("the candidate pairs hold no factor")
        # A vertex's nodes have the same edges. So the one of largest dual leaves the least slack
        # to any new end, in whichever blossom that end is put, and it can stand for them all.
        duals = found.dual[: self._degrees.sum()]
        self._potential = np.maximum.reduceat(duals, self._first)
        largest = np.flatnonzero(duals == np.repeat(self._potential, self._degrees))
        ranks = found.rank[largest[np.searchsorted(largest, self._first)]]
        self._last = found, ranks
        chosen = found.mate[self._ends[:, 0]] != self._ends[:, 1]
        return chosen, VertexDuals(self._potential, Nesting(ranks, 2 * found.shared))

    def evidence(self, vertices: Ints) -> FactorDuals:
        """The duals of the last ``solve``, for a verifier. ``vertices`` names the first layer."""
        found, ranks = self._last
        end_rank, shared = found.rank[self._ends], 2 * found.shared
        return FactorDuals(
            vertices, self._degrees, self._potential, ranks, self.pairs, end_rank, shared
        )
