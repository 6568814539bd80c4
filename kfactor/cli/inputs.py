"""From the command line's files and flags to one ``Problem``."""

import argparse
import re
import shlex
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from kfactor.arrays import NO_EDGES, Edges, distinct_edges
from kfactor.cli.request import EXAMPLE, EXAMPLE_LINKS, flag, reading_options
from kfactor.errors import InputError
from kfactor.files import read_links
from kfactor.files.file import File
from kfactor.files.links import Links, links_on, with_sites_of, with_weights_of, without_loops
from kfactor.files.reading import read_instance, read_network
from kfactor.instances.instance import Instance
from kfactor.instances.space import LINKS
from kfactor.problem import Problem
from kfactor.tables.headings import plain
from kfactor.tables.network import Network, weight_columns
from kfactor.tables.source import Source

_LINK_COLUMNS = ("source", "target", "weight")  # options for whichever file has the column


def read_sites(path: Path, arguments: argparse.Namespace, *, more_files: bool = False) -> Instance:
    """The instance in FILE, read with the user's options."""
    options = reading_options(arguments)
    shared: tuple[str, ...] = ()
    if more_files or arguments.allow or arguments.forbid or any(arguments.keep):
        shared = _LINK_COLUMNS if arguments.allow else _LINK_COLUMNS[:2]
        for name in shared if arguments.kind not in ("edges", "links") else ():
            options[name] = None if (options[name] or "").isdecimal() else options[name]
    instance = read_instance(replace(File.of(path, **options), shared=shared), arguments.closure)
    return (
        replace(instance, links=read_links(EXAMPLE_LINKS, instance))
        if path == EXAMPLE and None in arguments.keep
        else instance
    )


def read_link_file(path: Path, arguments: argparse.Namespace, *, weighed: bool = False) -> Network:
    """The network in a further file, with those of the user's options that can be meant for it.

    A workbook's sheet is named as in ``plan.xlsx:Existing``.
    """
    names = ("source", "target", "decimal", "symmetrize", "no_link", *["weight"] * weighed)
    options = {name: getattr(arguments, name) for name in names}
    if not (arguments.names or "").isdecimal():
        options["names"] = arguments.names
    if not path.exists() and (sheet := re.fullmatch(r"(?i)(.*\.xls[xm]):(.+)", str(path))):
        path, options["sheet"] = Path(sheet[1]), sheet[2]
    file = File.of(path, kind="links", **options)
    file = replace(file, shared=(*_LINK_COLUMNS, "name"), beside=True)
    if arguments.encoding and not file.is_unicode:  # solve writes UTF-8, whatever the sites are in
        file = replace(file, encoding=arguments.encoding)
    return read_network(file)


def asked_problem(
    instance: Instance, arguments: argparse.Namespace, checked: Sequence[Network] = ()
) -> Problem:
    """The request that the flags make of these sites. ``checked`` is what ``verify`` has read."""
    degrees = _asked_degrees(instance, arguments)
    existing = [read_link_file(path, arguments) for path in arguments.keep if path]
    offered = [read_link_file(path, arguments, weighed=True) for path in arguments.allow]
    barred = [read_link_file(path, arguments) for path in arguments.forbid]
    _check_ends(instance, arguments, [*existing, *offered, *barred, *checked])
    if instance.space.kind == LINKS and "source" in dict(instance.columns):
        for network in existing:  # an edge list knows only the sites that its links touch
            instance = with_sites_of(instance, network)
    allowed = [links_on(instance, network) for network in offered]
    instance = _weighed(instance, arguments.weight, allowed)
    forbidden = [links_on(instance, network).pairs for network in barred]
    keep = [_own_links(instance)] if None in arguments.keep else []
    for network in existing:
        links = links_on(instance, network)
        keep.append(links.pairs)
        unlisted = distinct_edges(keep[-1][instance.weights(keep[-1]) == np.inf], instance.n)
        if len(unlisted) and (column := _matching_weights(instance, network)) is not None:
            instance = with_weights_of(instance, links, column, alone=False)
            forbidden += [unlisted] * arguments.multigraph  # it exists, but nobody offers another
    return Problem.of(
        instance,
        k=arguments.k,
        connectivity=arguments.connectivity,
        multigraph=arguments.multigraph,
        keep=np.vstack((NO_EDGES, *keep)),
        allowed=np.vstack([links.pairs for links in allowed]) if allowed else None,
        forbidden=np.vstack((NO_EDGES, *forbidden)),
        max_link=arguments.max_link,
        **degrees,
    )


