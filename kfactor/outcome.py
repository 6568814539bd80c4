"""What an algorithm hands to the verifier: a graph, and the evidence for its proof."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from numpy.typing import ArrayLike

from kfactor.answer import Answer
from kfactor.arrays import Edges, as_edges
from kfactor.instances.instance import Instance

RepairKind = Literal["connect", "swap", "delete", "split", "match"]


@dataclass(frozen=True, eq=False)
class Repair:
    """One step of an algorithm: edges taken out, edges put in, and the change in weight.

    The kinds, and the bound that the verifier holds each cost to:

    - ``connect``: Algorithm 2, which makes the graph ``level``-edge-connected. At most the tour.
    - ``swap``: line 7 of Algorithm 3. At most twice ``added[0]``, the edge from H.
    - ``delete`` and ``split``: dropping a redundant edge, and splitting off. At most 0.
    - ``match``: adding Chan et al.'s matching.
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
        """The step, with its cost on this instance."""
        cost = instance.weight(added) - instance.weight(removed)
        return cls(kind, as_edges(removed), as_edges(added), cost, level)


@dataclass(frozen=True)
class Inequality:
    """A line of a proof: w(stage) ≤ Σ factor · w(other stage). The final graph is ``"result"``."""

    stage: str
    at_most: Mapping[str, float]


@dataclass(frozen=True, eq=False)
class Outcome:
    """An unverified result.

    Attributes:
        lower_bound: a bound on the optimum that holds for all weights, metric or not. A method
            that has proved its graph optimal gives that graph's weight.
        stages: the intermediate graphs by name, such as ``factor``, ``tour``, ``K`` and ``H``.
        repairs: the steps that lead to ``stages["published"]`` if present, and else to ``edges``.
        inequalities: what the proof claims about the stages on metric weights.
        events: how often each branch of the algorithm ran.
        guarantee: the ratio inherited from the graph that the method started from.
        answer: what a user's method returned.
    """

    edges: Edges
    lower_bound: float | None = None
    stages: Mapping[str, Edges] = field(default_factory=dict)
    repairs: tuple[Repair, ...] = ()
    inequalities: tuple[Inequality, ...] = ()
    events: Mapping[str, int] = field(default_factory=dict)
    guarantee: float | None = None
    answer: Answer | None = None

    def inequalities_as(self, name: str) -> tuple[Inequality, ...]:
        """The inequalities, for when this result becomes a stage of that name in a larger one."""

        def renamed(stage: str) -> str:
            return name if stage == "result" else stage

        return tuple(
            Inequality(renamed(claim.stage), {renamed(s): f for s, f in claim.at_most.items()})
            for claim in self.inequalities
        )
