"""What is known before any LP is solved: a first bound, and the pairs most likely to matter."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np

from kfactor.arrays import NO_EDGES, Edges, degrees_of, distinct_edges
from kfactor.errors import NotApplicableError, TimeLimitError, VerificationError
from kfactor.exact.incumbent import Incumbent
from kfactor.exact.scale import rounded_up
from kfactor.graph.factor import cheapest_factor
from kfactor.graph.neighbours import Neighbours, table_edges
from kfactor.graph.spanning import components, minimum_spanning_tree, tree_bound
from kfactor.problem import Problem
from kfactor.settings import Deadline
from kfactor.verification.cheapest import factor_bound, tree_weight
from kfactor.verification.claims import FalseClaim
from kfactor.verification.network import check_network

_SPARE = 2  # partners per vertex beyond its degree
_PARALLEL_PARTNERS = 3  # what a high degree comes to when each partner can take many edges


def first_bounds(
    best: Incumbent, neighbours: Neighbours, deadline: Deadline, with_factor: bool = True
) -> Edges:
    """Raise the bound by the nearest partners, the spanning tree and the minimum factor.

    The verifier confirms that the last two are the cheapest. Either is the optimum if it is
    feasible. Returns their edges.
    """
    problem, edges = best.problem, NO_EDGES
    if not best.has_degree_bound:
        best.raise_bound(rounded_up(degree_bound(problem, neighbours), problem.instance.unit))
        best.has_degree_bound = True
    if problem.k >= 1 and not deadline.passed:
        edges = minimum_spanning_tree(problem.space, problem.keep)
        with confirming(problem):
            bound = tree_bound(tree_weight(problem, edges, neighbours.order), problem.k)
        _settle(best, np.vstack((problem.keep, problem.added(edges))), bound)
    wanted = with_factor and problem.degrees is not None and problem.all_pairs
    if wanted and not best.proved and not deadline.passed:
        with suppress(NotApplicableError, TimeLimitError):
            edges = np.concatenate((edges, proved_factor(best, deadline)))
    return edges


def quick_bound(best: Incumbent, deadline: Deadline, with_factor: bool = True) -> None:
    """``first_bounds``, for a request that gets no LP. It has no size limit."""
    first_bounds(best, Neighbours(best.problem.space), deadline, with_factor)


def proved_factor(best: Incumbent, deadline: Deadline) -> Edges:
    """The minimum factor, whose weight becomes a bound. All pairs must be allowed."""
    factor, duals = cheapest_factor(best.problem, deadline)
    with confirming(best.problem):
        bound = factor_bound(best.problem, factor, duals)
    _settle(best, factor, bound)
    return factor


@contextmanager
def confirming(problem: Problem) -> Iterator[None]:
    """A claim that the verifier rejects in this block is a VerificationError."""
    try:
        yield
    except FalseClaim as fault:
        raise VerificationError(f"a first bound is wrong ({problem}): {fault}") from None


def _settle(best: Incumbent, graph: Edges, bound: float) -> None:
    problem = best.problem
    best.raise_bound(rounded_up(bound, problem.instance.unit))
    if bound >= problem.added_weight(graph) and check_network(problem, graph):
        best.offer(graph)


def degree_bound(problem: Problem, neighbours: Neighbours) -> float:
    """Half of what the vertices would pay if each could have its nearest partners."""
    wanted = np.maximum(problem.low - degrees_of(problem.keep, problem.n), 0)
    partners = np.minimum(wanted, 1) if problem.multigraph else wanted
    pairs = neighbours.nearest(partners)
    weights = problem.instance.weights(pairs)
    copies = wanted[pairs[:, 0]] if problem.multigraph else 1
    return math.fsum((weights * copies).tolist()) / 2 * (1 - 2**-51)


def likely_partners(problem: Problem) -> np.ndarray:
    """About how many different neighbours each vertex has in a cheap graph."""
    return np.minimum(problem.low, _PARALLEL_PARTNERS if problem.multigraph else problem.n)


def first_pairs(problem: Problem, neighbours: Neighbours, known: Edges, has_graph: bool) -> Edges:
    """The known and the kept pairs, each vertex's nearest partners, and bridges between groups.

    ``has_graph`` tells that the known pairs hold a feasible graph.
    """
    n, k, wanted = problem.n, problem.k, likely_partners(problem) + _SPARE
    table = neighbours.cheapest(min(n - 1, int(np.quantile(wanted, 0.99))))
    table[np.arange(table.shape[1]) >= wanted[:, None]] = -1
    found = [table_edges(table), problem.keep]
    while k and (group := components(n, np.concatenate(found))).any():
        table = neighbours.cheapest(min(k + 1, 8), group=group)
        weights = problem.instance.weights(np.column_stack((np.arange(n), table[:, 0] % n)))
        by_weight = np.lexsort((np.where(table[:, 0] < 0, np.inf, weights), group))
        place = np.arange(n) - np.searchsorted(group[by_weight], group[by_weight])
        table[by_weight[place > k]] = -1
        found.append(table_edges(table))
    if k and not has_graph and problem.all_pairs:  # a band around one tour crosses every cut
        order, width = neighbours.order, min((int(np.median(wanted)) - _SPARE + 1) // 2, n // 2)
        found += (np.column_stack((order, np.roll(order, step + 1))) for step in range(width))
    return distinct_edges(np.concatenate((*found, known)), n)
