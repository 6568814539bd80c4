"""An attempt at a valid graph where links are kept or barred, so that none may exist.

Take the kept links and what fits of a guide, join near vertices that both lack edges or lie in
different components, add links across the weak cuts, and then bring the degrees within their
limits. No barred link is ever used. Without upper limits this cannot fail on a feasible request.
"""

from contextlib import suppress

import numpy as np

from kfactor.arrays import NO_EDGES, Edges, degrees_of, distinct_edges, edge_keys
from kfactor.errors import InfeasibleError, TimeLimitError
from kfactor.feasibility import infeasible
from kfactor.graph.greedy import connect_greedily
from kfactor.graph.neighbours import Neighbours, table_edges
from kfactor.problem import Problem
from kfactor.search.rebalance import rebalance
from kfactor.settings import Deadline

_SPARE = 3  # near partners per vertex beyond its degree
_GRACE = 1.0  # seconds that a passed deadline still allows, since without this there is no graph


def assemble(problem: Problem, guide: Edges, seed: int, deadline: Deadline) -> Edges | None:
    """A graph that meets the request, or None. The guide's pairs come first, in their order."""
    try:
        edges = connect_greedily(problem, _filled(problem, guide))
    except InfeasibleError as error:
        raise infeasible(problem, str(error)) from None
    return rebalance(problem, edges, seed, Deadline(max(deadline.at, Deadline.after(_GRACE).at)))


def from_near_pairs(problem: Problem, seed: int, deadline: Deadline) -> Edges | None:
    """``assemble`` for a request that has a graph already: it ends on time, with one or without."""
    with suppress(TimeLimitError):
        edges = connect_greedily(problem, _filled(problem, NO_EDGES), deadline)
        return rebalance(problem, edges, seed, deadline)
    return None


def _filled(problem: Problem, guide: Edges) -> Edges:
    n = problem.n
    width = min(n - 1, int(np.quantile(problem.low, 0.99)) + _SPARE)
    near = distinct_edges(table_edges(Neighbours(problem.space).cheapest(width)), n)
    pairs = np.vstack((guide, near[np.argsort(problem.costs(near), kind="stable")]))
    first = np.sort(np.unique(edge_keys(pairs, n), return_index=True)[1])
    kept, most = problem.copy_bounds(pairs[first])
    first = first[most > kept]

    degree, taken = degrees_of(problem.keep, n).tolist(), []
    # A single edge comes best from joining the components, which gives the spanning tree.
    high, needed = problem.high.tolist(), np.where(problem.low > 1, problem.low, 0).tolist()
    leader = list(range(n))

    def find(v: int) -> int:
        while leader[v] != v:
            leader[v], v = leader[leader[v]], leader[v]
        return v

    for u, v in problem.keep.tolist():
        leader[find(u)] = find(v)
    offers = list(zip(first.tolist(), *pairs[first].T.tolist(), strict=True))
    for joining in (False, True)[: 1 + (problem.k > 0)]:  # the second pass is Kruskal's algorithm
        for index, u, v in offers:
            limit = high if joining or index < len(guide) else needed
            if (
                degree[u] < limit[u]
                and degree[v] < limit[v]
                and not (joining and find(u) == find(v))
            ):
                degree[u] += 1
                degree[v] += 1
                leader[find(u)] = find(v)
                taken.append(index)
    return np.vstack((problem.keep, pairs[taken]))
