"""``read`` and ``read_links``: sites, and links among them, from the files users bring.

    File -> formats.detect -> the format's own ``read``, which gives one of:
        a Sheet of cells   -> layout.sheet_sites, which finds its table (``headers``) or its
                              matrix (``labelled``, ``grids``), or else refuses (``advice``)
        a Network          -> tables.network.network_sites
        the sites themselves, where the format leaves no doubt

``reading`` drives this, and ``kfactor.tables`` tells what the columns mean. A file of links takes
the same road to a Network, whose nodes ``matching`` finds among an instance's vertices.
"""

import os
from pathlib import Path
from typing import Any, Literal

from kfactor.arrays import Edges
from kfactor.errors import InputError
from kfactor.files.file import File
from kfactor.files.links import links_on
from kfactor.files.reading import read_instance, read_network
from kfactor.instances.instance import Instance

Column = str | int | None
"""A column by its heading, or by its number from 1. ``"none"`` says that there is none."""


def read(
    path: str | os.PathLike[str],
    *,
    kind: Literal["points", "places", "matrix", "edges", "links"] | None = None,
    names: Column = None,
    lat: Column = None,
    lon: Column = None,
    x: Column = None,
    y: Column = None,
    z: Column = None,
    source: Column = None,
    target: Column = None,
    weight: Column = None,
    degree_column: Column = None,
    min_degree_column: Column = None,
    max_degree_column: Column = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
    symmetrize: Literal["mean", "min", "max"] | None = None,
    no_link: float | str | None = None,
    drop_missing: bool = False,
    unrounded: bool = False,
    closure: bool = False,
) -> Instance:
    """The instance in a table, a network, a map or a TSPLIB file.

    An ordinary file needs no option. Where one is needed, the error says which. A column or an
    attribute is named by its heading, by its number from 1, or as ``"none"``.

    Args:
        path: the file. Its content decides its format.
        kind: what a table holds, or where a network's weights come from. ``"edges"`` weighs all
            pairs by shortest paths; with ``"links"`` only the listed pairs can be linked.
        names: the column with the vertices' names.
        lat, lon: the columns of places. Either alone can name a column that has both, by what
            comes first in it.
        x, y, z: the columns of points.
        source, target, weight: the columns of an edge list.
        degree_column, min_degree_column, max_degree_column: the columns with degrees and limits.
        sheet: the workbook's sheet.
        encoding: that of a text which is neither Unicode nor Windows-1252.
        decimal: the decimal mark, for numbers such as 1,234 that can be read both ways.
        symmetrize: how to merge a pair's two weights if its directions differ.
        no_link: the weight that marks a pair that cannot be linked, as inf does, or ``"blank"``.
        drop_missing: leave out the vertices without coordinates, with a warning.
        unrounded: the true distances between a TSPLIB file's coordinates.
        closure: replace each weight by the shortest path, which makes the weights metric.

    Raises:
        InputError: the file is missing, broken or ambiguous. The message has the line and cause.

    >>> from importlib.resources import files
    >>> sites = read(files("kfactor") / "instances" / "example.csv")
    >>> sites.n, sites.labels[0], dict(sites.columns)["latitude"]
    (36, 'Alderwick', 'lat')
    """
    options = {name: value for name, value in locals().items() if name not in ("path", "closure")}
    return read_instance(_file(path, options), closure)


def read_links(
    path: str | os.PathLike[str],
    instance: Instance,
    *,
    source: Column = None,
    target: Column = None,
    names: Column = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Edges:
    """The links in a file as (m, 2) positions, for ``keep``, ``allowed`` or ``forbidden``.

    Loops, and links to sites that ``drop_missing`` left out, are left out with a warning. Parallel
    links stay, but two opposite arcs of a directed graph are one link.

    Args:
        path: an edge list, a network file, a map with lines, or a TSPLIB tour.
        instance: the sites, which the file calls by their names.
        source, target: the columns with the links' ends, by default the first two.
        names: the attribute with the names of a network's nodes.
        sheet, encoding: as for ``read``.

    Raises:
        InputError: the file is broken, or names a site that the instance lacks or has twice.

    >>> from importlib.resources import files
    >>> folder = files("kfactor") / "instances"
    >>> read_links(folder / "example_links.csv", read(folder / "example.csv"))[0].tolist()
    [0, 1]
    """
    if not isinstance(instance, Instance):
        raise InputError(f"expected a kfactor.Instance, not {type(instance).__name__}")
    options = {
        "source": source,
        "target": target,
        "names": names,
        "sheet": sheet,
        "encoding": encoding,
    }
    return links_on(instance, read_network(_file(path, options))).pairs


def _file(path: object, options: dict[str, Any]) -> File:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    return File.of(Path(path), **options)
