"""``kfactor replay``: run one stored row again, compare the two, and draw its repair steps."""

import argparse
import math
import shlex
import sys
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from kfactor.errors import InputError, InputWarning

if TYPE_CHECKING:
    from kfactor.solution import Solution
    from kfactor.study.planning.steps import Run
    from kfactor.study.storing.records import RunRecord

_LISTED_STEPS = 20


def main(argv: list[str]) -> int:
    """Exit with 1 if the weight differs from the row's, and no time limit explains that."""
    arguments = _parser().parse_args(argv)

    from matplotlib.backend_bases import FigureCanvasBase

    from kfactor.report.network import draw_repairs
    from kfactor.study.running.measure import solve_run
    from kfactor.study.running.replay import check_case, find_row, run_of
    from kfactor.study.storing.results import open_journal

    row = find_row(open_journal(arguments.folder), arguments.run_id)
    plot = arguments.plot or arguments.folder / f"replay-{row.run_id}.png"
    if plot.suffix[1:].lower() not in FigureCanvasBase.get_supported_filetypes():
        raise InputError(f"--plot {plot} must end in a picture's suffix: .png, .pdf or .svg")
    run = run_of(row, arguments.folder, arguments.file)
    check_case(row, run.case)
    _warn_of_changes(row, run)
    stored = f"weight {row.weight:.12g}" if row.weight is not None else row.reason
    print(f"run {row.run_id}: {row.method} on {row.instance}")
    if row.command:
        print(f"command:  {shlex.join(row.command)}")
    print(f"stored:   {row.status}, {stored}", flush=True)

    solution = solve_run(run)
    same = row.weight is None or math.isclose(solution.weight, row.weight, rel_tol=1e-9)
    verdict = "" if row.weight is None else " (the same)" if same else " (NOT the same)"
    print(f"replayed: {solution.status}, weight {solution.weight:.12g}{verdict}")
    if solution.violation:
        print(f"the request is NOT met: a degree is off by {solution.violation}")
    _print_steps(solution)
    plot.parent.mkdir(parents=True, exist_ok=True)
    draw_repairs(solution).savefig(plot, dpi=150)
    print(f"picture: {plot}", file=sys.stderr)
    return 0 if same or row.time_limit is not None else 1


def _warn_of_changes(row: "RunRecord", run: "Run") -> None:
    from kfactor.study.storing.versions import current_versions

    remarks = [row.warning, *current_versions().changes_since(row.versions, row.uses)]
    if row.own_version != run.key.own_version:
        remarks.append("your own code has changed since the row was stored")
    if row.time_limit is not None:
        remarks.append(f"the run had {row.time_limit:g} s, so its result may vary")
    for remark in filter(None, remarks):
        warnings.warn(remark, InputWarning, stacklevel=1)


def _print_steps(solution: "Solution") -> None:
    print(f"{solution.algorithm} for {solution.problem}")
    for number, repair in enumerate(solution.repairs[:_LISTED_STEPS], 1):
        level = "" if repair.level is None else f" to level {repair.level}"
        edges = f"{len(repair.removed)} edges out, {len(repair.added)} in"
        print(f"  step {number}: {repair.kind}{level}, {edges}, cost {repair.cost:+.6g}")
    if (more := len(solution.repairs) - _LISTED_STEPS) > 0:
        print(f"  and {more} more")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="kfactor replay",
        description="Run one row of a sweep again, in this process, and draw its repair steps.",
        epilog="The exit code is 1 if the weight differs from the stored one.",
    )
    parser.add_argument("folder", type=Path, metavar="DIR", help="the sweep's folder")
    parser.add_argument("run_id", metavar="RUN_ID", help="from results.csv; its start is enough")
    parser.add_argument(
        "--plot", type=Path, metavar="FILE", help="the picture (default: DIR/replay-RUN_ID.png)"
    )
    parser.add_argument(
        "--file", type=Path, help="where the instance's file is now, for a row of family=files"
    )
    return parser
