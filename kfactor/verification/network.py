"""Whether a graph is what a problem asks for."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from kfactor.arguments import positions
from kfactor.arrays import NO_EDGES, Edges, Ints, as_edges, copies_of, sorted_edges, without
from kfactor.errors import some
from kfactor.problem import Problem
from kfactor.verification.weak_cut import weak_cut


@dataclass(frozen=True)
class Verdict:
    """A graph's weight, and one sentence for each way in which it fails. True if there is none.

    Attributes:
        weight: of all links. It is infinite if a link has no weight in the instance.
        added_weight: of the links that are not kept.
        bridges, cut_vertices: from ``kfactor.verify``, for a graph that is not 2-connected as
            asked: every edge, or every vertex, whose failure alone parts it. They are positions.
    """

    weight: float
    faults: tuple[str, ...]
    added_weight: float = 0.0
    bridges: Edges = field(default_factory=lambda: NO_EDGES, compare=False)
    cut_vertices: Ints = field(default_factory=lambda: np.empty(0, np.int64), compare=False)

    def __bool__(self) -> bool:
        return not self.faults


def check_network(problem: Problem, edges: ArrayLike) -> Verdict:
    """Check simplicity, degrees, links and connectivity, and weigh the graph."""
    instance, pairs = problem.instance, positions(edges, problem.instance.labels)
    new = without(pairs, problem.keep, problem.n)
    faults = (
        *_local_faults(problem, pairs),
        *_link_faults(problem, pairs, new),
        *_connectivity_faults(problem, pairs),
    )
    weight = instance.weight(pairs)
    return Verdict(weight, faults, weight if new is pairs else instance.weight(new))


def diagnose(problem: Problem, edges: ArrayLike) -> Verdict:
    """``check_network``, and for k = 2 every single failure that parts the graph."""
    verdict = check_network(problem, edges)
    if verdict or problem.k != 2:
        return verdict
    import networkx as nx

    pairs = positions(edges, problem.instance.labels)
    graph = nx.Graph(pairs[pairs[:, 0] != pairs[:, 1]].tolist())
    if problem.by_vertex:
        return replace(
            verdict, cut_vertices=np.sort(np.fromiter(nx.articulation_points(graph), np.int64))
        )
    bridges = as_edges(
        [block[0] for block in nx.biconnected_component_edges(graph) if len(block) == 1]
    )
    return replace(
        verdict, bridges=sorted_edges(bridges[copies_of(bridges, pairs, problem.n) == 1])
    )


def _local_faults(problem: Problem, edges: Edges) -> Iterator[str]:
    n, names = problem.n, problem.instance.labels
    low, high = np.sort(edges, axis=1).T
    if (loops := low[low == high]).size:
        yield f"loops at {some(names[v] for v in loops)}"
    codes = np.sort(low * n + high)
    if not problem.multigraph and (repeats := np.unique(codes[1:][codes[1:] == codes[:-1]])).size:
        yield f"parallel edges {some(f'{names[c // n]} – {names[c % n]}' for c in repeats)}"
    have = np.bincount(edges.ravel(), minlength=n)
    for asked, fails, word in (
        (problem.degrees, np.not_equal, "instead of"),
        (problem.min_degree, np.less, "instead of at least"),
        (problem.max_degree, np.greater, "instead of at most"),
    ):
        if asked is not None and (wrong := np.flatnonzero(fails(have, asked))).size:
            details = (f"{names[v]} has {have[v]} {word} {asked[v]}" for v in wrong)
            yield f"wrong degree: {some(details)}"


def _link_faults(problem: Problem, edges: Edges, new: Edges) -> Iterator[str]:
    """From the request as it was made, and not from the space that the solvers see."""
    n, names, weights = problem.n, problem.instance.labels, problem.instance.weights(new)
    wrong = {
        "kept links are missing": without(problem.keep, edges, n),
        "links that the instance does not have": new[weights == np.inf],
        f"new links above {problem.max_link:.15g}": new[weights > problem.max_link],
    }
    if len(problem.forbidden):
        wrong["forbidden links"] = new[copies_of(new, problem.forbidden, n) > 0]
    if problem.allowed is not None:
        wrong["links that are not allowed"] = new[copies_of(new, problem.allowed, n) == 0]
    for fault, pairs in wrong.items():
        if len(pairs):
            yield f"{fault}: {some(f'{names[u]} – {names[v]}' for u, v in pairs.tolist())}"


def _connectivity_faults(problem: Problem, edges: Edges) -> Iterator[str]:
    n, k, names = problem.n, problem.k, problem.instance.labels
    failure = f"not {k}-{problem.connectivity}-connected"
    if problem.by_vertex and n <= k:
        yield f"{failure}: that takes at least {k + 1} vertices"
    elif k and (cut := weak_cut(n, edges, k, problem.by_vertex)):
        side, separator = cut
        other = ~side & ~separator
        smaller = some(names[v] for v in np.flatnonzero(min(side, other, key=np.count_nonzero)))
        crossing = edges[side[edges].any(axis=1) & other[edges].any(axis=1)]
        lost = [f"vertex {names[v]}" for v in np.flatnonzero(separator)]
        lost += [f"edge {names[u]} – {names[v]}" for u, v in crossing]
        cause = f"the failure of {some(lost)} cuts" if lost else "no edge leaves"
        yield f"{failure}: {cause} {{{smaller}}}" + (" off from the rest" if lost else "")
