"""What a journal holds of a plan: the rows that stand, the steps that are lacking, and why."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import PurePath

from kfactor.report.rounding import counted
from kfactor.study.planning.named import Named
from kfactor.study.planning.options import Options
from kfactor.study.planning.steps import Case, Reference, Run, Step
from kfactor.study.storing.journal import Journal
from kfactor.study.storing.records import (
    FAILED,
    ReferenceRecord,
    RunRecord,
    StepRecord,
    is_infeasible,
    standing,
)
from kfactor.study.storing.versions import current_versions

_LISTED = 5


@dataclass(frozen=True)
class Outlook:
    """What a sweep is about to do. ``repeats`` counts what was done before, by kind and reason."""

    runs: int
    to_run: int
    references: int
    reusable: int
    repeats: Counter[tuple[str, str]]

    def lines(self) -> list[str]:
        """The announcement."""
        stored = self.runs - self.to_run
        verb = "is" if self.runs == 1 else "are"
        text = f"{stored:,} of {counted(self.runs, 'run')} {verb} stored already"
        work = [counted(self.to_run, "run")] * bool(self.to_run)
        work += [counted(self.references, "reference")] * bool(self.references)
        lines = [f"{text}. To compute: {' and '.join(work) or 'nothing'}"]
        ranked = self.repeats.most_common()
        lines += [f"  {counted(n, what)} again: {why}" for (what, why), n in ranked[:_LISTED]]
        if rest := sum(count for _, count in ranked[_LISTED:]):
            lines.append(f"  {rest:,} more again, for other reasons")
        if self.reusable:
            lines.append(f"  reuse_optima=true would take {self.reusable:,} of them from before")
        return lines


class Ledger:
    """Holds runs against a journal, which it does not refresh."""

    def __init__(self, journal: Journal, options: Options) -> None:
        self.journal, self._reuse = journal, options.reuse_optima
        self._performed: set[tuple[str, str]] = set()
        self._retried: dict[int, StepRecord] = {}  # by identity: a failure may equal the one before
        if options.retry:
            references = [record for case in journal.references.values() for record in case]
            records: list[StepRecord] = [*journal.runs.values(), *references]
            self._retried = {id(record): record for record in records if record.status in FAILED}

    def row(self, run: Run) -> RunRecord | None:
        """The run's row, if one is valid for this installation."""
        attempts = list(filter(_is_valid, self.journal.attempts(run.key)))
        return standing(attempts) if attempts else None

    def performed(self, step: Step) -> None:
        """This sweep has done the step, so it is not lacking whatever came of it."""
        self._performed.add(_name(step))

    def lacking(self, run: Run) -> list[Step]:
        """The run's reference and the run, as far as they are still to do."""
        row = self.row(run)
        has_row = row is not None and (_name(run) in self._performed or self._stands(row, run))
        if has_row and row is not None and row.weight is None:
            return []
        steps: list[Step] = [] if has_row else [run]
        if run.reference is not None and not self._has_reference(run.reference):
            steps.insert(0, run.reference)
        return steps

    def prepared(self, step: Step) -> Step:
        """The step, with what the journal knows that can spare it work."""
        if isinstance(step, Reference):
            return replace(step, older=self._older_optima(step.case)) if self._reuse else step
        if step.method.own:
            for record in filter(is_infeasible, self._references(step.case)):
                return replace(step, refusal=record.reason)
        return step

    def outlook(self, runs: Sequence[Run]) -> Outlook:
        """What a sweep of these runs would do now."""
        steps = {_name(step): step for run in runs for step in self.lacking(run)}.values()
        references = [step for step in steps if isinstance(step, Reference)]
        reusable = {step.id for step in references if self._older_optima(step.case)}
        repeats = Counter[tuple[str, str]]()
        for step in steps:
            if isinstance(step, Run):
                repeats["run", self._why_run(step)] += 1
            elif self._reuse and step.id in reusable:
                repeats["reference", "taken from before, if the problem is the same"] += 1
            else:
                repeats["reference", self._why_reference(step)] += 1
        del repeats["run", ""], repeats["reference", ""]
        to_run = len(steps) - len(references)
        return Outlook(
            len(runs), to_run, len(references), len(reusable) * (not self._reuse), repeats
        )

    def _references(self, case: Case) -> list[ReferenceRecord]:
        return list(filter(_is_valid, self.journal.references.get(case.id, ())))

    def _has_reference(self, step: Reference) -> bool:
        return _name(step) in self._performed or any(
            record.kind == "optimum"
            or is_infeasible(record)
            or (record.method == step.method and self._stands(record, step))
            for record in self._references(step.case)
        )

    def _stands(self, record: StepRecord, step: Step) -> bool:
        """A record is final unless it is to be retried, or a shorter time limit had stopped it."""
        limit, stopped_at = step.limits.time, record.stopped_at
        more_time = stopped_at is not None and (limit is None or limit > stopped_at)
        return not more_time and id(record) not in self._retried

    @cached_property
    def _by_parameters(self) -> dict[object, list[RunRecord]]:
        """The rows of every version from before the sweep, by the parameters of their case."""
        rows: dict[object, list[RunRecord]] = defaultdict(list)
        for row in self.journal.runs.values():
            where = PurePath(row.path).name or None
            rows[row.family, where, row.seed, row.request].append(row)
        return rows

    def _earlier(self, case: Case) -> list[RunRecord]:
        source = case.source
        key = source.family.label, PurePath(source.path).name or None, case.seed, case.request
        return [row for row in self._by_parameters.get(key, ()) if source.n in (None, row.n)]

    def _older_optima(self, case: Case) -> tuple[ReferenceRecord, ...]:
        cases = dict.fromkeys(row.case_id for row in self._earlier(case))
        records = (record for known in cases for record in self.journal.references.get(known, ()))
        return tuple(record for record in records if record.kind == "optimum")

    def _why_run(self, run: Run) -> str:
        if row := self.row(run):
            return self._why_again(row)
        same = [
            r
            for r in self._earlier(run.case)
            if (r.method, r.choice) == (run.key.method, run.choice)
        ]
        if not same:
            return ""
        row = max(reversed(same), key=lambda row: row.time_limit == run.budget)
        if row.time_limit != run.budget:
            return f"{run.method.name} has another time limit"
        return _changes(row, row, [*run.case.entries, ("method", run.method)], run.case)

    def _why_reference(self, step: Reference) -> str:
        for record in self._references(step.case):
            if record.method == step.method:
                return self._why_again(record)
        for row in reversed(self._earlier(step.case)):
            for record in reversed(self.journal.references.get(row.case_id, ())):
                if row.case_id == step.id and _is_valid(record):
                    return f"reference={record.method} gave no optimum"
                return _changes(record, row, step.case.entries, step.case)
        return ""

    def _why_again(self, record: StepRecord) -> str:
        if id(record) in self._retried:
            return "retry=true"
        return f"a limit of {record.stopped_at:g} s had cut in, and there is more time now"


def _changes(
    record: StepRecord, row: RunRecord, entries: list[tuple[str, Named]], case: Case
) -> str:
    """Why a record of the same parameters is not valid. ``row`` is a run on its case."""
    changes = current_versions().changes_since(record.versions, record.uses)
    before = row.own_version.split("+")
    edited = [named for _, named in entries if named.own and named.version not in before]
    changes += [f"{PurePath(n.path).name or n.name} has changed" for n in edited]
    return ", and ".join(changes) or ("the file has changed" if case.source.path else "")


def _is_valid(record: StepRecord) -> bool:
    return not current_versions().changes_since(record.versions, record.uses)


def _name(step: Step) -> tuple[str, str]:
    """Two cells may ask two sources for the reference of one case."""
    return step.id, f"{step.method} {step.limits}" if isinstance(step, Reference) else ""
