"""``kfactor solve``: from a file of sites to a network, its certificate and its picture."""

import argparse
import io
import os
import sys
import tempfile
import textwrap
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from kfactor.cli.request import EXAMPLE, add_reading, add_request, file_after_keep
from kfactor.errors import InfeasibleError, InputError, InputWarning, ParityError

if TYPE_CHECKING:
    from kfactor.solution import Solution

_PICTURES = (".png", ".pdf", ".svg")
_TITLE_WIDTH = 100
_QUICK = 200  # up to so many sites, nobody waits


def main(argv: list[str]) -> int:
    """Solve, write the files, and print the result."""
    parser = _parser()
    arguments = parser.parse_args(argv)
    if arguments.file is None and not arguments.example:
        arguments.file = file_after_keep(arguments)
    if arguments.example == (arguments.file is not None):
        parser.error("give either a FILE or --example")

    from kfactor.cli.inputs import asked_problem, read_sites
    from kfactor.cli.summary import as_json, summary
    from kfactor.cli.watching import Watcher
    from kfactor.files.atomic import replace_file
    from kfactor.files.design import Design
    from kfactor.files.formats import writer
    from kfactor.settings import Settings
    from kfactor.solving import solve_problem

    sites = arguments.file or EXAMPLE
    inputs = [sites, *filter(None, arguments.keep), *arguments.allow, *arguments.forbid]
    _check_outputs(inputs, arguments.out, arguments.plot)
    problem = asked_problem(read_sites(sites, arguments), arguments)
    writers = {path: writer(path, problem.instance) for path in arguments.out}
    if arguments.method == "auto" and problem.n > _QUICK and sys.stderr.isatty():
        print("kfactor: solving; Ctrl-C stops at the best network so far", file=sys.stderr)
    watched = sys.stderr.isatty() if arguments.progress is None else arguments.progress
    progress = Watcher(problem) if watched else None
    settings = Settings.of(arguments.time_limit, arguments.seed, arguments.choice, progress)
    try:
        solution = solve_problem(problem, arguments.method, settings)
    except ParityError as error:
        raise InfeasibleError(f"{error}. {_range_advice(error, arguments)}") from None
    if solution.events.get("interrupted"):
        print("kfactor: interrupted, so this is the best network so far", file=sys.stderr)
    design = Design(problem.instance, solution.edges, problem.keep, solution.violation)
    makers: dict[Path, Callable[[], bytes]] = {p: partial(w, design) for p, w in writers.items()}
    makers |= {path: partial(_picture, solution, path) for path in arguments.plot}
    try:
        for path, make in makers.items():
            replace_file(path, make())
    except BaseException:  # a full disk, or Ctrl-C: the edges must not be lost with the file
        print(f"kfactor: {path} was not written, so the result is printed as JSON", file=sys.stderr)
        print(as_json(solution))
        raise
    print(as_json(solution) if arguments.json else summary(solution))
    if makers:
        caveat = ". That network breaks the degree limits" * bool(solution.violation)
        print(f"kfactor: wrote {', '.join(map(str, makers))}{caveat}", file=sys.stderr)
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="kfactor solve",
        usage="kfactor solve FILE [-k K] [-d D | --max-degree D] [--keep [LINKS]] [options]",
        description="Design a cheap k-connected network, or the new links that an existing one "
        "needs, and say how far from optimal it can be.",
        epilog="example: kfactor solve --example -d 3 -k 2 --out edges.csv --plot network.png",
        allow_abbrev=False,
    )
    parser.add_argument(
        "file",
        nargs="?",
        type=Path,
        metavar="FILE",
        help="the sites: CSV, xlsx, GeoJSON, KML, GraphML, GML, JSON, TSPLIB or .npy",
    )
    add_request(parser)
    method = parser.add_argument_group("the method")
    method.add_argument(
        "--method",
        default="auto",
        help="auto (the default), exact, paper, cbc, local_search, or a published algorithm, such "
        "as algorithm1 or fekete; a wrong name lists them all",
    )
    method.add_argument(
        "--time-limit", type=float, metavar="SECONDS", help="return the best network found by then"
    )
    method.add_argument("--seed", type=int, default=0, help="for random choices (default: 0)")
    method.add_argument(
        "--choice",
        choices=("cheapest", "random", "costliest"),
        default="cheapest",
        help="how the published algorithms pick where the paper leaves it open",
    )
    output = parser.add_argument_group("output")
    output.add_argument("--json", action="store_true", help="print one JSON object, with the edges")
    output.add_argument(
        "--progress",
        action=argparse.BooleanOptionalAction,
        help="show the weight, the bound and the gap as auto, exact or local_search improve them "
        "(default: on a terminal)",
    )
    for flag, purpose in (
        ("--out", "write the edges as .csv, .graphml or .geojson (can be repeated)"),
        ("--plot", "draw the network as .png, .pdf or .svg (can be repeated)"),
    ):
        output.add_argument(
            flag, type=Path, action="append", default=[], metavar="PATH", help=purpose
        )
    add_reading(parser)
    return parser


def _range_advice(error: ParityError, arguments: argparse.Namespace) -> str:
    place = f" in place of -d {arguments.degree}" if isinstance(arguments.degree, int) else ""
    if error.max_degree is None:
        return f"A range of degrees may do: give --min-degree and --max-degree{place}"
    flags = f"--min-degree {error.min_degree} --max-degree {error.max_degree}"
    return f"A range of degrees would do: give {flags}{place}"


def _check_outputs(inputs: list[Path], tables: list[Path], pictures: list[Path]) -> None:
    """Find out now what would stop a file from being written after a long run."""
    for path in pictures:
        if path.suffix.lower() not in _PICTURES:
            raise InputError(f"{path}: a picture's name must end in one of {', '.join(_PICTURES)}")
    for path in tables + pictures:
        if path.exists():
            if any(other.exists() and path.samefile(other) for other in inputs):
                raise InputError(f"{path} is the input, and is never overwritten: use another name")
            if not path.is_file() or not os.access(path, os.W_OK):
                raise InputError(f"{path} exists, and is not a file that can be written")
        try:
            tempfile.TemporaryFile(dir=path.resolve().parent).close()
        except OSError as error:
            cause = f"cannot write in the folder {path.resolve().parent}: {error.strerror}"
            raise InputError(f"{path}: {cause}") from None


def _picture(solution: "Solution", path: Path) -> bytes:
    from matplotlib.figure import Figure

    from kfactor.cli.summary import gap_text, weight_text
    from kfactor.report.network import draw_network

    instance, keep = solution.problem.instance, solution.problem.keep
    result = f"weight {weight_text(instance, solution.weight)}"
    if len(keep):
        result = f"new links weigh {weight_text(instance, solution.added_weight)}"
    if solution.lower_bound or solution.violation:
        result += f", {gap_text(solution).removeprefix('0, ')}"
    figure, content = Figure(figsize=(9, 6), layout="constrained"), io.BytesIO()
    title = f"{textwrap.fill(f'{instance.name}: {solution.problem}', _TITLE_WIDTH)}\n{result}"
    draw_network(instance, solution.edges, figure.add_subplot(), title=title, keep=keep)
    with warnings.catch_warnings(record=True) as caught:  # matplotlib warns once for each letter
        warnings.simplefilter("always")
        figure.savefig(content, format=path.suffix[1:].lower(), dpi=150)
    if any("missing from" in str(warning.message) for warning in caught):
        message = f"{path}: the font lacks some letters of the names, which appear as boxes"
        warnings.warn(message, InputWarning, stacklevel=1)
    return content.getvalue()
