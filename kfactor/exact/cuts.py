"""Valid inequalities, in a form that gives any pair's coefficient without listing the pairs."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from kfactor.arrays import Edges, Floats, Ints
from kfactor.compiled import kernel
from kfactor.exact.highs import Sparse
from kfactor.graph.neighbours import adjacency
from kfactor.problem import Problem


class Term(NamedTuple):
    """A pair's coefficient is ``each`` per end among the members, plus ``both`` if both are."""

    members: tuple[int, ...]
    each: float
    both: float


class Cut(NamedTuple):
    """The inequality: the sum of the terms is at least ``least``."""

    terms: tuple[Term, ...]
    least: float


def across(members: Iterable[int], factor: float = 1.0) -> Term:
    """factor · x(δ(S)), the edges that leave the set."""
    return Term(tuple(sorted(members)), factor, -2.0 * factor)


def within(members: Iterable[int], factor: float = 1.0) -> Term:
    """factor · x(E(S)), the edges inside the set."""
    return Term(tuple(sorted(members)), 0.0, factor)


def requirement(problem: Problem, side: Ints) -> int:
    """How many edges must leave the set: k, or one more where the degrees' parity says so."""
    if problem.degrees is None:
        if problem.max_degree is None:
            return problem.k
        loose = problem.low < problem.high
        if loose[side].any():
            if loose[side].sum() < loose.sum():
                return problem.k
            side = others(problem.n, side)
    return problem.k + (int(problem.low[side].sum()) + problem.k) % 2


def others(n: int, *sets: Ints) -> Ints:
    """The vertices in none of the sets."""
    outside = np.ones(n, np.bool_)
    for members in sets:
        outside[members] = False
    return np.flatnonzero(outside)


def edge_cut(problem: Problem, side: Ints) -> Cut:
    """x(δ(S)) ≥ the set's requirement."""
    smaller = side if 2 * len(side) <= problem.n else others(problem.n, side)
    return Cut((across(smaller.tolist()),), requirement(problem, smaller))


def vertex_cut(problem: Problem, side: Ints, failed: Ints) -> Cut:
    """x(S : V − S − K) ≥ k − |K|, where K is the set of failed vertices."""
    if not len(failed):
        return edge_cut(problem, side)
    if 2 * len(side) + len(failed) > problem.n:
        side = others(problem.n, side, failed)
    inner, lost = side.tolist(), failed.tolist()
    terms = (across(inner, 0.5), across(inner + lost, 0.5), across(lost, -0.5))
    return Cut(terms, problem.k - len(lost))


def tree_cut(label: Ints) -> Cut:
    """At least p − 1 edges join the p parts of a connected graph. Equal labels make a part."""
    order = np.argsort(label, kind="stable")
    parts = np.split(order, np.flatnonzero(np.diff(label[order])) + 1)
    return Cut(tuple(across(part.tolist(), 0.5) for part in parts), len(parts) - 1)


class Packed(NamedTuple):
    """Cuts as flat arrays. Cut i has the terms ``first_term[i]:first_term[i + 1]``, and so on."""

    first_term: Ints
    first_member: Ints
    members: Ints
    each: Floats
    both: Floats
    least: Floats


def pack(cuts: Sequence[Cut]) -> Packed:
    """The cuts in the form that kernels read."""
    terms = [term for cut in cuts for term in cut.terms]
    return Packed(
        np.cumsum([0, *(len(cut.terms) for cut in cuts)]),
        np.cumsum([0, *(len(term.members) for term in terms)]),
        np.fromiter(chain.from_iterable(term.members for term in terms), np.int64),
        np.array([term.each for term in terms], np.float64),
        np.array([term.both for term in terms], np.float64),
        np.array([cut.least for cut in cuts], np.float64),
    )


class Incidence(NamedTuple):
    """The pairs at vertex v are ``pair[starts[v]:starts[v + 1]]``, and lead to ``heads``."""

    starts: Ints
    heads: Ints
    pair: Ints


def incidence(n: int, pairs: Edges) -> Incidence:
    """The pairs, by vertex."""
    return Incidence(*adjacency(n, pairs), np.argsort(pairs.ravel(), kind="stable") >> 1)


def rows_of(cuts: Packed, pairs: Incidence) -> Sparse:
    """The coefficients of these pairs in the cuts."""
    room = int(np.diff(pairs.starts)[cuts.members].sum())
    rows = Sparse(np.zeros(len(cuts.least) + 1, np.int64), np.empty(room, np.int64), np.empty(room))
    _fill_rows(cuts, pairs, rows)
    return Sparse(rows.starts, rows.indices[: rows.starts[-1]], rows.values[: rows.starts[-1]])


