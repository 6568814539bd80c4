"""An instance: named vertices, and a weight for every pair."""

import copy
import hashlib
import math
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from kfactor.arguments import pair_names, positions
from kfactor.arrays import NO_EDGES, Edges, Floats, Ints, as_edges, edge_keys, read_only
from kfactor.errors import InputError
from kfactor.instances import space as spaces
from kfactor.instances.space import Space
from kfactor.instances.triangle import triangle_defect
from kfactor.instances.unit import common_unit
from kfactor.tables import frames
from kfactor.tables.graphs import graph_sites
from kfactor.tables.numbers import LARGEST
from kfactor.tables.sites import Sites
from kfactor.tables.source import COLUMN_OPTIONS, Source
from kfactor.tables.weights import lightest_rows, matrix_sites, warn_of_marks

if TYPE_CHECKING:
    import networkx as nx

_NORMS = {1: spaces.NORM_1, 2: spaces.NORM_2, math.inf: spaces.NORM_MAX, "max": spaces.NORM_MAX}
MATRIX_LIMIT = 20_000
LINKS_LIMIT = 10_000_000  # vertices; a larger position is more likely somebody's id
_COMPUTED = ("metric_defect", "fingerprint", "unit")


@dataclass(frozen=True, eq=False)
class Instance:
    """Weights between the positions 0..n-1. Build it with one of the ``from_`` methods.

    Its arrays are read-only.

    Attributes:
        space: the weights, in the form that the solvers read. It is internal.
        labels: the user's name for each position. Names may repeat.
        name: what to call the instance.
        coordinates: an (n, 2) array for pictures, or None.
        geographic: whether the coordinates are (longitude, latitude) in degrees.
        degrees: the degree that the file asks of each vertex, or None.
        min_degree, max_degree: the limits that the file sets for each vertex, or None.
        fixed_edges: the links that the file says every network has, as TSPLIB's can.
        links: the links of the network that the instance was read from, or None. They bind
            nothing unless they are given as ``keep``.
        dropped: the names of the file's sites that were left out for lack of coordinates.
        columns: each column that was read, as a pair of its role and its heading.
        crs: the reference system that the file declares for planar coordinates.
        rows: the row number of each site in the DataFrame that it came from, if any.

    Raises:
        InputError: there are fewer than two vertices, or not one label for each.

    >>> Instance.from_points([[0, 0], [3, 4]], labels=["here", "there"]).n
    2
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
    links: Edges | None = field(default=None, repr=False)
    dropped: tuple[Hashable, ...] = field(default=(), repr=False)
    columns: tuple[tuple[str, str], ...] = field(default=(), repr=False)
    crs: str = field(default="", repr=False)
    rows: tuple[int, ...] = field(default=(), repr=False)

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
        **options: Any,
    ) -> "Instance":
        """Points under the 1-, 2- or max-norm.

        Args:
            points: an (n, dimension) array, or a DataFrame. Its index or its column of names gives
                the labels, and its columns ``degree``, ``min_degree`` and ``max_degree`` count.
            norm: 1, 2, or ``"max"`` or inf.
            labels: a name for each point.
            name: what to call the instance.
            options: those of ``kfactor.read`` for a DataFrame's columns, and ``drop_missing``.

        Raises:
            InputError: the points are not finite numbers, or fewer than two.

        >>> Instance.from_points([[0, 0], [3, 4]], norm=1).weight([(0, 1)])
        7.0
        """
        if frames.is_pandas(points, "DataFrame"):
            source = Source.of(**options, kind="points")
            names = None if labels is None else tuple(frames.beside(labels, points, "labels"))
            return instance_of(source, frames.frame_sites(source, points, names), name, norm)
        _no_options(options)
        data = _numbers(points, "points")
        if norm not in _NORMS:
            raise InputError(f"norm must be 1, 2 or 'max', not {norm!r}")
        picture = np.column_stack((data, np.zeros(len(data))))[:, :2]
        return cls(Space(_NORMS[norm], data), _labels(labels, len(data)), name, picture)

    @classmethod
    def from_places(
        cls,
        latitude: ArrayLike,
        longitude: ArrayLike | None = None,
        *,
        labels: Iterable[Hashable] | None = None,
        name: str = "",
        **options: Any,
    ) -> "Instance":
        """Places on Earth. Weights are great-circle kilometres.

        Args:
            latitude, longitude: in degrees. Two Series are matched by their index, which gives the
                labels. A DataFrame stands for both, and is read as a file's table is.
            labels, name, options: as for ``from_points``.

        Raises:
            InputError: an angle is missing or out of range.

        >>> round(Instance.from_places([0, 0], [0, 1]).weight([(0, 1)]), 1)
        111.2
        """
        labels = None if labels is None else tuple(frames.beside(labels, latitude, "labels"))
        if longitude is None:
            if not frames.is_pandas(latitude, "DataFrame"):
                raise InputError("give the latitudes and the longitudes, or a DataFrame of both")
            source = Source.of(**options, kind="places")
            return instance_of(source, frames.frame_sites(source, latitude, labels), name)
        _no_options(options)
        if labels is None and frames.is_pandas(latitude, "Series"):
            labels = latitude.index.tolist()  # type: ignore[union-attr]
        both = [latitude, frames.beside(longitude, latitude, "longitude")]
        lat, lon = _numbers(both, "latitude and longitude")
        for what, angles, limit in (("latitude", lat, 90), ("longitude", lon, 360)):
            if (wrong := np.flatnonzero(np.abs(angles) > limit)).size:
                raise InputError(f"{what} {angles[wrong[0]]:g} at {wrong[0]} is beyond ±{limit}")
        space = Space(spaces.GREAT_CIRCLE, spaces.unit_vectors(np.radians(lat), np.radians(lon)))
        return cls(space, _labels(labels, len(lat)), name, np.column_stack((lon, lat)), True)

    @classmethod
    def from_matrix(
        cls,
        weights: ArrayLike,
        *,
        labels: Iterable[Hashable] | None = None,
        name: str = "",
        symmetrize: str | None = None,
        no_link: float | str | None = None,
    ) -> "Instance":
        """A symmetric matrix of non-negative weights, with inf for a pair that cannot be linked.

        Args:
            weights: a square array with zeros on its diagonal. A DataFrame's columns are matched
                to its rows, whose names are the labels.
            labels: a name for each row.
            name: what to call the instance.
            symmetrize: ``"mean"``, ``"min"`` or ``"max"``, to merge two directions that differ.
            no_link: another number that marks a pair without a link, or ``"blank"`` for NaN.

        Raises:
            InputError: the matrix is not square or not symmetric, or a weight is negative or NaN.

        >>> Instance.from_matrix([[0, 4], [6, 0]], symmetrize="mean").weight([(0, 1)])
        5.0
        """
        source = Source.of(symmetrize=symmetrize, no_link=no_link)
        if framed := frames.is_pandas(weights, "DataFrame"):
            labels = frames.beside(labels, weights, "labels")
            weights, names = frames.frame_matrix(weights)
            labels = names if labels is None else labels
        if no_link == "blank":
            weights = np.nan_to_num(np.array(weights, float), nan=np.inf, posinf=np.inf)
        data = _numbers(weights, "weights", infinite=True)
        if data.shape[0] != data.shape[1]:
            raise InputError(f"weights must be a square matrix, not of shape {data.shape}")
        if len(labels := _labels(labels, len(data))) != len(data):
            raise InputError(f"{len(labels)} labels for {len(data)} vertices")
        sites = matrix_sites(source, data, labels)
        if framed:  # networkx.to_pandas_adjacency has 0 for no link
            warn_of_marks(source, sites)
        return instance_of(source, sites, name)

    @classmethod
    def from_links(
        cls,
        pairs: ArrayLike,
        weights: ArrayLike | None = None,
        *,
        labels: Iterable[Hashable] | None = None,
        name: str = "",
        **options: Any,
    ) -> "Instance":
        """Only these pairs can be linked, at these costs. No matrix and no closure is built.

        Args:
            pairs: pairs of positions or of names, in any order and direction, or a DataFrame
                whose columns ``source`` and ``target`` have names.
            weights: a non-negative number for each. A repeated pair counts with its lowest. For a
                DataFrame it can be a column's name, and is by default the column ``weight``.
            labels: a name for each position. By default the vertices are the names as they first
                appear, or 0 to the largest position.
            name: what to call the instance.
            options: for a DataFrame, ``kfactor.read``'s ``source``, ``target``, ``symmetrize``
                and ``no_link``.

        Raises:
            InputError: a weight is missing or negative, or a name is not among the labels.

        >>> path = Instance.from_links([("a", "b"), ("b", "c")], [4, 5])
        >>> path.labels, path.weights([(2, 1), (0, 2)]).tolist()
        (('a', 'b', 'c'), [5.0, inf])
        """
        if frames.is_pandas(pairs, "Series") and weights is None:  # as DataFrame.stack gives it
            pairs = pairs.to_frame("weight")  # type: ignore[union-attr]
        if frames.is_pandas(pairs, "DataFrame"):
            if isinstance(weights, str):
                options["weight"], weights = weights, None
            source = Source.of(**options)
            return instance_of(source, frames.frame_links(source, pairs, weights, labels), name)
        _no_options(options)
        if weights is None:
            raise InputError("give a weight for each pair")
        pairs = list(pairs) if isinstance(pairs, Iterator) else pairs
        if labels is None and (ends := pair_names(pairs, "pairs")) is not None:
            labels = dict.fromkeys(ends)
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
        cheapest = lightest_rows(edge_keys(links, n), costs)[1]
        return cls(spaces.of_links(n, links[cheapest], costs[cheapest]), tuple(names[:n]), name)

    @classmethod
    def from_networkx(
        cls,
        graph: "nx.Graph",
        weight: str | None = "weight",
        *,
        drop_missing: bool = False,
        **options: Any,
    ) -> "Instance":
        """The nodes of a graph, with weights from shortest paths or from node coordinates.

        Args:
            graph: any networkx graph. Its nodes are the labels, and its edges ``links``.
            weight: the edge attribute that shortest paths add up. A missing weight never becomes
                1. With None, or if no edge has a ``"weight"``, the nodes need ``pos``, ``x`` and
                ``y``, or a latitude and a longitude. The graph's ``crs`` tells what x and y are.
            drop_missing: leave out the nodes without coordinates, with a warning.
            options: those of ``kfactor.read``, such as ``kind="places"`` or ``kind="links"``.

        Raises:
            InputError: the graph has neither weights nor coordinates, or lacks some.

        >>> import networkx as nx
        >>> Instance.from_networkx(nx.Graph([("a", "b", {"km": 2})]), "km").weight([(0, 1)])
        2.0
        """
        source = Source.of(**options, drop_missing=drop_missing)
        return instance_of(source, graph_sites(source, graph, weight), str(graph.name))

    @property
    def n(self) -> int:
        """The number of vertices."""
        return len(self.space.data)

    def weights(self, edges: ArrayLike) -> Floats:
        """The weight of each of the pairs of positions, or of names: inf where no link can be.

        Args:
            edges: (m, 2) positions, or pairs of labels.

        Raises:
            InputError: a position or a label is not the instance's.

        >>> Instance.from_points([[0], [1], [3]]).weights([(0, 1), (0, 2)]).tolist()
        [1.0, 3.0]
        """
        named = pair_names(edges, "edges") is not None
        pairs = positions(edges, self.labels) if named else as_edges(edges)
        if pairs.size and not 0 <= pairs.min() <= pairs.max() < self.n:
            raise InputError(f"positions run from 0 to {self.n - 1}")
        return spaces.edge_weights(self.space, pairs)

    def weight(self, edges: ArrayLike) -> float:
        """The total weight of the pairs, correctly rounded.

        Args:
            edges: (m, 2) positions, or pairs of labels.

        Raises:
            InputError: a position or a label is not the instance's.

        >>> Instance.from_points([[0], [1], [3]]).weight([(0, 1), (0, 2)])
        4.0
        """
        return math.fsum(self.weights(edges).tolist())

    def matrix(self) -> Floats:
        """All weights, as a new n × n array.

        Raises:
            InputError: there are more than 20,000 vertices, and the instance is no matrix already.

        >>> Instance.from_points([[0], [2]]).matrix().tolist()
        [[0.0, 2.0], [2.0, 0.0]]
        """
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


def private_copy(instance: Instance) -> Instance:
    """A copy that shares no memory, since compiled code and ``ufunc.at`` ignore "read-only"."""
    kind, data, listed, longest = instance.space
    own = copy.copy(instance)
    vars(own)["space"] = Space(kind, read_only(data.copy()), read_only(listed.copy()), longest)
    return own


def distinct_names(labels: Iterable[Hashable]) -> list[str]:
    """The labels as text, with its position after each one that repeats: ``Salem #17``."""
    names = [str(label) for label in labels]
    while len(counts := Counter(names)) < len(names):
        names = [f"{name} #{v}" if counts[name] > 1 else name for v, name in enumerate(names)]
    return names


