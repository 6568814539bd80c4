"""Replaying an algorithm's steps from its first graph, each held to what its kind may do."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from kfactor.arrays import NO_EDGES, Edges, edge_keys
from kfactor.instances.instance import Instance
from kfactor.outcome import Repair
from kfactor.verification.claims import TOLERANCE, require


def replay(
    instance: Instance,
    first: Edges,
    repairs: Sequence[Repair],
    last: Edges,
    allowance: Mapping[str, float | None],
    metric: bool,
) -> None:
    """Require that the steps lead from the first graph to the last.

    ``allowance`` has the kinds of step that the theorem knows, and the most that one may cost on
    metric weights. None stands for what the step's own edges allow: for a swap twice its first new
    edge, and for an adoption the pair of the old and the new parent.
    """
    changes = [(first, 1)]
    for index, repair in enumerate(repairs):
        require(
            repair.kind in allowance, f"repair {index} is a {repair.kind!r}, which has no bound"
        )
        require(_has_its_shape(repair), f"repair {index} is no {repair.kind}")
        changes += [(repair.removed, -1), (repair.added, 1)]
    changes.append((last, -1))
    counts = [len(edges) for edges, _ in changes]
    edges = np.concatenate([NO_EDGES, *(edges for edges, _ in changes)])
    signs = np.repeat([sign for _, sign in changes], counts)

    keys = edge_keys(edges, instance.n)
    by_pair = np.argsort(keys, kind="stable")
    copies = np.cumsum(signs[by_pair])  # each pair's run starts from 0 if those before end at 0
    ends = np.diff(keys[by_pair], append=-1) != 0
    require(not copies[ends].any(), "the repairs do not lead from the first stage to the result")
    require((copies >= 0).all(), "a repair removes an edge that is not there")

    weights = instance.weights(edges[len(first) : len(edges) - len(last)])
    parts = np.split(weights, np.cumsum(counts[1:-1])[:-1]) if repairs else []
    for index, (repair, removed, added) in enumerate(
        zip(repairs, parts[::2], parts[1::2], strict=True)
    ):
        gone, new = float(removed.sum()), float(added.sum())
        cost, slack, limit = new - gone, TOLERANCE * (new + gone), allowance[repair.kind]
        require(abs(cost - repair.cost) <= slack, f"repair {index} costs {cost}, not {repair.cost}")
        if limit is None and repair.kind == "adopt":
            limit = instance.weight(np.array([[repair.removed[0, 0], repair.added[0, 0]]]))
        limit = 2 * added[0] if limit is None else limit
        require(
            not metric or cost <= limit + slack,
            f"repair {index} ({repair.kind}) costs {cost}, above {limit}",
        )


def _has_its_shape(repair: Repair) -> bool:
    if repair.kind in ("delete", "match"):
        return not len(repair.added if repair.kind == "delete" else repair.removed)
    if repair.kind == "adopt":
        single = len(repair.removed) == len(repair.added) == 1
        return single and bool(repair.removed[0, 1] == repair.added[0, 1])
    lost = Counter(repair.removed.ravel().tolist())
    lost.subtract(repair.added.ravel().tolist())
    if repair.kind == "split":
        return all(count >= 0 and count % 2 == 0 for count in lost.values())
    return not any(lost.values()) and (repair.kind != "swap" or len(repair.added) == 2)
