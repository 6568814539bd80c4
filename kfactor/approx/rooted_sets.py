"""The multipliers of the rooted LP's sets, which follow from those of the vertices.

As in Kruskal's algorithm, the unused arcs below level 0 come by rising level, and each joins the
vertices of its circuit. A set's multiplier is the rise in level until a larger set takes it in.
"""

from typing import NamedTuple

import numpy as np

from kfactor.approx.rooted_matroid import ANCHOR, WORK, Game, Rooting, restart, tight_set
from kfactor.approx.rooted_paths import SLICE, Optimum
from kfactor.arrays import Edges, Floats, Ints, as_edges
from kfactor.compiled import kernel, routine
from kfactor.outcome import RootedDuals
from kfactor.settings import Deadline

_DONE, _SETS = range(2)


class _Forest(NamedTuple):
    """The sets so far. The first n are the vertices, and each other is a stretch of a linked line.

    Attributes:
        leader: union-find on the sets.
        home: for each chosen arc, the first set that it lies in, or −1.
    """

    leader: Ints
    parent: Ints
    level: Floats
    first: Ints
    last: Ints
    following: Ints
    home: Ints
    state: Ints


def multipliers(
    rooting: Rooting, optimum: Optimum, arcs: Edges, costs: Floats, order: Ints, deadline: Deadline
) -> RootedDuals | None:
    """The proof that the optimum is one on these arcs, which begin with its own, or else None."""
    n, (game, potential) = rooting.n, optimum
    levels = costs - potential[arcs[:, 1]]
    low = np.flatnonzero((levels < 0) & ~np.isin(np.arange(len(arcs)), game.arc, kind="table"))
    low = low[np.argsort(levels[low], kind="stable")]
    room = 2 * n + len(game.arc)  # each set joins two, or takes in a chosen arc
    leader, first, last = (np.arange(room) for _ in range(3))
    parent, following, home = (np.full(size, -1) for size in (room, n, len(arcs)))
    forest = _Forest(leader, parent, np.zeros(room), first, last, following, home, np.array([0, n]))
    queries = np.column_stack((rooting.exits[arcs[low, 0]], arcs[low, 1], low))
    while forest.state[_DONE] < len(low):
        deadline.check("the rooted LP")
        if not _join(game, forest, queries, levels, game.state[WORK] + SLICE // rooting.k):
            return None

    count = forest.state[_SETS]
    parent, rank = parent[:count], _ranks(forest)
    spans = np.column_stack((rank[first[:count]], rank[last[:count]] + 1))
    amounts = np.where(parent < 0, 0.0, forest.level[parent]) - forest.level[:count]
    amounts[:n] = 0.0
    homed = np.flatnonzero(home >= 0)
    walls = _walls(parent, spans, rank, np.column_stack((home[homed], arcs[homed, 0])))
    used = amounts > 0
    walls = walls[used[walls[:, 0]]]
    walls[:, 0] = np.cumsum(used)[walls[:, 0]] - 1
    return RootedDuals(rooting.roots, order, potential, rank, spans[used], amounts[used], walls)


def _ranks(forest: _Forest) -> Ints:
    """Each vertex's place, with the outermost sets one after the other."""
    line, following = [], forest.following.tolist()
    for v in forest.first[np.flatnonzero(forest.parent[: forest.state[_SETS]] < 0)].tolist():
        while v >= 0:
            line.append(v)
            v = following[v]
    return np.argsort(line)


def _walls(parent: Ints, spans: Ints, rank: Ints, tails: Ints) -> Ints:
    """A tail is in the wall of its arc's set and of the larger ones, until one holds it."""
    walls: set[tuple[int, int]] = set()
    place = rank[tails[:, 1]]
    outside = (place < spans[tails[:, 0], 0]) | (place >= spans[tails[:, 0], 1])
    above, limits, places = parent.tolist(), spans.tolist(), rank.tolist()
    for inner, tail in tails[outside].tolist():
        while inner >= 0 and (inner, tail) not in walls:
            if limits[inner][0] <= places[tail] < limits[inner][1]:
                break
            walls.add((inner, tail))
            inner = above[inner]
    return as_edges(sorted(walls))


@kernel
def _join(game: Game, forest: _Forest, queries: Ints, levels: Floats, until: int) -> bool:
    """Go on for so much work. False if an arc is below a chosen one that it could replace."""
    state = forest.state
    while state[_DONE] < len(queries) and game.state[WORK] < until:
        u, v, arc = queries[state[_DONE]]
        state[_DONE] += 1
        size, new, grown = tight_set(game, u, v, levels[arc]), state[_SETS], False
        inner = _outermost(forest, game.state[ANCHOR])
        for node in game.queue[:size]:
            grown |= node < game.n and _outermost(forest, node) != inner
            for old in game.arc[game.first[node] : game.first[node + 1]]:
                if old >= 0 and forest.home[old] < 0:
                    if levels[old] > levels[arc]:
                        restart(game)
                        return False
                    forest.home[old], grown = new, True
        if not grown:
            continue
        state[_SETS] += 1
        forest.level[new] = levels[arc]
        forest.first[new], forest.last[new] = forest.first[inner], forest.last[inner]
        forest.leader[inner] = forest.parent[inner] = new
        for node in game.queue[:size]:
            inner = _outermost(forest, node) if node < game.n else new
            if inner != new:
                forest.following[forest.last[new]] = forest.first[inner]
                forest.last[new] = forest.last[inner]
                forest.leader[inner] = forest.parent[inner] = new
    if state[_DONE] == len(queries):
        restart(game)
    return True


@routine
def _outermost(forest: _Forest, inner: int) -> int:
    while forest.leader[inner] != inner:
        forest.leader[inner] = forest.leader[forest.leader[inner]]
        inner = forest.leader[inner]
    return inner