def instance_of(source: Source, sites: Sites, name: str = "", norm: float | str = 2) -> Instance:
    """The instance for what was read from a table or a network."""
    labels, values, pairs = tuple(sites.labels), sites.values, sites.pairs
    if sites.kind == "points":
        instance = Instance.from_points(values, norm=norm, labels=labels)
    elif sites.kind == "places":
        instance = Instance.from_places(values[:, 1], values[:, 0], labels=labels)
    elif pairs is None:
        instance = Instance(Space(spaces.MATRIX, values), labels)
    else:
        instance = Instance(spaces.of_links(len(labels), pairs, values), labels)
    if pairs is not None and sites.kind != "links":  # candidates that weigh as they are long
        pairs = pairs[pairs[:, 0] != pairs[:, 1]]
        listed = Instance.from_links(pairs, instance.weights(pairs), labels=labels)
        instance = replace(instance, space=listed.space)
    on_earth = sites.details.get("geographic", instance.geographic)
    earthly = {"x": "longitude", "y": "latitude"} if on_earth else {}
    used = [(earthly.get(role, role), title) for role, title in source.used.items()]
    columns = tuple(sorted(used, key=lambda pair: [*COLUMN_OPTIONS].index(pair[0].split()[0])))
    return replace(instance, name=name, columns=columns, **sites.details)


def _labels(labels: Iterable[Hashable] | None, n: int) -> tuple[Hashable, ...]:
    return tuple(range(n) if labels is None else labels)


def _no_options(options: dict[str, Any]) -> None:
    if options:
        raise InputError(f"the option {next(iter(options))} needs a DataFrame")


def _numbers(values: Any, what: str, infinite: bool = False) -> Floats:
    """A private, contiguous 2-D copy, which is finite unless inf is allowed."""
    try:
        if np.iscomplexobj(values) or np.ma.is_masked(values):
            raise TypeError("complex or masked entries")
        data = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must be a rectangular array of real numbers: {error}") from None
    if data.ndim != 2 or data.shape[1] == 0:
        raise InputError(f"{what} must be a 2-D array, not of shape {data.shape}")
    if (wrong := np.argwhere(~((np.abs(data) <= LARGEST) | (infinite & (data == np.inf))))).size:
        row, column = wrong[0]
        raise InputError(
            f"{what}[{row}, {column}] is {data[row, column]:g}: "
            f"numbers must be finite (not NaN) and at most {LARGEST:g}"
        )
    return data
