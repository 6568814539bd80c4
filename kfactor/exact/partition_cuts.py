"""Partition inequalities, for odd k. Cuts alone let a ring of clusters pay k/2 for each link.

- For k = 1, at least p − 1 edges join p parts.
- In a ring of p parts any two links have k edges together, so all links but one have (k + 1)/2.
  An edge between parts that are t links apart counts t times, since it can be rerouted along them.

Both are separated greedily.
"""

import heapq

import numpy as np

from kfactor.arrays import Edges, Floats, Ints, as_edges
from kfactor.compiled import kernel
from kfactor.exact.cuts import Cut, Incidence, Term, across, incidence, tree_cut, within
from kfactor.graph.spanning import components

_VIOLATION = 0.02  # less is not worth a dense row
_LONGEST_CHAIN = 24  # parts in a ring: its cut has as many terms


def tree_cuts(n: int, pairs: Edges, x: Floats) -> list[Cut]:
    """The most violated partition met while merging the two most strongly linked parts."""
    links: list[dict[int, float]] = [{} for _ in range(n)]
    for (u, v), value in zip(pairs.tolist(), x.tolist(), strict=True):
        links[u][v] = links[v][u] = value
    heap = [(-value, u, v) for u in range(n) for v, value in links[u].items() if u < v]
    heapq.heapify(heap)
    merges: list[tuple[int, int]] = []
    violations = [n - 1 - float(x.sum())]
    while heap:
        negative, u, v = heapq.heappop(heap)
        if links[u].get(v) != -negative:
            continue
        if len(links[u]) < len(links[v]):
            u, v = v, u
        for w, value in links[v].items():
            del links[w][v]
            if w != u:
                links[u][w] = links[w][u] = links[u].get(w, 0.0) + value
                heapq.heappush(heap, (-links[u][w], u, w))
        links[v] = {}
        merges.append((u, v))
        violations.append(violations[-1] - negative - 1)
    if max(violations) < _VIOLATION:
        return []
    best = np.flatnonzero(np.array(violations) > max(violations) - 1e-9)[-1]
    label = components(n, as_edges(merges[:best]))

    # With few edges to spare, one dense part is a violation by itself, and makes a sparser cut.
    inside = label[pairs[:, 0]] == label[pairs[:, 1]]
    surplus = (
        np.bincount(label[pairs[inside, 0]], x[inside], n) - np.bincount(label, minlength=n) + 1
    )
    cuts, every_edge = [tree_cut(label)], Term(tuple(range(n)), 0.5, 0.0)
    for leader in np.flatnonzero((surplus + violations[0] > _VIOLATION) & (label == np.arange(n))):
        members = np.flatnonzero(label == leader).tolist()
        if len(members) > 1:
            cuts.append(Cut((every_edge, within(members, -1.0)), n - len(members)))
    return cuts


def ring_cuts(k: int, pairs: Edges, x: Floats, part: Ints) -> list[Cut]:
    """Violated rings that consist of a chain of these parts, closed by all the other vertices."""
    count = int(part.max()) + 1
    between = part[pairs[:, 0]] != part[pairs[:, 1]]
    chains = np.zeros((count, min(_LONGEST_CHAIN, count - 1)), np.int64)
    lengths, violations = np.zeros(count, np.int64), np.zeros(count)
    by_part = incidence(count, part[pairs[between]])
    _grow_chains(by_part, x[between], (k + 1) // 2, chains, lengths, violations)
    cuts, covered = [], np.zeros(count, np.int64)
    for start in np.argsort(-violations, kind="stable")[: (violations > _VIOLATION).sum()]:
        chain = chains[start, : lengths[start]]
        if covered[chain].mean() < 2:
            covered[chain] += 1
            cuts.append(_ring_cut(k, [np.flatnonzero(part == node).tolist() for node in chain]))
    return cuts


def _ring_cut(k: int, chain: list[list[int]]) -> Cut:
    """Two parts that are t links apart are separated by 2t of the ring's p halves."""
    p, terms = len(chain) + 1, []
    for first in range(p):
        half = {(first + step) % p for step in range(p // 2)}
        side = set(range(p)) - half if p - 1 in half else half  # place p − 1 is all the rest
        terms.append(across((v for place in side for v in chain[place]), 0.5))
    return Cut(tuple(sorted(terms)), (k + 1) // 2 * p - 1)


@kernel
def _grow_chains(
    by_part: Incidence, x: Floats, need: int, chains: Ints, lengths: Ints, violations: Floats
) -> None:
    """From each part follow the strongest links, and note the most violated length."""
    starts, heads, pair = by_part
    place, strength = np.zeros(len(chains), np.int64), np.zeros(len(chains))
    for start in range(len(chains)):
        length, node = 0, start
        while node >= 0 and length < chains.shape[1]:
            chains[start, length] = node
            length += 1
            place[node] = length  # the rest has place 0
            violation = need * (length + 1) - 1.0
            for member in chains[start, :length]:
                for i in range(starts[member], starts[member + 1]):
                    apart = place[member] - place[heads[i]]
                    if apart > 0:
                        violation -= min(apart, length + 1 - apart) * x[pair[i]]
            if length >= 2 and violation > violations[start] + 1e-9:
                violations[start], lengths[start] = violation, length
            if violation < -2 * need:
                break
            last, node = node, -1
            for i in range(starts[last], starts[last + 1]):
                strength[heads[i]] += x[pair[i]]
                if not place[heads[i]] and (node < 0 or strength[heads[i]] > strength[node]):
                    node = heads[i]
            for i in range(starts[last], starts[last + 1]):
                strength[heads[i]] = 0.0
        for member in chains[start, :length]:
            place[member] = 0
