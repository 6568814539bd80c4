"""What follows from the declarations: the table of guarantees, and what a name means for a request.

``paper`` is no method of its own. It names the published algorithm with the best proven ratio.
"""

from dataclasses import replace
from importlib import import_module
from typing import NamedTuple

from kfactor.compiled.pauses import paused
from kfactor.errors import InputError, NotApplicableError
from kfactor.guarantees import FACTOR, IN_WORDS, KINDS, PARALLEL, Guarantee, covering
from kfactor.methods.declarations import DECLARED, Method
from kfactor.outcome import Outcome
from kfactor.problem import Problem
from kfactor.settings import Settings

PAPER = "paper"
METHODS = {method.name: method for method in DECLARED}
NAMES = (PAPER, *METHODS)
PUBLISHED = frozenset(method.name for method in DECLARED if method.theorems)
TABLE = tuple(
    sorted(
        (replace(theorem, algorithm=m.name) for m in DECLARED for theorem in m.theorems),
        key=lambda theorem: KINDS.index(theorem.problem),
    )
)
"""Every theorem, with the name of its algorithm."""


class Selection(NamedTuple):
    """The method that will run, the form of the problem that it gets, and its guarantee if any."""

    method: Method
    problem: Problem
    guarantee: Guarantee | None

    def run(self, settings: Settings) -> Outcome:
        """The method's unverified result."""
        outcome: Outcome = import_module(f"kfactor.{self.method.module}").run(
            self.problem, settings
        )
        return outcome


def check_name(name: object) -> None:
    """Raise an InputError unless a method has this name."""
    if name not in NAMES:
        raise InputError(f"unknown method {name!r}: give a function, or one of {', '.join(NAMES)}")


def meanings(name: str) -> tuple[Method, ...]:
    """The methods that the name can stand for, whatever the request."""
    strict = tuple(m for m in DECLARED if m.theorems and not m.slack)
    return strict if name == PAPER else (METHODS[name],)


def select(name: str, problem: Problem) -> Selection:
    """What runs for this name and feasible problem.

    Raises:
        NotApplicableError: the request or its size is not for this method.
    """
    if name == PAPER or name in PUBLISHED:
        guarantee = published(name, problem)
        selection = Selection(METHODS[guarantee.theorem.algorithm], guarantee.problem, guarantee)
    else:
        selection = Selection(METHODS[name], problem, None)
    check_size(selection.method.name, problem)
    return selection


def check_size(name: str, problem: Problem) -> None:
    """Raise a NotApplicableError if the request has too many vertices for this method."""
    if (method := _meant(name, problem)) and problem.n > method.limit:
        larger = [
            other
            for other in (PAPER, "auto")
            if (m := _meant(other, problem)) and problem.n <= m.limit
        ]
        advice = f"method {larger[0]!r} takes it" if larger else "no method takes it"
        raise NotApplicableError(
            f"method {method.name!r} is limited to n = {method.limit:,}, and this request has "
            f"n = {problem.n:,}: {advice}"
        )


def applicable(problem: Problem) -> list[Guarantee]:
    """Every theorem that covers the feasible problem on metric weights, the best first.

    Those whose graphs may break the limits on the degrees are left out.
    """
    return covering((theorem for theorem in TABLE if not theorem.slack), problem)


def published(name: str, problem: Problem) -> Guarantee:
    """The best theorem for ``paper`` or for one published algorithm, or a NotApplicableError."""
    found = applicable(problem)
    if name == PAPER and any(not each.theorem.metric for each in found) and found[0].theorem.metric:
        with paused():  # the verifier would test the triangle inequality anyway, after the limit
            found = [guarantee for guarantee in found if guarantee.holds]
    # Up to degree 3 the two connectivities are the same, but these may go beyond that degree.
    relaxed = [] if problem.by_vertex and problem.k > 1 else [t for t in TABLE if t.slack]
    by_name = covering((t for t in relaxed if t.algorithm == name), problem)
    for guarantee in (*found, *by_name):
        if name in (PAPER, guarantee.theorem.algorithm):
            return guarantee
    if not found and (name == PAPER or not METHODS[name].slack):
        cause = "it is an open case of the paper"
        if not problem.all_pairs:
            cause = "with kept or barred links, only free degrees without parallel edges have one"
        raise NotApplicableError(
            f"no published algorithm that keeps the degrees covers this request ({problem}): "
            f"{cause}. Methods 'auto' and 'exact' solve it, without a proven ratio"
        )
    raise NotApplicableError(
        f"method {name!r} needs {_needs(METHODS[name], problem)}, and does not cover this request "
        f"({problem}). Method {found[0].theorem.algorithm if found else 'auto'!r} does"
    )


def _needs(method: Method, problem: Problem) -> str:
    theorems = method.theorems
    needs = " or ".join(f"[{IN_WORDS[t.problem]}: {t.condition}]" for t in theorems)
    if not problem.all_pairs and all(theorem.metric for theorem in theorems):
        needs += " with no kept or barred link"
    if problem.multigraph and all(t.problem not in (FACTOR, PARALLEL) for t in theorems):
        needs += " without parallel edges"
    return needs


def _meant(name: str, problem: Problem) -> Method | None:
    if name != PAPER:
        return METHODS[name]
    return next((METHODS[found.theorem.algorithm] for found in applicable(problem)), None)
