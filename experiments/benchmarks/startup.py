"""What a new user waits for: the first request, the compilation, and the quick study."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator

import kfactor
from benchmarks.harness import Data, Measurement, require, timed
from kfactor.compiled import compiling
from kfactor.compiled.tiers import ALWAYS

_EXAMPLE = "-m", "kfactor", "solve", "--example", "-d", "3", "-k", "2"
_SEEDS = range(3)


@compiling()
def warm_up() -> None:
    """Run every method once on each kind of request, which loads or compiles every kernel."""
    instance = kfactor.generate("clusters", 24, degree=5)
    for degree, k, kind in ((2, 2, "edge"), (5, 4, "edge"), (5, 3, "vertex"), (None, 2, "edge")):
        for method in ("paper", "auto", "exact", "local_search"):
            kfactor.solve(instance, degree, k, kind, method)
    kfactor.solve(instance, k=3, keep=[(v, v + 1) for v in range(8)], method="local_search")
    kfactor.solve(kfactor.generate("uniform", 300), 2, method="local_search")  # this one breeds
    kfactor.Instance.from_matrix(instance.matrix()).metric_defect  # noqa: B018


def startup(data: Data) -> Iterator[Measurement]:
    """Start-up, with an empty compiler cache"""
    with tempfile.TemporaryDirectory() as full:
        _, seconds = _run(full, "-c", "from benchmarks.startup import warm_up; warm_up()")
        yield Measurement("compiling all kernels", "", seconds, "s", "≤", 60)
        for seed in _SEEDS:
            command = *_EXAMPLE, "--seed", str(seed)
            (answer, first), (again, later) = _cold(*command), _run(full, *command, repeats=3)
            require(answer == again, "the first run and a later one differ")
            case = f"first `kfactor solve --example -d 3 -k 2 --seed {seed}` against a later run"
            yield Measurement(case, f"{first:.1f} s and {later:.1f} s", first / later, "×", "≤", 5)
    yield Measurement("`kfactor --help`", "", _cold("-m", "kfactor", "--help")[1], "s", "≤", 1)
    yield Measurement("`kfactor sweep`", "", _cold("-m", "kfactor", "sweep")[1], "s", "≤", 120)


def _cold(*arguments: str) -> tuple[bytes, float]:
    with tempfile.TemporaryDirectory() as empty:
        return _run(empty, *arguments)


def _run(cache: str, *arguments: str, repeats: int = 1) -> tuple[bytes, float]:
    """What Python prints with this cache and a user's settings, and the seconds that it takes."""
    paths = os.pathsep.join(filter(None, (sys.path[0], os.environ.get("PYTHONPATH"))))
    environment = {**os.environ, "NUMBA_CACHE_DIR": cache, "PYTHONPATH": paths, ALWAYS: "0"}
    command = [sys.executable, *arguments]
    return timed(
        lambda: (
            subprocess.run(
                command, cwd=cache, env=environment, check=True, capture_output=True
            ).stdout
        ),
        repeats,
    )
