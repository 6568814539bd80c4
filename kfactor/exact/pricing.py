"""Reduced costs of all pairs, and the lower bound that any multipliers give.

For multipliers y, non-negative on inequalities, every feasible graph x weighs at least
y·b + Σ (reduced cost of e)·x(e). So y·b, plus the least that each pair's term can be within its
bounds, is a lower bound. That holds whether or not y is optimal, and trusts no solver.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kfactor.arrays import Edges, Floats, Ints
from kfactor.compiled import kernel
from kfactor.exact.cuts import Cut, Incidence, incidence, pack
from kfactor.exact.model import columns
from kfactor.instances.space import LINKS, Space, axes, box_distance, distance, restrict
from kfactor.problem import Problem
from kfactor.settings import NEVER, Deadline

_BLOCK = 32  # vertices that one test can skip


class Scan(NamedTuple):
    """The result of looking at every pair.

    Attributes:
        known: the reduced cost of each pair that was given.
        pairs, reduced: the other pairs that were picked, and their reduced costs.
        omitted: no pair beside all these has a smaller reduced cost. It is at most ``below``.
    """

    bound: float
    known: Floats
    pairs: Edges
    reduced: Floats
    omitted: float


class _Duals(NamedTuple):
    """A pair's reduced cost is its weight, less two potentials and the sets that hold both ends."""

    potential: Floats
    amount: Floats
    first_member: Ints
    members: Ints
    first_set: Ints
    sets: Ints


class _Blocks(NamedTuple):
    """The box around each run of consecutive vertices."""

    low: Floats
    high: Floats


class _Findings(NamedTuple):
    """``highest`` is each block's largest potential plus ``shared``, or inf if that is stale."""

    shared: Floats
    active_for: Ints
    highest: Floats
    known: Floats
    deficit: Floats
    partners: Ints
    reduced: Floats


class Pricer:
    """Scans the pairs row by row, in memory n, and skips each block of vertices that is too far.

    The sets of an LP's cuts cross one another, which rules out the k-d tree of ``Neighbours``.
    Instead the rows come in an order in which few sets begin or end from one vertex to the next.
    A list of links is scanned link by link.
    """

    def __init__(self, problem: Problem, order: Ints) -> None:
        self.problem, self.order, self.rank = problem, order, np.argsort(order)
        space = problem.space
        in_order = (order == np.arange(problem.n)).all()
        self.space = space if in_order else restrict(space, order)
        points, firsts = self.space.data[:, : axes(space)], np.arange(0, problem.n, _BLOCK)
        self.blocks = _Blocks(
            *(np.ascontiguousarray(f.reduceat(points, firsts)) for f in (np.minimum, np.maximum))
        )
        self.capacity = problem.most_new_copies[order].astype(np.float64)

    def prices(self, at_vertices: Floats, cuts: Sequence[Cut], at_cuts: Floats) -> "Prices":
        """The prices for multipliers on the degrees and on these cuts, which must be positive."""
        n, packed = self.problem.n, pack(cuts)
        cut_of_term = np.repeat(np.arange(len(cuts)), np.diff(packed.first_term))
        term_of_member = np.repeat(np.arange(len(cut_of_term)), np.diff(packed.first_member))
        members = self.rank[packed.members]

        # On a grid this coarse, every sum of potentials and amounts is exact in floating point.
        load = (at_cuts[cut_of_term] * (np.abs(packed.each) + np.abs(packed.both)))[term_of_member]
        largest = np.abs(at_vertices).max() + np.bincount(members, load, n).max()
        grid = math.ldexp(1.0, max(math.frexp(largest)[1] - 50, -1070))
        at_vertices, at_cuts = np.rint(at_vertices / grid) * grid, np.rint(at_cuts / grid) * grid

        each, both = at_cuts[cut_of_term] * packed.each, at_cuts[cut_of_term] * packed.both
        duals = _Duals(
            at_vertices[self.order] + np.bincount(members, each[term_of_member], n),
            both,
            packed.first_member,
            members,
            np.concatenate(([0], np.cumsum(np.bincount(members, minlength=n)))),
            term_of_member[np.argsort(members, kind="stable")],
        )
        wanted = np.where(at_vertices < 0, self.problem.high, self.problem.low)
        return Prices(self, duals, np.concatenate((at_vertices * wanted, at_cuts * packed.least)))


