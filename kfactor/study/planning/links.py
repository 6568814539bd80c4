"""The rules that pick the pairs of ``keep``, ``allowed`` and ``forbidden`` from an instance."""

import inspect
from collections.abc import Callable
from functools import cache

import numpy as np

from kfactor.arguments import whole_number
from kfactor.arrays import Edges, distinct_edges
from kfactor.errors import InputError, NotApplicableError
from kfactor.graph.neighbours import Neighbours, table_edges
from kfactor.graph.spanning import minimum_spanning_tree
from kfactor.instances.instance import Instance
from kfactor.instances.space import LINKS, listed_pairs

LINK_FILE = "links"
"""The name of a set of links that is read from a file, as in ``links(file='rivers.csv')``."""

MOST_PAIRS = 20_000_000  # a third of a gigabyte


def tree(instance: Instance) -> Edges:
    """A minimum spanning tree: the network that was built before anybody feared a failure."""
    if instance.space.kind != LINKS:
        return minimum_spanning_tree(instance.space)
    from scipy import sparse

    pairs, weights = listed_pairs(instance.space)
    ranks = 1 + np.argsort(np.argsort(weights, kind="stable"))  # scipy drops a weight of 0
    ends = tuple(pairs.T.astype(np.int32))
    graph = sparse.csr_matrix((ranks, ends), shape=(instance.n, instance.n))
    forest = sparse.csgraph.minimum_spanning_tree(graph)
    return distinct_edges(np.column_stack(forest.nonzero()), instance.n)


def nearest(instance: Instance, count: int = 5) -> Edges:
    """The pairs in which one vertex is among the ``count`` nearest of the other."""
    count = min(whole_number(count, "count", 1), instance.n - 1)
    _check_size(count * instance.n)
    if instance.space.kind != LINKS:
        return table_edges(Neighbours(instance.space).cheapest(count))
    pairs, weights = listed_pairs(instance.space)
    arcs = np.vstack((pairs, pairs[:, ::-1]))
    arcs = arcs[np.lexsort((np.tile(weights, 2), arcs[:, 0]))]
    place = np.arange(len(arcs)) - np.searchsorted(arcs[:, 0], arcs[:, 0])
    return distinct_edges(arcs[place < count], instance.n)


def random(instance: Instance, rng: np.random.Generator, share: float = 0.1) -> Edges:
    """This share of the pairs that can be linked, drawn uniformly."""
    if isinstance(share, bool) or not isinstance(share, int | float) or not 0 <= share <= 1:
        raise InputError(f"share must be a number from 0 to 1, not {share!r}")
    n = instance.n
    listed = listed_pairs(instance.space)[0] if instance.space.kind == LINKS else None
    total = n * (n - 1) // 2 if listed is None else len(listed)
    _check_size(round(share * total))
    drawn = np.sort(rng.choice(total, round(share * total), replace=False, shuffle=False))
    if listed is not None:
        return listed[drawn]
    firsts = np.arange(n) * (np.arange(n) - 1) // 2  # the number of the pair (0, v)
    larger = np.searchsorted(firsts, drawn, "right") - 1
    return np.column_stack((drawn - firsts[larger], larger))


RULES: dict[str, Callable[..., Edges]] = {rule.__name__: rule for rule in (tree, nearest, random)}


@cache
def is_drawn(name: str) -> bool:
    """Whether this is one of our rules, and depends on the seed."""
    return name in RULES and "rng" in inspect.signature(RULES[name]).parameters


def _check_size(count: int) -> None:
    if count > MOST_PAIRS:
        raise NotApplicableError(f"a rule is limited to {MOST_PAIRS:,} pairs, not {count:,}")
