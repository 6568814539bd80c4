"""How close local search and ``auto`` come to the optimum."""

import json
import statistics
from collections.abc import Iterator

import kfactor
from benchmarks import peers
from benchmarks.harness import FAMILIES, Data, Measurement, require

_SECONDS = 30


def search_reference(data: Data) -> Iterator[Measurement]:
    """`local_search` on the small cases with known optima"""
    gaps = []
    for line in data.file("reference/optima.jsonl").read_text().splitlines():
        case = json.loads(line)
        instance = kfactor.Instance.from_matrix(case["weights"])
        run = kfactor.solve(
            instance, case["degree"], case["k"], case["connectivity"], "local_search"
        )
        require(run.weight >= case["optimum"], f"{case['name']} is below its optimum")
        gaps.append(
            0 if run.weight == case["optimum"] else 100 * (run.weight / case["optimum"] - 1)
        )
    detail = f"{gaps.count(0)} of {len(gaps)} at the optimum"
    yield Measurement("mean", detail, statistics.mean(gaps), "% above the optimum", "≤", 0.3)
    yield Measurement("worst", "", max(gaps), "% above the optimum", "≤", 3)


def auto_large(data: Data) -> Iterator[Measurement]:
    """`auto`, n = 1,000, limit 30 s"""
    for family in FAMILIES:
        for degree, k, kind, target in ((3, 2, "edge", 1), (4, 4, "edge", 1), (5, 3, "vertex", 2)):
            instance = kfactor.generate(family, 1000, degree=degree)
            run = kfactor.solve(instance, degree, k, kind, time_limit=_SECONDS)
            case, gap = f"{family}, ({degree}, {k}) {kind}", _gap(run)
            yield Measurement(case, _ending(run), gap, "% above its own bound", "≤", target)


def auto_tsplib(data: Data) -> Iterator[Measurement]:
    """`auto`, degree 2, limit 30 s"""
    for name in ("pr1002", "u2152", "rl5915"):
        instance = kfactor.read(data.file(f"data/tsplib/{name}.tsp"))
        run, optimum = (
            kfactor.solve(instance, 2, time_limit=_SECONDS),
            int(data.tsplib()[name]["optimum"]),
        )
        require((run.lower_bound or 0) <= optimum <= run.weight, f"{name} is wrong")
        yield Measurement(
            name, _ending(run), 100 * (run.weight / optimum - 1), "% above the optimum", "≤", 1.5
        )


def tour_vs_lkh(data: Data) -> Iterator[Measurement]:
    """`auto` on pcb3038, degree 2, limit 30 s"""
    instance = kfactor.read(data.file("data/tsplib/pcb3038.tsp"))
    optimum = int(data.tsplib()["pcb3038"]["optimum"])
    runs = [kfactor.solve(instance, 2, time_limit=_SECONDS, seed=seed) for seed in range(3)]
    require(all((r.lower_bound or 0) <= optimum <= r.weight for r in runs), "pcb3038 is wrong")
    excess = [100 * (run.weight / optimum - 1) for run in runs]
    detail = ", ".join(f"{value:.3f}%" for value in excess)
    yield Measurement("worst of three seeds", detail, max(excess), "% above the optimum", "≤", 0.1)
    weight, seconds = peers.lkh(instance)
    detail = f"LKH: {100 * (weight / optimum - 1):.3f}% in {seconds:.0f} s"
    ratio = 100 * (max(run.weight for run in runs) / weight - 1)
    yield Measurement("the same against one run of LKH", detail, ratio, "% heavier", "≤", 0.1)


def auto_cities(data: Data) -> Iterator[Measurement]:
    """`auto`, (3, 2) edge, no limit"""
    run = kfactor.solve(kfactor.read(data.file("data/cities/us-cities-top-1k.csv")), 3, 2)
    yield Measurement("1,000 US cities", f"gap {_gap(run):.2g}%", run.seconds, "s", "≤", 60)


def _gap(run: kfactor.Solution) -> float:
    return float("inf") if run.gap is None else 100 * run.gap


def _ending(run: kfactor.Solution) -> str:
    return f"{run.status} after {run.seconds:.3g} s"
