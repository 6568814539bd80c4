"""One method on one kind of request: what a search holds fixed."""

from dataclasses import dataclass
from typing import Any, get_args

from kfactor.arguments import whole_number
from kfactor.arrays import Ints
from kfactor.errors import InfeasibleError, InputError, NotApplicableError
from kfactor.feasibility import check_feasible
from kfactor.instances.instance import Instance
from kfactor.methods.registry import TABLE, published
from kfactor.problem import Problem
from kfactor.settings import Choice
from kfactor.solution import Solution
from kfactor.solving import solve
from kfactor.worst_case.layout import Layout

_LARGEST = 60  # every candidate is solved exactly


@dataclass(frozen=True)
class SearchCell:
    """A row of the table of guarantees, and the requests to try it on.

    Attributes:
        theorem: the row's key, which also names the algorithm.
        degree: the minimum degree, or None for free degrees.
        degree_spread: by how much a vertex's degree may exceed it.
        n: the most vertices.
        effort: this cell's multiple of the study's steps.
        start: a tight family whose instance of n vertices is the first candidate.
    """

    theorem: str
    degree: int | None
    k: int
    n: int
    connectivity: str = "edge"
    multigraph: bool = False
    degree_spread: int = 0
    choice: Choice = "cheapest"
    effort: float = 1.0
    start: str | None = None

    def __post_init__(self) -> None:
        keys = [row.key for row in TABLE]
        if self.theorem not in keys:
            raise InputError(f"unknown theorem {self.theorem!r}: choose from {', '.join(keys)}")
        if self.choice not in get_args(Choice):
            choices = ", ".join(get_args(Choice))
            raise InputError(f"choice must be one of {choices}, not {self.choice!r}")
        for name in ("k", "degree_spread", *(() if self.degree is None else ("degree",))):
            whole_number(getattr(self, name), name)
        if not 3 <= whole_number(self.n, "n") <= _LARGEST:
            raise InputError(f"a worst-case search takes n from 3 to {_LARGEST}, not {self.n}")
        if not isinstance(self.effort, int | float) or not 0 < self.effort < 1e9:
            raise InputError(f"effort must be a positive number, not {self.effort!r}")

    @property
    def method(self) -> str:
        """The theorem's algorithm."""
        return next(row.algorithm for row in TABLE if row.key == self.theorem)

    @property
    def name(self) -> str:
        """A file name that tells the cell from others."""
        degree = "free" if self.degree is None else f"d{self.degree}"
        spread = f"to{(self.degree or 0) + self.degree_spread}" if self.degree_spread else ""
        return f"{self.theorem}-{degree}{spread}-k{self.k}-{self.choice}"

    def degrees(self, layout: Layout) -> Ints | None:
        """What the layout's vertices ask for."""
        return None if self.degree is None else self.degree + layout.surplus

    def admits(self, layout: Layout) -> bool:
        """Whether the layout is small enough, feasible, and a case of this very theorem."""
        if not 3 <= layout.n <= self.n or layout.surplus.min() > 0 or not layout.distance.any():
            return False
        problem = Problem.of(
            layout.instance, self.degrees(layout), self.k, self.connectivity, self.multigraph
        )
        try:
            check_feasible(problem)
            return published(self.method, problem).theorem.key == self.theorem
        except (InfeasibleError, NotApplicableError):
            return False

    def solve(self, instance: Instance, degrees: Ints | None) -> Solution:
        """The verified answer of the method to this cell's request."""
        options: dict[str, Any] = {"multigraph": self.multigraph, "choice": self.choice}
        return solve(instance, degrees, self.k, self.connectivity, self.method, **options)
