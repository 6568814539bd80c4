"""What the search varies: a few places, the metric between them, and the vertices at each."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csgraph

from kfactor.arrays import Edges, Floats, Ints
from kfactor.instances.instance import Instance

_DIAMETER = 10**7
_NOISE = 200


@dataclass(frozen=True, eq=False)
class Layout:
    """An instance up to a little noise, which breaks its ties.

    Attributes:
        distance: a metric on the places.
        place: for each vertex, where it stands.
        surplus: for each vertex, by how much its degree exceeds the minimum.
        seed: that of the noise.
        ties: a family's small weights, which take the place of the noise.
        diameter: the largest distance that these were made for.
    """

    distance: Floats
    place: Ints
    surplus: Ints
    seed: int
    ties: Floats | None = None
    diameter: float | None = None

    @property
    def n(self) -> int:
        """The number of vertices."""
        return len(self.place)

    @cached_property
    def instance(self) -> Instance:
        """Integer weights that obey the triangle inequality exactly."""
        scale = (self.diameter or _DIAMETER) / (self.distance.max() or 1.0)
        between = closure(np.rint(self.distance * scale))
        # Any weights between N and 2N are a metric, and so is a sum of two metrics.
        noise = np.random.default_rng(self.seed).integers(_NOISE, 2 * _NOISE, (self.n, self.n))
        noise = np.triu(noise, 1)
        ties = noise + noise.T if self.ties is None else self.ties
        return Instance.from_matrix(between[np.ix_(self.place, self.place)] + ties)

    def counts(self, edges: Edges) -> Floats:
        """How many of the edges join each pair of places, in the order of ``triu_indices``."""
        table = np.zeros(self.distance.shape)
        np.add.at(table, tuple(self.place[edges].T), 1)
        return (table + table.T)[np.triu_indices(len(table), 1)]


def closure(lengths: Floats) -> Floats:
    """The lengths of shortest paths, for symmetric lengths."""
    graph = csgraph.csgraph_from_dense(lengths, null_value=np.inf)  # so that 0 is a length
    return np.asarray(csgraph.floyd_warshall(graph, directed=False))
