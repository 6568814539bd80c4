"""What tables and findings call a run, its problem, its family and its method."""

from collections.abc import Iterable

import pandas as pd

from kfactor.methods.registry import NAMES
from kfactor.report.runs import FREE, LINK_RULES, FrameRow, frame_rows, joined


def problem_label(run: FrameRow) -> str:
    """Such as '2-edge-connected, d = 3'."""
    connected = f"{run.k}-{run.connectivity}-connected" if run.k else "no connectivity"
    exact = f"degrees from {run.degree}" if run.degree_spread else f"d = {run.degree}"
    return joined(connected, "" if run.degree == FREE else exact, *rules_of(run))


def rules_of(run: FrameRow) -> list[str]:
    """What the problem asks beside its connectivity and its degree."""
    low, high = run.min_degree, run.max_degree
    limits = f"degree ≥ {low}" if high == FREE else f"degree ≤ {high}"
    if FREE not in (low, high):
        limits = f"{low} ≤ {limits}"
    asked = {
        f"spread {run.degree_spread}": run.degree_spread,
        "free degrees": run.free_degrees,
        "the file's degrees": run.file_degrees,
        limits: (low, high) != (FREE, FREE),
        "parallel edges": run.multigraph,
        **{f"{verb} {getattr(run, rule)}": getattr(run, rule) for rule, verb in LINK_RULES.items()},
        f"links ≤ {run.max_link:.12g}": run.max_link != FREE,
    }
    return [text for text, holds in asked.items() if holds]


def method_label(run: FrameRow) -> str:
    """The method with its time limit, and for ``paper`` the algorithm that it picked."""
    picked = run.method == "paper" and run.algorithm not in ("", "paper")
    return joined(f"paper: {run.algorithm}" if picked else run.method_shown, limit_label(run))


def contender_labels(runs: pd.DataFrame) -> list[str]:
    """For each tidy run, its method with all that makes it another contender on one instance."""
    columns = ["method_shown", "method_name", "time_limit", "choice", "own_code"]
    return [
        joined(
            run.method_shown,
            limit_label(run),
            "" if run.choice in ("", "cheapest") else f"{run.choice} choice",
            "" if run.method_name in NAMES else run.own_code,  # or only the generator was edited
        )
        for run in frame_rows(runs[columns])
    ]


def violation_label(runs: pd.DataFrame) -> str:
    """How far the graphs of tidy runs break the limits on the degrees, if any does."""
    return f"degrees off by up to {runs['violation'].max():.0f}" if runs["relaxed"].any() else ""


def limit_label(run: FrameRow) -> str:
    """The time limit, if the answer depends on one."""
    return "" if run.time_limit == FREE else f"{run.time_limit:g} s"


def family_label(run: FrameRow) -> str:
    """The family, or the file with the options that it was read with."""
    return run.file + "".join(run.family.partition("(")[1:]) if run.file else run.family_shown


def size_label(sizes: Iterable[int]) -> str:
    """Such as 'n = 20, 40'. A file that could not be read has no size."""
    known = sorted(set(sizes) - {0})
    return f"n = {', '.join(map(str, known))}" if known else ""


def run_label(run: FrameRow) -> str:
    """Enough to find one run, and to replay it."""
    where = joined(problem_label(run), family_label(run), size_label([run.n]), f"seed {run.seed}")
    return joined(f"{run.method} on {where}", run.setting, run.run_id and f"run {run.run_id}")
