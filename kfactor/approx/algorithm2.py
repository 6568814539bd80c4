"""Algorithm 2 of Manthey and Waanders: one more unit of edge connectivity, at the same degrees.

Given a (p − 1)-edge-connected graph of minimum degree at least 2⌈p/2⌉, it opens one edge in every
p-special component and closes them into a ring along a tour. The result is p-edge-connected (Lemma
2.8), and on metric weights it is heavier by at most the tour (Lemma 2.11). For p = 2 the graph may
be disconnected.
"""

import numpy as np

from kfactor.approx.safe_edges import choose_safe_edges
from kfactor.arrays import Edges, Ints, edge_keys
from kfactor.graph.special import special_labels
from kfactor.instances.instance import Instance
from kfactor.outcome import Repair
from kfactor.settings import Settings


def raise_connectivity(
    instance: Instance, graph: Edges, p: int, tour: Ints, settings: Settings
) -> tuple[Edges, Repair]:
    """F_p and the step that made it, from an F_{p−1} that is not p-edge-connected."""
    n = instance.n
    special = special_labels(n, graph, p)  # line 1
    q = choose_safe_edges(instance, graph, special, p, tour, settings)  # lines 2 to 4
    s = np.column_stack((q[:, 0], np.roll(q[:, 1], -1)))  # line 5
    kept = graph[~np.isin(edge_keys(graph, n), edge_keys(q, n))]
    return np.concatenate((kept, s)), Repair.of(instance, "connect", q, s, level=p)  # line 6
