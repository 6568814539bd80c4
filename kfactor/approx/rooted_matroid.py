"""The matroid of the rooted LP, whose circuits a pebble game finds.

Each vertex has k slots. A slot holds an arc into the vertex, or else a pebble, which counts as an
arc from the root. The arcs are independent if, with these, every vertex has its k paths. That is so
if at most k·(|X| − 1) + |K| arcs lead from X ∪ K into any set X, and X is *tight* if so many do.
For vertex-disjoint paths the arcs leave v from a second node, whose one slot leads to v.

A pebble moves by turning a path of arcs round. A new arc is independent if k + 1 pebbles can be
brought to its ends. If not, the nodes that these reach are the least tight set that holds the arc.

Large tight sets are nested, and would be walked again and again. So k pebbles stay at a *pivot*,
and each node keeps the lowest level at which it was found in one tight set with that.
"""

from typing import NamedTuple

import numpy as np

from kfactor.arrays import Floats, Ints
from kfactor.compiled import routine

PEBBLE = -1
INDEPENDENT = -1
_CLOSED, _GATHERED, _BORROWED = range(3)
_STAMP, _EPOCH, _LOGGED, _PIVOT_LOG, _LEVELED, _WITH_PIVOT, _APART, _SIZE, ANCHOR, WORK = range(10)
_FIRST_BUDGET, _GROWTH = 24, 2  # nodes that a search for a pebble may see, and after each failure
_PATIENCE = 30  # the pivot moves once the sets without it took this many times the work of its own
_LARGE = 32  # ... but only to a set of this many nodes


class Rooting(NamedTuple):
    """Each of the n vertices needs k paths from the root.

    The root is the one vertex in ``roots``. For vertex-disjoint paths these can also be k vertices:
    the root is then an extra vertex, with a free arc to each.
    """

    n: int
    k: int
    by_vertex: bool
    roots: Ints

    @property
    def demand(self) -> Ints:
        """How many arcs each vertex needs."""
        demand = np.full(self.n, self.k)
        demand[self.roots] -= self.k // len(self.roots)
        return demand

    @property
    def exits(self) -> Ints:
        """For each vertex, the node that its arcs leave from."""
        exits = np.arange(self.n) + self.n * self.by_vertex
        if len(self.roots) == 1:  # all paths share it
            exits[self.roots] = self.roots
        return exits


class Game(NamedTuple):
    """Node x has the slots from ``first[x]`` to before ``first[x + 1]``.

    Attributes:
        target, arc: for each slot, the node at its arc's other end or ``PEBBLE``, and the arc's
            number or −1. Change them only after ``restart``.
        queue: starts with the nodes that ``tight_set`` found.
        state: counters, of which ``WORK`` is the nodes seen so far. The rest is private.
    """

    n: int
    k: int
    first: Ints
    owner: Ints
    target: Ints
    arc: Ints
    queue: Ints
    seen: Ints
    came_by: Ints
    level: Floats
    last_set: Ints
    last_level: Floats
    leveled: Ints
    log: Ints
    state: Ints


def new_game(rooting: Rooting) -> Game:
    """The game without arcs."""
    n, k, by_vertex, _ = rooting
    slots = np.concatenate((np.full(n, k), np.ones(n * by_vertex, np.int64)))
    nodes = len(slots)
    return Game(
        n,
        k,
        first=np.concatenate(([0], np.cumsum(slots))),
        owner=np.arange(nodes).repeat(slots),
        target=np.concatenate((np.full(n * k, PEBBLE), np.arange(nodes - n))),
        arc=np.full(slots.sum(), -1),
        queue=np.zeros(nodes, np.int64),
        seen=np.zeros(nodes, np.int64),
        came_by=np.zeros(nodes, np.int64),
        level=np.full(nodes, np.inf),
        last_set=np.zeros(nodes, np.int64),
        last_level=np.zeros(nodes),
        leveled=np.zeros(nodes, np.int64),
        log=np.empty(((2 * k + 2) * nodes, 3), np.int64),  # so many paths at most
        state=np.zeros(WORK + 1, np.int64),
    )


@routine
def restart(game: Game) -> None:
    """Put every arc back in its head's slot, and forget the sets that were found."""
    _drop_pivot(game)
    game.state[_EPOCH] = game.state[_STAMP]


