"""``kfactor solve``: from a file of sites to a network, its certificate and its picture."""

import argparse
import io
import os
import sys
import tempfile
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from kfactor.cli.request import EXAMPLE, add_reading, add_request, asked_degree, read_sites
from kfactor.errors import InputError, InputWarning

if TYPE_CHECKING:
    from kfactor.solution import Solution

_PICTURES = (".png", ".pdf", ".svg")
_QUICK = 200  # up to so many sites, nobody waits


def main(argv: list[str]) -> int:
    """Solve, write the files, and print the result."""
    parser = _parser()
    arguments = parser.parse_args(argv)
    if arguments.example == (arguments.file is not None):
        parser.error("give either a FILE or --example")

    from kfactor.cli.summary import as_json, summary
    from kfactor.files.atomic import replace_file
    from kfactor.files.export import exporter
    from kfactor.solving import solve

    sites = arguments.file or EXAMPLE
    _check_outputs(sites, arguments.out, arguments.plot)
    instance = read_sites(sites, arguments)
    exporters = {path: exporter(path, instance) for path in arguments.out}
    if arguments.method == "auto" and instance.n > _QUICK and sys.stderr.isatty():
        print("kfactor: solving; Ctrl-C stops at the best network so far", file=sys.stderr)
    solution = solve(
        instance,
        asked_degree(instance, arguments),
        arguments.k,
        arguments.connectivity,
        arguments.method,
        arguments.time_limit,
        arguments.seed,
        multigraph=arguments.multigraph,
        choice=arguments.choice,
    )
    if solution.events.get("interrupted"):
        print("kfactor: interrupted, so this is the best network so far", file=sys.stderr)
    makers: dict[Path, Callable[[], bytes]] = {
        path: partial(export, instance, solution.edges) for path, export in exporters.items()
    }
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
        print(f"kfactor: wrote {', '.join(map(str, makers))}", file=sys.stderr)
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="kfactor solve",
        usage="kfactor solve FILE [-d D] [-k K] [options]",
        description="Design a cheap k-connected network with exact degrees, and say how far from "
        "optimal it can be.",
        epilog="example: kfactor solve --example -d 3 -k 2 --out edges.csv --plot network.png",
        allow_abbrev=False,
    )
    parser.add_argument(
        "file",
        nargs="?",
        type=Path,
        metavar="FILE",
        help="the sites: CSV, TSV, xlsx, .npy, TSPLIB, GraphML or GML",
    )
    add_request(parser)
    method = parser.add_argument_group("the method")
    method.add_argument(
        "--method",
        default="auto",
        help="auto (the default), exact, paper, cbc, local_search, or a published algorithm",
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
    for flag, purpose in (
        ("--out", "write the edges as .csv, .graphml or .geojson (can be repeated)"),
        ("--plot", "draw the network as .png, .pdf or .svg (can be repeated)"),
    ):
        output.add_argument(
            flag, type=Path, action="append", default=[], metavar="PATH", help=purpose
        )
    add_reading(parser)
    return parser


def _check_outputs(sites: Path, tables: list[Path], pictures: list[Path]) -> None:
    """Find out now what would stop a file from being written after a long run."""
    for path in pictures:
        if path.suffix.lower() not in _PICTURES:
            raise InputError(f"{path}: a picture's name must end in one of {', '.join(_PICTURES)}")
    for path in tables + pictures:
        if path.exists():
            if sites.exists() and path.samefile(sites):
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

    instance = solution.problem.instance
    result = f"weight {weight_text(instance, solution.weight)}"
    if solution.lower_bound:
        result += f", {gap_text(solution).removeprefix('0, ')}"
    figure, content = Figure(figsize=(9, 6), layout="constrained"), io.BytesIO()
    title = f"{instance.name}: {solution.problem}\n{result}"
    draw_network(instance, solution.edges, figure.add_subplot(), title=title)
    with warnings.catch_warnings(record=True) as caught:  # matplotlib warns once for each letter
        warnings.simplefilter("always")
        figure.savefig(content, format=path.suffix[1:].lower(), dpi=150)
    if any("missing from" in str(warning.message) for warning in caught):
        message = f"{path}: the font lacks some letters of the names, which appear as boxes"
        warnings.warn(message, InputWarning, stacklevel=1)
    return content.getvalue()
