"""The arguments that ``solve`` and ``verify`` share: the request, and how to read the sites."""

import argparse
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from kfactor.errors import InputWarning

if TYPE_CHECKING:
    from kfactor.arrays import Ints
    from kfactor.instances.instance import Instance

EXAMPLE = Path(__file__).resolve().parents[1] / "instances" / "example.csv"
_READING = {
    "kind": "what a table holds, or where a network's weights come from",
    "names": "the column or node attribute with the names",
    "weight": "the column or edge attribute that shortest paths add up",
    "sheet": "the workbook's sheet",
    "encoding": "the text's encoding, if neither Unicode nor Windows-1252",
    "decimal": "the decimal mark, for numbers such as 1,234",
}
_SWITCHES = {
    "drop_missing": "leave out the vertices without coordinates",
    "unrounded": "use the true distances between a TSPLIB file's coordinates",
    "closure": "replace each weight by the shortest path, which makes the weights metric",
}
_CHOICES = {"kind": ("points", "places", "matrix", "edges"), "decimal": (".", ",")}


def add_request(parser: argparse.ArgumentParser) -> None:
    """Add the degree and the connectivity."""
    parser.add_argument("--example", action="store_true", help="use the example sites as FILE")
    group = parser.add_argument_group("the request")
    group.add_argument(
        "-d",
        "--degree",
        type=_degree,
        metavar="D",
        help="every vertex's degree, or 'none' for free degrees (default: the file's degree "
        "column, and without one, none)",
    )
    group.add_argument(
        "-k", type=int, default=2, help="stay connected when any k - 1 fail (default: 2)"
    )
    group.add_argument(
        "--connectivity",
        choices=("edge", "vertex"),
        default="edge",
        help="what may fail (default: edge)",
    )
    group.add_argument("--multigraph", action="store_true", help="allow parallel edges")


def add_reading(parser: argparse.ArgumentParser) -> None:
    """Add the options of ``kfactor.read``."""
    group = parser.add_argument_group("reading FILE (an ordinary file needs none of these)")
    for name, purpose in _READING.items():
        metavar = {"kind": None, "decimal": "MARK"}.get(name, "NAME")
        group.add_argument(f"--{name}", choices=_CHOICES.get(name), metavar=metavar, help=purpose)
    for name, purpose in _SWITCHES.items():
        group.add_argument("--" + name.replace("_", "-"), action="store_true", help=purpose)


def read_sites(path: Path, arguments: argparse.Namespace) -> "Instance":
    """The instance in the file, read with the user's options."""
    from kfactor.files import read

    return read(path, **{name: getattr(arguments, name) for name in _READING | _SWITCHES})


def asked_degree(instance: "Instance", arguments: argparse.Namespace) -> "Ints | int | None":
    """The flag's degree, and without the flag, the file's degrees."""
    if arguments.degree is None:
        return instance.degrees
    if instance.degrees is not None and (instance.degrees != arguments.degree).any():
        message = f"-d {arguments.degree} replaces the degree column of {instance.name}"
        warnings.warn(message, InputWarning, stacklevel=1)
    return None if arguments.degree == "none" else int(arguments.degree)


def _degree(text: str) -> int | str:
    if text.lower() == "none":
        return "none"
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"expected a whole number or 'none', not {text!r}")
    return int(text)
