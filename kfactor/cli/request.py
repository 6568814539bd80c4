"""The arguments that ``solve`` and ``verify`` share: the request, and how to read the sites."""

import argparse
from pathlib import Path
from typing import Any

from kfactor.tables.source import CHOICES

EXAMPLE = Path(__file__).resolve().parents[1] / "instances" / "example.csv"
EXAMPLE_LINKS = EXAMPLE.with_name("example_links.csv")
_COLUMNS = {
    "names": "the sites' names",
    "lat": "latitudes, or positions with the latitude first",
    "lon": "longitudes, or positions with the longitude first",
    "x": "the first coordinate on a plane, or positions",
    "y": "the second coordinate",
    "z": "the third coordinate",
    "source": "one end of each link, in any of the files",
    "target": "the other end",
    "weight": "the links' weights, in FILE or else in the file of --allow",
    "degree_column": "exact degrees",
    "min_degree_column": "lowest degrees",
    "max_degree_column": "highest degrees",
}
_READING = {
    "kind": (
        None,
        "what FILE holds. edges: shortest paths weigh all pairs; links: only these exist",
    ),
    "sheet": ("NAME", "the workbook's sheet"),
    "encoding": ("NAME", "the text's encoding, if neither Unicode nor Windows-1252"),
    "decimal": ("MARK", "the decimal mark, for numbers such as 1,234"),
    "symmetrize": (None, "how to merge a pair's weights if its two directions differ"),
    "no_link": ("VALUE", "the weight that marks a pair that cannot be linked, or 'blank'"),
}
_SWITCHES = {
    "drop_missing": "leave out the vertices without coordinates",
    "unrounded": "use the true distances between a TSPLIB file's coordinates",
    "closure": "replace each weight by the shortest path, which makes the weights metric",
}


def add_request(parser: argparse.ArgumentParser) -> None:
    """Add the degrees, the connectivity, and the links that exist or cannot be built."""
    parser.add_argument("--example", action="store_true", help="use the example sites as FILE")
    group = parser.add_argument_group("the request")
    group.add_argument(
        "-k", type=int, default=2, help="stay connected when any k - 1 fail (default: 2)"
    )
    group.add_argument(
        "--connectivity",
        choices=("edge", "vertex"),
        default="edge",
        help="what may fail (default: edge)",
    )
    for flags, purpose in (
        (("-d", "--degree"), "every vertex's exact degree"),
        (("--min-degree",), "the fewest links at a vertex"),
        (("--max-degree",), "the most links at a vertex"),
    ):
        default = "or 'none' (default: the file's column, and without one, none)"
        group.add_argument(*flags, type=_degree, metavar="D", help=f"{purpose}, {default}")
    group.add_argument("--multigraph", action="store_true", help="allow parallel edges")
    links: dict[str, Any] = {"type": Path, "action": "append", "default": [], "metavar": "LINKS"}
    group.add_argument(
        "--keep", nargs="?", **links, help="links that exist and stay; without LINKS, FILE's own"
    )
    group.add_argument("--allow", **links, help="new links come from these only")
    group.add_argument("--forbid", **links, help="new links never come from these")
    group.add_argument("--max-link", type=float, metavar="W", help="no new link weighs more")


def add_reading(parser: argparse.ArgumentParser) -> None:
    """Add the options of ``kfactor.read``."""
    group = parser.add_argument_group("reading FILE (an ordinary file needs none of these)")
    for name, (metavar, purpose) in _READING.items():
        group.add_argument(flag(name), choices=CHOICES.get(name), metavar=metavar, help=purpose)
    for name, purpose in _SWITCHES.items():
        group.add_argument(flag(name), action="store_true", help=purpose)
    group = parser.add_argument_group(
        "naming a column or attribute (by heading, number from 1, or 'none')"
    )
    for name, purpose in _COLUMNS.items():
        group.add_argument(flag(name), metavar="NAME", help=purpose)


def reading_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The user's options for a ``File``."""
    names = (*_COLUMNS, *_READING, *_SWITCHES)
    return {name: getattr(arguments, name) for name in names if name != "closure"}


def file_after_keep(arguments: argparse.Namespace) -> Path | None:
    """The FILE that a bare --keep took for its argument, as in ``solve --keep backbone.gml``."""
    if len(arguments.keep) != 1 or arguments.keep[0] is None:
        return None
    path: Path = arguments.keep[0]
    arguments.keep = [None]
    return path


def flag(name: str) -> str:
    """The command line's spelling of a keyword."""
    return "--" + name.replace("_", "-")


def _degree(text: str) -> int | str:
    if text.lower() == "none":
        return "none"
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"expected a whole number or 'none', not {text!r}")
    return int(text)
