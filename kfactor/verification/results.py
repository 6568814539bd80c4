"""From a method's outcome to what may be said of it: its weight, its bound, and its guarantee."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from kfactor.errors import VerificationError
from kfactor.guarantees import Guarantee
from kfactor.outcome import Outcome
from kfactor.problem import Problem
from kfactor.verification.bounds import proves
from kfactor.verification.claims import FalseClaim, at_most, require
from kfactor.verification.network import Verdict, check_network
from kfactor.verification.proofs import check_proof


class Verified(NamedTuple):
    """What has passed. The bound is on the new links, and equals their weight at an optimum."""

    verdict: Verdict
    bound: float | None
    ratio: float | None


def check_result(
    name: str, problem: Problem, outcome: Outcome, guarantee: Guarantee | None
) -> Verified:
    """Check the graph, the proof of a published algorithm's ``guarantee``, and the bound.

    Raises:
        VerificationError: it names the method, and the first claim that is false.
    """
    bound = shown_bound(guarantee, outcome) if guarantee else outcome.lower_bound
    with _blaming(name, problem):
        verdict = check_network(problem, outcome.edges)
        require(verdict, "; ".join(verdict.faults))
        if outcome.inherited:  # its proof was checked when it ran, and its bound taken
            guarantee, start = outcome.inherited, outcome.parts["published"].edges
            at_most(verdict.added_weight, "the weight", problem.added_weight(start), "the start's")
    if bound is not None:
        optimal = proves(bound, verdict.added_weight, problem.instance.unit)
        below = min(float(bound), math.nextafter(verdict.added_weight, 0))
        bound = verdict.added_weight if optimal else max(0.0, below)
    holds = guarantee and not (guarantee.theorem.metric and problem.instance.metric_defect)
    return Verified(verdict, bound, guarantee.ratio if guarantee and holds else None)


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
