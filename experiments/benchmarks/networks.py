"""Real networks: links that exist, links that can be built, and port limits."""

import csv
import itertools
import json
import math
import warnings
from collections.abc import Iterator
from functools import partial

import networkx as nx
import numpy as np
from scipy.spatial import cKDTree

import kfactor
from benchmarks.harness import Data, Measurement, require, timed

_SEEDS = range(3)
_MINUTE = 60
_FIRST_LIMIT = 0.02  # seconds: doubled until augment is as light as networkx


def reference_designs(data: Data) -> Iterator[Measurement]:
    """Requests with known optima"""
    cases = _lines(data, "reference/designs.jsonl")
    for method in ("exact", "auto"):
        proved, seconds = timed(partial(_proved_designs, cases, method))
        detail = (
            f"{sum(c['optimum'] is None for c in cases)} are infeasible; {seconds:.3g} s in all"
        )
        yield Measurement(f"designs, `{method}`", detail, proved, "proved", "≥", len(cases))

    times = {}
    for case in _lines(data, "reference/trees.jsonl"):
        instance = kfactor.Instance.from_matrix(case["weights"])
        for degree, optimum in case["optima"].items():
            run = kfactor.solve(
                instance, k=1, max_degree=int(degree), method="exact", time_limit=30
            )
            require((run.lower_bound or 0) <= optimum <= run.weight, f"{case['name']} is wrong")
            times[f"{case['name']}, degree {degree}"] = run.seconds if run.gap == 0 else math.inf
    yield _slowest(f"{len(times)} bounded-degree trees, `exact`", times, "proof", 10)

    times = {}
    for row in csv.DictReader(data.file("reference/augment.csv").read_text().splitlines()):
        instance, links = _backbone(data, row["network"])
        run = kfactor.solve(
            instance, None, int(row["k"]), row["connectivity"], "auto", 15, keep=links
        )
        excess = run.added_weight - float(row["added_km"])
        require(excess > -1e-3, f"{row['network']} is below its optimum")
        name = f"{row['network']}, {row['k']}-{row['connectivity']}"
        times[name] = run.seconds if excess < 1e-3 else math.inf
    yield _slowest(f"{len(times)} backbones made safe, `auto`", times, "optimum", 15)


def augment(data: Data) -> Iterator[Measurement]:
    """`augment` against networkx's `k_edge_augmentation`, with all pairs available"""
    networks = {name: _backbone(data, name) for name in ("Geant2012", "Cogentco")}
    for seed, n in zip(_SEEDS, (150, 170, 200), strict=True):
        instance = kfactor.generate("uniform", n, seed)
        networks[f"tree, n = {n}"] = instance, kfactor.solve(instance, k=1, method="paper").edges
    for (name, (instance, links)), k in itertools.product(networks.items(), (2, 3)):
        graph, weights = nx.Graph(links.tolist()), instance.matrix()
        avail = {pair: weights[pair] for pair in nx.non_edges(graph)}
        theirs, slow = timed(partial(_peer, graph, k, avail))
        ours, seconds = timed(partial(kfactor.augment, graph, k, avail))
        require(nx.is_k_edge_connected(nx.Graph([*graph.edges, *ours]), k), f"{name} is not safe")
        peer = instance.weight(theirs)
        detail = f"{seconds:.2g} s; networkx {slow:.3g} s"
        yield Measurement(
            f"{name}, k = {k}", detail, instance.weight(ours) / peer, "× the weight", "≤", 1
        )
        if k == 3 and instance.n >= 150:
            limit, weight = _FIRST_LIMIT / 2, math.inf
            while weight > peer:
                limit *= 2
                ours, seconds = timed(partial(kfactor.augment, graph, k, avail, time_limit=limit))
                weight = instance.weight(ours)
            detail = f"{seconds:.2g} s to networkx's weight"
            yield Measurement(f"{name}, k = 3", detail, slow / seconds, "× faster", "≥", 10)


def port_limits(data: Data) -> Iterator[Measurement]:
    """`auto`, `max_degree=3, k=2`, limit 60 s"""
    for name, n, nearest, seeds in (
        ("points", 10_000, 0, _SEEDS),
        ("10 nearest as links", 10_000, 10, _SEEDS),
        ("points", 15_000, 0, range(1)),
    ):
        runs = [
            kfactor.solve(_sites(n, seed, nearest), max_degree=3, time_limit=_MINUTE)
            for seed in seeds
        ]
        gaps = [100 * (run.gap or 0) for run in runs]
        detail = ", ".join(f"{gap:.2f}%" for gap in gaps)
        yield Measurement(
            f"uniform, {name}, n = {n:,}", detail, max(gaps), "% above its own bound", "≤", 1.5
        )


def many_links(data: Data) -> Iterator[Measurement]:
    """`auto` on 100,000 sites with a million candidate links, k = 2, limit 60 s"""
    instance = _sites(100_000, 0, 18)
    for name, most in (("free degrees", None), ("`max_degree=3`", 3)):
        run = kfactor.solve(instance, max_degree=most, time_limit=_MINUTE)
        detail = f"weight {run.weight:.5g}, gap {run.gap:.1%}"
        yield Measurement(name, detail, run.seconds, "s", "≤", 1.2 * _MINUTE)


def _lines(data: Data, name: str) -> list[dict]:
    return [json.loads(line) for line in data.file(name).read_text().splitlines()]


def _proved_designs(cases: list[dict], method: str) -> int:
    proved = 0
    for case in cases:
        keys = ("k", "connectivity", "min_degree", "max_degree", "keep", "allowed")
        instance = kfactor.Instance.from_matrix(case["weights"])
        try:
            run = kfactor.solve(instance, method=method, **{key: case[key] for key in keys})
        except kfactor.InfeasibleError:
            require(case["optimum"] is None, f"{case['name']} is called infeasible")
            proved += 1
            continue
        require((run.lower_bound or 0) <= case["optimum"] <= run.weight, f"{case['name']} is wrong")
        proved += run.status == "optimal"
    return proved


def _slowest(case: str, times: dict[str, float], what: str, target: float) -> Measurement:
    name = max(times, key=times.__getitem__)
    return Measurement(case, name, times[name], f"s for the slowest {what}", "≤", target)


def _backbone(data: Data, name: str) -> tuple[kfactor.Instance, np.ndarray]:
    """A network of the Topology Zoo without its nodes that have no place, and its links."""
    path = min(data.file("data/networks").glob(f"{name}.*"))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", kfactor.InputWarning)
        instance = kfactor.read(path, drop_missing=True)
        return instance, kfactor.Problem.of(instance, None, 1, keep=instance.links).keep


def _peer(graph: nx.Graph, k: int, avail: dict) -> list:
    return list(nx.k_edge_augmentation(graph, k, avail))


def _sites(n: int, seed: int, nearest: int) -> kfactor.Instance:
    """Uniform points, or the list of links from each of them to so many nearest others."""
    instance = kfactor.generate("uniform", n, seed)
    if not nearest:
        return instance
    partners = cKDTree(instance.coordinates).query(instance.coordinates, nearest + 1)[1][:, 1:]
    pairs = np.column_stack((np.arange(n).repeat(nearest), partners.ravel()))
    return kfactor.Instance.from_links(pairs, instance.weights(pairs))
