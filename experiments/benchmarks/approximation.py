"""The minimum factor and the published algorithms. Our times are those of a whole ``solve``."""

import multiprocessing
import resource
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import kfactor
from benchmarks.harness import FAMILIES, Data, Measurement, require, timed
from benchmarks.peers import PeerRun, lemon_factor, networkx_christofides, rustworkx_factor
from kfactor.methods.registry import select
from kfactor.settings import Settings
from kfactor.verification.results import check_result

_REPEATS = 5
_ROOTED_REQUESTS = {
    "khuller_vishkin": (None, "edge"),
    "kortsarz_nutov": (None, "vertex"),
    "chan": (3, "edge"),
    "algorithm3": (5, "vertex"),
    "corollary33": (6, "vertex"),
}


def _paper(
    instance: kfactor.Instance, degree: int, k: int, kind: str = "edge"
) -> tuple[kfactor.Solution, float]:
    return timed(partial(kfactor.solve, instance, degree, k, kind, method="paper"), _REPEATS)


def _race(seconds: float, name: str, peer: PeerRun) -> str:
    return f"{seconds:.3g} s; {name} {peer.seconds:.3g} s"


def factor(data: Data) -> Iterator[Measurement]:
    """Minimum factor, d = 3, proved over all pairs"""
    for family in FAMILIES:
        instance = kfactor.generate(family, 1000, degree=3)
        (ours, seconds), peer = _paper(instance, 3, 0), rustworkx_factor(instance, 3)
        require(ours.weight <= peer.weight + 1e-5, "rustworkx found a cheaper factor")
        detail = _race(seconds, "rustworkx", peer)
        yield Measurement(
            f"{family}, n = 1,000", detail, peer.seconds / seconds, "× faster", "≥", 20
        )
    for family in FAMILIES:
        instance = kfactor.generate(family, 10_000, degree=3)
        (ours, seconds), peer = _paper(instance, 3, 0), lemon_factor(instance, 3, _REPEATS)
        require(ours.weight <= peer.weight + 1e-4, "LEMON found a cheaper factor")
        detail = _race(seconds, "LEMON", peer)
        yield Measurement(
            f"{family}, n = 10,000", detail, seconds / peer.seconds, "× the time", "≤", 3
        )


def christofides(data: Data) -> Iterator[Measurement]:
    """Christofides, n = 400"""
    for family in FAMILIES:
        instance = kfactor.generate(family, 400, degree=2)
        (_, seconds), peer = _paper(instance, 2, 2), networkx_christofides(instance)
        detail = _race(seconds, "networkx", peer)
        yield Measurement(family, detail, peer.seconds / seconds, "× faster", "≥", 50)


def algorithm1(data: Data) -> Iterator[Measurement]:
    """Algorithm 1, d = 5, k = 4, verified"""
    for family in FAMILIES:
        with multiprocessing.get_context("spawn").Pool(1) as fresh:  # so that the peak is its own
            small, large, repairs, gigabytes = fresh.apply(_algorithm1, (family,))
        yield Measurement(f"{family}, n = 10,000", "", small, "s", "≤", 15)
        case, detail = f"{family}, n = 100,000", f"{large:.3g} s, {repairs} repairs"
        yield Measurement(case, detail, large / small, "× the time of n = 10,000", "≤", 30)
        yield Measurement(case, "peak of the whole process", gigabytes, "GB", "≤", 4)


def _algorithm1(family: str) -> tuple[float, float, int, float]:
    _, small = _paper(kfactor.generate(family, 10_000, degree=5), 5, 4)
    instance = kfactor.generate(family, 100_000, degree=5)
    solution, large = timed(partial(kfactor.solve, instance, 5, 4, method="paper"))
    return small, large, len(solution.repairs), _peak_gigabytes()


def _peak_gigabytes() -> float:
    if sys.platform == "linux":  # there, a process inherits its parent's ru_maxrss
        status = Path("/proc/self/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e9
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e9


def algorithm3(data: Data) -> Iterator[Measurement]:
    """Algorithm 3, d = 5, k = 3, n = 1,000"""
    for family in FAMILIES:
        instance = kfactor.generate(family, 1000, degree=5)
        (ours, seconds), peer = _paper(instance, 5, 3, "vertex"), networkx_christofides(instance)
        detail = _race(seconds, "networkx's Christofides", peer)
        case = f"{family}, {len(ours.repairs)} swaps"
        yield Measurement(case, detail, peer.seconds / seconds, "× faster", "≥", 1)


def rooted_growth(data: Data) -> Iterator[Measurement]:
    """The methods on the rooted LP, k = 3, verified"""
    for n in (500, 2_000):
        for seed in range(3):
            small = timed(partial(_rooted, "algorithm3", "clusters", n, seed), 3)[1]
            large = timed(partial(_rooted, "algorithm3", "clusters", 10 * n, seed))[1]
            case = f"`algorithm3`, d = 5, clusters, n = {10 * n:,}, seed {seed}"
            detail = f"{large:.3g} s against {small:.3g} s"
            yield Measurement(case, detail, large / small, f"× the time of n = {n:,}", "≤", 30)
    for method in _ROOTED_REQUESTS:
        for family in FAMILIES:
            with multiprocessing.get_context("spawn").Pool(1) as fresh:
                running, checking, gigabytes = fresh.apply(_rooted_at_the_limit, (method, family))
            case = f"`{method}`, {family}, n = 20,000"
            detail = f"{running + checking:.3g} s, of which the verifier {checking:.2g} s"
            yield Measurement(case, detail, gigabytes, "GB", "≤", 1)


def _rooted(method: str, family: str, n: int, seed: int = 0) -> tuple[float, float]:
    degree, kind = _ROOTED_REQUESTS[method]
    return _run_and_check(method, kfactor.generate(family, n, seed, degree or 5), degree, 3, kind)


def _rooted_at_the_limit(method: str, family: str) -> tuple[float, float, float]:
    _rooted(method, "clusters", 200)  # loads the kernels
    return *_rooted(method, family, 20_000), _peak_gigabytes()


def _run_and_check(
    method: str, instance: kfactor.Instance, degree: int | None, k: int, kind: str
) -> tuple[float, float]:
    """The seconds of the method, and those of the verifier."""
    problem = kfactor.Problem.of(instance, degree, k, kind)
    selection = select(method, problem)
    outcome, running = timed(partial(selection.run, Settings()))
    return running, timed(partial(check_result, method, problem, outcome, selection.guarantee))[1]


def verifier(data: Data) -> Iterator[Measurement]:
    """The verifier, against the algorithm whose result and proof it checks"""
    for method, n, degree, k, kind in (
        ("christofides", 50_000, 2, 2, "edge"),
        ("algorithm1", 50_000, 5, 4, "edge"),
        ("algorithm3", 1_500, 5, 3, "vertex"),
        ("khuller_vishkin", 2_000, None, 3, "edge"),
    ):
        for family in FAMILIES:
            instance = kfactor.generate(family, n, degree=degree)
            running, checking = _run_and_check(method, instance, degree, k, kind)
            case, detail = (
                f"`{method}`, {family}, n = {n:,}",
                f"{checking:.2g} s after {running:.3g} s",
            )
            yield Measurement(case, detail, 100 * checking / running, "% more time", "≤", 25)
