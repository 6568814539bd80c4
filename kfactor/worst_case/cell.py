"""One method on one kind of request: what a search holds fixed."""

import itertools
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, get_args

import numpy as np

from kfactor.arguments import whole_number
from kfactor.arrays import Ints
from kfactor.errors import InfeasibleError, InputError, NotApplicableError
from kfactor.feasibility import check_feasible
from kfactor.instances.instance import Instance
from kfactor.methods.registry import TABLE, published
from kfactor.problem import Problem
from kfactor.settings import Choice, Settings
from kfactor.solution import Solution
from kfactor.solving import solve_problem
from kfactor.study import request
from kfactor.study.planning.entries import Entries
from kfactor.study.planning.grid import overlaid, reads
from kfactor.study.planning.named import Named
from kfactor.study.planning.values import axis, check_known, check_size
from kfactor.study.request import Request
from kfactor.study.running.algorithms import algorithm_of
from kfactor.study.running.measure import explained
from kfactor.study.storing.source import short_hash
from kfactor.worst_case.layout import Layout

_SMALL = 60  # up to here every candidate is solved exactly
_LARGEST = 1_000  # a changed instance is stored as a matrix
REQUEST_KEYS = tuple(key for key in request.KEYS if key not in (*request.LINK_KEYS, "max_link"))
"""Links and their lengths are what the search changes, so it can hold nothing about them fixed."""

_KEYS = ("theorem", "methods", *REQUEST_KEYS, "n", "choice", "effort", "start")
_FOR_METHODS = {"degree": [2, 3, 4], "k": 2, "n": 16}


class MethodFailed(Exception):
    """A user's method has raised or given a wrong graph. The arguments: the problem, and why."""


@dataclass(frozen=True)
class SearchCell:
    """A row of the table of guarantees or any method, and the requests to try it on.

    Attributes:
        theorem: the row's key, or empty.
        request: its ``degree``, or else its ``max_degree``, is the least one. That of a vertex may
            exceed it by ``degree_spread``.
        n: the most vertices.
        effort: this cell's multiple of the study's steps.
        start: a tight family whose instance of n vertices is the first candidate.
    """

    theorem: str
    method: Named
    request: Request
    n: int
    choice: Choice = "cheapest"
    effort: float = 1.0
    start: str | None = None

    def __post_init__(self) -> None:
        if self.choice not in get_args(Choice):
            choices = ", ".join(get_args(Choice))
            raise InputError(f"choice must be one of {choices}, not {self.choice!r}")
        if not 3 <= whole_number(self.n, "n") <= (_LARGEST if self.start else _SMALL):
            raise InputError(
                f"a worst-case search takes n from 3 to {_SMALL}, or to {_LARGEST:,} with a family "
                f"as its start, not {self.n}"
            )
        if not isinstance(self.effort, int | float) or not 0 < self.effort < 1e9:
            raise InputError(f"effort must be a positive number, not {self.effort!r}")
        if self.request.file_degrees:
            raise InputError("a worst-case search has no file to take degrees from")

    @property
    def is_large(self) -> bool:
        """Whether a cheap graph has to stand in for the optimum."""
        return self.n > _SMALL

    @property
    def name(self) -> str:
        """A file name that tells the cell from others."""
        asked, start = self.request, f"-{self.start}{self.n}" * self.is_large
        if not self.theorem:
            words = "-".join([self.method.label, *asked.words, f"n={self.n}", self.choice + start])
            readable = re.sub(r"[^A-Za-z0-9_.]+", "-", words.replace("=", "")).strip("-.")
            return f"{readable[:100]}-{short_hash(ascii(words).encode())[:4]}"
        degree = "free" if asked.degree is None else f"d{asked.degree}"
        spread = f"to{(asked.degree or 0) + asked.degree_spread}" if asked.degree_spread else ""
        if not asked.exact_or_free:
            degree = f"d{asked.min_degree or 0}to{asked.max_degree or 'any'}"
            spread = f"plus{asked.degree_spread}" if asked.degree_spread else ""
        return f"{self.theorem}-{degree}{spread}-k{asked.k}-{self.choice}{start}"

    @property
    def group_degree(self) -> int:
        """The degree that a candidate's groups are sized for."""
        return self.request.degree or max(self.request.min_degree or 0, self.request.k)

    def problem(self, layout: Layout) -> Problem:
        """The request on the layout's instance."""
        return self.problem_on(layout.instance, layout.surplus)

    def problem_on(self, instance: Instance, surplus: Ints) -> Problem:
        """The request, with each vertex's degree or upper limit raised by its surplus."""
        asked = self.request
        arguments = asked.arguments(None if asked.degree is None else asked.degree + surplus)
        if asked.max_degree is not None:
            arguments["max_degree"] = asked.max_degree + surplus
        return Problem.of(instance, **arguments)

    def surplus_in(self, stating: Instance | Problem) -> Ints:
        """By how much each of its degrees, or else its upper limits, exceeds the least one."""
        stated = stating.max_degree if stating.degrees is None else stating.degrees
        return np.zeros(stating.n, np.int64) if stated is None else stated - stated.min()

    def admits(self, layout: Layout) -> bool:
        """Whether the layout is small enough, feasible, and a case of this very theorem."""
        if not 3 <= layout.n <= self.n or layout.surplus.min() > 0 or not layout.distance.any():
            return False
        return self.covers(self.problem(layout))

    def covers(self, problem: Problem) -> bool:
        """Whether the problem is feasible, and a case of this very theorem."""
        try:
            check_feasible(problem)
            return (
                not self.theorem or published(self.method.name, problem).theorem.key == self.theorem
            )
        except (InfeasibleError, NotApplicableError):
            return False

    def solve(self, problem: Problem) -> Solution:
        """The method's verified answer, from seed 0.

        Raises:
            NotApplicableError: the method declines.
            MethodFailed: it is the user's, and has failed.
        """
        try:
            with algorithm_of(self.method, problem) as algorithm:
                return solve_problem(problem, algorithm, Settings(choice=self.choice))
        except Exception as error:
            if isinstance(error, NotApplicableError) or not self.method.own:
                raise
            raise MethodFailed(problem, explained(error)) from error


