"""``kfactor verify``: check anybody's network against a request."""

import argparse
import json
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from kfactor.cli.request import EXAMPLE, add_reading, add_request, asked_degree, read_sites

if TYPE_CHECKING:
    from kfactor.arrays import Edges
    from kfactor.instances.instance import Instance


def main(argv: list[str]) -> int:
    """Print the verdict. The exit code is 0 for a valid network and 1 for an invalid one."""
    parser = _parser()
    arguments = parser.parse_intermixed_args(argv)
    *sites, network = [EXAMPLE] * arguments.example + arguments.files
    if len(sites) > 1:
        parser.error("give a NETWORK, and before it at most one FILE of sites or --example")

    from kfactor.cli.summary import weight_text
    from kfactor.instances.instance import distinct_names
    from kfactor.problem import Problem
    from kfactor.report.rounding import counted
    from kfactor.solving import verify

    instance, edges = _read(sites[0] if sites else None, network, arguments)
    instance = replace(instance, labels=tuple(distinct_names(instance.labels)))
    request = asked_degree(instance, arguments), arguments.k, arguments.connectivity
    verdict = verify(instance, edges, *request, multigraph=arguments.multigraph)
    if arguments.json:
        weight = verdict.weight if sites else None
        record = {"valid": bool(verdict), "n": instance.n, "weight": weight}
        print(json.dumps(record | {"faults": verdict.faults}, allow_nan=False))
    else:
        problem = Problem.of(instance, request[0], request[1], request[2], arguments.multigraph)
        print(f"{'valid' if verdict else 'NOT valid'}: {problem}")
        for fault in verdict.faults:
            print(f"  {fault}")
        if sites:
            print(
                f"weight {weight_text(instance, verdict.weight)} in {counted(len(edges), 'edge')}"
            )
    return 0 if verdict else 1


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="kfactor verify",
        usage="kfactor verify [FILE] NETWORK [-d D] [-k K] [options]",
        description="Check a network's degrees and connectivity, and name any weak cut.",
        epilog="exit code: 0 valid, 1 not valid, 2 a file or an argument is wrong",
        allow_abbrev=False,
    )
    parser.add_argument(
        "files",
        nargs="+",
        type=Path,
        metavar="[FILE] NETWORK",
        help="the sites, as for solve, and the edges: CSV, xlsx, GraphML, GML, GeoJSON, solve's "
        "JSON or a TSPLIB tour. Without FILE the network is checked on its own nodes, unweighed",
    )
    add_request(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add_reading(parser)
    return parser


def _read(
    sites: Path | None, path: Path, arguments: argparse.Namespace
) -> "tuple[Instance, Edges]":
    from kfactor.files import read_network
    from kfactor.files.edges import edges_on
    from kfactor.files.source import Source
    from kfactor.instances.instance import Instance

    if sites:
        instance, source = read_sites(sites, arguments), Source(path)
        try:
            source.content.decode("utf-8")
        except UnicodeError:  # solve writes UTF-8, whatever the encoding of the sites
            source = replace(source, encoding=arguments.encoding)
        return instance, edges_on(instance, source, read_network(source))
    source = Source(path, sheet=arguments.sheet, encoding=arguments.encoding)
    network = read_network(source)
    labels = [node.label(arguments.names) for node in network.nodes]
    if len(labels) < 2:
        raise source.error(f"a network needs at least 2 vertices, not {len(labels)}")
    return Instance.from_points([[0]] * len(labels), labels=labels), network.edges(source)
