"""What ``auto`` makes of a time limit: its weight against the search alone, and its gap."""

from collections.abc import Iterator

import kfactor
from benchmarks.harness import Data, Measurement, require

_SEEDS = range(3)
_RACES = (  # family, n, degree, k, connectivity, seconds
    ("uniform", 1_000, 3, 2, "edge", 3),
    ("clusters", 1_000, 5, 3, "vertex", 3),
    ("uniform", 10_000, 3, 2, "edge", 3),
    ("clusters", 10_000, 5, 3, "vertex", 10),
    ("uniform", 30_000, 4, 4, "edge", 6),
    ("uniform", 80_000, 3, 2, "edge", 15),
    ("uniform", 100_000, 3, 2, "edge", 3),
    ("uniform", 100_000, 3, 2, "edge", 5),  # the limit falls into the first descent
    ("uniform", 100_000, 3, 2, "edge", 10),
    ("clusters", 100_000, 3, 2, "edge", 10),
    ("uniform", 100_000, 3, 2, "edge", 60),
)


def auto_vs_search(data: Data) -> Iterator[Measurement]:
    """`auto` against `local_search` at the same limit, the worst of three seeds"""
    for family, n, degree, k, kind, seconds in _RACES:
        excess, gaps = [], []
        for seed in _SEEDS:
            instance = kfactor.generate(family, n, seed, degree=degree)
            ours, peer = (
                kfactor.solve(instance, degree, k, kind, method, seconds, seed)
                for method in ("auto", "local_search")
            )
            require((ours.lower_bound or 0) <= peer.weight, "the bound exceeds a valid graph")
            excess.append(100 * (ours.weight / peer.weight - 1))
            gaps.append(100 * (ours.gap or 0))
        case = f"{family}, n = {n:,}, ({degree}, {k}) {kind}, {seconds} s"
        detail = f"{', '.join(f'{e:+.2f}%' for e in excess)}; gap up to {max(gaps):.3g}%"
        yield Measurement(case, detail, max(excess), "% heavier", "≤", 0.5)


def cluster_gaps(data: Data) -> Iterator[Measurement]:
    """`auto` on clusters, (3, 2) edge, the worst of three seeds"""
    for n, seconds, target in ((20_000, None, 3), (40_000, 60, 5), (100_000, 60, 10)):
        runs = [
            kfactor.solve(
                kfactor.generate("clusters", n, seed), 3, 2, time_limit=seconds, seed=seed
            )
            for seed in _SEEDS
        ]
        gaps = [100 * (run.weight / (run.lower_bound or 0) - 1) for run in runs]
        detail = ", ".join(
            f"{g:.2f}% in {run.seconds:.0f} s" for g, run in zip(gaps, runs, strict=True)
        )
        case = f"n = {n:,}, {f'limit {seconds} s' if seconds else 'no limit'}"
        yield Measurement(case, detail, max(gaps), "% above its own bound", "≤", target)
