"""The minimum-weight factor of a complete graph, proved over all pairs without listing them.

Solve on candidate pairs, ask the duals which other pairs could help, add those, and resume. When
none is left, the duals are feasible for the complete graph, and so the factor is the cheapest.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from kfactor.arrays import Edges, Floats, Ints, degrees_of, distinct_edges, edge_keys
from kfactor.errors import NotApplicableError, TimeLimitError
from kfactor.graph.gadget import Gadget
from kfactor.graph.neighbours import Neighbours, table_edges
from kfactor.graph.realise import realise
from kfactor.graph.sequences import balanced_degrees
from kfactor.instances.space import (
    NORM_1,
    NORM_2,
    NORM_MAX,
    Space,
    distances,
    edge_weights,
    restrict,
)
from kfactor.outcome import FactorDuals
from kfactor.problem import Problem
from kfactor.settings import NEVER, Deadline

GADGET_LIMIT = 40_000_000
"""The largest sum of d·(d + 4) over the vertices. The gadget has about that many edges."""

_SET_UP = 1.5e-7  # seconds per edge of the gadget, during which no clock is looked at
_BRIEF = 0.05  # seconds: so short a set-up is tried whatever the limit
_SPARE = 3  # candidates per vertex beyond its degree
_HEADROOM = 3  # degrees above a feasible one that a range starts with
_ROUNDING = 1e-14  # of the duals, relative to their size
_DUAL_RANGE = 1e3  # duals this much above the factor's weight would blur its small edges


class Factor(NamedTuple):
    """A cheapest graph with some degrees, and the duals that show it. At weight 0 it needs none."""

    edges: Edges
    duals: FactorDuals | None


def cheapest_factor(problem: Problem, deadline: Deadline = NEVER) -> Factor:
    """The cheapest graph with the problem's degrees, connected or not. All pairs must be allowed.

    The gadget grows with the highest degrees, so a range is first capped just above its low end.
    A graph that stays two below every cap is the cheapest without the caps too: a better one would
    differ from it by an alternating trail that pays, and that changes no degree by more than 2.
    """
    space, low, parallel = problem.instance.space, problem.low, problem.multigraph
    if problem.degrees is not None:
        return minimum_factor(space, low, parallel, deadline)
    start = balanced_degrees(problem)
    high = np.minimum(problem.high, low.sum() if parallel else problem.n - 1)
    cap = np.minimum(high, start + _HEADROOM)
    while True:
        edges, duals = minimum_factor(space, start, parallel, deadline, (low, cap))
        edges = _without_needless(edges, low)
        if not (cramped := (degrees_of(edges, problem.n) > cap - 2) & (cap < high)).any():
            return Factor(edges, duals)
        cap = np.where(cramped, np.minimum(high, 2 * cap), cap)


def minimum_factor(
    space: Space,
    degrees: Ints,
    multigraph: bool = False,
    deadline: Deadline = NEVER,
    within: tuple[Ints, Ints] | None = None,
) -> Factor:
    """The cheapest loopless graph with exactly these degrees, which must allow one.

    ``within`` is a lowest and a highest degree around each of those, and any in between will do.
    """
    low, high = within or (degrees, degrees)
    if (size := (2 if within else 1) * (high * (high + 4.0)).sum()) > GADGET_LIMIT:
        raise NotApplicableError(
            f"the minimum factor is limited to a sum of d·(d + 4) of {GADGET_LIMIT:,} over the "
            f"vertices, and these degrees give {size:,.0f}: method 'local_search' does without it"
        )
    if _SET_UP * size > max(deadline.remaining, _BRIEF):
        raise TimeLimitError("the time limit is too short to set up the minimum factor")
    vertices, duals = np.flatnonzero(high), None
    if not degrees.any():
        return Factor(np.empty((0, 2), np.int64), None)
    vertices = vertices[Neighbours(restrict(space, vertices)).order]  # for the processor's cache
    neighbours = Neighbours(restrict(space, vertices))
    factor = realise(degrees[vertices], np.arange(len(vertices)), multigraph)
    while (weight := edge_weights(neighbours.space, factor).sum()) > 0:
        factor, gadget, largest_dual = _improve(
            neighbours, low[vertices], high[vertices], multigraph, factor, deadline
        )
        improved, duals = edge_weights(neighbours.space, factor).sum(), gadget.evidence(vertices)
        if largest_dual <= _DUAL_RANGE * improved or improved >= weight:
            break
    return Factor(vertices[factor], duals)


def minimum_matching(space: Space, vertices: Ints, deadline: Deadline = NEVER) -> Factor:
    """The cheapest perfect matching on an even number of the vertices."""
    twins = _twins(space, vertices)
    degrees = np.bincount(vertices, minlength=len(space.data))
    degrees[twins] = 0
    rest, duals = minimum_factor(space, degrees, deadline=deadline)
    return Factor(np.vstack((twins, rest)), duals)


def _without_needless(edges: Edges, low: Ints) -> Edges:
    """Drop the edges that neither end needs. In a cheapest graph those weigh nothing."""
    surplus, needed = degrees_of(edges, len(low)) - low, np.ones(len(edges), np.bool_)
    for index in np.flatnonzero((surplus[edges] > 0).all(axis=1)):
        if surplus[edges[index]].all():
            surplus[edges[index]] -= 1
            needed[index] = False
    return edges[needed]


def _twins(space: Space, vertices: Ints) -> Edges:
    """Disjoint pairs of coincident points, which under a norm some cheapest matching holds.

    Left in, their ties would make every alternating tree span the whole graph.
    """
    if space.kind not in (NORM_1, NORM_2, NORM_MAX):
        return np.empty((0, 2), np.int64)
    order = vertices[np.lexsort(space.data[vertices].T)]
    repeat = (space.data[order[1:]] == space.data[order[:-1]]).all(axis=1)
    place = np.arange(len(repeat))
    run_start = np.maximum.accumulate(np.where(repeat, 0, place + 1))
    first = place[repeat & ((place - run_start) % 2 == 0)]
    return np.column_stack((order[first], order[first + 1]))


def _improve(
    neighbours: Neighbours,
    low: Ints,
    high: Ints,
    multigraph: bool,
    start: Edges,
    deadline: Deadline,
) -> tuple[Edges, Gadget, float]:
    """The cheapest factor, given any; its gadget; and the largest dual, which sets the error.

    A range takes two layers of the vertices, each with the highest degrees. What a vertex does not
    use goes to its twin for free, so each layer holds a cheapest factor.
    """
    n, ranged = neighbours.n, bool((low < high).any())
    layers = [slice(0, n), slice(n, 2 * n)][: 1 + ranged]
    width = min(n - 1, int(np.quantile(low, 0.95)) + _SPARE)
    potential = guess_duals(neighbours, np.maximum(low, 1), min(n - 1, width + 4))
    # A pair above the start's whole weight is of no use, and its duals would blur the others.
    ceiling = edge_weights(neighbours.space, start).sum()
    potential = np.clip(potential, 0 if ranged else -ceiling, ceiling)
    likely = np.vstack((table_edges(neighbours.cheapest(width, potential)), *_bridges(neighbours)))
    likely = likely[edge_weights(neighbours.space, likely) <= ceiling]
    if multigraph:
        likely = np.vstack((distinct_edges(likely, n), start))
    else:
        likely = distinct_edges(np.vstack((likely, start)), n)
    idle = np.repeat(np.arange(n), high - low)
    fresh = np.vstack((*(likely + layer.start for layer in layers), idle[:, None] + (0, n)))
    gadget = Gadget(np.tile(high, len(layers)), np.tile(potential, len(layers)))
    largest_dual, count = np.abs(potential).max(), 2
    while len(fresh):
        deadline.check("the minimum factor")
        gadget.add(fresh, edge_weights(neighbours.space, fresh % n))
        chosen, (potential, nesting) = gadget.solve(deadline)
        largest_dual = max(largest_dual, np.abs(potential).max(), nesting.shared.max())
        lowered, found = potential - _ROUNDING * np.abs(potential), []
        for layer in layers:
            known = gadget.pairs[(gadget.pairs // n == layer.start // n).all(axis=1)] % n
            known = _exhausted(known, high) if multigraph else known
            table = neighbours.cheapest(
                count, lowered[layer], below=0, nesting=nesting.among(layer), skip=known
            )
            found.append(table_edges(table) + layer.start)
        fresh, count = np.vstack(found), min(count + 1, 32)
    return gadget.pairs[chosen & (gadget.pairs < n).all(axis=1)], gadget, float(largest_dual)


def _exhausted(pairs: Edges, degrees: Ints) -> Edges:
    """The pairs that are listed as often as a multigraph with these degrees could use them."""
    _, first, copies = np.unique(
        edge_keys(pairs, len(degrees)), return_index=True, return_counts=True
    )
    return pairs[first[copies >= degrees[pairs[first]].min(axis=1)]]


def _bridges(neighbours: Neighbours) -> Iterator[Edges]:
    """Near neighbours within ever thinner samples, which join clusters of every size.

    Without them a cluster of odd degree sum sees only poor ways out, its dual overshoots, and
    undoing that takes most of the time.
    """
    stride = 4
    while len(sample := np.arange(0, neighbours.n, stride)) > 8:
        yield sample[table_edges(Neighbours(restrict(neighbours.space, sample)).cheapest(3))]
        stride *= 2


def guess_duals(neighbours: Neighbours, degrees: Ints, width: int) -> Floats:
    """Potentials under which about as many pairs at each vertex pay off as its degree asks."""
    everyone = np.arange(neighbours.n)
    table = neighbours.cheapest(width)
    weights = distances(neighbours.space, np.repeat(everyone, width), table.ravel())
    weights = weights.reshape(table.shape)
    last, spare = np.minimum(degrees, width) - 1, np.minimum(degrees, width - 1)
    potential = weights[everyone, last] / 2
    for _ in range(10):
        costs = np.sort(weights - potential[table], axis=1)
        potential += (costs[everyone, last] + costs[everyone, spare]) / 4 - potential / 2
    return potential
