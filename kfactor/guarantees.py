"""What a theorem is, and which theorems cover a request. Each method declares its own."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from kfactor.problem import Problem

FACTOR = "degrees alone"
EDGE_REGULAR, EDGE_ANY = "edge, regular", "edge, any degrees"
VERTEX_REGULAR, VERTEX_ANY = "vertex, regular", "vertex, any degrees"
EDGE_FREE, VERTEX_FREE = "edge, no degrees", "vertex, no degrees"
EDGE_RANGE, VERTEX_RANGE = "edge, degree ranges", "vertex, degree ranges"
PARALLEL = "edge, parallel edges"
KINDS = (
    *(FACTOR, EDGE_REGULAR, EDGE_ANY, VERTEX_REGULAR, VERTEX_ANY),
    *(EDGE_FREE, VERTEX_FREE, PARALLEL, EDGE_RANGE, VERTEX_RANGE),
)
"""The kinds of request that theorems speak of, in the order of the table of guarantees."""


class Sizes(NamedTuple):
    """The numbers that conditions and ratios speak of.

    Attributes:
        d: the minimum degree. For ranges it is the least lower limit, and at least k.
        window: for ranges, the highest lower limit and the lowest upper one. A graph whose degrees
            all lie between the two fits every vertex.
    """

    n: int
    d: int
    k: int
    window: tuple[int, int] = (0, 0)


@dataclass(frozen=True)
class Theorem:
    """A proven ratio. ``condition`` and ``formula`` say what ``holds`` and ``ratio`` compute.

    Attributes:
        key: its name in journals and in worst-case records.
        problem: one of ``KINDS``.
        metric: whether it needs the triangle inequality, and with it that all pairs are allowed.
        algorithm: the name of the method that declares it.
    """

    key: str
    problem: str
    condition: str
    formula: str
    source: str
    holds: Callable[[Sizes], bool]
    ratio: Callable[[Sizes], float]
    metric: bool = True
    algorithm: str = ""


class Guarantee(NamedTuple):
    """A theorem that applies, its ratio, and the equivalent problem that it applies to."""

    theorem: Theorem
    ratio: float
    problem: Problem


def covering(theorems: Iterable[Theorem], problem: Problem) -> list[Guarantee]:
    """Those that cover the feasible problem, the best first. Among equals the earlier wins."""
    forms = [(form, _kinds(form), _sizes(form)) for form in equivalent_forms(problem)]
    found = [
        Guarantee(theorem, theorem.ratio(sizes), form)
        for theorem in theorems
        for form, kinds, sizes in forms
        if theorem.problem in kinds and theorem.holds(sizes)
        if problem.all_pairs or not theorem.metric
    ]
    return sorted(found, key=lambda guarantee: guarantee.ratio)


def equivalent_forms(problem: Problem) -> list[Problem]:
    """The problem, and those with exactly the same feasible graphs (Section 1.1)."""
    forms = [problem]
    subcubic = problem.high.max() <= 3 and not problem.multigraph
    if problem.k == 1 or subcubic:
        other = replace(
            problem, connectivity="vertex" if problem.connectivity == "edge" else "edge"
        )
        forms.append(other)
    degree = problem.regular_degree
    if problem.k % 2 and degree is not None and degree % 2 == 0:  # every cut is even
        forms += [replace(form, k=form.k + 1) for form in forms if form.connectivity == "edge"]
    return forms


def _sizes(problem: Problem) -> Sizes:
    d = 0 if problem.free_degrees else int(problem.low.min())
    return Sizes(problem.n, d, problem.k, (int(problem.low.max()), int(problem.high.min())))


def _kinds(problem: Problem) -> tuple[str, ...]:
    """Those of ``KINDS`` that describe the problem."""
    edge = problem.connectivity == "edge"
    if problem.k == 0:
        return (FACTOR,)
    if problem.multigraph:
        return (PARALLEL,) if edge and problem.degrees is not None else ()
    if problem.free_degrees:
        return (EDGE_FREE if edge else VERTEX_FREE,)
    if problem.degrees is None:
        return (EDGE_RANGE if edge else VERTEX_RANGE,)
    if problem.regular_degree is None:
        return (EDGE_ANY if edge else VERTEX_ANY,)
    return (EDGE_REGULAR, EDGE_ANY) if edge else (VERTEX_REGULAR, VERTEX_ANY)
