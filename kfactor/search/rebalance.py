"""Bringing the degrees of a k-connected graph within their limits, with allowed links alone.

As in matching, a trail that adds and removes edges in turn leads from a wrong degree to a free port
or to another fault. It is taken if the graph stays k-connected. Where none does, the fault moves
on by a single step: a vertex gets an edge, or loses one while another link closes the weak cut that
this opens. The question is NP-hard, so the walk may give up.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from kfactor.arrays import Edges, Ints, degrees_of
from kfactor.graph.connectivity import near_side
from kfactor.graph.mutable import MutableGraph, Pair
from kfactor.graph.neighbours import Neighbours
from kfactor.instances.space import edge_weights
from kfactor.problem import Problem
from kfactor.settings import Deadline

_WIDTH = 12  # nearest partners per vertex, beyond its degree
_PATIENCE = 400  # steps without a new low in the number of faults
_NEAR_CUT = 12  # vertices beside a weak cut from which a link across is sought
_OTHER_FAULTS = 6  # that a step also aims at, wherever they are
_TESTS = 4  # links across a cut that are tried with a flow
_TRAILS = 6  # that are tried from one vertex before a single step
_TABU = 6  # steps during which a pair is not changed back
_NOISE = 0.15  # the share of steps that need not be among the best


def rebalance(problem: Problem, edges: Edges, seed: int, deadline: Deadline) -> Edges | None:
    """A graph that meets the request, from one that does but for its degrees; or None."""
    degrees = degrees_of(edges, problem.n)
    if ((problem.low <= degrees) & (degrees <= problem.high)).all():
        return edges
    walk = _Walk(problem, edges, seed)
    fewest, since = np.inf, 0
    while walk.faulty and since < _PATIENCE + len(walk.faulty) and not deadline.passed:
        walk.step()
        fewest, since = (walk.faults, 0) if walk.faults < fewest else (fewest, since + 1)
    return None if walk.faulty else walk.edges


def _near_partners(problem: Problem) -> list[Ints]:
    """Each vertex's nearest partners, and then those that count it among theirs.

    Without the latter no trail could end at an outlier, and that is where edges are lacking.
    """
    n, width = problem.n, np.maximum(problem.low, int(np.quantile(problem.low, 0.99))) + _WIDTH
    near = Neighbours(problem.space).nearest(np.minimum(n - 1, width))
    near = np.vstack((near, near[:, ::-1]))
    near = near[np.sort(np.unique(near[:, 0] * n + near[:, 1], return_index=True)[1])]
    near = near[np.argsort(near[:, 0], kind="stable")]
    return np.split(near[:, 1], np.searchsorted(near[:, 0], np.arange(1, n)))


class _Walk(MutableGraph):
    """The graph, the vertices whose degree is wrong, and the sum of what it is wrong by."""

    def __init__(self, problem: Problem, edges: Edges, seed: int) -> None:
        self.room = int(problem.low.sum()) + _PATIENCE
        super().__init__(problem.n, edges, problem.by_vertex, self.room)
        self.problem, self.random = problem, np.random.default_rng(seed)
        self.low, self.high = problem.low.tolist(), problem.high.tolist()
        self.kept = MutableGraph(problem.n, problem.keep, False).copies
        self.near = _near_partners(problem)
        self.faulty = dict.fromkeys(v for v in range(problem.n) if self._fault(v))
        self.faults = sum(map(self._fault, self.faulty))
        self.changed: dict[Pair, int] = {}
        self.steps = 0

    def step(self) -> None:
        """Relieve the vertex that has waited longest."""
        self.steps += 1
        v = next(iter(self.faulty))
        self.faulty[v] = self.faulty.pop(v)
        if self._follow_trail(v):
            return
        moves = self._additions(v) if self.degree[v] < self.low[v] else self._removals(v)
        if ranked := [(self._rank(*move), move) for move in moves]:
            noisy = self.random.random() < _NOISE and min(ranked)[0][0] >= 0
            self._take(*(ranked[self.random.integers(len(ranked))] if noisy else min(ranked))[1])

    def _take(self, removed: list[Pair], added: list[Pair]) -> None:
        self.faults += self._change(removed, added)
        self.room -= len(added) - len(removed)
        self.exchange(removed, added)
        for pair in (*removed, *added):
            self.changed[min(pair), max(pair)] = self.steps
            for end in pair:
                if self._fault(end):
                    self.faulty.setdefault(end)
                else:
                    self.faulty.pop(end, None)

    def _follow_trail(self, v: int) -> bool:
        """Try the shortest trails from v, each without the edges that earlier ones needed."""
        k, needed = self.problem.k, set[Pair]()
        for _ in range(_TRAILS if self.room > 0 else 0):
            if not (trail := self._shortest_trail(v, needed)):
                break
            self.exchange(*trail)
            weak = [pair for pair in trail[0] if self.paths(*pair, k) < k]
            self.exchange(*trail[::-1])
            if not weak:
                self._take(*trail)
                return True
            needed.update(weak)
        return False

    def _shortest_trail(
        self, start: int, needed: set[Pair]
    ) -> tuple[list[Pair], list[Pair]] | None:
        """Breadth first, over vertices that have one edge too many (1) or too few (-1)."""
        first = start, 1 if self.degree[start] > self.high[start] else -1
        came_from, queue = {first: first}, [first]
        for u, surplus in queue:
            for v in self.copies[u] if surplus > 0 else self.near[u].tolist():
                if (v, -surplus) in came_from:
                    continue
                if surplus > 0:
                    usable = (
                        self.copies[u][v] > self.kept[u][v] and (min(u, v), max(u, v)) not in needed
                    )
                else:
                    usable = self.problem.multigraph or v not in self.copies[u]
                if not usable:
                    continue
                came_from[state := (v, -surplus)] = u, surplus
                queue.append(state)
                if self._fault(v, -surplus) > self._fault(v):
                    continue
                removed: list[Pair] = []
                added: list[Pair] = []
                while state != first:
                    end, state = state[0], came_from[state]
                    (removed if state[1] > 0 else added).append(
                        (min(end, state[0]), max(end, state[0]))
                    )
                if (
                    len({*removed, *added}) == len(removed) + len(added)
                    and self._change(removed, added) < 0
                ):
                    return removed, added
        return None

    def _additions(self, v: int) -> Iterator[tuple[list[Pair], list[Pair]]]:
        for pair in self._links_from([v]) if self.room > 0 else ():
            yield [], [pair]

    def _removals(self, v: int) -> Iterator[tuple[list[Pair], list[Pair]]]:
        k = self.problem.k
        for u in [u for u, count in self.copies[v].items() if count > self.kept[v][u]]:
            gone, closing = [(v, u)], []
            if self._is_tabu(v, u):
                continue
            self.exchange(gone, [])
            if not (spare := self.paths(u, v, k) >= k):
                side, separator = near_side(self.network)
                before = {v, *side.tolist(), *separator.tolist()}
                across = [
                    [p] for p in self._links_from(side[:_NEAR_CUT].tolist()) if p[1] not in before
                ]
                for added in sorted(across, key=lambda added: self._rank([], added))[:_TESTS]:
                    self.exchange([], added)
                    closing += [added] * (self.paths(u, v, k) >= k)
                    self.exchange(added, [])
            self.exchange([], gone)
            yield from [(gone, [])] if spare else ((gone, added) for added in closing)

    def _links_from(self, vertices: list[int]) -> list[Pair]:
        """The new links from these vertices to their near partners, and towards other faults."""
        aims = [
            aim
            for v in islice(self.faulty, _OTHER_FAULTS)
            for aim in ([v] if self.degree[v] < self.low[v] else self.copies[v])
        ]
        pairs = [
            (u, v)
            for u in vertices
            for v in dict.fromkeys((*self.near[u].tolist(), *aims))
            if u != v and (self.problem.multigraph or v not in self.copies[u])
            if not self._is_tabu(u, v)
        ]
        if not pairs:
            return []
        kept, most = self.problem.copy_bounds(np.array(pairs))
        return [pair for pair, usable in zip(pairs, most > kept, strict=True) if usable]

    def _rank(self, removed: list[Pair], added: list[Pair]) -> tuple[int, int, float]:
        """Fewer faults first, then a fault handed to a neighbour of another, then less weight."""
        ends = {v for pair in added for v in pair if self.degree[v] >= self.high[v]}
        beside = sum(self.degree[u] > self.high[u] for v in ends for u in self.copies[v])
        weight = edge_weights(self.problem.space, np.array(added))[0] if added else 0.0
        return self._change(removed, added), -beside, weight * self.random.uniform(1, 2)

    def _change(self, removed: list[Pair], added: list[Pair]) -> int:
        steps: dict[int, int] = {}
        for pairs, step in ((removed, -1), (added, 1)):
            for v in (v for pair in pairs for v in pair):
                steps[v] = steps.get(v, 0) + step
        return sum(self._fault(v, step) - self._fault(v) for v, step in steps.items())

    def _fault(self, v: int, step: int = 0) -> int:
        degree = self.degree[v] + step
        return max(self.low[v] - degree, degree - self.high[v], 0)

    def _is_tabu(self, u: int, v: int) -> bool:
        return self.steps - self.changed.get((min(u, v), max(u, v)), -_TABU) < _TABU