def cells_in(entry: object, entries: Entries) -> Iterator[SearchCell]:
    """The cells of one entry of ``worst_case.cells``. As in any study, a list is an axis."""
    if not isinstance(entry, Mapping):
        raise InputError(f"a cell is a mapping of keys to values, not {entry!r}")
    for key in entry:
        check_known(key, _KEYS, "key of a worst-case cell")
    if ("theorem" in entry) == ("methods" in entry):
        raise InputError(f"the cell {dict(entry)} needs either a theorem or methods")
    given = overlaid(_FOR_METHODS, entry) if "methods" in entry else overlaid({}, entry)
    if absent := [key for key in _FOR_METHODS if key not in given]:
        raise InputError(f"the cell {dict(entry)} lacks {absent[0]}")
    axes = {key: entries.of(given, key) if key == "methods" else axis(given, key) for key in given}
    check_size(math.prod(map(len, axes.values())), "this cell stands for {} searches")
    for values in itertools.product(*axes.values()):
        yield _cell(dict(zip(axes, values, strict=True)))


def _cell(given: dict[str, Any]) -> SearchCell:
    spread = given.get("degree_spread", 0)
    asked = Request.of({key: given.pop(key) for key in REQUEST_KEYS if key in given})
    if asked.max_degree is not None:  # a sweep spreads exact degrees only
        asked = replace(asked, degree_spread=whole_number(spread, "degree_spread"))
    if method := given.pop("methods", None):
        if not reads(method, "choice"):
            given.pop("choice", None)
        return SearchCell("", method, asked, **given)
    algorithms = {row.key: row.algorithm for row in TABLE}
    check_known(theorem := given.pop("theorem"), algorithms, "theorem")
    return SearchCell(theorem, Entries().named("methods", algorithms[theorem], {}), asked, **given)
