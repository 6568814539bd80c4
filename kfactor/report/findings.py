"""What a reader must know beside the table: broken claims, errors, and runs without a graph."""

import pandas as pd

from kfactor.report.labels import family_label, problem_label, run_label, size_label
from kfactor.report.rounding import TOLERANCE, counted
from kfactor.report.runs import PROBLEM, FrameRow, frame_rows, groups, joined

_ABOVE, _BELOW = 1 + TOLERANCE, 1 - TOLERANCE
_NAMED = 3


def violations(runs: pd.DataFrame) -> list[str]:
    """The runs whose numbers contradict a proof. Each means a fault in some solver."""
    exact, ratio = runs["reference_kind"] == "optimum", runs["ratio"]
    checks = {
        "ratio {0.ratio:.12g} is above its guarantee {0.guarantee:.12g}": (
            exact & (ratio > runs["guarantee"] * _ABOVE)
        ),
        "ratio {0.ratio:.12g} is below 1": (ratio < _BELOW) & ~runs["relaxed"],
        "called optimal, but its ratio to the optimum is {0.ratio:.12g}": (
            exact & (runs["status"] == "optimal") & (ratio > _ABOVE)
        ),
        "its lower bound {0.added_bound:.12g} is above the optimum {0.reference:.12g}": (
            exact & (runs["added_bound"] > runs["reference"] * _ABOVE)
        ),
        "its request was proved infeasible, and yet has a verified graph": (
            (runs["feasibility"] == "contradictory") & ~runs["relaxed"]
        ),
    }
    found: dict[object, str] = {}
    for message, wrong in checks.items():
        for place, run in zip(runs.index[wrong], frame_rows(runs[wrong]), strict=True):
            found.setdefault(place, f"{message.format(run)}: {run_label(run)}")
    return list(found.values())


def counterexamples(runs: pd.DataFrame) -> list[str]:
    """The runs that break the ratio that their own method claimed, the worst first."""
    broken = runs[runs["counterexample"]]
    excess = (broken["ratio"] / broken["claimed_ratio"]).sort_values(ascending=False, kind="stable")
    return [
        f"ratio {run.ratio:.12g} is above the claimed {run.claimed_ratio:.12g}: {run_label(run)}"
        if run.reference_kind == "optimum"
        else f"weight {run.added_weight:.12g} is above the claimed {run.claimed_ratio:.12g} times "
        f"that of another run's graph: {run_label(run)}"
        for run in frame_rows(broken.loc[excess.index])
    ]


def doubts_claim(runs: pd.DataFrame) -> pd.Series:
    """Which runs are above their claim against a lower bound only, and so refute nothing."""
    return _above_on_a_bound(runs, "claimed_ratio") & ~runs["counterexample"]


def errors(runs: pd.DataFrame) -> list[str]:
    """The runs that failed, other than by being skipped or by running out of time."""
    found = []
    for run, group in groups(runs[_failed(runs)], ["reason"]):
        count = counted(len(group), "run") + (", such as" if len(group) > 1 else ":")
        found.append(f"{count} {run_label(run)}. Reason: {_reason(run.reason)}")
    return found


def inconclusive(runs: pd.DataFrame) -> list[str]:
    """Ratios to a lower bound that exceed the guarantee or the claim: the bound may be weak."""
    checks = {
        "the guarantee {0.guarantee:.12g}": _above_on_a_bound(runs, "guarantee"),
        "the claimed {0.claimed_ratio:.12g}": doubts_claim(runs),
    }
    return [
        f"ratio {run.ratio:.12g} against {limit.format(run)}: {run_label(run)}"
        for limit, above in checks.items()
        for run in frame_rows(runs[above])
    ]


def unfinished(runs: pd.DataFrame) -> pd.DataFrame:
    """Every run without a ratio, but for those of a sweep that asked for no reference."""
    lost_reference = (runs["reference_kind"] == "") & (runs["reference_reason"] != "")
    return runs[~runs["solved"] | lost_reference]


def reasons(runs: pd.DataFrame) -> list[str]:
    """The unfinished runs that are no errors, counted by status, problem and reason."""
    runs = unfinished(runs[~_failed(runs)])
    runs = runs.assign(
        status=runs["status"].mask(runs["solved"], "no reference"),
        reason=runs["reason"].mask(runs["solved"], runs["reference_reason"]),
    )
    # Each instance is infeasible for its own reason. unfinished.csv has them all.
    runs["cause"] = runs["reason"].mask(runs["reason"].str.startswith("infeasible: "), "infeasible")
    return [
        f"{counted(len(group), 'run')}, {run.status}: {joined(*sorted(set(group['method'])))} "
        f"on {_where(run, group)}. Reason{', for one' if group['reason'].nunique() > 1 else ''}: "
        f"{_reason(run.reason)}"
        for run, group in groups(runs, ["status", *PROBLEM, "setting", "cause"])
    ]


def without_optimum(runs: pd.DataFrame) -> list[str]:
    """Why an optimum was looked for and not found, counted by problem and reason."""
    bounded = runs[(runs["reference_kind"] == "lower_bound") & (runs["reference_reason"] != "")]
    return [
        f"{counted(len(group), 'run')} on {_where(run, group)}: {run.reference_reason}"
        for run, group in groups(bounded, [*PROBLEM, "setting", "reference_reason"])
    ]


def warnings(runs: pd.DataFrame) -> list[str]:
    """For each family or file, how many runs gave a warning, and the first."""
    return [
        f"{counted(len(group), 'run')} on {family_label(run)}"
        f"{', such as' if group['warning'].nunique() > 1 else ''}: {run.warning}"
        for run, group in groups(runs[runs["warning"] != ""], ["family", "file"])
    ]


def _above_on_a_bound(runs: pd.DataFrame, limit: str) -> pd.Series:
    unproved = (runs["reference_kind"] == "lower_bound") & (runs["status"] != "optimal")
    return unproved & (runs["ratio"] > runs[limit] * _ABOVE)


def _failed(runs: pd.DataFrame) -> pd.Series:
    return ~runs["solved"] & ~runs["status"].isin(["skipped", "timeout"])


def _where(run: FrameRow, group: pd.DataFrame) -> str:
    families = sorted(set(map(family_label, frame_rows(group))))
    if len(families) > _NAMED:
        families[_NAMED - 1 :] = [f"{len(families) - _NAMED + 1} more families or files"]
    return joined(problem_label(run), *families, size_label(group["n"]), run.setting)


def _reason(reason: str) -> str:
    return reason or "no reason was recorded"
