"""What a sweep costs beyond its runs."""

import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator

from benchmarks.harness import Data, Measurement, require, timed

RUNS = 5_000
_REPEATS = 3
_LOOP = """
import kfactor
instances = (kfactor.generate("uniform", 10, seed) for seed in range({runs}))
print(sum(kfactor.solve(one, {degree}, 2, method="paper").weight for one in instances))
"""
_SWEEP = """
import kfactor
keys = dict(family="uniform", n=10, seeds={runs}, degree={degree}, k=2, reference="none")
print(sum(kfactor.sweep(methods="paper", workers=1, **keys).weight))
"""


def sweep_overhead(data: Data, runs: int = RUNS) -> Iterator[Measurement]:
    """A sweep with one worker against a plain loop over `solve`, each as a whole new process"""
    for degree in (2, 3):
        times: dict[str, list[float]] = {_LOOP: [], _SWEEP: []}
        totals = set()
        for script in [_LOOP, _SWEEP] * _REPEATS:
            total, seconds = _run(script.format(runs=runs, degree=degree))
            times[script].append(seconds)
            totals.add(total)
        require(len(totals) == 1, f"the sweep and the loop differ in their weights: {totals}")
        loop, sweep = map(statistics.median, times.values())
        case, detail = f"{runs:,} runs, n = 10, d = {degree}", f"{sweep:.1f} s against {loop:.1f} s"
        yield Measurement(case, detail, sweep / loop, "×", "≤", 1.3)


def _run(script: str) -> tuple[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-c", script]
        return timed(
            lambda: (
                subprocess.run(
                    command, cwd=folder, check=True, capture_output=True, text=True
                ).stdout
            )
        )
