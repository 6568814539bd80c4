"""What a report says: its alerts, its tables and its findings."""

from collections.abc import Sequence

import pandas as pd

from kfactor.report import comparison, factors, findings, rounding
from kfactor.report.content import Block, Document, Listing, Notice
from kfactor.report.intervals import CONFIDENCE
from kfactor.report.labels import family_label, method_label, problem_label
from kfactor.report.parameters import SortKey, natural
from kfactor.report.rounding import counted
from kfactor.report.runs import KINDS, PROBLEM, FrameRow, frame_rows, groups, joined, versions
from kfactor.report.summary import lines_of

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
_CLAIM_NOTE = "Claimed is the method's own word, not a proof, and ! marks a counterexample to it."
_RELAXED_NOTE = (
    "Relaxed is the share of runs whose graph breaks the degree limits, and so may be lighter than "
    "the optimum. Violation is the most by which a degree does."
)
_RELAXED_LOSES = "A graph that breaks the degree limits counts as failed."
_KEPT_NOTE = "Where links are kept, weights and ratios are those of the new links."
_COMPARISON_NOTE = (
    "Wins, ties and losses against the baseline on the same instances: the lighter graph wins. "
    "Weight and time are geometric means of the ratio to the baseline's, with their "
    f"{CONFIDENCE:.0%} confidence intervals."
)
_FAILURE_NOTE = (
    "A time-out or an error (failed) loses to any graph, and has no weight. A time-out enters with "
    "the time that it ran: ≥ or ≤ marks such a limit, and ≈ time-outs on both sides."
)


def compose(runs: pd.DataFrame, baseline: str | None = None, remark: str = "") -> Document:
    """The report of tidy runs."""
    broken, failed = findings.violations(runs), findings.errors(runs)
    refuted = findings.counterexamples(runs)
    alerts = [
        Notice(f"FAILED: a proven claim is broken in {counted(len(broken), 'run')}", broken),
        Notice(
            f"Counterexamples: a claimed ratio is broken in {counted(len(refuted), 'run')}", refuted
        ),
        Notice("Unexplained errors", failed),
    ]
    lines = lines_of(runs)
    lines = lines[lines["runs"] > 0]
    tables = [
        _table(kind, chosen)
        for kind in _NOTES
        if len(chosen := lines[lines["reference_kind"] == kind])
    ]
    tables += filter(None, [comparison_table(runs, baseline)])
    notices = [
        Notice(
            "Inconclusive: above the guarantee or claim, against a lower bound that may be weak",
            findings.inconclusive(runs),
        ),
        Notice("Skipped and unfinished runs", findings.reasons(runs)),
        Notice("Why some runs have only a lower bound", findings.without_optimum(runs)),
        Notice("Warnings", findings.warnings(runs)),
        _versions(runs),
    ]
    return Document(
        [alert for alert in alerts if alert.items],
        f"{_tally(runs)} {remark}".strip(),
        tables,
        [notice for notice in notices if notice.items],
    )


def comparison_table(
    runs: pd.DataFrame, baseline: str | None, by: Sequence[str] = ()
) -> Listing | None:
    """Method against method, for each kind of problem and each value of ``by``."""
    if baseline is None and not factors.varying(runs, factors.METHOD):
        return None
    runs = comparison.contested(runs)
    asked = baseline and comparison.baseline_of(runs, baseline)
    blocks = []
    for field in comparison.fields(runs, by):
        name = comparison.baseline_of(field, asked if asked in set(field["contender"]) else None)
        records = comparison.against(field, name).reset_index()
        heading = f"{counted(records['instances'][0], 'instance')}: "
        heading += factors.describe(field, factors.METHOD)
        blocks.append(Block(heading, [_record(line, name) for line in frame_rows(records)]))
    columns = ["method", "wins", "ties", "losses", "failed", "weight", "time"]
    title = "Method against method"
    note = _COMPARISON_NOTE if runs["solved"].all() else f"{_COMPARISON_NOTE} {_FAILURE_NOTE}"
    note += f" {_RELAXED_LOSES}" if runs["relaxed"].any() else ""
    return Listing("comparison", title, note, columns, blocks) if blocks else None


def _record(line: FrameRow, baseline: str) -> list[str]:
    failed = str(line.timeouts + line.errors + line.relaxed)
    if line.method == baseline:
        return [f"{line.method} (baseline)", *[rounding.MISSING] * 3, failed, "1", "1"]
    limit = ("", "≥ ", "≤ ", "≈ ")[bool(line.timeouts) + 2 * bool(line.baseline_timeouts)]
    time = rounding.estimate(line.time_ratio, line.time_low, line.time_high, figures=2)
    return [
        *(line.method, str(line.wins), str(line.ties), str(line.losses), failed),
        rounding.estimate(line.weight_ratio, line.weight_low, line.weight_high),
        time if time == rounding.MISSING else limit + time,
    ]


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


def _table(kind: str, lines: pd.DataFrame) -> Listing:
    problems = list(groups(lines, [*PROBLEM, "setting"]))
    columns = ["family", "n"]
    if any(len(set(map(method_label, frame_rows(block)))) > 1 for _, block in problems):
        columns.append("method")
    columns += ["runs", "repaired"]
    if kind and (lines["file"] != "").any():
        columns.append("reference")
    columns += ["mean", "max", "bound"] if kind else ["mean weight", "mean seconds"]

    claims = kind and (lines["claimed"].notna() | (lines["counterexamples"] > 0)).any()
    columns += ["claimed"] if claims else []
    columns += ["relaxed", "violation"] if lines["relaxed"].any() else []

    blocks = []
    for first, block in problems:
        heading = joined(problem_label(first), first.setting)
        if "method" not in columns:
            heading += f" ({method_label(first)})"
        cells = map(_cells, sorted(frame_rows(block), key=_place))
        blocks.append(Block(heading, [[cell[name] for name in columns] for cell in cells]))
    notes = {
        _NOTES[kind]: True,
        _PARTIAL_NOTE: (lines["runs"] < lines["attempted"]).any(),
        _CLAIM_NOTE: claims,
        _RELAXED_NOTE: lines["relaxed"].any(),
        _KEPT_NOTE: (lines["keep"] != "").any(),
    }
    return Listing(
        kind.replace("_", "-") or "weights",
        f"Ratios to {KINDS[kind]}" if kind else "Runs without a reference",
        " ".join(note for note, needed in notes.items() if needed),
        columns,
        blocks,
    )


def _place(line: FrameRow) -> SortKey:
    return natural((line.family_shown, line.n, line.file, line.method_shown, line.time_limit))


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
        "claimed": rounding.bound(line.claimed) + "!" * bool(line.counterexamples),
        "relaxed": rounding.percent(line.relaxed / line.runs),
        "violation": rounding.weight(line.violation),
        "mean weight": rounding.weight(line.mean_added_weight),
        "mean seconds": rounding.at_most(line.mean_seconds),
    }
