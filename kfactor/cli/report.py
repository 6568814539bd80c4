"""``kfactor report``: the tables, plots and page of one or more sweeps."""

import argparse
import sys
from pathlib import Path

_MERGED = Path("merged-report")
_FILES = {"csv": "table.csv", "markdown": "table.md", "latex": "table.tex"}


def main(argv: list[str]) -> int:
    """Write the report and print its table. Exit with 1 if a run contradicts a proof."""
    arguments = _parser().parse_args(argv)

    from kfactor.report.build import write_report
    from kfactor.study.storing.results import load_results

    folders = arguments.folders
    out = arguments.out or (folders[0] if len(folders) == 1 else _MERGED)
    report = write_report(load_results(*folders), out)
    if arguments.format == "text":
        print(report.text)
    else:
        print((out / _FILES[arguments.format]).read_text(encoding="utf-8"), end="")
        for finding in (*report.violations, *report.errors):
            print(f"kfactor: {finding}", file=sys.stderr)
    sys.stdout.flush()
    print(f"\nreport: {report.page}", file=sys.stderr)
    return 1 if report.violations else 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="kfactor report",
        description="Print the ratio table of one or more sweeps, and write it as text, CSV, "
        "Markdown and LaTeX, with plots and report.html.",
        epilog="The exit code is 1 if a run contradicts a proof: by a ratio to the optimum above "
        "its guarantee, for one, or by any ratio below 1.",
    )
    parser.add_argument(
        "folders", nargs="+", type=Path, metavar="DIR", help="a sweep's folder; several merge"
    )
    parser.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help=f"where to write (default: the sweep's folder, or {_MERGED} for several)",
    )
    parser.add_argument(
        "--format", choices=["text", *_FILES], default="text", help="what to print (default: text)"
    )
    return parser
