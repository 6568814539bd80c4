"""What a worker does with one step: build the problem, solve it, and describe the result."""

import errno
import time
import traceback
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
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
from kfactor.instances.space import LINKS
from kfactor.methods.registry import Selection, select
from kfactor.problem import Problem
from kfactor.settings import Deadline, Settings
from kfactor.solution import Solution
from kfactor.solving import Algorithm, bound_problem, solve_problem
from kfactor.study.planning.named import Named
from kfactor.study.planning.problems import Posed, instance_hash, instance_of, problem_of
from kfactor.study.planning.steps import Reference, Run, Step
from kfactor.study.running.algorithms import algorithm_of
from kfactor.study.storing.records import INFEASIBLE, ReferenceRecord, RunRecord, StepRecord
from kfactor.study.storing.stages import stage_weights

_NO_SPACE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_REASON_LENGTH = 500
_USED_UP = 0.9  # a bound that took this share of its time limit may have been cut short


class Timer:
    """Is told when a step's solver starts, and when its result is verified."""

    def start(self, record: StepRecord) -> None:
        """``record`` holds what is known once the problem is built."""

    def stop(self) -> None:
        """What follows is bookkeeping."""


_UNTIMED = Timer()


def blank(step: Step) -> StepRecord:
    """The step's record before anything is known: what a crash at this point would leave."""
    case = step.case
    if isinstance(step, Reference):
        uses = sorted(case.uses.union(step.packages))
        return ReferenceRecord(case.id, step.method, "error", uses=uses)
    return RunRecord(
        run_id=step.id,
        family=case.source.family.label,
        n=case.source.n,
        request=case.request,
        status="error",
        instance=Path(case.source.path).stem if case.source.path else "",
        path=case.source.path,
        link_files={key: named.path for key, named in case.links if named.path},
        command=list(step.method.command),
        uses=sorted(case.uses.union(step.method.uses)),
        **step.key._asdict(),
    )


def measure(step: Step, timer: Timer = _UNTIMED) -> StepRecord | None:
    """The step's record, or None for a reference that no method needs.

    A full disk is no fault of the step, and is raised instead of recorded.
    """
    record = blank(step)
    try:
        if isinstance(step, Reference):
            assert isinstance(record, ReferenceRecord)
            if (posed := _wanted(step)) is None:
                return None
            hashes = instance_hash(step.case), posed.hash
            record = replace(record, instance_hash=hashes[0], problem_hash=hashes[1])
            return _reused(step, record, posed.problem) or _reference(step, record, timer)
        assert isinstance(record, RunRecord)
        record = _with_instance(record, step)
        posed = problem_of(step.case)
        record = replace(record, problem_hash=posed.hash, warning=posed.warning)
        if step.refusal:
            return replace(record, status="skipped", reason=step.refusal)
        selection = None if step.method.own else _selection(step.method, posed.problem)
        record = _with_method(record, step, posed.problem, selection)
        solution = solve_run(step, lambda: timer.start(record), timer.stop, selection)
        return _with_solution(record, solution)
    except InfeasibleError as error:
        record = replace(record, theorem="") if isinstance(record, RunRecord) else record
        return replace(record, status="skipped", reason=f"{INFEASIBLE}{error}")
    except NotApplicableError as error:
        return replace(record, status="skipped", reason=str(error))
    except TimeLimitError as error:
        return replace(record, status="timeout", reason=str(error), stopped_at=step.limits.time)
    except (Exception, SystemExit) as error:
        if isinstance(error, OSError) and error.errno in _NO_SPACE:
            raise
        return replace(record, status="error", reason=explained(error))


def solve_run(
    run: Run,
    start: Callable[[], None] = _UNTIMED.stop,
    stop: Callable[[], None] = _UNTIMED.stop,
    selection: Selection | None = None,
) -> Solution:
    """The run's solution, in this process. Only solving and verifying lie between the calls."""
    problem = problem_of(run.case).problem
    with algorithm_of(run.method, problem, run.case.source.path) as algorithm:
        start()
        settings = Settings.of(run.limits.time, run.case.seed, run.choice)
        solution = _solve(problem, algorithm, settings, selection)
        stop()
    return solution


def _solve(
    problem: Problem,
    method: str | Algorithm,
    settings: Settings,
    selection: Selection | None = None,
) -> Solution:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "not metric", InputWarning)  # the row says so
        return solve_problem(problem, method, settings, selection)


def _with_instance(record: RunRecord, run: Run) -> RunRecord:
    instance, warning = instance_of(run.case)
    entries = [*run.case.entries, ("method", run.method)]
    return replace(
        record,
        n=instance.n,
        instance=instance.name,
        warning=warning,
        instance_hash=instance_hash(run.case),
        defaults={k: v for key, named in entries for k, v in named.defaults(key).items()},
    )