def totals(rows: Sparse, x: Floats) -> Floats:
    """The value of each row at x."""
    return np.diff(np.concatenate(([0], np.cumsum(x[rows.indices] * rows.values)))[rows.starts])


def thinned(problem: Problem, cuts: Sequence[Cut], pairs: Incidence) -> list[Cut]:
    """The same cuts, with x(δ(S)) written as degrees − 2·x(E(S)) wherever that has fewer pairs."""
    if problem.degrees is None or not cuts:
        return list(cuts)
    packed = pack(cuts)
    fewer = iter(_fewer_inside(packed, pairs).tolist())
    sums = iter(np.add.reduceat(problem.degrees[packed.members], packed.first_member[:-1]).tolist())
    result = []
    for cut in cuts:
        terms, least = [], cut.least
        for term, inside, degree_sum in zip(cut.terms, fewer, sums, strict=False):
            least -= term.each * degree_sum if inside else 0.0
            terms.append(Term(term.members, 0.0, term.both) if inside else term)
        result.append(Cut(tuple(terms), least))
    return result


def sparse_rows(problem: Problem, cuts: Sequence[Cut], pairs: Incidence) -> tuple[Sparse, Floats]:
    """Rows and their least values, for whole variables: the pairs, and after them the degrees.

    As in ``thinned``, degrees replace the pairs that leave a set wherever that is shorter. Exact
    ones move to the right side. A row of even numbers is halved, which shows its parity to SCIP.
    """
    n, packed = problem.n, pack(cuts)
    moved = packed.each * _fewer_inside(packed, pairs)
    at_pairs = rows_of(packed._replace(each=packed.each - moved), pairs)
    # A degree has the coefficients of a pair that joins its vertex to one outside every set.
    stars = incidence(n + 1, np.column_stack((np.arange(n), np.full(n, n))))
    at_degrees = rows_of(packed._replace(each=moved), stars)
    exact = problem.low == problem.high
    least = packed.least - totals(at_degrees, (problem.low * exact).astype(np.float64))
    numbers = np.arange(len(cuts))
    row = np.concatenate([numbers.repeat(np.diff(rows.starts)) for rows in (at_pairs, at_degrees)])
    column = np.concatenate((at_pairs.indices, len(pairs.pair) // 2 + at_degrees.indices))
    value = np.concatenate((at_pairs.values, at_degrees.values * ~exact[at_degrees.indices]))
    order = np.argsort(row, kind="stable")
    order = order[value[order] != 0]
    even = np.bincount(row, value % 2, len(cuts)) == 0
    starts = np.searchsorted(row[order], np.arange(len(cuts) + 1))
    rows = Sparse(starts, column[order], (value / (1 + even[row]))[order])
    return rows, np.where(even, np.ceil(least / 2), least)


@kernel
def _fewer_inside(cuts: Packed, pairs: Incidence) -> Ints:
    starts, heads, _ = pairs
    first_member, members = cuts.first_member, cuts.members
    fewer = np.zeros(len(cuts.each), np.int64)
    member_of = np.zeros(len(starts), np.int64)
    for term in range(len(fewer)):
        for i in range(first_member[term], first_member[term + 1]):
            member_of[members[i]] = term + 1
        surplus = 0
        for i in range(first_member[term], first_member[term + 1]):
            for j in range(starts[members[i]], starts[members[i] + 1]):
                surplus += -1 if member_of[heads[j]] == term + 1 else 2
        fewer[term] = surplus >= 0
    return fewer


@kernel
def _fill_rows(cuts: Packed, pairs: Incidence, rows: Sparse) -> None:
    first_term, first_member, members, each, both, _ = cuts
    starts, heads, pair = pairs
    row_starts, columns, values = rows
    member_of = np.zeros(len(starts), np.int64)
    listed_in = np.zeros(len(pair) // 2, np.int64)
    total = np.empty(len(pair) // 2)
    for cut in range(len(first_term) - 1):
        end = row_starts[cut]
        for term in range(first_term[cut], first_term[cut + 1]):
            for i in range(first_member[term], first_member[term + 1]):
                member_of[members[i]] = term + 1
            for i in range(first_member[term], first_member[term + 1]):
                for j in range(starts[members[i]], starts[members[i] + 1]):
                    if listed_in[pair[j]] != cut + 1:
                        listed_in[pair[j]], total[pair[j]], columns[end] = cut + 1, 0.0, pair[j]
                        end += 1
                    total[pair[j]] += each[term]
                    if member_of[heads[j]] == term + 1:
                        total[pair[j]] += 0.5 * both[term]  # the other end adds the other half
        kept = row_starts[cut]
        for i in range(row_starts[cut], end):
            if total[columns[i]] != 0.0:
                columns[kept], values[kept] = columns[i], total[columns[i]]
                kept += 1
        row_starts[cut + 1] = kept
