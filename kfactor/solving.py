"""The entry points: solve a request, bound its optimum, or check a graph against it."""

import inspect
import math
import time
import warnings
from collections.abc import Callable
from dataclasses import replace

from numpy.typing import ArrayLike

from kfactor.answer import Answer
from kfactor.arguments import positions
from kfactor.arrays import sorted_edges
from kfactor.compiled import plain_interrupt
from kfactor.errors import InputWarning, TimeLimitError
from kfactor.feasibility import check_feasible
from kfactor.instances.instance import Instance, private_copy
from kfactor.instances.space import LINKS
from kfactor.methods.registry import Selection, check_name, check_size, select
from kfactor.outcome import Outcome
from kfactor.problem import Degree, Problem
from kfactor.settings import Choice, Deadline, Progress, Settings
from kfactor.solution import Solution
from kfactor.verification.network import Verdict, diagnose
from kfactor.verification.results import check_result

Algorithm = Callable[..., ArrayLike | Answer]
"""A user's algorithm: ``f(problem) -> edges``. It gets ``seed`` and ``time_limit`` if it asks."""


def solve(
    instance: Instance,
    degree: Degree = ...,
    k: int = 2,
    connectivity: str = "edge",
    method: str | Algorithm = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    *,
    multigraph: bool = False,
    choice: Choice = "cheapest",
    min_degree: ArrayLike | None = None,
    max_degree: ArrayLike | None = None,
    keep: ArrayLike | None = None,
    allowed: ArrayLike | None = None,
    forbidden: ArrayLike | None = None,
    max_link: float | None = None,
    progress: Progress | None = None,
) -> Solution:
    """A cheap k-connected network with the asked degrees and links, verified.

    Args:
        instance: the vertices and the weights.
        degree: the exact degree: an integer, one per vertex, or None for none. Left out, the
            degrees or limits of the instance's file hold, if it has any.
        k: the network survives any k − 1 failures. 0 asks for the degrees alone.
        connectivity: what may fail: ``"edge"`` or ``"vertex"``.
        method: ``"auto"``, ``"paper"``, ``"exact"``, ``"cbc"``, ``"local_search"``, the name of a
            published algorithm, or a function from a ``Problem`` to its edges.
        time_limit: in seconds.
        seed: of all random choices.
        multigraph: allow parallel edges.
        choice: how Algorithms 2 and 3 pick where the paper leaves it open: ``"cheapest"``,
            ``"random"`` or ``"costliest"``. The guarantee holds for each.
        min_degree, max_degree: limits in place of ``degree``: an integer, or one per vertex.
        keep: pairs of positions that are linked already. They stay, and count toward degrees and
            connectivity. The instance's ``fixed_edges`` are always kept.
        allowed: the only pairs that new links may join.
        forbidden: pairs that no new link may join.
        max_link: the most that a new link may weigh.
        progress: a function that ``auto``, ``local_search`` and ``exact`` call, often,
            with the best weight of the new links so far and the lower bound on it, which is 0 while
            there is none. Only the last network is verified.

    Raises:
        InputError: the request is malformed.
        InfeasibleError: it is proved that no network meets it.
        NotApplicableError: it is not for this method.
        TimeLimitError: the time ran out before the method had a network.
        VerificationError: the method's result failed a check.

    >>> square = Instance.from_points([[0, 0], [0, 1], [1, 1], [1, 0]])
    >>> tour = solve(square, degree=2, method="paper")
    >>> tour.weight, tour.algorithm, tour.guarantee
    (4.0, 'christofides', 1.5)
    >>> solve(square, k=2, max_degree=3, keep=[(0, 1), (1, 2)]).added.tolist()
    [[0, 3], [2, 3]]
    """
    settings = Settings.of(time_limit, seed, choice, progress)
    problem = Problem.of(
        *(instance, degree, k, connectivity, multigraph),
        min_degree=min_degree,
        max_degree=max_degree,
        keep=keep,
        allowed=allowed,
        forbidden=forbidden,
        max_link=max_link,
    )
    return solve_problem(problem, method, settings)


def lower_bound(
    instance: Instance,
    degree: Degree = ...,
    k: int = 2,
    connectivity: str = "edge",
    time_limit: float | None = None,
    *,
    multigraph: bool = False,
    min_degree: ArrayLike | None = None,
    max_degree: ArrayLike | None = None,
    keep: ArrayLike | None = None,
    allowed: ArrayLike | None = None,
    forbidden: ArrayLike | None = None,
    max_link: float | None = None,
) -> float:
    """A number that no valid network weighs less than, with its kept links, metric or not.

    It comes from the LP with connectivity, parity and blossom cuts, priced over all pairs. A time
    limit can make it weaker, never invalid. Where links are kept or barred, a bound does not
    show that a network exists.

    Args:
        instance: the vertices and the weights.
        degree, min_degree, max_degree: the exact degrees or their limits, as for ``solve``.
        k, connectivity: any k − 1 may fail, of the kind ``"edge"`` or ``"vertex"``.
        multigraph: allow parallel edges.
        keep, allowed, forbidden, max_link: the links that exist and that can be built, as for
            ``solve``.
        time_limit: in seconds.

    Raises:
        InputError: the request is malformed.
        InfeasibleError: it is proved that no network meets it.
        NotApplicableError: it is too large for the LP.

    >>> lower_bound(Instance.from_points([[0], [1], [3]]), degree=2)
    6.0
    """
    deadline = Deadline.after(time_limit)
    problem = Problem.of(
        *(instance, degree, k, connectivity, multigraph),
        min_degree=min_degree,
        max_degree=max_degree,
        keep=keep,
        allowed=allowed,
        forbidden=forbidden,
        max_link=max_link,
    )
    return _with_kept(problem, bound_problem(problem, deadline))


