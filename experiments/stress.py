"""Run every published algorithm on many small seeded instances, and check each result.

Then run every method on ``designs``: requests with ranges and with kept or barred links.
Arguments are Hydra overrides. ``first=123 count=1 designs=0 out=DIR`` repeats one case. The exit
code is 1 if any graph is invalid, any splitting is stuck or any bound is broken.
"""

import multiprocessing
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import hydra
from hydra.core.config_store import ConfigStore
from hydra.errors import HydraException
from omegaconf import OmegaConf
from rich.console import Console
from rich.progress import track

from kfactor.report.markdown import pipe_table
from kfactor.study.storing.versions import current_versions
from stressing.cases import STRESSED, draw
from stressing.checks import Checked, check
from stressing.designs import check_design

Run = tuple[tuple[str, str], str, Checked]
"""A case's theorem and algorithm, its description, and what the checks found."""


@dataclass
class Config:
    """Which cases run. Every ``audit``-th of a theorem gets its optimum, needed or not."""

    count: int = 20_000
    designs: int = 3_000
    first: int = 0
    seed: int = 0
    audit: int = 7
    workers: int = 1
    out: Path = Path(__file__).resolve().parents[1] / "results" / "stress"


@dataclass
class Totals:
    """The runs under one theorem."""

    runs: int = 0
    ratios: list[float] = field(default_factory=list)
    runs_with: Counter[str] = field(default_factory=Counter)
    times: Counter[str] = field(default_factory=Counter)

    def add(self, checked: Checked) -> None:
        """One more run."""
        self.runs += 1
        self.ratios += [] if checked.ratio is None else [checked.ratio]
        self.runs_with.update({branch: int(count > 0) for branch, count in checked.counts.items()})
        self.times.update(checked.counts)


def summary(config: Config, tallies: dict[tuple[str, str], Totals], faults: list[str]) -> str:
    """The page that records the run."""
    numbers = ("runs", "with repairs", "against the optimum", "worst of those")
    rows, branches = [], []
    for names, tally in tallies.items():
        counts = (tally.runs, tally.runs_with["repairs"], len(tally.ratios))
        worst = f"{max(tally.ratios):.3f}" if tally.ratios else ""
        rows.append([*names, *(f"{count:,}" for count in counts), worst])
        branches += [
            [names[0], branch, f"{tally.runs_with[branch]:,}", f"{tally.times[branch]:,}"]
            for branch in sorted(tally.times.keys() - {"repairs"})
        ]
    arguments = " ".join(f"{key}={value}" for key, value in vars(config).items() if key != "out")
    parts = (
        "# Stress run",
        f"`python experiments/stress.py {arguments}`, on {current_versions()}.",
        f"**Faults in {config.count + config.designs:,} instances: {len(faults):,}.** "
        "networkx checked each graph. "
        "A bound from nearest neighbours or a spanning tree confirmed each guarantee, or else an "
        "exact solver did. Weights that are not metric have no guarantee, and no ratio below. Each "
        "design was solved by every method that takes it, and held against scipy's MILP solver.",
        *(f"- {fault}" for fault in faults),
        pipe_table(("theorem", "algorithm", *numbers), rows, numbers),
        "## How often each branch ran",
        pipe_table(("theorem", "branch", "in runs", "times"), branches, ("in runs", "times")),
    )
    return "\n\n".join(parts) + "\n"


def main(config: Config) -> int:
    """Run the cases, and print and write the summary."""
    if (
        min(config.audit, config.workers) < 1
        or min(config.count, config.designs, config.first, config.seed) < 0
    ):
        sys.exit("stress: audit and workers must be positive, and the other numbers not negative")
    config.out.mkdir(parents=True, exist_ok=True)
    tallies: dict[tuple[str, str], Totals] = defaultdict(Totals)
    faults = []
    runs = _runs(config)
    for names, description, checked in track(
        runs, "stress", config.count + config.designs, console=Console(stderr=True)
    ):
        tallies[names].add(checked)
        for fault in checked.faults:
            faults.append(f"{description}: {fault}")
            print(faults[-1], file=sys.stderr)
    text = summary(config, tallies, faults)
    (config.out / "summary.md").write_text(text, encoding="utf-8")
    print(text)
    return int(bool(faults))


def _runs(config: Config) -> Iterator[Run]:
    indices = [
        (is_design, config.first + offset)
        for is_design, count in ((False, config.count), (True, config.designs))
        for offset in range(count)
    ]
    if config.workers == 1:
        yield from map(partial(_run, config), indices)
        return
    with multiprocessing.get_context("spawn").Pool(config.workers) as pool:
        yield from pool.imap(partial(_run, config), indices, chunksize=20)


def _run(config: Config, which: tuple[bool, int]) -> Run:
    is_design, index = which
    if is_design:
        return ("designs", "all"), f"design {index}", check_design(config.seed, index)
    case = draw(config.seed, index)
    description = f"case {index}, {case.row.key}, {case.family} ({case.problem})"
    audit = index // len(STRESSED) % config.audit == 0
    return (case.row.key, case.row.algorithm), description, check(case, audit)


if __name__ == "__main__":
    if {"-h", "--help"} & set(sys.argv):
        print(__doc__, Config(), sep="\n")
        sys.exit()
    ConfigStore.instance().store("stress", Config)
    try:
        with hydra.initialize(version_base="1.3"):
            given = OmegaConf.to_object(hydra.compose("stress", sys.argv[1:]))
    except HydraException as error:
        sys.exit(f"stress: {error}")
    assert isinstance(given, Config)
    sys.exit(main(given))
