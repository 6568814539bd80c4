"""Algorithm 3 of Manthey and Waanders: a k-vertex-connected graph with minimum degree ≥ 2k − 1.

Start from the minimum factor F, and from Chan et al.'s k-vertex-connected k-factor H. While some
edge u₁u₂ of H ∖ F lacks k vertex-disjoint paths in F, replace u₁v₁ and u₂v₂ of F ∖ H by u₁u₂ and
v₁v₂ (Lemma 3.1). On metric weights that costs at most 2·w(u₁u₂), and no edge of H ever leaves
again. The ratio is 5 + (2k−2)/n + 2/k, for regular degrees and for sequences (Theorems 3.2, 4.2).

If k and n are both odd there is no k-factor. One vertex then has degree k + 1 in H: one that has at
least 2k in F, which exists because the degree sum is even.

>>> import kfactor
>>> two_groups = kfactor.Instance.from_points([[0]] * 4 + [[1]] * 4)
>>> network = kfactor.solve(two_groups, 3, k=2, connectivity="vertex", method="algorithm3")
>>> network.weight, [repair.cost for repair in network.repairs], network.guarantee
(2.0, [2.0], 6.25)
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import product

import numpy as np

from kfactor.approx import chan
from kfactor.approx.splitting import holds_together, landmarks_of
from kfactor.arrays import Edges, Ints, as_edges, degrees_of, sorted_edges
from kfactor.errors import VerificationError
from kfactor.graph.connectivity import is_connected
from kfactor.graph.factor import cheapest_factor
from kfactor.graph.mutable import MutableGraph
from kfactor.instances.instance import Instance
from kfactor.instances.space import edge_weights
from kfactor.outcome import Outcome, Repair
from kfactor.problem import Problem
from kfactor.settings import Settings


def run(problem: Problem, settings: Settings) -> Outcome:
    """The algorithm with a k-regular H."""

    def guide(degrees: Ints) -> Outcome:
        return chan.regular_graph(problem, settings, may_exceed=degrees >= 2 * problem.k)

    return connect_factor(problem, settings, guide)


def connect_factor(
    problem: Problem, settings: Settings, guide: Callable[[Ints], Outcome]
) -> Outcome:
    """Lines 1 to 9. ``guide`` makes H, given the factor's degrees, unless no swap is needed."""
    instance, k = problem.instance, problem.k
    factor, duals = cheapest_factor(problem, settings.deadline)
    first = Outcome(factor, instance.weight(factor), {"factor": factor}, evidence={"factor": duals})
    if is_connected(problem.n, factor, k, by_vertex=True):
        return replace(first, events={"swaps": 0})
    h = guide(degrees_of(factor, problem.n))

    f = _Factor(instance, factor, h.edges, k, settings)
    repairs, passes = [], 0
    # A swap can part a pair that held before, so H is passed over until nothing is left to do.
    while weak := [edge for edge in h.edges.tolist() if f.lacks_paths(*edge)]:
        passes += 1
        for u1, u2 in sorted(weak, key=lambda edge: f.chosen_swap(*edge)[0]):
            if f.lacks_paths(u1, u2):
                _, v1, v2 = f.chosen_swap(u1, u2)
                removed, added = [(u1, v1), (u2, v2)], [(u1, u2), (v1, v2)]
                f.exchange(removed, added)  # line 7
                repairs.append(Repair.of(instance, "swap", removed, added))

    return replace(
        first,
        edges=sorted_edges(f.edges),
        lower_bound=max(instance.weight(factor), h.lower_bound or 0.0),
        repairs=tuple(repairs),
        parts={"H": h},
        events={**h.events, "swaps": len(repairs), "further passes": passes - 1},
    )


class _Factor(MutableGraph):
    """F, as it changes."""

    def __init__(
        self, instance: Instance, edges: Edges, h: Edges, k: int, settings: Settings
    ) -> None:
        settings.deadline.check("Algorithm 3")
        super().__init__(instance.n, edges, by_vertex=True)
        self.instance, self.k, self.settings = instance, k, settings
        self.in_h = MutableGraph(instance.n, h, by_vertex=False).copies
        self.landmarks = landmarks_of(instance.n)
        self.random = np.random.default_rng(settings.seed)

    def lacks_paths(self, u1: int, u2: int) -> bool:
        """Line 5: whether the pair is no edge, and has fewer than k vertex-disjoint paths."""
        self.settings.deadline.check("Algorithm 3")
        return not (
            u2 in self.copies[u1] or holds_together(self.network, self.landmarks, u1, u2, self.k)
        )

    def chosen_swap(self, u1: int, u2: int) -> tuple[float, int, int]:
        """Line 6: the rank of the preferred swap under ``settings.choice``, its v₁ and its v₂."""
        self.settings.deadline.check("Algorithm 3")
        ends = product(*(sorted(self.copies[u].keys() - self.in_h[u].keys()) for u in (u1, u2)))
        pairs = as_edges([(v1, v2) for v1, v2 in ends if v1 != v2 and v2 not in self.copies[v1]])
        if not len(pairs):
            raise VerificationError(f"Lemma 3.1 gives no swap for positions {u1} and {u2}")
        if self.settings.choice == "random":
            rank = self.random.random(len(pairs))
        else:
            swaps = np.full((len(pairs), 4), u1)
            swaps[:, 1], swaps[:, 2:] = u2, pairs
            edges = swaps[:, [0, 1, 2, 3, 0, 2, 1, 3]].reshape(-1, 2)  # two come, and two go
            weights = edge_weights(self.instance.space, edges).reshape(-1, 4).T
            rank = weights[0] + weights[1] - weights[2] - weights[3]
            rank *= 1 if self.settings.choice == "cheapest" else -1
        v1, v2 = pairs[rank.argmin()].tolist()
        return float(rank.min()), v1, v2
