"""A verified graph, and what is proved about it."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from kfactor.arrays import Edges, sorted_edges
from kfactor.outcome import Repair
from kfactor.problem import Problem

if TYPE_CHECKING:
    import networkx as nx

__all__ = ["Repair", "Solution"]


@dataclass(frozen=True, eq=False)
class Solution:
    """The answer of ``solve``.

    Attributes:
        problem: the request.
        edges: an (m, 2) array of positions, sorted. A parallel edge is a repeated row.
        weight: of all edges, the kept ones included.
        status: ``"optimal"`` only where that is proved, and otherwise ``"feasible"``. A graph with
            a ``violation`` is neither, but ``"relaxed"``.
        lower_bound: a valid bound on the optimum, or None.
        guarantee: the proven ratio that holds for this very input, or None.
        method: the method that was asked for.
        algorithm: the one that ran. For ``paper`` it is the published algorithm that was picked.
        repairs: the published algorithm's steps, in order, each with its cost.
        stages: its intermediate graphs by name, such as ``factor`` and ``tour``.
        events: how often each branch of the algorithm ran.
        seconds: the time taken, verification included.
        metrics, claimed_ratio: what a user's method returned in its ``Answer``, unchecked.
        added_bound: a valid bound on the weight of the new links, or None.
        violation: the most by which a degree lies outside its limits. It is 0 unless a method was
            named that may break them. Such a graph can weigh less than ``lower_bound``.

    Raises:
        ValueError: the status, the bound and the violation contradict each other.

    >>> import kfactor
    >>> tour = kfactor.solve(kfactor.Instance.from_points([[0], [1], [3]]), degree=2)
    >>> tour.edges.tolist(), tour.weight, tour.status
    ([[0, 1], [0, 2], [1, 2]], 6.0, 'optimal')
    """

    problem: Problem = field(repr=False)
    edges: Edges = field(repr=False)
    weight: float
    status: Literal["optimal", "feasible", "relaxed"]
    lower_bound: float | None
    guarantee: float | None
    method: str
    algorithm: str
    repairs: tuple[Repair, ...] = field(default=(), repr=False)
    stages: Mapping[str, Edges] = field(default_factory=dict, repr=False)
    events: Mapping[str, int] = field(default_factory=dict, repr=False)
    seconds: float = field(default=0.0, repr=False)
    metrics: Mapping[str, float] = field(default_factory=dict, repr=False)
    claimed_ratio: float | None = field(default=None, repr=False)
    added_bound: float | None = field(default=None, repr=False)
    violation: int = field(default=0, repr=False)

    def __post_init__(self) -> None:
        if (self.status == "relaxed") != (self.violation > 0):
            raise ValueError("a solution is relaxed exactly when it breaks a degree limit")
        if self.violation:
            return
        if self.lower_bound is not None and not 0 <= self.lower_bound <= self.weight:
            raise ValueError(f"the bound {self.lower_bound} is not within 0 and {self.weight}")
        if (self.status == "optimal") != (self.lower_bound == self.weight):
            raise ValueError("a solution is optimal exactly when its bound meets its weight")

    @property
    def added(self) -> Edges:
        """The new links: ``edges`` without the kept ones."""
        return self.problem.added(self.edges)

    @property
    def added_weight(self) -> float:
        """The weight of the new links."""
        return self.problem.instance.weight(self.added) if len(self.problem.keep) else self.weight

    @property
    def gap(self) -> float | None:
        """The most by which the new links can exceed the optimal ones, as a share of those.

        It is None without a bound, and for a graph that breaks the degree limits.
        """
        if self.lower_bound is None or self.violation:
            return None
        if self.status == "optimal":
            return 0.0
        bound = self.lower_bound if self.added_bound is None else self.added_bound
        return self.added_weight / bound - 1 if bound else math.inf

    def before_repair(self, index: int) -> Edges:
        """The graph that ``repairs[index]`` was applied to.

        Args:
            index: a place in ``repairs``. After the last comes the published algorithm's result.

        >>> import kfactor
        >>> found = kfactor.solve(kfactor.generate("clusters", 24), degree=3, method="paper")
        >>> found.before_repair(0).tolist() == sorted_edges(found.stages["factor"]).tolist()
        True
        """
        last = sorted_edges(self.stages.get("published", self.edges))
        graph = Counter(map(tuple, last.tolist()))
        for repair in self.repairs[index:]:
            graph.subtract(map(tuple, sorted_edges(repair.added).tolist()))
            graph.update(map(tuple, sorted_edges(repair.removed).tolist()))
        return sorted_edges(list(graph.elements()))

    def to_networkx(self) -> "nx.Graph":
        """The graph on the positions 0..n-1, with ``label`` on nodes and ``weight`` on edges.

        It is a MultiGraph if the request allows parallel edges. A relaxed one has the graph
        attribute ``violation``.

        >>> import kfactor
        >>> line = kfactor.Instance.from_points([[0], [1], [3]])
        >>> list(kfactor.solve(line, k=1).to_networkx().edges(data="weight"))
        [(0, 1, 1.0), (1, 2, 2.0)]
        """
        import networkx as nx

        instance = self.problem.instance
        graph = nx.MultiGraph() if self.problem.multigraph else nx.Graph()
        if self.violation:
            graph.graph["violation"] = self.violation
        graph.add_nodes_from((v, {"label": label}) for v, label in enumerate(instance.labels))
        weights = instance.weights(self.edges).tolist()
        graph.add_weighted_edges_from(zip(*self.edges.T.tolist(), weights, strict=True))
        return graph
