"""What a theorem is, and which theorems cover a request. Each method declares its own."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from kfactor.arrays import Ints
from kfactor.problem import Problem

FACTOR = "degrees alone"
EDGE_REGULAR, EDGE_ANY = "edge, regular", "edge, any degrees"
VERTEX_REGULAR, VERTEX_ANY = "vertex, regular", "vertex, any degrees"
EDGE_FREE, VERTEX_FREE = "edge, no degrees", "vertex, no degrees"
EDGE_RANGE, VERTEX_RANGE = "edge, degree ranges", "vertex, degree ranges"
PARALLEL = "edge, parallel edges"
CONNECTED, TREE = "connected, any degrees", "spanning tree"
EDGE_LIMITS = "edge, any limits"
IN_WORDS = {
    FACTOR: "degrees alone",
    EDGE_REGULAR: "edge connectivity and one exact degree",
    EDGE_ANY: "edge connectivity and exact degrees",
    VERTEX_REGULAR: "vertex connectivity and one exact degree",
    VERTEX_ANY: "vertex connectivity and exact degrees",
    EDGE_FREE: "edge connectivity and free degrees",
    VERTEX_FREE: "vertex connectivity and free degrees",
    PARALLEL: "parallel edges and exact degrees",
    EDGE_RANGE: "edge connectivity and degree ranges",
    VERTEX_RANGE: "vertex connectivity and degree ranges",
    TREE: "k = 1",
    CONNECTED: "k = 1 and exact degrees",
    EDGE_LIMITS: "edge connectivity",
}
"""What a request of each kind asks for."""
KINDS = tuple(IN_WORDS)
"""The kinds of request that theorems speak of, in the order of the table of guarantees."""


class Sizes(NamedTuple):
    """The numbers that conditions and ratios speak of.

    Attributes:
        d: the minimum degree. For ranges it is the least lower limit, and at least k.
        window: for ranges, the highest lower limit and the lowest upper one. A graph whose degrees
            all lie between the two fits every vertex.
        sums: of the lower limits, and of the upper ones.
    """

    n: int
    d: int
    k: int
    window: tuple[int, int] = (0, 0)
    sums: tuple[int, int] = (0, 0)

    @property
    def tree_will_do(self) -> bool:
        """Whether each spanning tree within the upper limits meets the lower ones too.

        For k = 1 some optimum is then a tree.
        """
        return self.window[0] <= 1 or self.sums[1] == 2 * self.n - 2


class Slack(NamedTuple):
    """How far an algorithm may break the limits on the degrees.

    Attributes:
        text: in words.
        limits: from the request's lowest and highest degrees to those that it keeps.
    """

    text: str
    limits: Callable[[Ints, Ints], tuple[Ints, Ints]]


@dataclass(frozen=True)
class Theorem:
    """A proven ratio. ``condition`` and ``formula`` say what ``holds`` and ``ratio`` compute.

    Attributes:
        key: its name in journals and in worst-case records.
        problem: one of ``KINDS``.
        metric: whether it needs the triangle inequality, and with it that all pairs are allowed.
        algorithm: the name of the method that declares it.
        slack: if its graph may break the limits. Such an algorithm runs only when it is named.
        among_trees: whether the ratio is against the cheapest tree that meets the request. That can
            be heavier than the optimum, so the result has no guarantee.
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
    slack: Slack | None = None
    among_trees: bool = False

    @property
    def promise(self) -> str:
        """The formula, and its small print."""
        against = " among trees" * self.among_trees
        return f"{self.formula}{against}" + (f", {self.slack.text}" if self.slack else "")


class Guarantee(NamedTuple):
    """A theorem that applies, its ratio, and the equivalent problem that it applies to."""

    theorem: Theorem
    ratio: float
    problem: Problem

    @property
    def holds(self) -> bool:
        """Whether the ratio is proved against the optimum for these very weights."""
        not_metric = self.theorem.metric and self.problem.instance.metric_defect
        return not (not_metric or self.theorem.among_trees)


def covering(theorems: Iterable[Theorem], problem: Problem) -> list[Guarantee]:
    """Those that cover the feasible problem, the best first. Among equals the earlier wins."""
    forms = [(form, _kinds(form), sizes_of(form)) for form in equivalent_forms(problem)]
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


def sizes_of(problem: Problem) -> Sizes:
    """The problem's numbers."""
    d = 0 if problem.free_degrees else int(problem.low.min())
    window = int(problem.low.max()), int(problem.high.min())
    return Sizes(problem.n, d, problem.k, window, (int(problem.low.sum()), int(problem.high.sum())))


def _kinds(problem: Problem) -> tuple[str, ...]:
    """Those of ``KINDS`` that describe the problem."""
    edge = problem.connectivity == "edge"
    if problem.k == 0:
        return (FACTOR,)
    if problem.multigraph:
        return (PARALLEL,) if edge and problem.degrees is not None else ()
    exact = problem.degrees is not None
    described = {
        EDGE_FREE if edge else VERTEX_FREE: problem.free_degrees,
        EDGE_RANGE if edge else VERTEX_RANGE: not exact and not problem.free_degrees,
        EDGE_ANY if edge else VERTEX_ANY: exact,
        EDGE_REGULAR if edge else VERTEX_REGULAR: problem.regular_degree is not None,
        TREE: edge and problem.k == 1,
        CONNECTED: edge and problem.k == 1 and exact,
        EDGE_LIMITS: edge,
    }
    return tuple(kind for kind, holds in described.items() if holds)
