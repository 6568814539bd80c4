"""A multigraph that changes one edge at a time, and can count the paths between two vertices."""

from collections import Counter
from collections.abc import Iterable

from kfactor.arrays import Edges, as_edges
from kfactor.graph.connectivity import add_edge, network_of, remove_edge
from kfactor.graph.flow import flow_between

Pair = tuple[int, int]


class MutableGraph:
    """Lists of neighbours, and the same graph as a flow network with room for ``spare`` more edges.

    Attributes:
        copies: for each vertex, how many edges lead to each neighbour.
        degree: for each vertex, the sum of those.
    """

    def __init__(self, n: int, edges: Edges, by_vertex: bool, spare: int = 0) -> None:
        self.copies: list[Counter[int]] = [Counter() for _ in range(n)]
        self.degree: list[int] = [0] * n
        self.network = network_of(n, edges, by_vertex, spare)
        self.tally([], edges.tolist())

    @property
    def edges(self) -> Edges:
        """The edges, each with its smaller end first."""
        rows = enumerate(self.copies)
        return as_edges([(u, v) for u, row in rows for v in row.elements() if u < v])

    def tally(self, removed: Iterable[Pair], added: Iterable[Pair]) -> None:
        """Update ``copies`` and ``degree`` alone, to look at a change before it is made."""
        for pairs, step in ((added, 1), (removed, -1)):
            for u, v in pairs:
                for end, other in ((u, v), (v, u)):
                    self.degree[end] += step
                    self.copies[end][other] += step
                    if not self.copies[end][other]:
                        del self.copies[end][other]

    def exchange(self, removed: Iterable[Pair], added: Iterable[Pair]) -> None:
        """Remove these edges, and then add those."""
        for u, v in removed:
            remove_edge(self.network, u, v)
            self.tally([(u, v)], [])
        for u, v in added:
            add_edge(self.network, u, v)
            self.tally([], [(u, v)])

    def paths(self, u: int, v: int, most: int) -> int:
        """How many disjoint paths join u and v, counted up to ``most``."""
        flows, shift = self.network
        return int(flow_between(flows, u + shift, v, float(most)))
