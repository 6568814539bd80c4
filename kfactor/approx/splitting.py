"""Lowering degrees while a graph stays k-connected: deleting edges, and splitting off.

To split off at x is to replace xu and xv by uv, which on metric weights costs nothing. For u = v
both copies just go. The theorems say that a split exists; this module finds it by trying the
cheapest first, and accepts none that a flow has not confirmed.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from kfactor.arrays import Edges, Ints, as_edges, sorted_edges
from kfactor.compiled import kernel
from kfactor.errors import VerificationError
from kfactor.graph.connectivity import FlowNetwork, add_edge, joined, remove_edge, shuffled
from kfactor.graph.mutable import MutableGraph, Pair
from kfactor.instances.instance import Instance
from kfactor.instances.space import distances, edge_weights
from kfactor.outcome import Repair, RepairKind
from kfactor.settings import Deadline

_WINDOW = 6  # at a hub, the splits among k + this many neighbours come before all the others


class Split(NamedTuple):
    """xu and xv become uv."""

    x: int
    u: int
    v: int


class ConnectedGraph(MutableGraph):
    """A k-connected multigraph that refuses every change after which it would not be.

    Attributes:
        repairs: the changes so far.
    """

    def __init__(
        self, instance: Instance, edges: Edges, k: int, by_vertex: bool, deadline: Deadline
    ) -> None:
        deadline.check("splitting off")
        super().__init__(instance.n, edges, by_vertex, spare=instance.n)
        self.instance, self.k, self.by_vertex, self.deadline = instance, k, by_vertex, deadline
        self.repairs: list[Repair] = []
        self._landmarks = landmarks_of(instance.n)

    @property
    def edges(self) -> Edges:
        """The edges, sorted."""
        return sorted_edges(super().edges)

    def change(self, kind: RepairKind, removed: Sequence[Pair], added: Sequence[Pair]) -> bool:
        """Make the change if the graph stays k-connected, and tell whether it was made."""
        self.deadline.check("splitting off")
        if not _exchange(self.network, self._landmarks, as_edges(removed), as_edges(added), self.k):
            return False
        self.tally(removed, added)
        self.repairs.append(Repair.of(self.instance, kind, removed, added))
        return True

    def delete_redundant(self, edges: Edges) -> int:
        """Delete those of the edges that the graph can spare, costliest first, and count them."""
        order = np.argsort(-self.instance.weights(edges), kind="stable")
        return sum(
            min(self.degree[u], self.degree[v]) > self.k and self.change("delete", [(u, v)], [])
            for u, v in edges[order].tolist()
        )


def landmarks_of(n: int) -> Ints:
    """So many vertices for ``holds_together`` that one is near, and all are quickly marked."""
    return shuffled(n)[: math.isqrt(n) // 2]


@kernel
def holds_together(network: FlowNetwork, landmarks: Ints, u: int, v: int, k: int) -> bool:
    """``joined``, but without a search through the larger side of a cut that parts u and v.

    The smaller side seldom has a landmark, so each end first tries for paths to those too.
    """
    sink = network.flows.sink
    for i in range(len(landmarks)):
        sink[landmarks[i]] = landmarks[i] != u and landmarks[i] != v
    holds = joined(network, u, v, k) and joined(network, v, u, k)
    for i in range(len(landmarks)):
        sink[landmarks[i]] = False
    return holds and joined(network, u, v, k)


@kernel
def _exchange(network: FlowNetwork, landmarks: Ints, removed: Edges, added: Edges, k: int) -> bool:
    """A new weak cut would lie across a removed edge, so only their ends need testing."""
    for i in range(len(added)):
        add_edge(network, added[i, 0], added[i, 1])
    for i in range(len(removed)):
        remove_edge(network, removed[i, 0], removed[i, 1])
    holds = True
    for i in range(len(removed)):
        holds = holds and holds_together(network, landmarks, removed[i, 0], removed[i, 1], k)
    if not holds:
        for i in range(len(removed)):
            add_edge(network, removed[i, 0], removed[i, 1])
        for i in range(len(added)):
            remove_edge(network, added[i, 0], added[i, 1])
    return holds


Rule = Callable[[Sequence[Split]], bool]
"""An algorithm's own condition on the splits just tallied, beside degrees and connectivity."""


