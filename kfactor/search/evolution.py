"""A population of tours that breed until they agree, which beats kicks if there is time for it."""

from collections.abc import Iterator

import numpy as np

from kfactor.arrays import Edges, Ints, cycle_edges
from kfactor.graph.spanning import preorder, unite
from kfactor.instances.space import Space, edge_weights
from kfactor.search.candidates import Candidates
from kfactor.search.chain import Chain
from kfactor.search.crossover import Population, breed
from kfactor.search.progress import WAITING, WORK, fresh_progress
from kfactor.search.tour import search_tour, tour_of

_FEWEST_VERTICES = 300  # below, kicks alone find the optimum
_SIZES = 40, 300  # fewer tours lose to kicks, and more gain next to nothing
_WORK = 1_600, 0.2  # per tour until all agree: so much times n, and so much times n²
_NOISE = 1.0  # a first tour follows a spanning tree for weights up to this share higher
_IDLE = 5  # generations without a change, after which the population counts as agreed


def affordable_size(n: int, work: float) -> int:
    """How many tours can breed to the end with this work, or 0 if kicks would do better."""
    size = int(min(work / (_WORK[0] * n + _WORK[1] * n * n), _SIZES[1]))
    return size if size >= _SIZES[0] and n >= _FEWEST_VERTICES else 0


class Evolution:
    """Locally optimal tours from random starts, and their offspring."""

    def __init__(
        self, space: Space, candidates: Candidates, chain: Chain, size: int, seed: int
    ) -> None:
        self._space, self._candidates, self._chain = space, candidates, chain
        self._random, self._counts = np.random.default_rng(seed), fresh_progress(0, seed).counts
        shares = np.arange(size + 2) / size
        entropy = -shares * np.log(np.maximum(shares, shares[1]))
        links = np.zeros((len(space.data), 2 * size), np.int64)
        self._population = Population(links, np.full(size, np.inf), entropy)

    @property
    def work(self) -> int:
        """The steps so far."""
        return int(self._counts[WORK])

    @property
    def weight(self) -> float:
        """Of the lightest tour, or inf."""
        return float(self._population.weights.min())

    def best(self) -> Edges:
        """The lightest tour, which must exist."""
        links, weights, _ = self._population
        n, column = len(links), 2 * int(weights.argmin())
        arcs = np.column_stack((np.repeat(np.arange(n), 2), links[:, column : column + 2].ravel()))
        return arcs[arcs[:, 0] < arcs[:, 1]]

    def hurry(self) -> None:
        """From now on the lightest child wins, whatever variety is lost."""
        self._population.entropy[:] = 0

    def steps(self) -> Iterator[None]:
        """Go on, with a pause after each new tour and each generation."""
        links, weights, _ = self._population
        for tour in range(len(weights)):
            order = self._local_optimum()
            links[order, 2 * tour], links[order, 2 * tour + 1] = (
                np.roll(order, 1),
                np.roll(order, -1),
            )
            weights[tour] = edge_weights(self._space, cycle_edges(order)).sum()
            yield
        idle = 0
        while idle < _IDLE:
            before, ring = weights.copy(), self._random.permutation(len(weights)).tolist()
            for a, b in zip(ring, ring[1:] + ring[:1], strict=True):
                breed(self._space, self._candidates, self._population, self._counts, a, b)
            idle = idle + 1 if (weights == before).all() else 0
            yield

    def _local_optimum(self) -> Ints:
        starts, heads, weights = self._candidates
        n = len(starts) - 1
        pairs = np.column_stack((np.repeat(np.arange(n), np.diff(starts)), heads))
        pairs = pairs[
            np.argsort(weights * (1 + _NOISE * self._random.random(len(weights))), kind="stable")
        ]
        tour = tour_of(preorder(n, pairs[unite(np.arange(n), pairs)]))
        progress = fresh_progress(n, int(self._random.integers(2**31)))
        progress.queue[:] = self._random.permutation(n)
        while progress.counts[WAITING] > n // 100:
            until = int(progress.counts[WORK]) + 10 * n
            search_tour(self._space, self._candidates, tour, self._chain, progress, until, 0.0)
        self._counts[WORK] += progress.counts[WORK] + 200 * n
        return tour.best
