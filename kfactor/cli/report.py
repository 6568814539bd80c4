"""``kfactor report``: the tables, plots and page of sweeps, or one figure or table for a paper."""

import argparse
import sys
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from kfactor.errors import InputError, InputWarning

if TYPE_CHECKING:
    import pandas as pd

_MERGED, _SELECTION = Path("merged-report"), "selection"
_FILES = {"csv": "table.csv", "markdown": "table.md", "latex": "table.tex"}
_NEEDS = {
    **dict.fromkeys(["show", "over", "by"], ("figure", "table")),
    **dict.fromkeys(["width", "title", "scale", "no_bound"], ("figure",)),
    "label": ("table",),
}
_LISTED = 12
_EXAMPLES = """\
examples:
  kfactor report mydir
  kfactor report mydir --latest --where family=clusters --where 'n>=40'
  kfactor report mydir --figure ratios.pdf --over k --by family.spread
  kfactor report mydir --table ratios.tex --over k --by method
  kfactor report mydir --table duel.tex --show comparison --baseline paper

The exit code is 1 if a run contradicts a proof: by a ratio to the optimum above
its guarantee, for one, or by a valid graph's ratio below 1."""


def main(argv: list[str]) -> int:
    """Write what is asked. Exit with 1 if one of its runs contradicts a proof."""
    arguments = _parser().parse_intermixed_args(argv)
    for option, needed in _NEEDS.items():
        if getattr(arguments, option) is not None and not any(map(vars(arguments).get, needed)):
            raise InputError(
                f"--{option.replace('_', '-')} goes with --{' FILE or --'.join(needed)} FILE"
            )
    single = arguments.figure or arguments.table
    if single and (arguments.out or arguments.format):
        raise InputError("--out and --format are for a whole report, not for --figure or --table")
    if single and arguments.baseline and not (arguments.table and arguments.show == "comparison"):
        raise InputError("--baseline goes with a whole report, or with --table --show comparison")
    rows = _rows(arguments)
    return _write_files(rows, arguments) if single else _write_report(rows, arguments)


def _rows(arguments: argparse.Namespace) -> "pd.DataFrame":
    from kfactor.report.selection import selected
    from kfactor.study.storing.results import load_results
    from kfactor.worst_case.records import RECORDS

    with warnings.catch_warnings():
        if arguments.latest:
            warnings.filterwarnings("ignore", ".* come from several versions", InputWarning)
        rows = load_results(*arguments.folders)
    if rows.empty and (searches := [f for f in arguments.folders if (f / RECORDS).is_file()]):
        raise InputError(
            f"{searches[0]} holds a worst-case search, which has no report: its results are in "
            f"{searches[0] / RECORDS}"
        )
    return selected(rows[rows["latest"]] if arguments.latest else rows, arguments.where)


def _write_report(rows: "pd.DataFrame", arguments: argparse.Namespace) -> int:
    from kfactor.report.build import write_report

    conditions = [*(["the latest version"] if arguments.latest else []), *arguments.where]
    out = arguments.folders[0] if len(arguments.folders) == 1 else _MERGED
    out = arguments.out or (out / _SELECTION if conditions else out)
    remark = f"Selected: {'; '.join(conditions)}." if conditions else ""
    report = write_report(rows, out, baseline=arguments.baseline, remark=remark)
    if arguments.format in _FILES:
        print((out / _FILES[arguments.format]).read_text(encoding="utf-8"), end="")
        _tell([*report.violations, *report.counterexamples, *report.errors])
    else:
        print(report.text)
    sys.stdout.flush()
    print(f"\nreport: {report.page}", file=sys.stderr)
    return 1 if report.violations else 0


def _write_files(rows: "pd.DataFrame", arguments: argparse.Namespace) -> int:
    from kfactor.report import findings
    from kfactor.report.export import write_figure, write_table
    from kfactor.report.runs import tidy

    by = arguments.by and [name for name in arguments.by.split(",") if name != "none"]
    what = arguments.show or "ratios", arguments.over, by
    if arguments.figure:
        width = {} if arguments.width is None else {"width": arguments.width}
        shown = rows.assign(guarantee=None) if arguments.no_bound else rows
        write_figure(
            shown, arguments.figure, *what, title=arguments.title, scale=arguments.scale, **width
        )
        print(f"figure: {arguments.figure}", file=sys.stderr)
    if arguments.table:
        write_table(
            rows, arguments.table, *what, baseline=arguments.baseline, label=arguments.label
        )
        print(f"table: {arguments.table}", file=sys.stderr)
    runs = tidy(rows)
    violations = findings.violations(runs)
    _tell([*violations, *findings.counterexamples(runs), *findings.errors(runs)])
    return 1 if violations else 0


def _tell(findings: list[str]) -> None:
    for finding in findings[:_LISTED]:
        print(f"kfactor: {finding}", file=sys.stderr)
    if findings[_LISTED:]:
        print(f"kfactor: and {len(findings) - _LISTED:,} more: see report.html", file=sys.stderr)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="kfactor report",
        description="Print the tables of one or more sweeps, and write them as text, CSV, Markdown "
        "and\nLaTeX, with plots and report.html. Or write one figure or table for a paper.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "folders", nargs="+", type=Path, metavar="DIR", help="a sweep's folder; several merge"
    )
    rows = parser.add_argument_group("which rows").add_argument
    rows(
        "--where",
        action="append",
        default=[],
        metavar="CONDITION",
        help="such as k=2..5, family=tree,line, degree=null, method!=exact or 'n>=40'; may repeat",
    )
    rows("--latest", action="store_true", help="only the version of the code that swept last")

    whole = parser.add_argument_group("a whole report").add_argument
    whole(
        "--out",
        type=Path,
        metavar="DIR",
        help=f"where to write (default: the sweep's folder, or {_MERGED} for several; and in "
        f"there {_SELECTION}/ if rows are selected)",
    )
    whole("--format", choices=["text", *_FILES], help="what to print (default: text)")
    whole("--baseline", metavar="METHOD", help="what methods are compared with (default: paper)")

    one = parser.add_argument_group("one figure or table, for one column of a paper").add_argument
    one("--figure", type=Path, metavar="FILE", help=".pdf, .png or .svg")
    one("--table", type=Path, metavar="FILE", help=".tex, .md or .csv")
    one(
        "--show",
        metavar="WHAT",
        help="ratios (the default), times, comparison or metric.NAME; as a figure also "
        "distribution, profile, time_profile or overview",
    )
    one("--over", metavar="COLUMN", help="the axis (default: the one with the longest curve)")
    one("--by", metavar="COLUMNS", help="the series, with commas, or none (default: family)")
    one("--width", type=float, metavar="INCHES", help="of the figure (default: 3.3)")
    one("--title", metavar="TEXT", help="of the figure; '' for none (default: what its runs share)")
    one("--scale", choices=["linear", "stretched"], help="of the ratios (default: what suits them)")
    one("--no-bound", action="store_true", default=None, help="draw no proven bound")
    one("--label", metavar="TEXT", help="of the LaTeX table (default: tab: and the file's name)")
    return parser
