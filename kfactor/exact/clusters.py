"""Groups of vertices that a fractional solution treats as one: its clusters.

Between two clusters many pairs weigh about the same. A cut or a branch on one of them only moves
the solution to the next, so both have to work on whole clusters.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from kfactor.arrays import Edges, Floats, Ints, edge_keys
from kfactor.exact.cuts import Cut
from kfactor.exact.model import support
from kfactor.graph.spanning import components
from kfactor.problem import Problem


def pieces(n: int, pairs: Edges, x: Floats) -> Ints:
    """Part numbers from the components of a solution. Before any cut, those are the clusters."""
    return np.unique(components(n, support(pairs, x)[0]), return_inverse=True)[1]


def partitions(clusters: Ints, tight: Iterable[Cut]) -> list[Ints]:
    """The clusters, and parts from the sets of tight edge cuts: the smallest, then larger ones."""
    n, found = len(clusters), [clusters]
    sets = sorted((cut.terms[0].members for cut in tight if len(cut.terms) == 1), key=len)
    for factor in (0, 3, 8) if sets else ():
        largest = factor * len(sets[0])
        found.append(_disjoint(n, [side for side in sets[::-1] if len(side) <= largest] + sets))
    return list({part.tobytes(): part for part in found if 1 < part.max() < n - 1}.values())


def couples(n: int, pairs: Edges, x: Floats) -> Ints:
    """Part numbers from a greedy matching of the most used pairs."""
    return _disjoint(n, np.sort(pairs[np.argsort(-x, kind="stable")]).tolist())


def has_weak_links(problem: Problem) -> bool:
    """Whether one link in a ring of clusters can be weaker than the rest, which an LP averages."""
    return problem.by_vertex or problem.k % 2 == 1


def bundles(problem: Problem, pairs: Edges, coarse: list[Ints]) -> list[Ints]:
    """Groups of pairs whose total is worth branching on, as positions in ``pairs``."""
    n, found = problem.n, []
    for part in coarse:
        ends = part[pairs]
        inside = np.flatnonzero(ends[:, 0] == ends[:, 1])
        between = np.flatnonzero(ends[:, 0] != ends[:, 1])
        found += _groups(edge_keys(ends[between], n), between)
        if problem.degrees is None:
            found += _groups(ends[between].ravel(), np.repeat(between, 2))
        else:  # this fixes how many edges leave the part, in steps of two
            found += _groups(ends[inside, 0], inside)
        if has_weak_links(problem):
            vertex_to_part = pairs[between] * n + ends[between, ::-1]
            found += _groups(vertex_to_part.ravel(), np.repeat(between, 2))
    return list({group.tobytes(): group for group in found}.values())


def _groups(keys: Ints, values: Ints) -> list[Ints]:
    """The values of each key that has several."""
    order = np.argsort(keys, kind="stable")
    groups = np.split(values[order], np.flatnonzero(np.diff(keys[order])) + 1)
    return [group for group in groups if len(group) > 1]


def _disjoint(n: int, sets: Iterable[Sequence[int]]) -> Ints:
    """Each sorted set that meets no earlier part becomes one. So does each vertex left over."""
    leader = list(range(n))
    taken: set[int] = set()
    for members in sets:
        if taken.isdisjoint(members):
            taken.update(members)
            for v in members:
                leader[v] = members[0]
    return np.cumsum(np.arange(n) == leader)[leader] - 1