def split_off(
    graph: ConnectedGraph,
    order: Sequence[int],
    floor: Ints,
    rule: Rule,
    prune: Callable[[], int] | None = None,
) -> Counter[str]:
    """Split, vertex by vertex in this order, until every degree is its floor or one more.

    Where no single split exists at a vertex, ``prune`` may delete edges. If it finds none, two
    splits are made at once, as vertex connectivity needs in K_{3,5}.

    Returns:
        How many splits of each kind were made.

    Raises:
        VerificationError: a degree is still too high, and no split is left.
    """
    search = _Search(graph, floor.tolist(), rule, prune)
    while crowded := [x for x in order if search.crowded(x)]:
        steps = len(graph.repairs)
        for x in crowded:
            while search.crowded(x) and search.relieve(x):
                pass
        if len(graph.repairs) == steps:
            x = crowded[0]
            raise VerificationError(
                f"splitting off is stuck: {graph.instance.labels[x]} has degree "
                f"{graph.degree[x]} instead of {floor[x]}, and no split keeps the graph "
                f"{graph.k}-connected"
            )
    return search.events


class _Search:
    """Finds and makes one step at a time."""

    def __init__(
        self, graph: ConnectedGraph, floor: list[int], rule: Rule, prune: Callable[[], int] | None
    ) -> None:
        self.graph, self.floor, self.rule, self.prune = graph, floor, rule, prune
        self.events = Counter({"splits": 0, "splits of two copies": 0})
        if graph.by_vertex:
            self.events["double splits"] = 0

    def crowded(self, x: int) -> bool:
        """Whether x has two edges too many."""
        return self.graph.degree[x] >= self.floor[x] + 2

    def relieve(self, x: int) -> bool:
        """Make the first step that works at x, and tell whether there was one."""
        graph, width = self.graph, _WINDOW + self.graph.k
        while True:
            singles = self._splits(x, width)
            if any(self._attempt(split) for split in singles):
                return True
            if self.prune and self.prune():
                return True
            if graph.by_vertex and any(
                self._attempt(*two) for two in self._doubles(singles, width)
            ):
                return True
            if width >= max(graph.degree):
                return False
            width *= 2

    def _splits(self, x: int, width: int, first: Sequence[int] = ()) -> list[Split]:
        """The splits among ``first`` and x's farthest neighbours, cheapest first."""
        copies, space = self.graph.copies[x], self.graph.instance.space
        ends = np.sort(np.fromiter(copies, np.int64))
        reach = distances(space, np.full(len(ends), x), ends)
        chosen = np.lexsort((-reach, ~np.isin(ends, first)))[:width]
        places = as_edges(list(combinations_with_replacement(chosen, 2)))
        cost = edge_weights(space, ends[places]) - reach[places].sum(axis=1)
        pairs = ends[places[np.argsort(cost, kind="stable")]].tolist()
        return [Split(x, u, v) for u, v in pairs if u != v or copies[u] > 1]

    def _doubles(self, singles: list[Split], width: int) -> Iterator[tuple[Split, Split]]:
        """The first split leaves a cut of k − 1 vertices. The second, at one of them, spans it."""
        graph = self.graph
        crowded = [y for y in range(len(graph.degree)) if self.crowded(y)]
        for one in singles:
            ends = one.u, one.v
            removed, added = edges_of([one])
            for y in sorted(crowded, key=lambda y: y == one.x or not graph.copies[y].keys() & ends):
                graph.tally(removed, added)
                seconds = self._splits(y, width, ends) if self.crowded(y) else []
                graph.tally(added, removed)
                for two in sorted(seconds, key=lambda two: (two.u in ends) == (two.v in ends)):
                    yield one, two

    def _attempt(self, *splits: Split) -> bool:
        graph = self.graph
        removed, added = edges_of(splits)
        graph.tally(removed, added)
        fits = all(graph.degree[v] >= self.floor[v] for split in splits for v in split)
        fits = fits and self.rule(splits)
        graph.tally(added, removed)
        if not (fits and graph.change("split", removed, added)):
            return False
        kind = "double splits" if len(splits) > 1 else "splits" if added else "splits of two copies"
        self.events[kind] += 1
        return True


def edges_of(splits: Sequence[Split]) -> tuple[list[Pair], list[Pair]]:
    """The edges that the splits remove and add, without one that is added and removed again."""
    removed = Counter((min(x, end), max(x, end)) for x, u, v in splits for end in (u, v))
    added = Counter((min(u, v), max(u, v)) for _, u, v in splits if u != v)
    return list((removed - added).elements()), list((added - removed).elements())
