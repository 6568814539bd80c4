"""What became of a plan's runs: the lines that end a sweep, and whether it succeeded."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from kfactor.study.planning.steps import Run
from kfactor.study.storing.journal import Journal
from kfactor.study.storing.records import FAILED, SOLVED

_LISTED = 10


@dataclass(frozen=True)
class Tally:
    """``failures`` make the sweep's exit code 1, and ``warnings`` do not."""

    summary: str
    warnings: tuple[str, ...]
    failures: tuple[str, ...]


def tally(runs: Sequence[Run], journal: Journal) -> Tally:
    """Only these runs count: another sweep's failures in the same folder are not this one's."""
    rows = [journal.runs[run.id] for run in runs if run.id in journal.runs]
    statuses = Counter("solved" if row.status in SOLVED else row.status for row in rows)
    remarks = dict.fromkeys(f"{row.instance}: {row.warning}" for row in rows if row.warning)
    failures = Counter(f"{row.method}: {row.reason}" for row in rows if row.status in FAILED)
    weaker: Counter[str] = Counter()
    rated = {run.id for run in runs if run.reference}
    for row in (row for row in rows if row.status in SOLVED and row.run_id in rated):
        reference = journal.reference(row)
        if reference is None:
            failures["a reference was not computed"] += 1
        elif reference.status in FAILED:
            failures[f"reference: {reference.reason}"] += 1
        elif reference.reason:
            outcome = "there is no reference" if reference.value is None else "a bound stands in"
            weaker[f"{outcome}: {reference.reason}"] += 1
    if missing := len(runs) - len(rows):
        failures["a run has no row"] = statuses["missing"] = missing
    counts = ", ".join(f"{count} {status}" for status, count in statuses.items())
    return Tally(
        f"{len(runs)} {'run' if len(runs) == 1 else 'runs'}: {counts or 'none'}",
        _listed(Counter(dict.fromkeys(remarks, 1)) + weaker),
        _listed(failures),
    )


def _listed(counts: Counter[str]) -> tuple[str, ...]:
    ranked = sorted(counts.items(), key=lambda item: (-item[1], item[0]))
    lines = [text if count == 1 else f"{text} ({count} times)" for text, count in ranked]
    if len(lines) > _LISTED:
        lines[_LISTED:] = [f"and {len(lines) - _LISTED} more: see results.csv"]
    return tuple(lines)
