"""A request: an instance, and the degrees, links and connectivity asked of it.

Every solver reads it as one model. Each vertex has a lowest and a highest degree, and each pair a
fewest and a most copies. Exact and free degrees, parallel edges, kept and barred links are all
cases of that. What a solver minimises is the weight of the links that are not kept.
"""

import math
import warnings
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from numbers import Real
from types import EllipsisType
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from kfactor.arguments import per_vertex, positions, whole_number
from kfactor.arrays import (
    NO_EDGES,
    UNLIMITED,
    Edges,
    Floats,
    Ints,
    copies_of,
    degrees_of,
    distinct_edges,
    read_only,
    sorted_edges,
    without,
)
from kfactor.errors import InputError, InputWarning
from kfactor.instances import space as spaces
from kfactor.instances.instance import Instance
from kfactor.instances.space import Space

Connectivity = Literal["edge", "vertex"]
Degree = ArrayLike | EllipsisType | None
"""One degree for all, one per vertex, None for no exact degree, or ``...`` for the file's own."""

EDGE_LIMIT = 2_000_000
"""The most edges that a request may need for a graph to be constructed and searched."""


@dataclass(frozen=True, eq=False)
class Problem:
    """What a network has to be. Its arrays are read-only.

    Attributes:
        instance: the vertices and the weights.
        degrees: the exact degree of each vertex, or None.
        k: the graph stays connected when any k − 1 edges, or vertices, fail. 0 asks nothing.
        connectivity: ``"edge"`` or ``"vertex"``.
        multigraph: whether parallel edges are allowed. Loops never are.
        min_degree, max_degree: each vertex's limits as asked, or None. ``low`` and ``high`` have
            them for every request.
        keep: the links that exist. They stay, and count toward degrees and connectivity.
        allowed: the pairs that new links come from, or None for all.
        forbidden: the pairs that new links never come from.
        max_link: the most that a new link may weigh.

    >>> line = Instance.from_points([[0], [1], [3]])
    >>> print(Problem.of(line, 2, k=2))
    n = 3, degree 2, 2-edge-connected
    """

    instance: Instance
    degrees: Ints | None
    k: int
    connectivity: Connectivity = "edge"
    multigraph: bool = False
    min_degree: Ints | None = field(default=None, repr=False)
    max_degree: Ints | None = field(default=None, repr=False)
    keep: Edges = field(default_factory=lambda: NO_EDGES, repr=False)
    allowed: Edges | None = field(default=None, repr=False)
    forbidden: Edges = field(default_factory=lambda: NO_EDGES, repr=False)
    max_link: float = math.inf

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                object.__setattr__(self, name, read_only(value.copy()))

    def __reduce__(self) -> tuple[Any, ...]:  # a copy is read-only too
        return type(self), tuple(getattr(self, entry.name) for entry in fields(self))

    @classmethod
    def of(
        cls,
        instance: Instance,
        degree: Degree,
        k: int,
        connectivity: str = "edge",
        multigraph: bool = False,
        *,
        min_degree: ArrayLike | None = None,
        max_degree: ArrayLike | None = None,
        keep: ArrayLike | None = None,
        allowed: ArrayLike | None = None,
        forbidden: ArrayLike | None = None,
        max_link: float | None = None,
    ) -> "Problem":
        """The problem for these arguments of ``kfactor.solve``.

        Limits that bind nowhere are dropped, and limits that leave one degree become ``degrees``.

        Args:
            instance, degree, k, connectivity, multigraph: as for ``solve``.
            min_degree, max_degree, keep, allowed, forbidden, max_link: likewise.

        Raises:
            InputError: the request is malformed. Whether it is feasible is not checked.

        >>> line = Instance.from_points([[0], [1], [3]])
        >>> Problem.of(line, None, k=2, max_degree=2).degrees.tolist()
        [2, 2, 2]
        """
        if not isinstance(instance, Instance):
            raise InputError(
                f"expected a kfactor.Instance, not {type(instance).__name__}: "
                "use Instance.from_points, Instance.from_matrix or kfactor.read"
            )
        if (k := whole_number(k, "k")) >= UNLIMITED:
            raise InputError(f"k must be below {UNLIMITED:,}, not {k:,}")
        if connectivity not in ("edge", "vertex"):
            raise InputError(f"connectivity must be 'edge' or 'vertex', not {connectivity!r}")
        if not isinstance(multigraph, bool | np.bool_):
            raise InputError(f"multigraph must be True or False, not {multigraph!r}")
        if multigraph and connectivity == "vertex" and k > 1:
            raise InputError(
                "multigraph=True goes with edge connectivity: "
                "a parallel edge does not help when a vertex fails"
            )
        kind: Connectivity = "edge" if connectivity == "edge" else "vertex"
        problem = cls(instance, None, k, kind, bool(multigraph))
        problem = _with_degrees(problem, degree, min_degree, max_degree)
        return _with_links(problem, keep, allowed, forbidden, max_link)

    @property
    def n(self) -> int:
        """The number of vertices."""
        return self.instance.n

    @property
    def by_vertex(self) -> bool:
        """Whether failures of vertices ask more than failures of edges would."""
        return self.connectivity == "vertex" and self.k > 1

    @property
    def regular_degree(self) -> int | None:
        """The degree that every vertex asks for, if there is one."""
        if self.degrees is None or self.degrees.min() != self.degrees.max():
            return None
        return int(self.degrees[0])

    @property
    def free_degrees(self) -> bool:
        """Whether nothing is asked of the degrees."""
        return self.degrees is None and self.min_degree is None and self.max_degree is None

    @property
    def all_pairs(self) -> bool:
        """Whether no link is kept, and any pair may be linked."""
        return self.space is self.instance.space and self.space.kind != spaces.LINKS

    @cached_property
    def low(self) -> Ints:
        """Each vertex's lowest degree: the exact one, or else ``min_degree`` but at least k."""
        if self.degrees is not None:
            return self.degrees
        asked = np.zeros(self.n, np.int64) if self.min_degree is None else self.min_degree
        return read_only(np.maximum(asked, self.k))

    @cached_property
    def high(self) -> Ints:
        """Each vertex's highest degree: the exact one, ``max_degree``, or 2^31 − 1 for no limit."""
        asked = self.max_degree if self.degrees is None else self.degrees
        return read_only(np.full(self.n, UNLIMITED)) if asked is None else asked

    @cached_property
    def fewest_edges(self) -> int:
        """How many edges every valid graph has at least, which is what most set-ups cost."""
        return max(int(self.low.sum()) // 2, len(self.keep))

    @cached_property
    def space(self) -> Space:
        """The weight of a new link between each pair, which is infinite where there can be none."""
        space, n = self.instance.space, self.n
        unlimited = self.allowed is None and self.max_link == math.inf
        if unlimited and not len(self.keep) and not len(self.forbidden):
            return space
        barred = self.forbidden if self.multigraph else np.vstack((self.forbidden, self.keep))
        if self.allowed is None and space.kind != spaces.LINKS:
            space = spaces.overriding(space, distinct_edges(barred, n), math.inf)
            return space._replace(longest=self.max_link)
        pairs = spaces.listed_pairs(space)[0] if self.allowed is None else self.allowed
        pairs = without(pairs, barred, n)
        weights = self.instance.weights(pairs)
        usable = (weights <= self.max_link) & (weights < math.inf)
        return spaces.of_links(n, pairs[usable], weights[usable])

    @cached_property
    def most_new_copies(self) -> Ints:
        """For each vertex, the most new copies of one edge that an optimal graph needs there."""
        ports = np.maximum(self.high - degrees_of(self.keep, self.n), 0)
        return read_only(np.minimum(ports, self.low.max() if self.multigraph else 1))

    def copy_bounds(self, pairs: Edges) -> tuple[Ints, Ints]:
        """The fewest copies of each of the (m, 2) pairs, and the most that an optimum needs.

        Args:
            pairs: an (m, 2) array of positions.

        >>> problem = Problem.of(Instance.from_points([[0], [1], [3]]), None, 1, keep=[(0, 1)])
        >>> problem.copy_bounds(np.array([(0, 1), (1, 2)]))
        (array([1, 0]), array([1, 1]))
        """
        fewest, more = copies_of(pairs, self.keep, self.n), self.most_new_copies[pairs].min(axis=1)
        if not self.all_pairs:
            more[spaces.edge_weights(self.space, pairs) == math.inf] = 0
        return fewest, fewest + more

    def costs(self, pairs: Edges) -> Floats:
        """What one more copy of each pair adds, and 0 where ``copy_bounds`` allows none.

        Args:
            pairs: an (m, 2) array of positions.

        >>> problem = Problem.of(Instance.from_points([[0], [1], [3]]), None, 1, keep=[(0, 1)])
        >>> problem.costs(np.array([(0, 1), (1, 2)])).tolist()
        [0.0, 2.0]
        """
        weights = spaces.edge_weights(self.space, pairs)
        return np.where(weights < math.inf, weights, 0.0)

    def added(self, edges: Edges) -> Edges:
        """The new links among these edges.

        Args:
            edges: a network, as an (m, 2) array of positions.

        >>> problem = Problem.of(Instance.from_points([[0], [1], [3]]), None, 1, keep=[(0, 1)])
        >>> problem.added(np.array([(0, 1), (1, 2)])).tolist()
        [[1, 2]]
        """
        return without(edges, self.keep, self.n)

    def added_weight(self, edges: Edges) -> float:
        """The weight of the new links among these edges: what every method minimises.

        Args:
            edges: a network, as an (m, 2) array of positions.

        >>> problem = Problem.of(Instance.from_points([[0], [1], [3]]), None, 1, keep=[(0, 1)])
        >>> problem.added_weight(np.array([(0, 1), (1, 2)]))
        2.0
        """
        return self.instance.weight(self.added(edges))

    def __str__(self) -> str:
        parts = [f"n = {self.n}", self._degree_text(), f"{self.k}-{self.connectivity}-connected"]
        parts += ["parallel edges allowed"] * self.multigraph
        for pairs, what in (
            (self.keep if len(self.keep) else None, "kept link"),
            (self.allowed, "allowed pair"),
            (self.forbidden if len(self.forbidden) else None, "forbidden pair"),
        ):
            if pairs is not None:
                parts.append(f"{len(pairs):,} {what}{'s' * (len(pairs) != 1)}")
        if self.max_link < math.inf:
            parts.append(f"new links up to {self.max_link:.15g}")
        return ", ".join(parts)

    def _degree_text(self) -> str:
        def span(values: Ints) -> str:
            given = values[values != UNLIMITED]
            least, most = given.min(), given.max()
            text = f"{least}" if least == most else f"{least} to {most}"
            return text if len(given) == self.n else f"{text} at {len(given):,} of the sites"

        if self.degrees is not None:
            return f"degree{'s' * (self.regular_degree is None)} {span(self.degrees)}"
        limits = {"at least": self.min_degree, "at most": self.max_degree}
        asked = [f"{word} {span(values)}" for word, values in limits.items() if values is not None]
        return f"degree {' and '.join(asked)}" if asked else "free degrees"


def _with_degrees(
    problem: Problem, degree: Degree, least: ArrayLike | None, most: ArrayLike | None
) -> Problem:
    instance, k = problem.instance, problem.k
    names = instance.labels, instance.rows
    if degree is ...:
        degree = instance.degrees if least is None and most is None else None
        if degree is None:
            least = instance.min_degree if least is None else least
            most = instance.max_degree if most is None else most
    if degree is not None:
        if least is not None or most is not None:
            raise InputError("give either degree, which is exact, or min_degree and max_degree")
        return replace(problem, degrees=per_vertex(degree, *names, "degree"))
    if least is None and most is None and k == 0:
        raise InputError("degree=None with k=0 asks for nothing: give a degree or k ≥ 1")
    low = per_vertex(0 if least is None else least, *names, "min_degree")
    high = per_vertex(UNLIMITED if most is None else most, *names, "max_degree")
    if (crossed := np.flatnonzero(low > high)).size:
        v = crossed[0]
        raise InputError(
            f"{instance.labels[v]} has min_degree {low[v]}, above max_degree {high[v]}"
        )
    if (np.maximum(low, k) == high).all():
        return replace(problem, degrees=high)
    reachable = UNLIMITED if problem.multigraph else problem.n - 1
    return replace(
        problem,
        min_degree=low if (low > k).any() else None,
        max_degree=high if (high < reachable).any() else None,
    )


def _with_links(
    problem: Problem,
    keep: ArrayLike | None,
    allowed: ArrayLike | None,
    forbidden: ArrayLike | None,
    max_link: float | None,
) -> Problem:
    instance, n = problem.instance, problem.n
    if max_link is not None and (
        isinstance(max_link, bool) or not isinstance(max_link, Real) or not max_link >= 0
    ):
        raise InputError(f"max_link must be a non-negative weight, not {max_link!r}")

    def pairs_of(given: ArrayLike, what: str) -> Edges:
        pairs = positions(given, instance.labels, what)
        return distinct_edges(pairs[pairs[:, 0] != pairs[:, 1]], n)

    kept = NO_EDGES if keep is None else positions(keep, instance.labels, "keep")
    kept = sorted_edges(np.vstack((kept, without(instance.fixed_edges, kept, n))))
    if (loops := kept[kept[:, 0] == kept[:, 1], 0]).size:
        raise InputError(f"a kept link joins {instance.labels[loops[0]]} to itself")
    if not problem.multigraph and (repeats := len(kept) - len(distinct_edges(kept, n))):
        _note(
            f"kept links between the same two sites count once, which leaves out {repeats:,}: "
            "with --multigraph (multigraph=True) each counts"
        )
        kept = distinct_edges(kept, n)
    barred = NO_EDGES if forbidden is None else pairs_of(forbidden, "forbidden")
    if len(unlisted := distinct_edges(kept[instance.weights(kept) == math.inf], n)):
        _note(f"kept links that are not among the instance's links weigh 0: {len(unlisted):,} here")
        pairs, weights = spaces.listed_pairs(instance.space)
        listed = np.vstack((pairs, unlisted)), np.concatenate((weights, np.zeros(len(unlisted))))
        instance = replace(instance, space=spaces.of_links(n, *listed))
        if problem.multigraph:  # a further copy would be free
            barred = distinct_edges(np.vstack((barred, unlisted)), n)
    return replace(
        problem,
        instance=instance,
        keep=kept,
        allowed=None if allowed is None else pairs_of(allowed, "allowed"),
        forbidden=barred,
        max_link=math.inf if max_link is None else float(max_link),
    )


def _note(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=5)  # the caller of solve
