"""What became of a plan's runs: the lines that end a sweep, and whether it succeeded."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from kfactor.report.rounding import counted
from kfactor.study.planning.ledger import Ledger
from kfactor.study.planning.options import Options
from kfactor.study.planning.steps import Run
from kfactor.study.storing.journal import Journal
from kfactor.study.storing.records import FAILED, SOLVED, RunRecord, is_infeasible
from kfactor.study.storing.results import restricted

_LISTED = 10


@dataclass(frozen=True)
class Tally:
    """``failures`` make the sweep's exit code 1. ``warnings`` and ``counterexamples`` do not.

    ``rows`` are those of the plan.
    """

    summary: str
    warnings: tuple[str, ...]
    failures: tuple[str, ...]
    counterexamples: tuple[str, ...]
    rows: pd.DataFrame


def tally(runs: Sequence[Run], journal: Journal, frame: pd.DataFrame) -> Tally:
    """Only these runs count: another sweep's failures in the same folder are not this one's.

    ``frame`` has the journal's rows.
    """
    ledger = Ledger(journal, Options(Path()))
    found = [(run, row) for run in runs if (row := ledger.row(run))]
    rows = [row for _, row in found]
    statuses = Counter(map(_status, rows))
    remarks = dict.fromkeys(f"{row.instance}: {row.warning}" for row in rows if row.warning)
    failures = Counter(f"{row.method}: {row.reason}" for row in rows if row.status in FAILED)
    weaker: Counter[str] = Counter()
    for row in (row for run, row in found if row.status in SOLVED and run.reference):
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
    ours = restricted(frame, rows)
    for instance in ours["instance"][ours["feasibility"] == "contradictory"].unique():
        failures[f"{instance} has both a verified network and a proof that it has none"] += 1
    counts = ", ".join(f"{count:,} {status}" for status, count in statuses.items())
    return Tally(
        f"{counted(len(runs), 'run')}: {counts or 'none'}",
        _listed(Counter(dict.fromkeys(remarks, 1)) + weaker),
        _listed(failures),
        _counterexamples(ours[ours["counterexample"]]),
        ours,
    )


def _status(row: RunRecord) -> str:
    if row.violation:
        return "relaxed (outside the degree limits)"
    return "solved" if row.status in SOLVED else "infeasible" if is_infeasible(row) else row.status


def _counterexamples(broken: pd.DataFrame) -> tuple[str, ...]:
    lines = []
    for method, group in broken.groupby("method"):
        exact = group["ratio"].where(group["reference_kind"] == "optimum")
        place = (exact / group["claimed_ratio"]).fillna(0).idxmax()
        row = group.loc[place]
        has = "a lighter graph refutes it" if pd.isna(exact[place]) else f"has {exact[place]:.6g}"
        lines.append(
            f"{method} breaks its claimed ratio in {counted(len(group), 'run')}. On {row.instance} "
            f"it claims {row.claimed_ratio:.6g} and {has} (run {row.run_id})"
        )
    return tuple(lines)


def _listed(counts: Counter[str]) -> tuple[str, ...]:
    ranked = sorted(counts.items(), key=lambda item: (-item[1], item[0]))
    lines = [text if count == 1 else f"{text} ({count} times)" for text, count in ranked]
    if len(lines) > _LISTED:
        lines[_LISTED:] = [f"and {len(lines) - _LISTED} more: see results.csv"]
    return tuple(lines)
