"""``read``: an instance from any file that users bring."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Literal, get_args

from kfactor.errors import InputError
from kfactor.files.cells import Sheet
from kfactor.files.formats import detect
from kfactor.files.matrices import metric_closure
from kfactor.files.network import Network, network_instance
from kfactor.files.source import Kind, Source, option
from kfactor.files.tables import array_instance, table_instance, table_network
from kfactor.files.tsplib import read_tour, read_tsplib
from kfactor.instances.instance import Instance


def read(
    path: str | os.PathLike[str],
    *,
    kind: Literal["points", "places", "matrix", "edges"] | None = None,
    names: str | None = None,
    weight: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
    drop_missing: bool = False,
    unrounded: bool = False,
    closure: bool = False,
) -> Instance:
    """The instance in a TSPLIB file, a table (CSV, TSV, xlsx, .npy) or a network (GraphML, GML).

    An ordinary file needs no option. Where one is needed, the error says which.

    Args:
        kind: what a table holds, or where a network's weights come from.
        names: the column or node attribute with the vertices' names.
        weight: the column or edge attribute that shortest paths add up.
        sheet: the workbook's sheet.
        encoding: that of a text which is neither Unicode nor Windows-1252.
        decimal: the decimal mark, for numbers such as 1,234 that can be read both ways.
        drop_missing: leave out the vertices without coordinates, with a warning.
        unrounded: the true distances between a TSPLIB file's coordinates.
        closure: replace each weight by the shortest path, which makes the weights metric.

    Raises:
        InputError: the file is missing, broken or ambiguous. The message has the line and cause.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    if kind not in (None, *get_args(Kind)):
        raise InputError(f"kind must be one of {', '.join(get_args(Kind))}, not {kind!r}")
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal must be '.' or ',', not {decimal!r}")
    source = Source(
        Path(path), kind, names, weight, sheet, encoding, decimal, unrounded, drop_missing
    )
    instance = replace(_instance(source), name=source.path.stem)
    return metric_closure(source, instance) if closure else instance


def read_network(source: Source) -> Network:
    """The nodes and edges in an edge list, a network file or a TSPLIB tour."""
    match detect(source).read(source):
        case Network() as network:
            return network
        case Sheet() as sheet:
            return table_network(source, sheet)
        case str(text):
            return read_tour(source, text)
    raise source.error("expected edges as CSV, xlsx, GraphML, GML, GeoJSON or a TSPLIB tour")


def _instance(source: Source) -> Instance:
    contents = detect(source).read(source)
    if isinstance(contents, str):
        for name in ("kind", "names", "weight", "decimal"):
            if value := getattr(source, name):
                source.warn(f"{option(name, value)} has no effect on a TSPLIB file")
        return read_tsplib(source, contents)
    if source.unrounded:
        source.warn(f"{option('unrounded')} has no effect: only TSPLIB files are rounded")
    if isinstance(contents, Network):
        return network_instance(source, contents)
    return array_instance(source) if contents is None else table_instance(source, contents)
