"""Series-parallel partition inequalities, for odd k = 2h − 1. Cuts let a ring pay k/2 per link.

Take m disjoint sets, the parts, that leave some vertices over, the rest. Arrange the parts in any
tree. Then every k-edge-connected multigraph has

    Σ x(δ(A)) over the parts − Σ x(A : B) over the links of the tree ≥ h·m + h − 1.

So an edge counts once along the tree or to the rest, and twice between other parts. For one part
this is its cut. Otherwise take a leaf A with its neighbour B. Of the k edges that leave A, either h
go to B, or h go elsewhere. Merge A into B in the first case, and into the rest in the second. Each
of those h edges then counts one less, no edge counts more, and a tree of m − 1 parts remains.

The argument needs only that k edges cross each cut between parts. In a k-vertex-connected graph
that still holds when all edges from a vertex v to another part, or to the rest, are replaced by a
single one: a cut that they cross can pay for it by removing v. Each part, and the rest, must keep a
vertex that is not treated so, or a side of that cut could be left empty.

The same goes for a k-edge-connected graph without a degree above 3. There t removed vertices that
hang together have at most t + 2 other edges. Put them on the side that gets more of those, and at
most t cross the cut.

Nothing here depends on lower limits of degrees, or on which links are kept, barred or parallel.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from kfactor.arrays import Edges, Floats, Ints
from kfactor.exact.cuts import Cut, Term
from kfactor.exact.part_trees import violated_trees
from kfactor.problem import Problem
from kfactor.settings import NEVER, Deadline

REST = -1
"""The label of the vertices in no part."""

_OVERLAP = 2  # cuts of one round that a vertex may lie in, on average
_DETOURS = 0.0, 1.0  # none keeps a ring in one piece; 1 leads on through a junction of rings


class Failure(NamedTuple):
    """The edges from a vertex to a part count as one."""

    vertex: int
    part: int


def series_parallel_cuts(
    problem: Problem, pairs: Edges, x: Floats, coarse: list[Ints], deadline: Deadline = NEVER
) -> list[Cut]:
    """Inequalities that x is likely to violate, on its vertices and on each coarse partition."""
    n, k = problem.n, problem.k
    by_vertex = problem.by_vertex or problem.high.max() <= 3
    trees = violated_trees(k, pairs, x, np.arange(n), 0.0)
    for part in coarse:
        value = _failures(pairs, x, part)[1] if by_vertex else x
        for detour in () if deadline.passed else _DETOURS:
            trees += violated_trees(k, pairs, value, part, detour)
    cuts, covered = [], np.zeros(n, np.int64)
    for tree in sorted(trees, key=lambda tree: len(tree.vertices) / tree.violation**2):
        if covered[tree.vertices].mean() < _OVERLAP and not deadline.passed:
            covered[tree.vertices] += 1
            label = np.full(n, REST)
            label[tree.vertices] = tree.label
            failures = _failures(pairs, x, label)[0] if by_vertex else []
            cuts.append(series_parallel_cut(k, label, tree.parent, failures))
    return cuts


def series_parallel_cut(k: int, label: Ints, parent: Ints, failures: list[Failure]) -> Cut:
    """The inequality of a tree with the root 0, in which each other part follows its ``parent``.

    ``label`` is each vertex's part. The ``failures`` must not replace any edge twice.
    """
    inside = np.flatnonzero(label != REST).tolist()
    members: dict[int, list[int]] = defaultdict(list)
    for v, part in zip(inside, label[inside].tolist(), strict=True):
        members[part].append(v)
    terms: dict[tuple[int, ...], tuple[float, float]] = {}

    def add(vertices: list[int], each: float, both: float) -> None:
        before = terms.get(key := tuple(sorted(vertices)), (0.0, 0.0))
        terms[key] = before[0] + each, before[1] + both * (len(vertices) > 1)

    def add_between(first: list[int], second: list[int], factor: float) -> None:
        add(first + second, 0, factor)
        add(first, 0, -factor)
        add(second, 0, -factor)

    least = (k + 1) // 2 * (len(members) + 1) - 1
    for part, vertices in members.items():
        add(vertices, 1, -2)
        if part:
            add_between(vertices, members[parent[part]], -1)
    for v, other in failures:
        lower, higher = sorted((int(label[v]), other))
        factor = 1 if lower in (REST, parent[higher]) else 2
        least -= factor
        if other == REST:
            add([v], -factor, 0)
            add_between([v], [u for u in inside if u != v], factor)
        else:
            add_between([v], members[other], -factor)
    return Cut(tuple(Term(side, *term) for side, term in sorted(terms.items()) if any(term)), least)


def _failures(pairs: Edges, x: Floats, label: Ints) -> tuple[list[Failure], Floats]:
    """The vertices that send more than one edge to a part, and x with those scaled down to one.

    Between two parts they all lie on one side, so that no edge is replaced twice.
    """
    n, ends = len(label), label[pairs]
    between = np.flatnonzero(ends[:, 0] != ends[:, 1])
    keys = pairs[between] + n * ends[between, ::-1]
    stars, star_of = np.unique(keys.ravel(), return_inverse=True)
    total = np.bincount(star_of, x[between].repeat(2), len(stars))
    spare, scale = (np.bincount(label - REST) - 1).tolist(), np.ones(len(stars))
    failures, directions = [], set()
    for star in np.argsort(-total, kind="stable")[: (total > 1 + 1e-6).sum()].tolist():
        other, v = divmod(int(stars[star]), n)
        own = int(label[v])
        if spare[own - REST] and (other, own) not in directions:
            spare[own - REST] -= 1
            directions.add((own, other))
            failures.append(Failure(v, other))
            scale[star] = 1 / total[star]
    scaled = x.copy()
    scaled[between] *= scale[star_of].reshape(-1, 2).prod(axis=1)
    return failures, scaled
