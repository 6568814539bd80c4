"""A network that is to be written: edges under the user's names, new or existing."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from kfactor.arrays import NO_EDGES, Edges
from kfactor.instances.instance import Instance


@dataclass(frozen=True)
class Design:
    """An instance's edges, those that existed before, and how far a degree breaks its limit."""

    instance: Instance
    edges: Edges
    keep: Edges = field(default_factory=lambda: NO_EDGES)
    violation: int = 0

    def attributes(self) -> list[dict[str, Any]]:
        """Each edge's weight and, if any link is kept, its ``status``: existing or new."""
        weights = self.instance.weights(self.edges).tolist()
        if not len(self.keep):
            return [{"weight": weight} for weight in weights]
        kept, attributes = Counter(map(frozenset, self.keep.tolist())), []
        for pair, weight in zip(map(frozenset, self.edges.tolist()), weights, strict=True):
            attributes.append({"weight": weight, "status": "existing" if kept[pair] > 0 else "new"})
            kept[pair] -= 1
        return attributes

    def records(self) -> list[dict[str, Any]]:
        """Each edge's names and attributes, and its positions too if any name repeats."""
        names = [str(label) for label in self.instance.labels]
        repeats = len(set(names)) < len(names)
        return [
            {"source": names[u], "target": names[v], **attributes}
            | ({"source_index": u, "target_index": v} if repeats else {})
            for (u, v), attributes in zip(self.edges.tolist(), self.attributes(), strict=True)
        ]
