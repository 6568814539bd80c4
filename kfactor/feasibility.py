"""Reasons why no graph meets a request, found without solving it.

Where all pairs are allowed and none is kept, they decide the question. Otherwise it is NP-hard. A
request that passes may then still have no graph, and the LP or branch-and-cut finds that out.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from kfactor.arrays import Edges, Ints, degrees_of, distinct_edges
from kfactor.errors import InfeasibleError, ParityError, TimeLimitError, some
from kfactor.graph.greedy import connect_greedily
from kfactor.graph.neighbours import Neighbours, table_edges
from kfactor.graph.sequences import balanced_degrees
from kfactor.graph.spanning import components, minimum_spanning_tree
from kfactor.instances.space import LINKS, listed_pairs
from kfactor.problem import EDGE_LIMIT, Problem
from kfactor.settings import NEVER, Deadline

_NEAREST = 4  # partners per vertex, beyond its degree, that are likely to settle every question
_SHARE = 0.3


def check_feasible(problem: Problem, deadline: Deadline = NEVER) -> None:
    """Raise an InfeasibleError that names a condition that fails, if a simple one does.

    The search for a weak cut takes only a share of the time. Every method finds what it misses.
    """
    try:
        _check_ports(problem)
        if problem.all_pairs and problem.free_degrees:
            return
        if problem.degrees is not None and problem.degrees.sum() % 2:
            raise _parity_error(problem)
        if not problem.all_pairs:
            with suppress(TimeLimitError):
                _check_links(problem, deadline.share(_SHARE))
        balanced_degrees(problem)
    except ParityError:
        raise
    except InfeasibleError as error:
        raise infeasible(problem, str(error)) from None


def infeasible(problem: Problem, reason: str) -> InfeasibleError:
    """The error for a request that is proved to have no graph."""
    return InfeasibleError(f"no such graph exists ({problem}): {reason}")


def _check_ports(problem: Problem) -> None:
    n, k, high, names = problem.n, problem.k, problem.high, problem.instance.labels
    if high.min() < k:
        have = "has" if problem.degrees is not None else "may have only"
        raise InfeasibleError(
            f"the minimum degree must be at least k, but {names[high.argmin()]} {have} {high.min()}"
        )
    if not problem.multigraph and problem.low.max() >= n:
        if problem.low.max() == k and problem.degrees is None:
            raise InfeasibleError(f"a simple {k}-connected graph needs at least {k + 1} vertices")
        name, degree = names[problem.low.argmax()], problem.low.max()
        raise InfeasibleError(f"a degree can be at most n − 1 = {n - 1}, but {name} has {degree}")
    kept = degrees_of(problem.keep, n)
    if (over := np.flatnonzero(kept > high)).size:
        details = (f"{names[v]} has {kept[v]} and may have {high[v]}" for v in over)
        raise InfeasibleError(f"the kept links alone exceed a degree: {some(details)}")


def _parity_error(problem: Problem) -> ParityError:
    """With the narrowest range around the degrees that is known to have a graph."""
    least, most, total = int(problem.low.min()), int(problem.low.max()), problem.low.sum()
    reason = f"the degree sum {total} is odd, but every edge has two ends (parity)"
    message = str(infeasible(problem, reason))
    for low, high in ((least, most), (least - 1, most), (least, most + 1)):
        if problem.all_pairs and problem.k <= low < high:
            limits = np.full(problem.n, low), np.full(problem.n, high)
            with suppress(InfeasibleError):
                balanced_degrees(
                    replace(problem, degrees=None, min_degree=limits[0], max_degree=limits[1])
                )
                return ParityError(message, low, high)
    return ParityError(message)


def _check_links(problem: Problem, deadline: Deadline) -> None:
    """Even with every link that can be built, is each degree reached, and each cut crossed?"""
    n, names, kept = problem.n, problem.instance.labels, degrees_of(problem.keep, problem.n)
    count = min(n - 1, int(np.quantile(problem.low, 0.99)) + _NEAREST)
    shunned = np.where(problem.most_new_copies > 0, 0.0, -np.inf)  # those without a free port
    table = Neighbours(problem.space).cheapest(count, shunned)
    links = near = table_edges(table)
    complete = (table[:, -1] < 0) | (count == n - 1)  # the vertices that have no other link
    if problem.space.kind == LINKS:
        links, complete = listed_pairs(problem.space)[0], np.ones(n, np.bool_)
    copies = problem.most_new_copies[links].min(axis=1)
    reach = kept + np.bincount(links.ravel(), copies.repeat(2), n).astype(np.int64)
    if (short := np.flatnonzero(complete & (reach < problem.low))).size:
        details = (f"{names[v]} can get {reach[v]} and needs {problem.low[v]}" for v in short)
        raise InfeasibleError(f"too few links are kept or can be built: {some(details)}")
    if complete.all():
        _check_parity(problem, links[copies > 0], problem.low - kept)
    if problem.k and problem.fewest_edges <= EDGE_LIMIT:
        near = distinct_edges(np.vstack((near, minimum_spanning_tree(problem.space))), n)
        near = near[problem.most_new_copies[near].all(axis=1)]
        connect_greedily(problem, np.vstack((problem.keep, near)), deadline, problem.k)


def _check_parity(problem: Problem, links: Edges, lacking: Ints) -> None:
    """New links stay within the components of the possible ones, and have two ends each."""
    part = components(problem.n, links)
    loose = np.bincount(part, problem.low < problem.high, problem.n)
    ends = np.bincount(part, lacking, problem.n).astype(np.int64)
    if (odd := np.flatnonzero((ends % 2 == 1) & (loose == 0))).size:
        sites = some(problem.instance.labels[v] for v in np.flatnonzero(part == odd[0]))
        raise InfeasibleError(
            f"{{{sites}}} can get new links only among themselves, and lack {ends[odd[0]]} ends of "
            "links in all, but every link has two (parity)"
        )
