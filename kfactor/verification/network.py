"""Whether a graph is what a problem asks for."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from kfactor.arguments import positions
from kfactor.arrays import Edges
from kfactor.problem import Problem
from kfactor.verification.weak_cut import weak_cut

_SHOWN = 8  # items that one message lists


@dataclass(frozen=True)
class Verdict:
    """A graph's weight, and one sentence for each way in which it fails. True if there is none."""

    weight: float
    faults: tuple[str, ...]

    def __bool__(self) -> bool:
        return not self.faults


def check_network(problem: Problem, edges: ArrayLike) -> Verdict:
    """Check simplicity, degrees and connectivity, and weigh the graph."""
    pairs = positions(edges, problem.instance.labels)
    faults = (*_local_faults(problem, pairs), *_connectivity_faults(problem, pairs))
    return Verdict(problem.instance.weight(pairs), faults)


def _local_faults(problem: Problem, edges: Edges) -> Iterator[str]:
    n, names = problem.n, problem.instance.labels
    low, high = np.sort(edges, axis=1).T
    if (loops := low[low == high]).size:
        yield f"loops at {_some(names[v] for v in loops)}"
    codes = np.sort(low * n + high)
    if not problem.multigraph and (repeats := np.unique(codes[1:][codes[1:] == codes[:-1]])).size:
        yield f"parallel edges {_some(f'{names[c // n]} – {names[c % n]}' for c in repeats)}"
    if problem.degrees is not None:
        have, want = np.bincount(edges.ravel(), minlength=n), problem.degrees
        if (wrong := np.flatnonzero(have != want)).size:
            details = (f"{names[v]} has {have[v]} instead of {want[v]}" for v in wrong)
            yield f"wrong degree: {_some(details)}"


def _connectivity_faults(problem: Problem, edges: Edges) -> Iterator[str]:
    n, k, names = problem.n, problem.k, problem.instance.labels
    failure = f"not {k}-{problem.connectivity}-connected"
    if problem.by_vertex and n <= k:
        yield f"{failure}: that takes at least {k + 1} vertices"
    elif k and (cut := weak_cut(n, edges, k, problem.by_vertex)):
        side, separator = cut
        other = ~side & ~separator
        smaller = _some(names[v] for v in np.flatnonzero(min(side, other, key=np.count_nonzero)))
        crossing = edges[side[edges].any(axis=1) & other[edges].any(axis=1)]
        lost = [f"vertex {names[v]}" for v in np.flatnonzero(separator)]
        lost += [f"edge {names[u]} – {names[v]}" for u, v in crossing]
        cause = f"the failure of {_some(lost)} cuts" if lost else "no edge leaves"
        yield f"{failure}: {cause} {{{smaller}}}" + (" off from the rest" if lost else "")


def _some(items: Iterable[object]) -> str:
    listed = list(items)
    more = f" and {len(listed) - _SHOWN} more" if len(listed) > _SHOWN else ""
    return ", ".join(map(str, listed[:_SHOWN])) + more
