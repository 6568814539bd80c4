"""The entry points: solve a request, bound its optimum, or check a graph against it."""

import copy
import inspect
import time
import warnings
from collections.abc import Callable
from dataclasses import replace

from numpy.typing import ArrayLike

from kfactor.answer import Answer
from kfactor.arguments import positions
from kfactor.arrays import sorted_edges
from kfactor.compiled import plain_interrupt
from kfactor.errors import InputWarning, VerificationError
from kfactor.feasibility import check_feasible
from kfactor.instances.instance import Instance
from kfactor.methods.registry import METHODS, check_name, select
from kfactor.outcome import Outcome
from kfactor.problem import Problem
from kfactor.settings import Choice, Deadline, Settings
from kfactor.solution import Solution
from kfactor.verification.network import Verdict, check_network
from kfactor.verification.proof import check_proof

Algorithm = Callable[..., ArrayLike | Answer]
"""A user's algorithm: ``f(problem) -> edges``. It gets ``seed`` and ``time_limit`` if it asks."""

_ROUNDING = 1e-13  # a bound this close to the weight differs from it by floating-point error only


def solve(
    instance: Instance,
    degree: ArrayLike | None,
    k: int = 2,
    connectivity: str = "edge",
    method: str | Algorithm = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    *,
    multigraph: bool = False,
    choice: Choice = "cheapest",
) -> Solution:
    """A cheap k-connected graph with exactly the asked degrees, verified.

    Args:
        degree: an integer, one integer per vertex, or None for no degree constraint.
        k: the connectivity. 0 asks for the plain minimum factor.
        connectivity: ``"edge"`` or ``"vertex"``.
        method: ``"auto"``, ``"paper"``, ``"exact"``, ``"cbc"``, ``"local_search"``, the name of a
            published algorithm, or a function from a ``Problem`` to its edges.
        time_limit: in seconds.
        multigraph: allow parallel edges.
        choice: how Algorithms 2 and 3 pick where the paper leaves it open: ``"cheapest"``,
            ``"random"`` or ``"costliest"``. The guarantee holds for each.

    Raises:
        InputError, InfeasibleError, NotApplicableError: the request is malformed, has no
            solution, or is not for this method.
        TimeLimitError: the time ran out before the method had a graph.

    >>> square = Instance.from_points([[0, 0], [0, 1], [1, 1], [1, 0]])
    >>> tour = solve(square, degree=2, method="paper")
    >>> tour.weight, tour.algorithm, tour.guarantee
    (4.0, 'christofides', 1.5)
    """
    settings = Settings.of(time_limit, seed, choice)
    return solve_problem(
        Problem.of(instance, degree, k, connectivity, multigraph), method, settings
    )


@plain_interrupt()
def solve_problem(problem: Problem, method: str | Algorithm, settings: Settings) -> Solution:
    """``solve`` for a request that is already one value."""
    started, instance = time.perf_counter(), problem.instance
    if not callable(method):
        check_name(method)
    check_feasible(problem)
    algorithm, outcome, guarantee = _run(method, problem, settings)

    verdict = check_network(problem, outcome.edges)
    if defect := instance.metric_defect:
        warnings.warn(
            f"not metric, so no ratio is guaranteed: {defect}", InputWarning, stacklevel=4
        )
    if faults := verdict.faults or check_proof(instance, outcome, metric=not defect):
        raise VerificationError(f"{algorithm} gave a wrong result ({problem}): {'; '.join(faults)}")

    bound = outcome.lower_bound
    if bound is not None:
        proved = bound >= verdict.weight * (1 - _ROUNDING)
        bound = verdict.weight if proved else max(0.0, float(bound))
    optimal = bound == verdict.weight
    if optimal and not callable(method) and METHODS[algorithm].exact:
        guarantee = 1.0
    return Solution(
        problem=problem,
        edges=sorted_edges(outcome.edges),
        weight=verdict.weight,
        status="optimal" if optimal else "feasible",
        lower_bound=bound,
        guarantee=None if defect else guarantee,
        method=algorithm if callable(method) else method,
        algorithm=algorithm,
        repairs=outcome.repairs,
        stages=outcome.stages,
        events=outcome.events,
        seconds=time.perf_counter() - started,
        metrics=outcome.answer.metrics if outcome.answer else {},
        claimed_ratio=outcome.answer.claimed_ratio if outcome.answer else None,
        added_bound=bound,
    )


def lower_bound(
    instance: Instance,
    degree: ArrayLike | None,
    k: int = 2,
    connectivity: str = "edge",
    time_limit: float | None = None,
    *,
    multigraph: bool = False,
) -> float:
    """A number that no feasible graph weighs less than, metric or not.

    It comes from the LP with connectivity, parity and blossom cuts, priced over all pairs. A time
    limit can make it weaker, never invalid.
    """
    deadline = Deadline.after(time_limit)
    return bound_problem(Problem.of(instance, degree, k, connectivity, multigraph), deadline)


@plain_interrupt()
def bound_problem(problem: Problem, deadline: Deadline) -> float:
    """``lower_bound`` for a request that is already one value."""
    from kfactor.exact.bound import certified_bound

    check_feasible(problem)
    return certified_bound(problem, deadline)


def verify(
    instance: Instance,
    edges: ArrayLike,
    degree: ArrayLike | None,
    k: int = 2,
    connectivity: str = "edge",
    *,
    multigraph: bool = False,
) -> Verdict:
    """Check anybody's graph, given as (m, 2) positions, against a request.

    The verdict is true if the graph is valid. It has the ``weight``, and ``faults`` that name each
    wrong degree and a weak cut.
    """
    return check_network(Problem.of(instance, degree, k, connectivity, multigraph), edges)


def _run(
    method: str | Algorithm, problem: Problem, settings: Settings
) -> tuple[str, Outcome, float | None]:
    """The name of the algorithm, its result, and its ratio on metric weights."""
    if callable(method):
        name = getattr(method, "__name__", type(method).__name__)
        return name, _run_own(method, problem, settings), None
    selection = select(method, problem)
    outcome = selection.run(settings)
    ratio = selection.guarantee.ratio if selection.guarantee else outcome.guarantee
    return selection.method.name, outcome, ratio


def _run_own(algorithm: Algorithm, problem: Problem, settings: Settings) -> Outcome:
    """A user's function is trusted with nothing but edges, and cannot change the request."""
    deadline = settings.deadline
    offers = {"seed": settings.seed, "time_limit": deadline.remaining if deadline.limited else None}
    asked = inspect.signature(algorithm).parameters
    own = replace(problem, instance=copy.copy(problem.instance))  # nothing that it sets comes back
    given = algorithm(own, **{name: value for name, value in offers.items() if name in asked})
    answer = given if isinstance(given, Answer) else Answer(given)
    return Outcome(positions(answer.edges, problem.instance.labels), answer=answer)