@routine
def tight_set(game: Game, u: int, v: int, level: float) -> int:
    """How many nodes the least tight set with the nodes u and v has, or ``INDEPENDENT``.

    The arcs in their slots are the circuit of an arc from u to v. Sets that were found since the
    restart, at this level or a lower one, may be left out. ``state[ANCHOR]`` is then a vertex of
    them. Every v since the restart must lie in one tight set.
    """
    state, last_set = game.state, game.last_set
    state[ANCHOR] = v
    known = last_set[v] > state[_EPOCH] and game.last_level[v] <= level
    if known and last_set[v] in (last_set[u], last_set[u % game.n]):
        return 0
    if last_set[v] != state[_STAMP] or state[_LOGGED] > state[_PIVOT_LOG] + len(game.queue):
        _undo(game, state[_PIVOT_LOG])  # else the last set's pebbles are at hand
    before = state[WORK]
    if state[_LEVELED] and game.level[v] > level and (u >= game.n or game.level[u] > level):
        size = _apart_from_pivot(game, u, v, level)
        state[_APART] += state[WORK] - before
        if size >= _LARGE and state[_APART] > _PATIENCE * state[_WITH_PIVOT]:
            _drop_pivot(game)
        elif size:
            for node in game.queue[:size]:
                last_set[node], game.last_level[node] = state[_STAMP], level
            return size
        before = state[WORK]
    if not state[_LEVELED]:
        while _pebbles(game, v) < game.k:
            _fetch(game, v, v, -np.inf, len(game.queue))
        game.level[v], game.leveled[0], state[_LEVELED] = -np.inf, v, 1
        state[_PIVOT_LOG] = state[_LOGGED]
    _undo(game, state[_PIVOT_LOG])
    size = _with_pivot(game, u, v, level)
    state[ANCHOR] = game.leveled[0]
    state[_WITH_PIVOT] += state[WORK] - before
    return size


@routine
def _with_pivot(game: Game, u: int, v: int, level: float) -> int:
    """The nodes that u and v reach before the pivot's set of this level. They join that set."""
    queue, seen, levels, state = game.queue, game.seen, game.level, game.state
    state[_STAMP] += 1
    done, size, stamp = 0, 0, state[_STAMP]
    for node in (v, u):
        if levels[node] > level:
            queue[size], seen[node] = node, stamp
            size += 1
    while done < size:
        for slot in range(game.first[queue[done]], game.first[queue[done] + 1]):
            node = game.target[slot]
            if node == PEBBLE:
                state[WORK] += size
                return INDEPENDENT
            if seen[node] != stamp and levels[node] > level:
                queue[size], seen[node] = node, stamp
                size += 1
        done += 1
    for node in queue[:size]:
        if levels[node] == np.inf:
            game.leveled[state[_LEVELED]] = node
            state[_LEVELED] += 1
        levels[node] = level
    state[WORK] += size
    return size


@routine
def _apart_from_pivot(game: Game, u: int, v: int, level: float) -> int:
    """The size of the least tight set with u and v, or 0 if none avoids the pivot's of this level.

    Real pebbles may be far away, but any that come from outside the set will do. So a search that
    has seen enough nodes takes an arc away from the last. The result shows whether that was enough.
    """
    budget = _FIRST_BUDGET
    while True:
        borrowed = game.state[_LOGGED] > game.state[_PIVOT_LOG]
        for _ in range(game.k + 1 - _pebbles(game, u) - _pebbles(game, v)):
            ending = _fetch(game, u, v, level, budget)
            if ending == _CLOSED:
                return game.state[_SIZE]
            borrowed |= ending == _BORROWED
        _undo(game, game.state[_PIVOT_LOG])
        if not borrowed:
            return 0
        budget *= _GROWTH


@routine
def _fetch(game: Game, u: int, v: int, level: float, budget: int) -> int:
    """Bring the nearest other pebble to u or v. The pivot's set of this level has any number."""
    first, target, queue, seen = game.first, game.target, game.queue, game.seen
    game.state[_STAMP] += 1
    stamp, ends = game.state[_STAMP], 1 + (u != v)
    queue[0], queue[ends - 1], seen[u], seen[v] = v, u, stamp, stamp
    done, size, free, ending = 0, ends, -1, _CLOSED
    while done < size and free < 0:
        for slot in range(first[queue[done]], first[queue[done] + 1]):
            node = target[slot]
            if node == PEBBLE:
                if done >= ends:
                    free, ending = slot, _GATHERED
                    break
            elif seen[node] != stamp:
                plenty = node < game.n and game.level[node] <= level
                if plenty or size >= budget:
                    free, ending = slot, _GATHERED if plenty else _BORROWED
                    break
                queue[size], seen[node], game.came_by[node] = node, stamp, slot
                size += 1
        done += 1
    game.state[_SIZE] = size
    game.state[WORK] += size
    while free >= 0:
        log, row = game.log, game.state[_LOGGED]
        log[row, 0], log[row, 1], log[row, 2] = free, target[free], game.arc[free]
        game.state[_LOGGED] += 1
        if game.owner[free] in (u, v):
            target[free], game.arc[free] = PEBBLE, -1
            break
        slot = game.came_by[game.owner[free]]
        target[free], game.arc[free] = game.owner[slot], game.arc[slot]
        free = slot
    return ending


@routine
def _pebbles(game: Game, node: int) -> int:
    count = 0
    for slot in range(game.first[node], game.first[node + 1]):
        count += game.target[slot] == PEBBLE
    return count


@routine
def _undo(game: Game, length: int) -> None:
    for i in range(game.state[_LOGGED] - 1, length - 1, -1):
        slot = game.log[i, 0]
        game.target[slot], game.arc[slot] = game.log[i, 1], game.log[i, 2]
    game.state[_LOGGED] = length


@routine
def _drop_pivot(game: Game) -> None:
    _undo(game, 0)
    for node in game.leveled[: game.state[_LEVELED]]:
        game.level[node] = np.inf
    for counter in (_PIVOT_LOG, _LEVELED, _WITH_PIVOT, _APART):
        game.state[counter] = 0
