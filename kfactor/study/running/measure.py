"""What a worker does with one step: build the problem, solve it, and describe the result."""

import errno
import time
import traceback
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from kfactor.errors import (
    InfeasibleError,
    InputError,
    InputWarning,
    NotApplicableError,
    TimeLimitError,
    VerificationError,
)
from kfactor.feasibility import check_feasible
from kfactor.methods.registry import select
from kfactor.problem import Problem
from kfactor.settings import Choice, Deadline, Settings
from kfactor.solution import Solution
from kfactor.solving import Algorithm, bound_problem, solve_problem
from kfactor.study.planning.named import Named
from kfactor.study.planning.problems import asked_degrees, instance_of
from kfactor.study.planning.steps import Case, Reference, Run, Step
from kfactor.study.storing.records import ReferenceRecord, RunRecord, StepRecord

_NO_SPACE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_REASON_LENGTH = 500
_USED_UP = 0.9  # a bound that took this share of its time limit may have been cut short


def blank(step: Step) -> StepRecord:
    """The step's record before anything is known: what a crash at this point would leave."""
    if isinstance(step, Reference):
        return ReferenceRecord(step.case.id, step.method, "error")
    case = step.case
    return RunRecord(
        run_id=step.id,
        case_id=case.id,
        family=case.family.label,
        n=case.n,
        seed=case.seed,
        degree=case.degree,
        degree_spread=case.degree_spread,
        k=case.k,
        connectivity=case.connectivity,
        multigraph=case.multigraph,
        method=step.method.label,
        choice=step.choice,
        time_limit=step.budget,
        status="error",
        instance=Path(case.path).stem,
        path=case.path,
        own_version=step.own_version,
    )


def measure(step: Step, starting: Callable[[StepRecord], None]) -> StepRecord | None:
    """The step's record, or None for a reference that no method needs.

    ``starting`` receives what is known once the instance is built, just before the solver starts.
    A full disk is no fault of the step, and is raised instead of recorded.
    """
    record = blank(step)
    try:
        instance, warning = instance_of(step.case)
        if isinstance(step, Reference):
            if all(_refusal(step.case, method) for method in step.users):
                return None
            starting(record)
            found = _bound(step) if step.method == "lower_bound" else _optimum(step)
            return replace(found, instance_hash=instance.fingerprint)
        assert isinstance(record, RunRecord)
        record = replace(record, n=instance.n, instance=instance.name, warning=warning)
        defaults = step.case.family.defaults("family") | step.method.defaults("method")
        record = replace(record, instance_hash=instance.fingerprint, defaults=defaults)
        if refusal := _refusal(step.case, step.method):
            return replace(record, status="skipped", reason=refusal)
        record = _with_theorem(record, step)
        starting(record)
        return _with_solution(record, solve_run(step))
    except NotApplicableError as error:
        return replace(record, status="skipped", reason=str(error))
    except TimeLimitError as error:
        return replace(record, status="timeout", reason=str(error), stopped_at=step.limits.time)
    except (Exception, SystemExit) as error:
        if isinstance(error, OSError) and error.errno in _NO_SPACE:
            raise
        return replace(record, status="error", reason=_explained(error))


def solve_run(run: Run) -> Solution:
    """The run's solution, in this process."""
    method: str | Algorithm = run.method.name
    if run.method.own:
        method = _own_algorithm(run.method)
    return _solve(run.case, method, run.limits.time, run.case.seed, run.choice)


def _solve(
    case: Case,
    method: str | Algorithm,
    limit: float | None,
    seed: int = 0,
    choice: Choice = "cheapest",
) -> Solution:
    problem = _problem(case)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "not metric", InputWarning)  # the row says so
        return solve_problem(problem, method, Settings.of(limit, seed, choice))


def _own_algorithm(method: Named) -> Algorithm:
    algorithm = partial(method.function(), **method.parameters)
    algorithm.__name__ = method.name  # type: ignore[attr-defined]
    return algorithm


def _problem(case: Case) -> Problem:
    instance = instance_of(case).instance
    degrees = asked_degrees(case, instance.n)
    return Problem.of(instance, degrees, case.k, case.connectivity, case.multigraph)


def _refusal(case: Case, method: Named) -> str:
    """Why the method cannot run on the case, as far as that is known without running it."""
    try:
        problem = _problem(case)
        check_feasible(problem)
        if not method.own:
            select(method.name, problem)
    except InfeasibleError as error:
        return f"infeasible: {error}"
    except (InputError, NotApplicableError) as error:
        return str(error)
    return ""


def _with_theorem(record: RunRecord, run: Run) -> RunRecord:
    if run.method.own:
        return replace(record, algorithm=run.method.name)
    method, problem, guarantee = select(run.method.name, _problem(run.case))
    theorem = guarantee.theorem.key if guarantee and not problem.instance.metric_defect else ""
    return replace(record, algorithm=method.name, theorem=theorem)


def _with_solution(record: RunRecord, solution: Solution) -> RunRecord:
    return replace(
        record,
        status=solution.status,
        weight=solution.weight,
        lower_bound=solution.lower_bound,
        guarantee=solution.guarantee,
        repairs=len(solution.repairs),
        added_weight=solution.added_weight,
        added_bound=solution.added_bound,
        claimed_ratio=solution.claimed_ratio,
        metrics=dict(solution.metrics),
    )


def _optimum(step: Reference) -> ReferenceRecord:
    """An optimum only if the solver proved it. Otherwise its bound, and never its best graph."""
    try:
        solution = _solve(step.case, step.method, step.limits.time)
        if solution.status == "optimal":
            return ReferenceRecord(step.id, step.method, "done", "", solution.weight, "optimum")
        bound = solution.lower_bound
    except TimeLimitError as error:
        bound = error.lower_bound
    within = "" if step.limits.time is None else f" within {step.limits.time:g} s"
    return _cut_short(step, bound, f"{step.method} proved no optimum{within}")


def _bound(step: Reference) -> ReferenceRecord:
    problem, limit, started = _problem(step.case), step.limits.time, time.monotonic()
    bound = bound_problem(problem, Deadline.after(limit))
    if limit is not None and time.monotonic() - started > _USED_UP * limit:
        return _cut_short(step, bound, f"the lower bound was stopped after {limit:g} s")
    return ReferenceRecord(step.id, step.method, "done", "", bound, "lower_bound")


def _cut_short(step: Reference, bound: float | None, reason: str) -> ReferenceRecord:
    """A bound of 0 from a solver that was stopped says nothing, and is left out."""
    record = ReferenceRecord(step.id, step.method, "timeout", reason, stopped_at=step.limits.time)
    if bound is None or bound <= 0:
        return record
    return replace(record, status="done", value=float(bound), kind="lower_bound")


def _explained(error: BaseException) -> str:
    """One line. Our own errors explain themselves, and others get the place that raised them."""
    text = " ".join(str(error).split())[:_REASON_LENGTH]
    if isinstance(error, InputError | VerificationError):
        return text
    place = traceback.extract_tb(error.__traceback__)[-1]
    what = ": ".join(filter(None, (type(error).__name__, text)))
    return f"{what} ({Path(place.filename).name}, line {place.lineno})"
