"""An instance: named vertices, and a weight for every pair."""

import hashlib
import math
from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from kfactor.arguments import positions
from kfactor.arrays import NO_EDGES, Edges, Floats, Ints, as_edges, edge_keys, read_only
from kfactor.errors import InputError
from kfactor.instances import space as spaces
from kfactor.instances.space import Space
from kfactor.instances.triangle import triangle_defect
from kfactor.instances.unit import common_unit

if TYPE_CHECKING:
    import networkx as nx

_NORMS = {1: spaces.NORM_1, 2: spaces.NORM_2, math.inf: spaces.NORM_MAX, "max": spaces.NORM_MAX}
LARGEST = 1e150  # squares and sums of larger numbers overflow
MATRIX_LIMIT = 20_000
LINKS_LIMIT = 10_000_000  # vertices; a larger position is more likely somebody's id
_COMPUTED = ("metric_defect", "fingerprint", "unit")


@dataclass(frozen=True, eq=False)
class Instance:
    """Weights between the positions 0..n-1. Build it with one of the ``from_`` methods.

    Its arrays are read-only.

    Attributes:
        labels: the user's name for each position. Names may repeat.
        name: what to call the instance.
        coordinates: an (n, 2) array for pictures, or None.
        geographic: whether the coordinates are (longitude, latitude) in degrees.
        degrees: the degree that the file asks of each vertex, or None.
        min_degree, max_degree: the limits that the file sets for each vertex, or None.
        fixed_edges: the links that the file says every network has, as TSPLIB's can.
    """

    space: Space = field(repr=False)
    labels: tuple[Hashable, ...] = field(repr=False)
    name: str = ""
    coordinates: Floats | None = field(default=None, repr=False)
    geographic: bool = False
    degrees: Ints | None = field(default=None, repr=False)
    min_degree: Ints | None = field(default=None, repr=False)
    max_degree: Ints | None = field(default=None, repr=False)
    fixed_edges: Edges = field(default_factory=lambda: NO_EDGES, repr=False)

    def __post_init__(self) -> None:
        kind, data, listed, longest = self.space
        object.__setattr__(self, "space", Space(kind, read_only(data), read_only(listed), longest))
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                object.__setattr__(self, name, read_only(value.copy()))
        if self.n < 2:
            raise InputError(f"an instance needs at least 2 vertices, not {self.n}")
        if len(self.labels) != self.n:
            raise InputError(f"{len(self.labels)} labels for {self.n} vertices")

    def __reduce__(self) -> tuple[Any, ...]:  # a copy is read-only too, and knows what this knows
        values = tuple(getattr(self, entry.name) for entry in fields(self))
        return type(self), values, {n: vars(self)[n] for n in _COMPUTED if n in vars(self)}

    @classmethod
    def from_points(
        cls,
        points: ArrayLike,
        *,
        norm: float | str = 2,
        labels: Iterable[Hashable] | None = None,
        name: str = "",
    ) -> "Instance":
        """An (n, dimension) array of points under the 1-, 2- or max-norm (``"max"`` or inf)."""
        data = _numbers(points, "points")
        if norm not in _NORMS:
            raise InputError(f"norm must be 1, 2 or 'max', not {norm!r}")
        picture = np.column_stack((data, np.zeros(len(data))))[:, :2]
        return cls(Space(_NORMS[norm], data), _labels(labels, len(data)), name, picture)

    @classmethod
    def from_places(
        cls,
        latitude: ArrayLike,
        longitude: ArrayLike,
        *,
        labels: Iterable[Hashable] | None = None,
        name: str = "",
    ) -> "Instance":
        """Places on Earth, in degrees. Weights are great-circle kilometres."""
        lat, lon = _numbers([latitude, longitude], "latitude and longitude")
        for what, angles, limit in (("latitude", lat, 90), ("longitude", lon, 360)):
            if (wrong := np.flatnonzero(np.abs(angles) > limit)).size:
                raise InputError(f"{what} {angles[wrong[0]]:g} at {wrong[0]} is beyond ±{limit}")
        space = Space(spaces.GREAT_CIRCLE, spaces.unit_vectors(np.radians(lat), np.radians(lon)))
        return cls(space, _labels(labels, len(lat)), name, np.column_stack((lon, lat)), True)

    @classmethod
    def from_matrix(
        cls, weights: ArrayLike, *, labels: Iterable[Hashable] | None = None, name: str = ""
    ) -> "Instance":
        """A symmetric matrix of non-negative weights, with zeros on its diagonal."""
        data = _numbers(weights, "weights")
        if data.shape[0] != data.shape[1]:
            raise InputError(f"weights must be a square matrix, not of shape {data.shape}")
        if (data < 0).any():
            u, v = np.argwhere(data < 0)[0]
            raise InputError(f"weights[{u}, {v}] = {data[u, v]:g} is negative")
        if data.diagonal().any():
            u = np.flatnonzero(data.diagonal())[0]
            raise InputError(f"the diagonal must be 0, but weights[{u}, {u}] = {data[u, u]:g}")
        smaller = np.minimum(data, data.T, order="C")
        if (lopsided := np.argwhere(data > smaller * (1 + 1e-12))).size:
            u, v = lopsided[0]
            raise InputError(
                f"the weights are asymmetric: weights[{u}, {v}] = {data[u, v]:.15g} "
                f"but weights[{v}, {u}] = {data[v, u]:.15g}"
            )
        return cls(Space(spaces.MATRIX, smaller), _labels(labels, len(data)), name)

    @classmethod
    def from_links(
        cls,
        pairs: ArrayLike,
        weights: ArrayLike,
        *,
        labels: Iterable[Hashable] | None = None,
        name: str = "",
    ) -> "Instance":
        """Only these pairs can be linked, at these costs. No matrix and no closure is built.

        Args:
            pairs: an (m, 2) array of positions, in any order and direction.
            weights: a non-negative number for each. A repeated pair counts with its lowest.
            labels: a name for each position. By default the vertices are 0 to the largest position.
            name: what to call the instance.

        >>> path = Instance.from_links([(0, 1), (1, 2)], [4, 5])
        >>> path.weights([(2, 1), (0, 2)]).tolist()
        [5.0, inf]
        """
        names = range(LINKS_LIMIT) if labels is None else tuple(labels)
        links, costs = positions(pairs, names, "pairs"), np.empty(0)
        if len(links):
            costs = _numbers([weights], "weights")[0]
        if len(costs) != len(links):
            raise InputError(f"{len(costs)} weights for {len(links)} pairs")
        n = int(links.max(initial=-1)) + 1 if labels is None else len(names)
        for wrong, fault in ((costs < 0, "a negative weight"), (np.equal(*links.T), "equal ends")):
            if wrong.any():
                u, v = links[wrong.argmax()]
                raise InputError(f"link {wrong.argmax()}, {names[u]} – {names[v]}, has {fault}")
        keys = edge_keys(links, n)
        order = np.lexsort((costs, keys))
        cheapest = order[np.diff(keys[order], prepend=-1) != 0]
        return cls(spaces.of_links(n, links[cheapest], costs[cheapest]), tuple(names[:n]), name)

    @classmethod
    def from_networkx(
        cls, graph: "nx.Graph", weight: str | None = "weight", *, drop_missing: bool = False
    ) -> "Instance":
        """The nodes of a graph, with weights from shortest paths or from node coordinates.

        Args:
            weight: the edge attribute that shortest paths add up. A missing weight never becomes
                1. With None, or if no edge has a ``"weight"``, the nodes need ``pos``, ``x`` and
                ``y``, or a latitude and a longitude.
            drop_missing: leave out the nodes without coordinates, with a warning.
        """
        from kfactor.instances.networks import from_networkx

        return from_networkx(graph, weight, drop_missing)

    @property
    def n(self) -> int:
        """The number of vertices."""
        return len(self.space.data)

    def weights(self, edges: ArrayLike) -> Floats:
        """The weight of each of the (m, 2) pairs of positions: inf where no link can be."""
        pairs = as_edges(edges)
        if pairs.size and not 0 <= pairs.min() <= pairs.max() < self.n:
            raise InputError(f"positions run from 0 to {self.n - 1}")
        return spaces.edge_weights(self.space, pairs)

    def weight(self, edges: ArrayLike) -> float:
        """The total weight of the pairs, correctly rounded."""
        return math.fsum(self.weights(edges).tolist())

    def matrix(self) -> Floats:
        """All weights, as a new n × n array."""
        if self.space.kind == spaces.MATRIX:
            return self.space.data.copy()
        if self.n > MATRIX_LIMIT:
            raise InputError(f"a full matrix is limited to {MATRIX_LIMIT} vertices, not {self.n}")
        everyone = np.arange(self.n)
        matrix = np.empty((self.n, self.n))
        for u in everyone:
            matrix[u] = spaces.distances(self.space, np.full(self.n, u), everyone)
        return matrix

    @cached_property
    def metric_defect(self) -> str | None:
        """None if the triangle inequality is proved, and otherwise a line that says why not."""
        if not (defect := triangle_defect(self.space, self.labels)):
            return None
        if self.space.kind == spaces.LINKS:
            return defect
        if self.space.kind == spaces.MATRIX:
            return f"{defect}. Shortest paths are metric: --closure (closure=True in kfactor.read)"
        return (
            f"{defect}. For metric weights use --unrounded or --closure "
            "(unrounded=True or closure=True in kfactor.read)"
        )

    @cached_property
    def unit(self) -> float:
        """A whole or decimal number of which every weight is a multiple, or 0 if none is known."""
        return common_unit(self.space)

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the data that defines the weights."""
        kind, data, listed, _ = self.space
        digest = hashlib.sha256(f"{kind} {data.shape}".encode())
        digest.update(data.astype("<f8", copy=False).data)
        digest.update(listed.astype("<f8", copy=False).data)
        return digest.hexdigest()[:16]


def distinct_names(labels: Iterable[Hashable]) -> list[str]:
    """The labels as text, with its position after each one that repeats: ``Salem #17``."""
    names = [str(label) for label in labels]
    while len(counts := Counter(names)) < len(names):
        names = [f"{name} #{v}" if counts[name] > 1 else name for v, name in enumerate(names)]
    return names


def _labels(labels: Iterable[Hashable] | None, n: int) -> tuple[Hashable, ...]:
    return tuple(range(n) if labels is None else labels)


def _numbers(values: Any, what: str) -> Floats:
    """A private, contiguous, finite 2-D copy."""
    try:
        if np.iscomplexobj(values) or np.ma.is_masked(values):
            raise TypeError("complex or masked entries")
        data = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must be a rectangular array of real numbers: {error}") from None
    if data.ndim != 2 or data.shape[1] == 0:
        raise InputError(f"{what} must be a 2-D array, not of shape {data.shape}")
    if (wrong := np.argwhere(~(np.abs(data) <= LARGEST))).size:
        row, column = wrong[0]
        raise InputError(
            f"{what}[{row}, {column}] is {data[row, column]:g}: "
            f"numbers must be finite (not NaN) and at most {LARGEST:g}"
        )
    return data
