"""``kfactor verify``: check anybody's network against a request."""

import argparse
import json
import math
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kfactor.cli.request import EXAMPLE, EXAMPLE_LINKS, add_reading, add_request, file_after_keep

if TYPE_CHECKING:
    from kfactor.arrays import Edges
    from kfactor.problem import Problem
    from kfactor.verification.network import Verdict


def main(argv: list[str]) -> int:
    """Print the verdict. The exit code is 0 for a valid network and 1 for an invalid one."""
    parser = _parser()
    arguments = parser.parse_intermixed_args(argv)
    if not arguments.files and not arguments.example and (path := file_after_keep(arguments)):
        arguments.files = [path]
    paths = (
        [EXAMPLE, *(arguments.files or [EXAMPLE_LINKS])] if arguments.example else arguments.files
    )
    if not 1 <= len(paths) <= 2:
        parser.error("give a NETWORK, and before it at most one FILE of sites or --example")
    if len(paths) == 1 and arguments.max_link is not None:
        parser.error("--max-link needs weights: give the FILE of sites before the NETWORK")

    from kfactor.verification.network import diagnose

    weighed = len(paths) == 2
    problem, edges = _read(paths[0] if weighed else None, paths[-1], arguments)
    verdict = diagnose(problem, edges)
    if arguments.json:
        print(json.dumps(_record(problem, verdict, weighed), allow_nan=False))
    else:
        print("\n".join(_lines(problem, edges, verdict, weighed)))
    return 0 if verdict else 1


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="kfactor verify",
        usage="kfactor verify [FILE] NETWORK [-d D] [-k K] [options]",
        description="Check a network against a request, and name its weak points.",
        epilog="exit code: 0 valid, 1 not valid, 2 a file or an argument is wrong",
        allow_abbrev=False,
    )
    parser.add_argument(
        "files",
        nargs="*",
        type=Path,
        metavar="[FILE] NETWORK",
        help="the sites, as for solve, and the edges: CSV, xlsx, GraphML, GML, GeoJSON, KML, "
        "JSON or a TSPLIB tour. Without FILE the network is checked on its own nodes, unweighed",
    )
    add_request(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add_reading(parser)
    return parser


def _read(sites: Path | None, path: Path, arguments: argparse.Namespace) -> "tuple[Problem, Edges]":
    """The request, on sites whose names all differ, and the network's edges."""
    from kfactor.cli.inputs import asked_problem, read_link_file, read_sites
    from kfactor.files.file import File
    from kfactor.files.links import links_on
    from kfactor.files.reading import read_network
    from kfactor.instances.instance import Instance, distinct_names

    if sites:
        instance = read_sites(sites, arguments, more_files=True)
        network = read_link_file(path, arguments)
        problem = asked_problem(instance, arguments, [network])
        network = replace(network, ends=links_on(problem.instance, network).edges)
    else:
        options = ("names", "source", "target", "sheet", "encoding")
        network = read_network(
            File.of(path, **{name: getattr(arguments, name) for name in options})
        )
        if len(labels := network.labels) < 2:
            raise network.source.error(f"a network needs at least 2 vertices, not {len(labels)}")
        nodes = Instance.from_points([[0]] * len(labels), labels=labels, name=path.stem)
        problem = asked_problem(
            replace(nodes, links=network.undirected_ends()), arguments, [network]
        )
    edges = network.ends if problem.multigraph else network.undirected_ends()
    if not sites and arguments.keep == [None]:  # the network as solve --keep takes it
        edges = problem.keep
    instance = problem.instance
    return replace(
        problem, instance=replace(instance, labels=tuple(distinct_names(instance.labels)))
    ), edges


def _record(problem: "Problem", verdict: "Verdict", weighed: bool) -> dict[str, Any]:
    def known(weight: float) -> float | None:
        return weight if weighed and weight < math.inf else None

    record = {"valid": bool(verdict), "n": problem.n, "weight": known(verdict.weight)}
    if len(problem.keep):
        record["added_weight"] = known(verdict.added_weight)
    names = problem.instance.labels
    weak: dict[str, Any] = {}
    if problem.k == 2 and problem.by_vertex:
        weak["cut_vertices"] = [names[v] for v in verdict.cut_vertices.tolist()]
    elif problem.k == 2:
        weak["bridges"] = [[names[u], names[v]] for u, v in verdict.bridges.tolist()]
    return record | {"faults": verdict.faults} | weak


def _lines(problem: "Problem", edges: "Edges", verdict: "Verdict", weighed: bool) -> list[str]:
    from kfactor.cli.summary import weight_of

    lines = [f"{'valid' if verdict else 'NOT valid'}: {problem}"]
    lines += [f"  {fault}" for fault in verdict.faults]
    names = problem.instance.labels
    bridges = [f"{names[u]} – {names[v]}" for u, v in verdict.bridges.tolist()]
    cut_vertices = [str(names[v]) for v in verdict.cut_vertices.tolist()]
    for noun, points in (("bridges", bridges), ("cut vertices", cut_vertices)):
        if points:
            lines += [f"{noun} ({len(points):,}):", *(f"  {point}" for point in points)]
    if weighed:
        lines.append(f"weight {weight_of(problem.instance, edges, 'edge', verdict.weight)}")
        if len(problem.keep):
            lines[-1] += (
                f", of which new: {weight_of(problem.instance, problem.added(edges), 'link')}"
            )
    return lines