def _asked_degrees(instance: Instance, arguments: argparse.Namespace) -> dict[str, Any]:
    """The flags' degrees, and where no flag speaks, the file's."""
    own = {
        "degree": instance.degrees,
        "min_degree": instance.min_degree,
        "max_degree": instance.max_degree,
    }
    given = {name: value for name in own if (value := getattr(arguments, name)) is not None}
    limited = any(given.get(name, "none") != "none" for name in ("min_degree", "max_degree"))
    if limited and given.get("degree", "none") != "none":
        raise InputError("give either -d, which is exact, or --min-degree and --max-degree")
    asked = dict(own)
    if limited:
        asked["degree"] = None
    elif "degree" in given or own["degree"] is not None:
        asked["min_degree"] = asked["max_degree"] = None
    asked |= {name: None if value == "none" else value for name, value in given.items()}
    for name, column in own.items():
        if given and column is not None and not np.all(column == asked[name]):
            flags = " ".join(
                f"{flag(n).replace('--degree', '-d')} {value}" for n, value in given.items()
            )
            Source().warn(f"{flags} replaces the {name} column of {instance.name}")
    return asked


def _own_links(instance: Instance) -> Edges:
    if instance.links is None and not len(instance.fixed_edges):
        raise InputError(
            f"--keep without a file keeps the links of {instance.name}, which has none: name a "
            "file of links, as in --keep existing.csv"
        )
    if instance.links is not None and not len(instance.links):
        Source().warn(f"--keep has no effect: {instance.name} has no links")
    return without_loops(Source(), NO_EDGES if instance.links is None else instance.links)


def _is_used(title: str, used: Iterable[str]) -> bool:
    """Whether the column that the user names so is among these."""
    return title.isdecimal() or plain(title) in map(plain, used)


def _check_ends(instance: Instance, arguments: argparse.Namespace, networks: list[Network]) -> None:
    """--source and --target hold for the files that have such columns, so one of them must."""
    for role in ("source", "target"):
        records = [dict(instance.columns), *(network.source.used for network in networks)]
        title = getattr(arguments, role)
        if title and networks and not _is_used(title, (used.get(role, "") for used in records)):
            raise InputError(f"{flag(role)} {title}: no file of links has a column of this name")


def _weighed(instance: Instance, weight: str | None, allowed: list[Links]) -> Instance:
    """The instance at the allowed pairs' own weights, if --weight names a column of theirs."""
    own = dict(instance.columns).get("weight")
    if not allowed or weight == "none" or (own and (not weight or _is_used(weight, [own]))):
        return instance
    network, header = allowed[0].network, allowed[0].network.links.header
    if weight is None:
        for column in [j for j in header.candidates("weight") if j in weight_columns(network)][:1]:
            network.source.warn(
                f"the column {header.listed([column])} is not used: a link weighs what "
                f"{instance.name} gives for its ends. To use it, give --weight "
                + shlex.quote(header.key(column))
            )
        return instance
    if len(allowed) > 1:
        raise InputError("--weight takes the weights from one file of --allow, not from several")
    column = replace(header, source=replace(header.source, shared=())).needed("weight")
    columns = dict(instance.columns) | {"weight": header.titles[column] or f"column {column + 1}"}
    instance = with_weights_of(instance, allowed[0], column, alone=True)
    return replace(instance, columns=tuple(columns.items()))


def _matching_weights(instance: Instance, network: Network) -> int | None:
    """The existing links' column of weights: that with the candidates' heading, or the only one."""
    header, numeric = network.links.header, weight_columns(network)
    titles = (dict(instance.columns).get("weight", "weight"), "weight")
    if same := [j for j in map(header.find, titles) if j in numeric]:
        return same[0]
    if len(found := [j for j in header.candidates("weight") if j in numeric]) != 1:
        return None
    network.source.warn(
        f"links that are no candidates weigh what the column {header.listed(found)} says"
    )
    return found[0]
