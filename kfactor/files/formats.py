"""Every file format, declared once: its names' endings, its sniffer, its reader and its writer."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from kfactor.errors import InputError
from kfactor.files import delimited, geojson, gml, graphml, jsons, kml, npy, tsplib, workbook
from kfactor.files.design import Design
from kfactor.files.file import File
from kfactor.files.sheet import Sheet
from kfactor.files.unread import UNREAD
from kfactor.instances.instance import Instance
from kfactor.tables.network import Network
from kfactor.tables.sites import Sites

Contents = Sheet | Network | Sites | Instance
"""What a reader gives: cells or a graph, which others interpret, or else the sites."""


@dataclass(frozen=True)
class Format:
    """How to know a kind of file, read it and write it.

    Attributes:
        name: what users call it.
        suffixes: the usual endings of a file's name. The first is that of written files.
        sniff: whether a file's content shows this format.
        read: the file's contents, if the format is read.
        write: the bytes of a network, if the format is written.
        no_sites: what to do instead, if ``kfactor.read`` takes no sites from it.
        unwritable: why an instance's networks cannot be written in it, or nothing.
    """

    name: str
    suffixes: tuple[str, ...]
    sniff: Callable[[File], object]
    read: Callable[[File], Contents] | None = None
    write: Callable[[Design], bytes] | None = None
    no_sites: str = ""
    unwritable: Callable[[Instance], str] = lambda _: ""

    @property
    def module(self) -> str:
        """The name of the module that parses the format, or that refuses it."""
        return (self.read or self.sniff).__module__


TABLE = Format(
    "a table", (".csv", ".tsv", ".txt"), lambda _: False, delimited.read, delimited.write
)
FORMATS = (  # binary formats first, because the others decode the text
    *(Format(entry.name, (), entry.sniff, no_sites=entry.advice) for entry in UNREAD),
    Format("a NumPy array", (".npy",), npy.sniff, npy.read),
    Format("KML", (".kml", ".kmz"), kml.sniff, kml.read),
    Format("an Excel workbook", (".xlsx", ".xlsm"), workbook.sniff, workbook.read),
    Format("GraphML", (".graphml",), graphml.sniff, graphml.read, graphml.write),
    Format("GML", (".gml",), gml.sniff, gml.read),
    Format(
        "GeoJSON",
        (".geojson",),
        geojson.sniff,
        geojson.read,
        geojson.write,
        unwritable=geojson.refusal,
    ),
    Format("JSON", (".json",), jsons.sniff, jsons.read),
    Format(
        "a TSPLIB tour",
        (".tour",),
        tsplib.sniff_tour,
        tsplib.read_tour,
        no_sites="TYPE TOUR holds no weights, so give the .tsp file",
    ),
    Format("TSPLIB", (".tsp", ".atsp"), tsplib.sniff, tsplib.read),
    Format(
        "an edge list with networkx's dictionaries",
        (),
        lambda file: re.match(r"\S+ \S+ \{['}]", file.head),
        delimited.read,
        no_sites="write it with networkx.write_weighted_edgelist",
    ),
    TABLE,
)
SUFFIXES = tuple(suffix for entry in FORMATS if not entry.no_sites for suffix in entry.suffixes)
"""The endings of the files that ``read`` takes sites from."""


def format_of(path: str | os.PathLike[str], encoding: str | None = None) -> Format:
    """The format that ``read`` takes the file for, or an InputError if it cannot be opened."""
    return detect(File(Path(path), encoding=encoding))


def detect(file: File) -> Format:
    """The first format that the content shows, else that of the name's ending, else a table."""
    if shown := next((entry for entry in FORMATS if entry.sniff(file)), None):
        return shown
    # What is text and has the name of a workbook is a table: web services hand out such files.
    texts = [entry for entry in FORMATS if entry.read not in (npy.read, workbook.read)]
    named = [entry for entry in texts if file.suffix in entry.suffixes]
    if not named and re.match(r"\s*<(\?xml|!--|!DOCTYPE)", file.head):
        return next(entry for entry in FORMATS if entry.read is graphml.read)
    return named[0] if named else TABLE


def contents(file: File, *, sites: bool) -> Contents:
    """What the file holds, or an InputError if it is to give sites and its format has none."""
    entry = detect(file)
    if entry.read is None:
        raise file.error(f"this is {entry.name}, which kfactor does not read: {entry.no_sites}")
    if sites and entry.no_sites:
        raise file.error(f"this is {entry.name}: {entry.no_sites}")
    return entry.read(file)


def writer(path: Path, instance: Instance) -> Callable[[Design], bytes]:
    """What makes the bytes of this file, by the ending of its name, or an InputError."""
    written = {entry.suffixes[0]: entry for entry in FORMATS if entry.write}
    if (entry := written.get(path.suffix.lower())) is None or entry.write is None:
        raise InputError(f"{path}: the name must end in one of {', '.join(sorted(written))}")
    if cause := entry.unwritable(instance):
        raise InputError(f"{path}: {cause}")
    return entry.write
