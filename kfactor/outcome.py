"""What a method hands to the verifier: a graph, and the evidence for what it claims."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from numpy.typing import ArrayLike

from kfactor.answer import Answer
from kfactor.arrays import Bools, Edges, Floats, Ints, as_edges
from kfactor.guarantees import Guarantee
from kfactor.instances.instance import Instance

RepairKind = Literal["connect", "swap", "delete", "split", "match", "adopt"]


@dataclass(frozen=True, eq=False)
class Repair:
    """One step of an algorithm: edges taken out, edges put in, and the change in weight.

    The kinds, and the bound that the verifier holds each cost to:

    - ``connect``: Algorithm 2, which makes the graph ``level``-edge-connected. At most the tour.
    - ``swap``: line 7 of Algorithm 3, or Kern and Manthey's step. At most twice ``added[0]``, the
      edge from H or T.
    - ``adopt``: Fekete et al.'s step, in which (v, x) gives way to (u, x). At most w(uv).
    - ``delete`` and ``split``: dropping a redundant edge, and splitting off. At most 0.
    - ``match``: adding Chan et al.'s matching. At most that matching.

    Attributes:
        kind: one of those.
        removed, added: (m, 2) arrays of positions.
        cost: the weight of the added edges, less that of the removed ones.
        level: for ``connect``, the connectivity that it reaches.

    >>> import kfactor
    >>> pairs = kfactor.Instance.from_points([[0], [1], [5], [6]])
    >>> kfactor.solve(pairs, k=1, max_degree=[2, 1, 2, 1], method="fekete").repairs[0].kind
    'adopt'
    """

    kind: RepairKind
    removed: Edges
    added: Edges
    cost: float
    level: int | None = None

    @classmethod
    def of(
        cls,
        instance: Instance,
        kind: RepairKind,
        removed: ArrayLike,
        added: ArrayLike,
        level: int | None = None,
    ) -> "Repair":
        """The step, with its cost on this instance.

        Args:
            instance: has the weights.
            kind, level: as on a ``Repair``.
            removed, added: pairs of positions.

        Raises:
            InputError: a position is not the instance's.

        >>> Repair.of(Instance.from_points([[0], [1], [3]]), "delete", [(0, 2)], []).cost
        -3.0
        """
        cost = instance.weight(added) - instance.weight(removed)
        return cls(kind, as_edges(removed), as_edges(added), cost, level)


class FactorDuals(NamedTuple):
    """Multipliers that show a factor to be the cheapest: of the degrees, and of nested odd sets.

    The sets hold nodes, and ends of the listed pairs. They are intervals of one order of both.

    Attributes:
        vertices: the vertex that each node stands for, close ones close together. For degree
            ranges there are two layers of nodes, and node i + len(vertices) is the twin of node i.
        degrees, potential, node_rank: each node's degree, multiplier and place in the order.
        pairs, end_rank: the listed pairs of nodes, and the places of their two ends.
        shared: entry i is the total multiplier of the sets that hold the places i and i + 1.
    """

    vertices: Ints
    degrees: Ints
    potential: Floats
    node_rank: Ints
    pairs: Edges
    end_rank: Ints
    shared: Floats


class RootedDuals(NamedTuple):
    """Multipliers of the rooted LP: of the arcs into each vertex, and of nested sets.

    A set's multiplier is for the arcs into it that come from itself or from its wall.

    Attributes:
        order: the vertices, close ones close together.
        potential, rank: each vertex's multiplier, and its place in a line.
        spans: for each set, the first place that it holds, and the last + 1.
        walls: rows of a set and a vertex of its wall.
    """

    roots: Ints
    order: Ints
    potential: Floats
    rank: Ints
    spans: Ints
    amounts: Floats
    walls: Ints


class FlowDuals(NamedTuple):
    """An order that keeps close vertices close, and each vertex's price in a transportation LP."""

    order: Ints
    prices: Floats


class SetDuals(NamedTuple):
    """A multiplier for each vertex's degree limits, and for some sets. A row marks a set."""

    prices: Floats
    sets: Bools
    amounts: Floats


Evidence = FactorDuals | RootedDuals | FlowDuals | SetDuals | Ints | None
"""What shows that a stage is the cheapest of its kind. A tree needs only a local order."""


@dataclass(frozen=True, eq=False)
class Outcome:
    """An unverified result.

    Attributes:
        edges: the whole network, with the kept links.
        lower_bound: on the weight of the new links, for all weights, metric or not. A method that
            has proved its graph optimal gives that graph's.
        stages: the intermediate graphs by name, such as ``factor`` and ``tour``.
        repairs: the steps that lead from the first stage to ``edges``.
        evidence: for each stage that claims to be the cheapest of its kind.
        parts: the stages that are another algorithm's result, such as ``K`` and ``H``.
        events: how often each branch of the algorithm ran.
        inherited: the guarantee of ``parts["published"]``, which a lighter graph keeps.
        answer: what a user's method returned.
    """

    edges: Edges
    lower_bound: float | None = None
    stages: Mapping[str, Edges] = field(default_factory=dict)
    repairs: tuple[Repair, ...] = ()
    evidence: Mapping[str, Evidence] = field(default_factory=dict)
    parts: Mapping[str, "Outcome"] = field(default_factory=dict)
    events: Mapping[str, int] = field(default_factory=dict)
    inherited: Guarantee | None = None
    answer: Answer | None = None

    @property
    def all_stages(self) -> dict[str, Edges]:
        """Its own stages and those of its parts, the earlier ones first."""
        found = {name: edges for name, edges in self.stages.items() if name == "factor"}
        for name, part in self.parts.items():
            found |= {**part.all_stages, name: part.edges}
        return found | dict(self.stages)
