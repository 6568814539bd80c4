"""Every file format, declared once: its names' endings, its sniffer, its reader and its writer."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from kfactor.files import cells, export, geojson, gml, graphml, tsplib
from kfactor.files.cells import Sheet
from kfactor.files.network import Network
from kfactor.files.source import Source


@dataclass(frozen=True)
class Format:
    """How to know a kind of file, read it and write it.

    Attributes:
        name: what users call it.
        suffixes: the usual endings of a file's name.
        sniff: whether a file's content shows this format.
        read: the file's contents.
        write: the bytes of a network, if the format is written.
    """

    name: str
    suffixes: tuple[str, ...]
    sniff: Callable[[Source], object]
    read: Callable[[Source], Network | Sheet | str | None]
    write: export.Exporter | None = None

    @property
    def module(self) -> str:
        """The name of the module that parses the format."""
        return self.read.__module__


def _begins(mark: bytes) -> Callable[[Source], object]:
    return lambda source: source.content.startswith(mark)


def _matches(pattern: str) -> Callable[[Source], object]:
    return lambda source: re.match(pattern, source.text)


_GML = r"(?i)(\s*(#|creator\b|version\b).*\n)*\s*graph\s*\["
_XML = r"\s*<(\?xml|!--|!DOCTYPE|graphml)"
FORMATS = (
    Format("NumPy", (".npy",), _begins(b"\x93NUMPY"), cells.no_sheet),
    Format("Excel", (".xlsx", ".xlsm"), _begins(b"PK\x03\x04"), cells.workbook_sheet),
    Format("GraphML", (".graphml",), _matches(_XML), graphml.read_graphml, export.graphml),
    Format("GML", (".gml",), _matches(_GML), gml.read_gml),
    Format(
        "JSON", (".geojson", ".json"), _matches(r'\s*\{\s*"'), geojson.read_json, export.geojson
    ),
    Format("TSPLIB", (".tsp", ".atsp"), tsplib.is_tsplib, tsplib.text_of),
    Format("text", (".csv", ".tsv", ".txt"), lambda _: False, cells.text_sheet, export.table),
)
SUFFIXES = tuple(suffix for entry in FORMATS for suffix in entry.suffixes)
"""The endings of the files that ``read`` takes sites from."""


def format_of(path: str | os.PathLike[str], encoding: str | None = None) -> Format:
    """The format that ``read`` takes the file for, or an InputError if it cannot be opened."""
    return detect(Source(Path(path), encoding=encoding))


def detect(source: Source) -> Format:
    """The first format that the content shows, else that of the name's ending, else a table."""
    shown = (entry for entry in FORMATS if entry.sniff(source))
    named = (entry for entry in FORMATS[2:] if source.suffix in entry.suffixes)
    return next(shown, None) or next(named, FORMATS[-1])
