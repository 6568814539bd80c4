"""A request: an instance, the degrees and the connectivity asked of it."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from kfactor.arguments import per_vertex, whole_number
from kfactor.arrays import Ints
from kfactor.errors import InputError
from kfactor.instances.instance import Instance

Connectivity = Literal["edge", "vertex"]


@dataclass(frozen=True, eq=False)
class Problem:
    """What a graph has to be. Algorithms only ever receive feasible problems.

    Attributes:
        degrees: the exact degree of each vertex, or None where degrees are free.
        k: the graph stays connected when any k − 1 edges, or vertices, fail. 0 asks nothing.
        multigraph: whether parallel edges are allowed. Loops never are.
    """

    instance: Instance
    degrees: Ints | None
    k: int
    connectivity: Connectivity = "edge"
    multigraph: bool = False

    @classmethod
    def of(
        cls,
        instance: Instance,
        degree: ArrayLike | None,
        k: int,
        connectivity: str = "edge",
        multigraph: bool = False,
    ) -> "Problem":
        """The problem for the arguments of ``solve``, or an InputError."""
        if not isinstance(instance, Instance):
            raise InputError(
                f"expected a kfactor.Instance, not {type(instance).__name__}: "
                "use Instance.from_points, Instance.from_matrix or kfactor.read"
            )
        k = whole_number(k, "k")
        if connectivity not in ("edge", "vertex"):
            raise InputError(f"connectivity must be 'edge' or 'vertex', not {connectivity!r}")
        if not isinstance(multigraph, bool | np.bool_):
            raise InputError(f"multigraph must be True or False, not {multigraph!r}")
        if degree is None and k == 0:
            raise InputError("degree=None with k=0 asks for nothing: give a degree or k ≥ 1")
        if multigraph and connectivity == "vertex" and k > 1:
            raise InputError(
                "multigraph=True goes with edge connectivity: "
                "a parallel edge does not help when a vertex fails"
            )
        degrees = None if degree is None else per_vertex(degree, instance.labels, "degree")
        kind: Connectivity = "edge" if connectivity == "edge" else "vertex"
        return cls(instance, degrees, k, kind, bool(multigraph))

    @property
    def n(self) -> int:
        """The number of vertices."""
        return self.instance.n

    @property
    def by_vertex(self) -> bool:
        """Whether failures of vertices ask more than failures of edges would."""
        return self.connectivity == "vertex" and self.k > 1

    @property
    def asked_degrees(self) -> Ints:
        """``degrees``, for code that has no meaning without them."""
        if self.degrees is None:
            raise InputError("this needs a problem with degrees")
        return self.degrees

    @property
    def regular_degree(self) -> int | None:
        """The degree that every vertex asks for, if there is one."""
        if self.degrees is None or self.degrees.min() != self.degrees.max():
            return None
        return int(self.degrees[0])

    def __str__(self) -> str:
        if self.degrees is None:
            degrees = "free degrees"
        elif self.regular_degree is None:
            degrees = f"degrees {self.degrees.min()} to {self.degrees.max()}"
        else:
            degrees = f"degree {self.regular_degree}"
        parallel = ", parallel edges allowed" if self.multigraph else ""
        return f"n = {self.n}, {degrees}, {self.k}-{self.connectivity}-connected{parallel}"
