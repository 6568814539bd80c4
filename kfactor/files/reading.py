"""From a file in any format to an instance, or to a network."""

from dataclasses import replace

import numpy as np

from kfactor.files.file import File
from kfactor.files.formats import contents
from kfactor.files.layout import sheet_network, sheet_sites
from kfactor.files.sheet import Sheet
from kfactor.instances import space as spaces
from kfactor.instances.instance import Instance, instance_of
from kfactor.instances.space import Space
from kfactor.tables.network import Network, network_sites
from kfactor.tables.source import COLUMN_OPTIONS, option
from kfactor.tables.weights import shortest_paths

_CLOSURE_LIMIT = 3_000  # its time is cubic


def read_instance(file: File, closure: bool = False) -> Instance:
    """The instance in the file. An option that had no part in it is named in a warning."""
    found = contents(file, sites=True)
    if file.unrounded and not isinstance(found, Instance):
        file.warn(f"{option(unrounded=True)} has no effect: only TSPLIB files are rounded")
    if isinstance(found, Sheet):
        found = sheet_sites(found)
    elif isinstance(found, Network):
        found = network_sites(found)
    instance = found if isinstance(found, Instance) else instance_of(file, found)
    effective = {"", "none", *map(str.lower, file.used.values())}
    for role, title in file.named.items():
        if role not in (*file.shared, *file.used) and title.lower() not in effective:
            file.warn(f"{option(**{COLUMN_OPTIONS[role]: title})} has no effect on this file")
    if closure or (file.kind == "edges" and instance.space.kind == spaces.LINKS):
        instance = _closed(file, instance)
    return replace(instance, name=file.path.stem)


def read_network(file: File) -> Network:
    """The nodes and links in an edge list, a network file or a TSPLIB tour."""
    match contents(file, sites=False):
        case Network() as network:
            return network
        case Sheet() as sheet:
            return sheet_network(sheet)
    raise file.error("expected links as CSV, xlsx, GraphML, GML, JSON, KML or a TSPLIB tour")


def _closed(file: File, instance: Instance) -> Instance:
    """The instance in which each pair weighs as much as its shortest path."""
    from scipy.sparse.csgraph import csgraph_from_dense, floyd_warshall

    if instance.space.kind == spaces.LINKS:
        weights = shortest_paths(file, *spaces.listed_pairs(instance.space), instance.labels).values
    elif instance.metric_defect is None:
        return instance
    elif instance.n > _CLOSURE_LIMIT:
        raise file.error(
            f"the metric closure is limited to {_CLOSURE_LIMIT:,} vertices, and here are "
            f"{instance.n:,}. Unrounded TSPLIB distances are metric at any size"
        )
    else:  # in scipy's dense form, a 0 would be no edge
        weights = floyd_warshall(csgraph_from_dense(instance.matrix(), null_value=np.inf))
    return replace(instance, space=Space(spaces.MATRIX, weights))