def verify(
    instance: Instance,
    edges: ArrayLike,
    degree: Degree = ...,
    k: int = 2,
    connectivity: str = "edge",
    *,
    multigraph: bool = False,
    min_degree: ArrayLike | None = None,
    max_degree: ArrayLike | None = None,
    keep: ArrayLike | None = None,
    allowed: ArrayLike | None = None,
    forbidden: ArrayLike | None = None,
    max_link: float | None = None,
) -> Verdict:
    """Check anybody's network against a request.

    Args:
        instance: the vertices and the weights.
        edges: the whole network, the kept links included, as (m, 2) positions.
        degree, min_degree, max_degree: the exact degrees or their limits, as for ``solve``.
        k, connectivity: any k − 1 may fail, of the kind ``"edge"`` or ``"vertex"``.
        multigraph: allow parallel edges.
        keep, allowed, forbidden, max_link: the links that exist and that can be built, as for
            ``solve``.

    Returns:
        A verdict that is true if the network is valid. It has the ``weight`` and ``added_weight``,
        and ``faults`` that name each wrong degree or link and a weak cut. For k = 2 it lists all
        ``bridges``, or all ``cut_vertices``.

    Raises:
        InputError: the request or the edges are malformed. An invalid network raises nothing.

    >>> verify(Instance.from_points([[0], [1], [3]]), [(0, 1), (1, 2)], k=2).bridges.tolist()
    [[0, 1], [1, 2]]
    """
    problem = Problem.of(
        *(instance, degree, k, connectivity, multigraph),
        min_degree=min_degree,
        max_degree=max_degree,
        keep=keep,
        allowed=allowed,
        forbidden=forbidden,
        max_link=max_link,
    )
    return diagnose(problem, edges)


@plain_interrupt()
def solve_problem(
    problem: Problem,
    method: str | Algorithm,
    settings: Settings,
    selection: Selection | None = None,
) -> Solution:
    """``solve`` for a request that is one value. A ``selection`` is not made again."""
    started, instance = time.perf_counter(), problem.instance
    if not callable(method):
        check_name(method)
        if not problem.all_pairs:  # then feasibility is no quick check, and the size comes first
            check_size(method, problem)
    check_feasible(problem, settings.deadline)
    if callable(method):
        name, exact, guarantee = getattr(method, "__name__", type(method).__name__), False, None
        outcome = _run_own(method, problem, settings)
    else:
        selection = selection or select(method, problem)
        name, exact, guarantee = selection.method.name, selection.method.exact, selection.guarantee
        try:
            outcome = selection.run(settings)
        except TimeLimitError as error:
            if error.lower_bound is not None:  # methods bound the new links alone
                error.lower_bound = _with_kept(problem, error.lower_bound)
            raise
    verdict, bound, ratio, violation = check_result(name, problem, outcome, guarantee)

    optimal = bound == verdict.added_weight and not violation
    if ratio is None and instance.space.kind != LINKS and (defect := instance.metric_defect):
        message = f"not metric, so no ratio is guaranteed: {defect}"
        warnings.warn(message, InputWarning, stacklevel=4)
    elif optimal and exact and not instance.metric_defect:
        ratio = 1.0
    total = verdict.weight if optimal else None
    if bound is not None and not optimal:  # a large kept weight must not round the gap away
        total = min(
            _with_kept(problem, bound), math.inf if violation else math.nextafter(verdict.weight, 0)
        )
    return Solution(
        problem=problem,
        edges=sorted_edges(outcome.edges),
        weight=verdict.weight,
        status="optimal" if optimal else "relaxed" if violation else "feasible",
        lower_bound=total,
        guarantee=ratio,
        method=name if callable(method) else method,
        algorithm=name,
        repairs=outcome.repairs,
        stages=outcome.all_stages,
        events=outcome.events,
        seconds=time.perf_counter() - started,
        metrics=outcome.answer.metrics if outcome.answer else {},
        claimed_ratio=outcome.answer.claimed_ratio if outcome.answer else None,
        added_bound=bound,
        violation=violation,
    )


@plain_interrupt()
def bound_problem(problem: Problem, deadline: Deadline) -> float:
    """``lower_bound`` for a request that is already one value, but of the new links alone."""
    from kfactor.methods.bound import run

    check_feasible(problem, deadline)
    return run(problem, deadline)


def _with_kept(problem: Problem, bound: float) -> float:
    """A bound on the new links, as one on all links. The sum is rounded down."""
    terms = [bound, *problem.instance.weights(problem.keep).tolist()]
    total = math.fsum(terms)
    return math.nextafter(total, 0) if math.fsum([*terms, -total]) < 0 else total


def _run_own(algorithm: Algorithm, problem: Problem, settings: Settings) -> Outcome:
    """A user's function is trusted with nothing but edges, and cannot change the request."""
    deadline = settings.deadline
    offers = {"seed": settings.seed, "time_limit": deadline.remaining if deadline.limited else None}
    asked = inspect.signature(algorithm).parameters
    own = replace(problem, instance=private_copy(problem.instance))
    given = algorithm(own, **{name: value for name, value in offers.items() if name in asked})
    answer = given if isinstance(given, Answer) else Answer(given)
    return Outcome(positions(answer.edges, problem.instance.labels), answer=answer)