def _with_method(
    record: RunRecord, run: Run, problem: Problem, selection: Selection | None
) -> RunRecord:
    """For ``paper`` the row depends on the packages of the algorithm that it picks, not of all."""
    kept = len(problem.keep)
    if selection is None:
        return replace(record, algorithm=run.method.name, kept=kept)
    method, _, guarantee = selection
    return replace(
        record,
        algorithm=method.name,
        theorem=guarantee.theorem.key if guarantee and guarantee.holds else "",
        kept=kept,
        uses=sorted(run.case.uses.union(method.packages)),
    )


def _selection(method: Named, problem: Problem) -> Selection:
    try:
        return select(method.name, problem)
    except NotApplicableError:
        check_feasible(problem)  # the better reason, where it is one
        raise


def _with_solution(record: RunRecord, solution: Solution) -> RunRecord:
    instance, remarks = solution.problem.instance, [record.warning]
    if solution.guarantee is None and instance.space.kind != LINKS and instance.metric_defect:
        remarks.append(f"not metric, so no ratio is guaranteed: {instance.metric_defect}")
    return replace(
        record,
        warning="; ".join(filter(None, remarks)),
        status=solution.status,
        weight=solution.weight,
        lower_bound=solution.lower_bound,
        guarantee=solution.guarantee,
        repairs=len(solution.repairs),
        added_weight=solution.added_weight,
        added_bound=solution.added_bound,
        claimed_ratio=solution.claimed_ratio,
        violation=solution.violation,
        metrics=dict(solution.metrics),
        **stage_weights(solution),
    )


def _wanted(step: Reference) -> Posed | None:
    """The problem, unless it is plain without a solver that every run on it will be skipped."""
    try:
        posed = problem_of(step.case)
        check_feasible(posed.problem)
    except (InfeasibleError, NotApplicableError):
        return None
    for method in step.users:
        with suppress(NotApplicableError):
            if method.own or select(method.name, posed.problem):
                return posed
    return None


def _reused(step: Reference, record: ReferenceRecord, problem: Problem) -> ReferenceRecord | None:
    """Release 0.1.0 stored no hash of the problem, but its requests still mean what they did."""
    plain = step.case.request.exact_or_free and problem.all_pairs
    same = [
        older
        for older in step.older
        if older.instance_hash == record.instance_hash
        and (older.problem_hash == record.problem_hash if older.problem_hash else plain)
    ]
    if not same:
        return None
    older = max(same, key=lambda older: older.strength)
    origin = older.reused_from or str(older.versions)
    return replace(
        older,
        case_id=record.case_id,
        problem_hash=record.problem_hash,
        uses=record.uses,
        reused_from=origin,
    )


def _reference(step: Reference, record: ReferenceRecord, timer: Timer) -> ReferenceRecord:
    """An optimum only if the solver proved it. Otherwise its bound, and never its best graph."""
    problem, limit = problem_of(step.case).problem, step.limits.time
    timer.start(record)
    if step.method == "lower_bound":
        started = time.monotonic()
        bound: float | None = bound_problem(problem, Deadline.after(limit))
        if limit is not None and time.monotonic() - started > _USED_UP * limit:
            return _cut_short(
                record, limit, bound, f"the lower bound was stopped after {limit:g} s"
            )
        return replace(record, status="done", value=bound, kind="lower_bound")
    try:
        solution = _solve(problem, step.method, Settings.of(limit))
        if solution.status == "optimal":
            return replace(record, status="done", value=solution.added_weight, kind="optimum")
        bound, record = solution.added_bound, replace(record, best=solution.added_weight)
    except TimeLimitError as error:
        bound = None if len(problem.keep) else error.lower_bound
    within = "" if limit is None else f" within {limit:g} s"
    return _cut_short(record, limit, bound, f"{step.method} proved no optimum{within}")


def _cut_short(
    record: ReferenceRecord, limit: float | None, bound: float | None, reason: str
) -> ReferenceRecord:
    """A bound of 0 from a solver that was stopped says nothing, and is left out."""
    record = replace(record, status="timeout", reason=reason, stopped_at=limit)
    if bound is None or bound <= 0:
        return record
    return replace(record, status="done", value=float(bound), kind="lower_bound")


def explained(error: BaseException) -> str:
    """One line. Our own errors explain themselves, and others get the place that raised them."""
    text = " ".join(str(error).split())[:_REASON_LENGTH]
    if isinstance(error, InputError | VerificationError):
        return text
    place = traceback.extract_tb(error.__traceback__)[-1]
    what = ": ".join(filter(None, (type(error).__name__, text)))
    return f"{what} ({Path(place.filename).name}, line {place.lineno})"
