"""What both searches keep between calls: where to look next, the accounts, and the dice."""

import math
from typing import NamedTuple

import numpy as np

from kfactor.arrays import Bools, Floats, Ints
from kfactor.compiled import routine
from kfactor.search.candidates import Candidates

WORK, KICKS, LOGGED, WAITING, _FRONT, _DICE = range(6)
"""The counts: steps taken, kicks made, entries in the log of changes, and items in the queue."""

SAVED, _EXCESS, _BEFORE, _LIMIT, _BLUR = range(5)
"""The weights: how much lighter the best graph is than the first; how much heavier than the best
the graph is now, was before the last kick, and may stay after it; and the rounding error in these.
"""

ROUNDING = 1e-13
"""A gain counts if it exceeds this share of the weights that it was summed from."""


class SearchProgress(NamedTuple):
    """A queue without repeats, and the counts and weights named above."""

    queue: Ints
    queued: Bools
    counts: Ints
    weights: Floats


def fresh_progress(size: int, seed: int) -> SearchProgress:
    """A start at which the items 0..size-1 all wait."""
    counts = np.zeros(6, np.int64)
    counts[WAITING], counts[_DICE] = size, np.random.default_rng(seed).integers(1, 2**31 - 1)
    return SearchProgress(np.arange(size), np.ones(size, np.bool_), counts, np.zeros(5))


def wake_all(progress: SearchProgress) -> None:
    """Let all items wait again."""
    progress.queue[:], progress.queued[:] = np.arange(len(progress.queue)), True
    progress.counts[[WAITING, _FRONT]] = len(progress.queue), 0


@routine
def push(progress: SearchProgress, item: int) -> None:
    """Put the item last in the queue, unless it is waiting already."""
    queue, queued, counts, _ = progress
    if not queued[item]:
        queued[item] = True
        queue[(counts[_FRONT] + counts[WAITING]) % len(queue)] = item
        counts[WAITING] += 1


@routine
def pop(progress: SearchProgress) -> int:
    """Take the first item from the queue."""
    queue, queued, counts, _ = progress
    item = queue[counts[_FRONT]]
    queued[item] = False
    counts[_FRONT] = (counts[_FRONT] + 1) % len(queue)
    counts[WAITING] -= 1
    return item


@routine
def draw(counts: Ints, bound: int) -> int:
    """A random integer from 0 to bound − 1, by Park and Miller's generator."""
    counts[_DICE] = counts[_DICE] * 48271 % (2**31 - 1)
    return counts[_DICE] * bound >> 31


@routine
def wander(candidates: Candidates, counts: Ints, v: int, steps: int) -> int:
    """Where a random walk over the candidates leads from v."""
    starts, heads, _ = candidates
    counts[WORK] += 4 * steps
    for _step in range(steps):
        if starts[v] < starts[v + 1]:
            v = heads[starts[v] + draw(counts, starts[v + 1] - starts[v])]
    return v


@routine
def book_kick(progress: SearchProgress, removed: float, added: float, temperature: float) -> None:
    """Account for a kick, and settle how much heavier than before it may leave the graph."""
    _, _, counts, weights = progress
    counts[KICKS] += 1
    weights[_LIMIT] -= temperature * math.log((1 + draw(counts, 2**20)) / 2**20)
    weights[_EXCESS] += added - removed
    weights[_BLUR] = 10 * ROUNDING * (added + removed)


@routine
def book_gain(progress: SearchProgress, gain: float) -> None:
    """Account for an improvement. One that just undoes the kick leaves nothing to look at."""
    _, _, counts, weights = progress
    weights[_EXCESS] -= gain
    if abs(weights[_EXCESS] - weights[_BEFORE]) < weights[_BLUR]:
        weights[_EXCESS] = weights[_BEFORE]
        while counts[WAITING]:
            pop(progress)


@routine
def settle(progress: SearchProgress, can_undo: bool) -> bool:
    """Close the account of the last kick. Tells whether the caller must now take it back."""
    weights = progress.weights
    undo = can_undo and weights[_EXCESS] > weights[_LIMIT]
    if undo:
        weights[_EXCESS] = weights[_BEFORE]
    weights[_BEFORE] = weights[_LIMIT] = weights[_EXCESS]
    return undo


@routine
def keep_if_best(progress: SearchProgress, current: Ints, best: Ints) -> None:
    """Copy the current graph if it beats the best one."""
    weights = progress.weights
    excess = weights[_EXCESS]
    if excess < 0:
        for i in range(len(best)):
            best[i] = current[i]
        for i in range(_BLUR):
            weights[i] -= excess
        progress.counts[WORK] += len(best) // 32
