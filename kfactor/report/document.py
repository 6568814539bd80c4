"""A report as plain strings, which each output format escapes and lays out in its own way."""

from dataclasses import dataclass

import pandas as pd

from kfactor.report import findings, rounding
from kfactor.report.rounding import counted
from kfactor.report.runs import (
    KINDS,
    PROBLEM,
    FrameRow,
    family_label,
    groups,
    joined,
    method_label,
    problem_label,
    versions,
)
from kfactor.report.summary import CONFIDENCE, lines_of

TEXT_COLUMNS = ("family", "method")
"""These hold users' words, and go left. All others hold numbers."""

_RATIO_NOTE = (
    f"Mean ± its {CONFIDENCE:.0%} confidence interval (Student's t; none for one run). Repaired is "
    "the share of runs with a repair step. The bound is the proven ratio, given only where it "
    "holds for every run of the line. Ratios and bounds are rounded up."
)
_NOTES = {
    "optimum": _RATIO_NOTE,
    "lower_bound": f"The ratio to the optimum is at most the ratio shown. {_RATIO_NOTE}",
    "": "These runs have neither an optimum nor a lower bound to compare with, so no ratio.",
}
_PARTIAL_NOTE = (
    "Runs a/b: only a of the b runs are in this line, and they need not be typical of the rest."
)


@dataclass(frozen=True)
class Block:
    """The lines of one problem."""

    heading: str
    rows: list[list[str]]


@dataclass(frozen=True)
class RatioTable:
    """The lines that have one kind of reference."""

    title: str
    note: str
    columns: list[str]
    blocks: list[Block]


@dataclass(frozen=True)
class Notice:
    """A titled list of findings."""

    title: str
    items: list[str]

    def first(self, count: int) -> list[str]:
        """At most so many items, and a last one that counts the rest."""
        rest = len(self.items) - count
        if rest <= 1:
            return self.items
        return [*self.items[:count], f"and {rest:,} more, listed in report.html"]


@dataclass(frozen=True)
class Document:
    """Everything in a report but its pictures, in reading order."""

    alerts: list[Notice]
    tally: str
    tables: list[RatioTable]
    notices: list[Notice]


def compose(runs: pd.DataFrame) -> Document:
    """The report of tidy runs."""
    broken, failed = findings.violations(runs), findings.errors(runs)
    alerts = [
        Notice(f"FAILED: a proven claim is broken in {counted(len(broken), 'run')}", broken),
        Notice("Unexplained errors", failed),
    ]
    lines = lines_of(runs)
    lines = lines[lines["runs"] > 0]
    tables = [
        _table(kind, chosen)
        for kind in _NOTES
        if len(chosen := lines[lines["reference_kind"] == kind])
    ]
    notices = [
        Notice(
            "Inconclusive: above the guarantee, but against a lower bound, which may be weak",
            findings.inconclusive(runs),
        ),
        Notice("Skipped and unfinished runs", findings.reasons(runs)),
        Notice("Why some runs have only a lower bound", findings.without_optimum(runs)),
        Notice("Warnings", findings.warnings(runs)),
        _versions(runs),
    ]
    return Document(
        [alert for alert in alerts if alert.items],
        _tally(runs),
        tables,
        [notice for notice in notices if notice.items],
    )


def _tally(runs: pd.DataFrame) -> str:
    status, kind = runs["status"], runs["reference_kind"]
    counts = {
        "against the optimum": (kind == "optimum").sum(),
        "against a lower bound": (kind == "lower_bound").sum(),
        "without a reference": (runs["solved"] & (kind == "")).sum(),
        "skipped": (status == "skipped").sum(),
        "timed out": (status == "timeout").sum(),
    }
    counts["failed"] = len(runs) - sum(counts.values())
    parts = joined(*(f"{count:,} {what}" for what, count in counts.items() if count))
    return f"{counted(len(runs), 'run')}: {parts}." if parts else "No runs."


def _versions(runs: pd.DataFrame) -> Notice:
    labels = [joined(code and f"code {code}", solvers) for code, solvers in versions(runs)]
    if len(labels) < 2:
        return Notice("Versions", list(filter(None, labels)))
    return Notice(
        "The rows come from several versions, which no line or plot mixes",
        [f"version {number}: {label or 'unknown'}" for number, label in enumerate(labels, 1)],
    )


def _table(kind: str, lines: pd.DataFrame) -> RatioTable:
    problems = list(groups(lines, [*PROBLEM, "setting"]))
    columns = ["family", "n"]
    if any(len(set(map(method_label, block.itertuples()))) > 1 for _, block in problems):
        columns.append("method")
    columns += ["runs", "repaired"]
    if kind and (lines["file"] != "").any():
        columns.append("reference")
    columns += ["mean", "max", "bound"] if kind else ["mean weight", "mean seconds"]

    blocks = []
    for first, block in problems:
        heading = joined(problem_label(first), first.setting)
        if "method" not in columns:
            heading += f" ({method_label(first)})"
        cells = map(
            _cells, block.sort_values(["family", "n", "file", "method", "time_limit"]).itertuples()
        )
        blocks.append(Block(heading, [[cell[name] for name in columns] for cell in cells]))
    partial = (lines["runs"] < lines["attempted"]).any()
    return RatioTable(
        f"Ratios to {KINDS[kind]}" if kind else "Runs without a reference",
        f"{_NOTES[kind]} {_PARTIAL_NOTE}" if partial else _NOTES[kind],
        columns,
        blocks,
    )


def _cells(line: FrameRow) -> dict[str, str]:
    return {
        "family": family_label(line),
        "n": str(line.n),
        "method": method_label(line),
        "runs": str(line.runs) if line.runs == line.attempted else f"{line.runs}/{line.attempted}",
        "repaired": rounding.percent(line.repaired),
        "reference": rounding.weight(line.reference),
        "mean": rounding.interval(line.mean, line.margin),
        "max": rounding.at_most(line.max),
        "bound": rounding.bound(line.bound),
        "mean weight": rounding.weight(line.mean_weight),
        "mean seconds": rounding.at_most(line.mean_seconds),
    }