class Prices(NamedTuple):
    """Multipliers, ready for scanning. ``earnings`` are the terms of y·b."""

    pricer: Pricer
    duals: _Duals
    earnings: Floats

    def scan(self, known: Edges, count: int, below: float, deadline: Deadline = NEVER) -> Scan:
        """The bound, and up to ``count`` new pairs per vertex that cost less than ``below``.

        The known pairs must hold the kept ones.
        """
        pricer, n = self.pricer, self.pricer.problem.n
        found = _Findings(
            shared=np.zeros(n),
            active_for=np.full(len(self.duals.amount), -2),
            highest=np.full(len(pricer.blocks.low), np.inf),
            known=np.empty(len(known)),
            deficit=np.zeros(n),
            partners=np.full((n, count + 1), -1),
            reduced=np.full((n, count + 1), float(below)),
        )
        given, step = incidence(n, pricer.rank[known]), max(1, 2**21 // n)
        everyone = np.arange(n)
        for u in range(0, n, step):
            deadline.check("pricing")
            rows = everyone[u : u + step]
            _scan(pricer.space, pricer.blocks, self.duals, given, pricer.capacity, rows, found)

        picked = found.reduced < below
        picked[:, -1] = False
        pairs = pricer.order[np.column_stack((np.nonzero(picked)[0], found.partners[picked]))]
        kept, most, costs = columns(pricer.problem, known)
        reduced = costs - found.known
        own = np.concatenate((-found.known * kept, np.minimum(reduced, 0) * (most - kept)))
        terms = np.concatenate((self.earnings, own[own != 0], found.deficit * (1 + n * 2.0**-52)))
        bound = math.fsum(terms.tolist()) - 2.0**-51 * float(np.abs(terms).sum())
        omitted = float(found.reduced[~picked].min())
        return Scan(bound, reduced, np.sort(pairs, axis=1), found.reduced[picked], omitted)


@kernel
def _scan(
    space: Space,
    blocks: _Blocks,
    duals: _Duals,
    given: Incidence,
    capacity: Floats,
    rows: Ints,
    found: _Findings,
) -> None:
    potential, amount, first_member, members, first_set, sets = duals
    shared, active_for, highest, known, deficit, partners, reduced = found
    starts, heads, pair = given
    n, last, listed = len(potential), partners.shape[1] - 1, space.listed
    given_at, sparse = np.full(n, -1), space.kind == LINKS
    for u in rows:
        # Bring shared[v], the amount of the sets that hold u and v, up to date from u − 1.
        for sign, vertex, unchanged in ((1.0, u, u - 1), (-1.0, u - 1, u)):
            for i in range(first_set[max(vertex, 0)], first_set[vertex + 1]):
                if active_for[sets[i]] != unchanged:
                    for j in range(first_member[sets[i]], first_member[sets[i] + 1]):
                        shared[members[j]] += sign * amount[sets[i]]
                        highest[members[j] // _BLOCK] = np.inf
                if vertex == u:
                    active_for[sets[i]] = u

        for i in range(starts[u], starts[u + 1]):
            if heads[i] > u:
                known[pair[i]] = potential[u] + potential[heads[i]] + shared[heads[i]]
                given_at[heads[i]] = u
        for block in range(u // _BLOCK, u // _BLOCK + 1 if sparse else len(highest)):
            first, stop = block * _BLOCK, min(n, (block + 1) * _BLOCK)
            if sparse:
                first, stop = int(listed[u, 0]), int(listed[u, 1])
            else:
                if highest[block] == np.inf:
                    highest[block] = -np.inf
                    for v in range(first, stop):
                        highest[block] = max(highest[block], potential[v] + shared[v])
                nearest = box_distance(space, u, blocks.low, blocks.high, block)
                if nearest - (potential[u] + highest[block]) >= max(0.0, reduced[u, last]):
                    continue
            for i in range(first, stop):
                v = int(listed[i, 0]) if sparse else i
                if v <= u or given_at[v] == u:
                    continue
                cost = distance(space, u, v) - (potential[u] + potential[v] + shared[v])
                if cost < 0:
                    deficit[u] += cost * min(capacity[u], capacity[v])
                if cost < reduced[u, last] and capacity[u] > 0 and capacity[v] > 0:
                    slot = last
                    while slot and reduced[u, slot - 1] > cost:
                        reduced[u, slot] = reduced[u, slot - 1]
                        partners[u, slot] = partners[u, slot - 1]
                        slot -= 1
                    reduced[u, slot], partners[u, slot] = cost, v
