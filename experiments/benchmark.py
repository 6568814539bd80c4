"""Measure kfactor against its peers and targets, and rewrite the tables in docs/benchmarks.md.

Run nothing beside it. ``jobs=[factor,christofides]`` repeats some jobs and keeps the other figures.
"""

import os
import sys
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from omegaconf import OmegaConf

from benchmarks import (
    approximation,
    dense,
    limits,
    networks,
    optimum,
    overhead,
    quality,
    startup,
    time_limits,
)
from benchmarks.harness import Data, Measurement, Unavailable
from headline import filled
from kfactor import InputWarning
from kfactor.compiled.tiers import ALWAYS
from kfactor.report.markdown import pipe_table

ROOT = Path(__file__).resolve().parents[1]
JOBS: dict[str, Callable[[Data], Iterator[Measurement]]] = {
    job.__name__: job
    for job in (
        *(approximation.factor, approximation.christofides),
        *(approximation.algorithm1, approximation.algorithm3, approximation.verifier),
        approximation.rooted_growth,
        *(optimum.exact_vs_cbc, optimum.exact_large, optimum.exact_hard, optimum.exact_tsplib),
        *(optimum.bound_tsplib, optimum.bound_large),
        *(quality.search_reference, quality.auto_large, quality.auto_tsplib, quality.auto_cities),
        *(quality.tour_vs_lkh, time_limits.auto_vs_search, time_limits.cluster_gaps),
        overhead.sweep_overhead,
        limits.leaves_and_limits,
        *(networks.reference_designs, networks.augment, networks.port_limits, networks.many_links),
        *(dense.dense_limits, startup.startup),
    )
}


@dataclass
class Config:
    """Which jobs run, where the reference data is, and which page takes the figures."""

    jobs: list[str] = field(default_factory=lambda: list(JOBS))
    data: Path = ROOT.parent / "shared"
    page: Path = ROOT / "docs" / "benchmarks.md"


def table(measurements: list[Measurement]) -> str:
    """One job's figures beside their targets."""
    rows = [
        [
            m.case,
            f"{m.figure:.3g}{'' if m.unit[0] in '×%' else ' '}{m.unit}",
            f"{m.comparison} {m.target:g}" + ("" if m.met else " **missed**"),
            m.detail,
        ]
        for m in measurements
    ]
    return pipe_table(("case", "figure", "target", "detail"), rows, ())


def main(config: Config) -> int:
    """Run the jobs. The exit code is 1 if a target was missed."""
    if unknown := [name for name in config.jobs if name not in JOBS]:
        sys.exit(f"benchmark: no job {unknown[0]!r}; there are {', '.join(JOBS)}")
    warnings.simplefilter("ignore", InputWarning)  # TSPLIB's rounded weights are not metric
    os.environ[ALWAYS] = "1"  # no figure is of an interpreted kernel, in any process
    startup.warm_up()
    missed = False
    for name in config.jobs:
        measurements: list[Measurement] = []
        try:
            measurements.extend(JOBS[name](Data(config.data)))
        except Unavailable as absent:
            print(f"{name} is incomplete, and its figures on the page stay: {absent}")
            print(table(measurements), end="\n\n", flush=True)
            continue
        block = f"**{JOBS[name].__doc__}**\n\n{table(measurements)}"
        print(block, end="\n\n", flush=True)
        config.page.write_text(filled(config.page, name, block), encoding="utf-8")
        missed |= not all(measurement.met for measurement in measurements)
    return int(missed)


if __name__ == "__main__":
    given = OmegaConf.to_object(OmegaConf.merge(OmegaConf.structured(Config), OmegaConf.from_cli()))
    assert isinstance(given, Config)
    sys.exit(main(given))
