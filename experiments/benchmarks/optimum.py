"""The exact solver and the lower bound."""

import statistics
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import kfactor
from benchmarks.harness import FAMILIES, Data, Measurement, require, timed

_CBC_SECONDS = 60
_MINUTE = 60
_SEEDS = 5
_HARD = (  # family, n, degree, k, connectivity
    ("clusters", 200, 3, 3, "edge"),
    ("clusters", 200, 5, 3, "vertex"),
    ("clusters", 60, None, 3, "edge"),
    ("uniform", 200, None, 3, "edge"),
    ("clusters", 1000, 4, 4, "edge"),
)


def exact_vs_cbc(data: Data) -> Iterator[Measurement]:
    """`exact` against `cbc`, n = 200, geometric mean over (3, 2), (4, 4) and (5, 4) edge"""
    for family in FAMILIES:
        speedups, details = [], []
        for degree, k in ((3, 2), (4, 4), (5, 4)):
            solve = partial(kfactor.solve, kfactor.generate(family, 200, degree=degree), degree, k)
            ours, seconds = timed(partial(solve, method="exact"), 3)
            require(ours.status == "optimal", "exact stopped without a proof")
            try:
                peer = solve(method="cbc", time_limit=_CBC_SECONDS)
            except kfactor.TimeLimitError:
                peer = None
            if peer and peer.status == "optimal":
                require(abs(peer.weight / ours.weight - 1) < 1e-7, "exact and cbc disagree")
                details.append(f"{seconds:.2g} s against {peer.seconds:.3g} s")
                speedups.append(peer.seconds / seconds)
            else:
                details.append(f"{seconds:.2g} s against over {_CBC_SECONDS} s")
                speedups.append(_CBC_SECONDS / seconds)
        mean = statistics.geometric_mean(speedups)
        yield Measurement(family, "; ".join(details), mean, "× faster", "≥", 20)


def exact_large(data: Data) -> Iterator[Measurement]:
    """`exact`, uniform, n = 1,000, limit 60 s"""
    for degree, k in ((3, 2), (4, 4)):
        yield _proofs(f"({degree}, {k}) edge", "uniform", 1000, degree, k, "edge")


def exact_hard(data: Data) -> Iterator[Measurement]:
    """`exact` where the cut LP leaves a gap, limit 60 s"""
    for family, n, degree, k, kind in _HARD:
        case = f"{family}, n = {n:,}, ({degree or 'free'}, {k}) {kind}"
        yield _proofs(case, family, n, degree, k, kind)
    runs = [kfactor.solve(_tied(seed), None, 5, "edge", "exact", _MINUTE) for seed in range(_SEEDS)]
    slowest = max(run.seconds if run.status == "optimal" else _MINUTE for run in runs)
    detail = ", ".join(map(_proof, runs))
    yield Measurement("ties, n = 23, (free, 5) edge", detail, slowest, "s at most", "≤", 2)


def exact_tsplib(data: Data) -> Iterator[Measurement]:
    """`exact`, degree 2, limit 60 s"""
    runs = {}
    for name, known in data.tsplib().items():
        if int(known["n"]) <= 300:
            instance = kfactor.read(data.file(f"data/tsplib/{name}.tsp"))
            run = runs[name] = kfactor.solve(instance, 2, method="exact", time_limit=_MINUTE)
            require(
                (run.lower_bound or 0) <= int(known["optimum"]) <= run.weight, f"{name} is wrong"
            )
    slowest = sorted(runs, key=lambda name: -runs[name].seconds)[:3]
    detail = "slowest: " + ", ".join(f"{name} {_proof(runs[name])}" for name in slowest)
    proved = sum(run.status == "optimal" for run in runs.values())
    yield Measurement(
        "TSPLIB up to n = 300", detail, proved, "published optima proved", "≥", len(runs)
    )


def bound_tsplib(data: Data) -> Iterator[Measurement]:
    """`lower_bound`, degree 2"""
    for name in ("pr1002", "u2152"):
        known, instance = data.tsplib()[name], kfactor.read(data.file(f"data/tsplib/{name}.tsp"))
        bound, seconds = timed(partial(kfactor.lower_bound, instance, 2))
        require(bound <= int(known["optimum"]), f"the bound on {name} exceeds its optimum")
        held_karp = float(known["held_karp"])
        detail = (
            f"{bound:.0f} in {seconds:.3g} s; Held–Karp {held_karp:.1f}, optimum {known['optimum']}"
        )
        yield Measurement(name, detail, 100 * (bound / held_karp - 1), "% above Held–Karp", "≥", 0)


def bound_large(data: Data) -> Iterator[Measurement]:
    """`lower_bound`, (3, 2) edge, n = 10,000"""
    for family in FAMILIES:
        instance = kfactor.generate(family, 10_000, degree=3)
        bound, seconds = timed(partial(kfactor.lower_bound, instance, 3, 2))
        weight = kfactor.solve(instance, 3, 2, method="paper").weight
        require(bound <= weight * (1 + 1e-9), "the bound exceeds a feasible graph")
        yield Measurement(
            family, f"bound {bound:.6g}; Algorithm 1 {weight:.6g}", seconds, "s", "≤", 300
        )


def _proofs(case: str, family: str, n: int, degree: int | None, k: int, kind: Any) -> Measurement:
    instances = (kfactor.generate(family, n, seed, degree=degree or k) for seed in range(_SEEDS))
    runs = [kfactor.solve(instance, degree, k, kind, "exact", _MINUTE) for instance in instances]
    proved, detail = sum(run.status == "optimal" for run in runs), ", ".join(map(_proof, runs))
    return Measurement(case, detail, proved, f"of {_SEEDS} seeds proved", "≥", 3)


def _tied(seed: int) -> kfactor.Instance:
    """Four groups of twins on a line, in the seed's order. Some twins cost a little extra."""
    groups = ((0, 4, 0), (1, 4, 2), (3, 2, 3), (4, 8, 0))  # place, dearer twins, other twins
    sites = [(place, i < dear) for place, dear, other in groups for i in range(dear + other)]
    place, dear = np.random.default_rng(seed).permutation(sites).T
    weights = 1 + np.abs(place[:, None] - place) + 0.05 * np.outer(dear, dear)
    return kfactor.Instance.from_matrix(np.round(weights, 2) * (1 - np.eye(len(sites))))


def _proof(run: kfactor.Solution) -> str:
    return f"{run.seconds:.3g} s" if run.status == "optimal" else f"unproved (gap {run.gap:.3%})"
