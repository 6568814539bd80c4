"""Chan, Fung, Lau and Yung: a k-connected k-regular graph, for edge or vertex connectivity.

1. Take the k-connected graph K of Khuller and Vishkin, or of Kortsarz and Nutov. Delete redundant
   edges and split off until every degree is k or k + 1.
2. Add a minimum perfect matching on the vertices of degree k + 1. It may double an edge.
3. Split off once at each vertex of degree k + 2, which leaves no parallel edge.

On metric weights only the matching adds weight, at most 1/k times that of any k-connected graph.
The ratio is 2 + 1/k for edge connectivity, and 2 + (k−1)/n + 1/k for vertex connectivity if n ≥ 2k.
Both are against the optimum without degrees, so they hold for any range of degrees around k. A
range that allows k + 1 everywhere ends after step 1, and saves the 1/k.

Y. H. Chan, W. S. Fung, L. C. Lau and C. K. Yung, Degree bounded network design with metric costs,
SIAM Journal on Computing 40(4), 2011. The steps are a reconstruction.

>>> import kfactor
>>> cube = kfactor.Instance.from_points([[v & 1, v >> 1 & 1, v >> 2] for v in range(8)])
>>> frame = kfactor.solve(cube, degree=3, k=3, method="chan")
>>> frame.weight, round(frame.guarantee, 3)
(12.0, 2.333)
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from kfactor.approx import khuller_vishkin, kortsarz_nutov
from kfactor.approx.splitting import ConnectedGraph, Split, edges_of, split_off
from kfactor.arrays import Bools, degrees_of
from kfactor.graph.factor import minimum_matching
from kfactor.outcome import Outcome
from kfactor.problem import Problem
from kfactor.settings import Settings


def run(problem: Problem, settings: Settings) -> Outcome:
    """The k-factor, or the graph of step 1 if every vertex may have degree k + 1."""
    if problem.high.min() > problem.k:
        return near_regular_graph(problem, settings)
    return regular_graph(problem, settings, np.zeros(problem.n, bool))


def near_regular_graph(problem: Problem, settings: Settings) -> Outcome:
    """Step 1: a k-connected graph whose degrees are k or k + 1."""
    n, k = problem.n, problem.k
    start = (kortsarz_nutov if problem.by_vertex else khuller_vishkin).run(problem, settings)
    graph = ConnectedGraph(problem.instance, start.edges, k, problem.by_vertex, settings.deadline)

    def prune() -> int:
        return graph.delete_redundant(graph.edges)

    def stays_simple(splits: Sequence[Split]) -> bool:
        return all(graph.copies[u][v] <= 1 for _, u, v in splits)

    prune()
    events = split_off(graph, range(n), np.full(n, k), stays_simple, prune)
    if events.total():
        prune()
    events["deletions"] = sum(repair.kind == "delete" for repair in graph.repairs)
    return Outcome(
        graph.edges,
        lower_bound=start.lower_bound,
        repairs=tuple(graph.repairs),
        parts={"K": start},
        events={**start.events, **events},
    )


def regular_graph(problem: Problem, settings: Settings, may_exceed: Bools) -> Outcome:
    """Steps 1 to 3. If k·n is odd, one vertex of ``may_exceed`` gets degree k + 1."""
    instance, n, k = problem.instance, problem.n, problem.k
    near = near_regular_graph(problem, settings)
    events = Counter(near.events)
    surplus = degrees_of(near.edges, n) - k
    degrees = np.full(n, k)
    if k * n % 2:
        # A vertex that has k + 1 already can stay out of the matching.
        spare = max(np.flatnonzero(may_exceed), key=lambda v: surplus[v])
        degrees[spare] += 1
        events["spare vertex kept" if surplus[spare] else "spare vertex matched"] = 1

    matching, duals = minimum_matching(
        instance.space, np.flatnonzero(surplus != degrees - k), settings.deadline
    )
    graph = ConnectedGraph(instance, near.edges, k, problem.by_vertex, settings.deadline)
    if len(matching):
        graph.change("match", [], matching.tolist())
    events["matched pairs"] = len(matching)
    events["doubled edges"] = sum(graph.copies[u][v] > 1 for u, v in matching.tolist())

    def parallels_can_go(splits: Sequence[Split]) -> bool:
        """No more parallel edges than before, and none at a vertex that has no split left."""
        removed, added = edges_of(splits)
        change = Counter(added)
        change.subtract(removed)
        now = [(graph.copies[u][v], step) for (u, v), step in change.items()]
        if sum(max(copies, 1) - max(copies - step, 1) for copies, step in now) > 0:
            return False
        ends = {split.x for split in splits} | {v for _, v, other in splits if v == other}
        ends.update(v for u, w in added if graph.copies[u][w] > 1 for v in (u, w))
        return all(graph.degree[v] == len(graph.copies[v]) or graph.degree[v] > k + 1 for v in ends)

    events.update(split_off(graph, range(n), degrees, parallels_can_go))
    return Outcome(
        graph.edges,
        lower_bound=near.lower_bound,
        stages={"near-regular": near.edges, "matching": matching},
        repairs=(*near.repairs, *graph.repairs),
        evidence={"matching": duals},
        parts=near.parts,
        events=dict(events),
    )
