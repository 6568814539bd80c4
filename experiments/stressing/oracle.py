"""Optima that owe nothing to kfactor: scipy's MILP solver on all pairs, with cuts from networkx."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

_TOTAL = 1e6  # the heaviest pair's cost: the solver's tolerances are absolute


def optimum(
    weights: np.ndarray,
    degree: Any = None,
    k: int = 2,
    connectivity: str = "edge",
    multigraph: bool = False,
    min_degree: Any = None,
    max_degree: Any = None,
    keep: Any = None,
    allowed: Any = None,
    forbidden: Any = None,
    max_link: float | None = None,
) -> float | None:
    """The least weight of the new links, or None. The arguments are those of ``kfactor.solve``."""
    n = len(weights)
    pairs = np.array(list(itertools.combinations(range(n), 2)))
    costs = weights[tuple(pairs.T)]
    kept = _count(pairs, keep) if multigraph else np.minimum(_count(pairs, keep), 1)
    usable = (costs < math.inf) & (costs <= (math.inf if max_link is None else max_link))
    usable &= (_count(pairs, forbidden) == 0) & (allowed is None or _count(pairs, allowed) > 0)
    costs = np.where(usable, costs, 0)
    most = np.where(usable, math.inf if multigraph else 1, kept)

    low, high = (min_degree, max_degree) if degree is None else (degree, degree)
    at = np.array([(pairs == v).any(axis=1) for v in range(n)])
    least = np.maximum(0 if low is None else low, k)
    if high is not None and np.any(least > np.asarray(high)):
        return None
    rows = [LinearConstraint(at, least, math.inf if high is None else high)]
    if k:
        rows.append(LinearConstraint(np.ones(len(pairs)), n - 1))
    while True:
        found = milp(
            costs * (_TOTAL / (costs.max() or 1)),
            constraints=rows,
            integrality=np.ones(len(pairs)),
            bounds=Bounds(kept, most),
            options={"mip_rel_gap": 0},
        )
        if found.status == 2:
            return None
        x = np.rint(found.x)
        if not (cuts := list(_violated(pairs, x, k, connectivity == "vertex"))):
            return math.fsum(costs * (x - kept))
        rows += cuts


def _count(pairs: np.ndarray, edges: Any) -> np.ndarray:
    copies = Counter(tuple(sorted(map(int, edge))) for edge in ([] if edges is None else edges))
    return np.array([copies[u, v] for u, v in pairs.tolist()])


def _violated(pairs: np.ndarray, x: np.ndarray, k: int, by_vertex: bool) -> Iterator[Any]:
    """For each set of fewer than k failed vertices, a row for what the rest lacks."""
    n = int(pairs.max()) + 1
    graph = nx.empty_graph(n)
    graph.add_weighted_edges_from(np.column_stack((pairs, x))[x > 0].astype(int).tolist())
    for count in range(min(k if by_vertex else 1, k, n - 1)):
        rows = []
        for failed in itertools.combinations(range(n), count):
            rest = graph.subgraph(set(graph) - set(failed))
            parts = list(nx.connected_components(rest))
            among = ~np.isin(pairs, failed).any(axis=1)
            if len(parts) > 1:
                label = np.zeros(n)
                for number, part in enumerate(parts):
                    label[list(part)] = number
                between = among & (label[pairs[:, 0]] != label[pairs[:, 1]])
                rows.append(LinearConstraint(between, len(parts) - 1))
            elif not by_vertex and (cut := nx.stoer_wagner(rest))[0] < k:
                parts = cut[1]
            for side in parts if len(parts) > 1 else ():
                leaving = among & (np.isin(pairs, list(side)).sum(axis=1) == 1)
                rows.append(LinearConstraint(leaving, k - count))
        if rows:
            yield from rows
            return
