"""From a method's outcome to what may be said of it: its weight, its bound, and its guarantee."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from kfactor.arrays import Edges, Ints, degrees_of
from kfactor.errors import VerificationError
from kfactor.guarantees import Guarantee
from kfactor.outcome import Outcome
from kfactor.problem import Problem
from kfactor.verification.bounds import proves
from kfactor.verification.claims import FalseClaim, at_most, require
from kfactor.verification.network import Verdict, check_network
from kfactor.verification.proofs import check_proof


class Verified(NamedTuple):
    """What has passed. The bound is on the new links, and equals their weight at an optimum.

    A graph with a ``violation`` of the degree limits is no optimum, and may lie below the bound.
    """

    verdict: Verdict
    bound: float | None
    ratio: float | None
    violation: int = 0


def check_result(
    name: str, problem: Problem, outcome: Outcome, guarantee: Guarantee | None
) -> Verified:
    """Check the graph, the proof of a published algorithm's ``guarantee``, and the bound.

    Raises:
        VerificationError: it names the method, and the first claim that is false.
    """
    bound = shown_bound(guarantee, outcome) if guarantee else outcome.lower_bound
    slack, held_to = guarantee.theorem.slack if guarantee else None, problem
    if slack:
        low, high = slack.limits(problem.low, problem.high)
        held_to = replace(problem, degrees=None, min_degree=low, max_degree=high)
    with _blaming(name, problem):
        verdict = check_network(held_to, outcome.edges)
        require(verdict, "; ".join(verdict.faults))
        if outcome.inherited:  # its proof was checked when it ran, and its bound taken
            guarantee, start = outcome.inherited, outcome.parts["published"].edges
            at_most(verdict.added_weight, "the weight", problem.added_weight(start), "the start's")
    violation = int(degree_violations(problem, outcome.edges).max()) if slack else 0
    if bound is not None and not violation:
        optimal = proves(bound, verdict.added_weight, problem.instance.unit)
        below = min(float(bound), math.nextafter(verdict.added_weight, 0))
        bound = verdict.added_weight if optimal else max(0.0, below)
    ratio = guarantee.ratio if guarantee and guarantee.holds else None
    return Verified(verdict, bound, ratio, violation)


def degree_violations(problem: Problem, edges: Edges) -> Ints:
    """For each vertex, by how much its degree lies outside its limits."""
    degrees = degrees_of(edges, problem.n)
    return np.maximum(0, np.maximum(problem.low - degrees, degrees - problem.high))


def shown_bound(guarantee: Guarantee, outcome: Outcome) -> float:
    """Check a published algorithm's proof, and return its lower bound as far as that shows it."""
    theorem, _, problem = guarantee
    with _blaming(theorem.algorithm, problem):
        try:
            shown = check_proof(guarantee, outcome, metric=theorem.metric)
        except FalseClaim:  # only now is the triangle inequality worth its cubic test
            if not (theorem.metric and problem.instance.metric_defect):
                raise
            shown = check_proof(guarantee, outcome, metric=False)
    return min(outcome.lower_bound or 0.0, shown)


@contextmanager
def _blaming(name: str, problem: Problem) -> Iterator[None]:
    try:
        yield
    except FalseClaim as fault:
        raise VerificationError(f"{name} gave a wrong result ({problem}): {fault}") from None
