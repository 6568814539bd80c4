"""Other libraries on the same jobs. Each is timed on its solve alone."""

import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np

from benchmarks.harness import Unavailable, timed
from kfactor import Instance
from kfactor.graph.neighbours import Neighbours, table_edges

NEAREST = 11
_SCALE = 1e9  # the matching peers take integer weights


class PeerRun(NamedTuple):
    """The peer's weight (inf if its candidates hold no factor) and time."""

    weight: float
    seconds: float


def _gadget(instance: Instance, degree: int) -> tuple[int, list[list[int]], int]:
    """Tutte's gadget on the nearest neighbours: its nodes, its (u, v, saving) and all savings."""
    pairs = table_edges(Neighbours(instance.space).cheapest(NEAREST))
    savings = np.rint(_SCALE * instance.weights(pairs)).astype(np.int64)
    ends = degree * instance.n + np.arange(pairs.size)
    edges = [np.column_stack((ends[::2], ends[1::2], savings))]
    for copy in range(degree):
        edges.append(np.column_stack((ends, degree * pairs.ravel() + copy, np.zeros_like(ends))))
    return int(ends[-1]) + 1, np.vstack(edges).tolist(), int(savings.sum())


def rustworkx_factor(instance: Instance, degree: int) -> PeerRun:
    """The minimum factor among the nearest neighbours, by rustworkx's matching."""
    try:
        import rustworkx
    except ImportError:
        raise Unavailable("rustworkx is not installed") from None
    nodes, edges, total = _gadget(instance, degree)
    graph = rustworkx.PyGraph()
    graph.add_nodes_from(range(nodes))
    graph.add_edges_from([(u, v, saving) for u, v, saving in edges])
    matching, seconds = timed(
        lambda: rustworkx.max_weight_matching(graph, max_cardinality=True, weight_fn=int)
    )
    saved = sum(graph.get_edge_data(u, v) for u, v in matching)
    return PeerRun((total - saved) / _SCALE if 2 * len(matching) == nodes else np.inf, seconds)


def lemon_factor(instance: Instance, degree: int, repeats: int) -> PeerRun:
    """The same by LEMON, which needs g++ and Debian's liblemon-dev."""
    nodes, edges, total = _gadget(instance, degree)
    text = f"{nodes} {len(edges)}\n" + "".join(f"{u} {v} {saving}\n" for u, v, saving in edges)
    with tempfile.TemporaryDirectory() as folder:
        source, program = Path(__file__).with_name("lemon_matching.cc"), Path(folder) / "matching"
        try:
            subprocess.run(["g++", "-O2", "-o", program, source, "-llemon"], check=True)
        except (OSError, subprocess.CalledProcessError):
            raise Unavailable("LEMON's peer needs g++ and liblemon-dev") from None
        runs = [
            subprocess.check_output(program, input=text, text=True).split() for _ in range(repeats)
        ]
    weight = np.inf if runs[0][1] == "none" else (total - int(runs[0][1])) / _SCALE
    return PeerRun(weight, float(np.median([float(seconds) for seconds, _ in runs])))


def networkx_christofides(instance: Instance) -> PeerRun:
    """networkx's Christofides on the complete graph."""
    graph = nx.from_numpy_array(instance.matrix())
    tour, seconds = timed(lambda: nx.approximation.christofides(graph))
    return PeerRun(nx.path_weight(graph, tour, "weight"), seconds)


def lkh(instance: Instance) -> PeerRun:
    """One run of LKH on whole weights. Its licence is for research only, so nothing installs it."""
    try:
        import elkai
    except ImportError:
        raise Unavailable("elkai is not installed") from None
    problem = elkai.DistanceMatrix(instance.matrix().astype(int).tolist())
    order, seconds = timed(lambda: problem.solve_tsp(runs=1))
    return PeerRun(instance.weight(np.column_stack((order[:-1], order[1:]))), seconds)
