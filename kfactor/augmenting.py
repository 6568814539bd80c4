"""``augment``: the question of networkx's ``k_edge_augmentation``, in its own terms."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any

import networkx as nx
import numpy as np

from kfactor.arguments import pair_names
from kfactor.arrays import UNLIMITED, Edges, as_edges, copies_of
from kfactor.errors import InputError
from kfactor.instances.instance import Instance
from kfactor.instances.space import DISCRETE, Space
from kfactor.problem import Problem
from kfactor.settings import Settings
from kfactor.solving import solve_problem
from kfactor.tables.frames import is_pandas

NodePair = tuple[Hashable, Hashable]


def augment(
    graph: nx.Graph,
    k: int,
    avail: Mapping[NodePair, Any] | Iterable[tuple[Any, ...]] | None = None,
    weight: str | None = "weight",
    connectivity: str = "edge",
    max_degree: int | Mapping[Hashable, int] | None = None,
    time_limit: float | None = None,
) -> list[NodePair]:
    """Cheap new links that make a networkx graph k-connected, by method ``auto``, verified.

    For the bound and the gap as well, call ``solve`` with ``keep``.

    Args:
        graph: the network that exists, undirected. It is not changed. Parallel edges count once.
        k: the network is to survive any k − 1 failures.
        avail: the links that can be built: ``{(u, v): cost}``, or a list of ``(u, v)`` or of
            ``(u, v, cost)``. A cost is a number, or a dict that holds one, and is 1 where none is
            given. A DataFrame of links, or a Series by pairs, will do too. None allows every pair,
            at cost 1.
        weight: the key of the cost in such a dict.
        connectivity: what may fail: ``"edge"`` or ``"vertex"``.
        max_degree: the most links at a node, the present ones included: one number, or a mapping
            with one for each node that has a limit.
        time_limit: in seconds.

    Raises:
        InputError, InfeasibleError, TimeLimitError: as ``solve`` does.

    >>> augment(nx.path_graph("abcd"), 2, {("a", "c"): 1, ("b", "d"): 1, ("a", "d"): 5})
    [('a', 'c'), ('b', 'd')]
    """
    settings = Settings.of(time_limit)
    if not isinstance(graph, nx.Graph) or graph.is_directed():
        raise InputError(f"expected an undirected networkx graph, not {type(graph).__name__}")
    nodes = tuple(graph)
    position = {node: v for v, node in enumerate(nodes)}
    keep = as_edges([(position[u], position[v]) for u, v in graph.edges() if u != v])
    if avail is None:
        instance = Instance(Space(DISCRETE, np.arange(len(nodes), dtype=float)[:, None]), nodes)
    else:
        instance = _candidates(position, keep, _offers(avail, weight or "weight"))
    if isinstance(max_degree, Mapping):
        if unknown := [node for node in max_degree if node not in position]:
            raise InputError(f"max_degree names {unknown[0]!r}, which is no node of the graph")
        limits: Any = [max_degree.get(node, UNLIMITED) for node in nodes]
    else:
        limits = max_degree
    problem = Problem.of(instance, None, k, connectivity, max_degree=limits, keep=keep)
    return [
        (nodes[u], nodes[v]) for u, v in solve_problem(problem, "auto", settings).added.tolist()
    ]


def _offers(avail: Any, key: str) -> Iterator[tuple[Hashable, Hashable, Any]]:
    expected = "avail must be {(u, v): cost}, or list (u, v) or (u, v, cost)"
    if not isinstance(avail, Iterable):
        raise InputError(f"{expected}, not {avail!r:.60}")
    if is_pandas(avail, "Series"):
        avail = dict(avail.items())  # type: ignore[attr-defined]
    elif is_pandas(avail, "DataFrame"):
        avail = _rows(avail, key)
    # networkx's edge views are mappings too, but it reads them as lists of pairs.
    for entry in avail.items() if isinstance(avail, dict) else avail:
        try:
            u, v, *rest = (*entry[0], entry[1]) if isinstance(avail, dict) else entry
        except (TypeError, ValueError):
            raise InputError(f"{expected}, but it holds {entry!r:.60}") from None
        cost = rest[-1] if rest else 1
        if isinstance(cost, Mapping) and key not in cost:
            raise InputError(f"the link {u!r} – {v!r} in avail has no {key!r}")
        yield u, v, cost[key] if isinstance(cost, Mapping) else cost


def _rows(frame: Any, key: str) -> Iterator[tuple[Hashable, Hashable, Any]]:
    """A DataFrame's links. If it has more than their ends, one column must be their cost."""
    ends = pair_names(frame, "avail") or []
    if key not in frame and frame.shape[1] > 2 * (frame.index.nlevels == 1):
        raise InputError(f"avail has no column {key!r}: name that of the costs as weight")
    return zip(ends[::2], ends[1::2], frame.get(key, [1] * len(frame)), strict=True)


def _candidates(
    position: Mapping[Hashable, int], keep: Edges, offers: Iterable[tuple[Hashable, Hashable, Any]]
) -> Instance:
    """The offered links at their costs, and the present ones for nothing."""
    pairs, costs = [], []
    for u, v, cost in offers:
        if u not in position or v not in position:
            raise InputError(f"the link {u!r} – {v!r} in avail has an end that is no node")
        if u != v:
            pairs.append((position[u], position[v]))
            costs.append(cost)
    new = np.flatnonzero(copies_of(as_edges(pairs), keep, len(position)) == 0)
    weights = [costs[i] for i in new.tolist()] + [0] * len(keep)
    return Instance.from_links(np.vstack((as_edges(pairs)[new], keep)), weights, labels=position)
