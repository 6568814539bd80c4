"""The minimum factor and the published algorithms. Our times are those of a whole ``solve``."""

import multiprocessing
import resource
import sys
from collections.abc import Iterator
from functools import partial

import kfactor
from benchmarks.harness import FAMILIES, Data, Measurement, require, timed
from benchmarks.peers import PeerRun, lemon_factor, networkx_christofides, rustworkx_factor
from kfactor.methods.registry import select
from kfactor.settings import Settings
from kfactor.verification.results import check_result

_REPEATS = 5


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
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )
    return small, large, len(solution.repairs), peak / 1e9


def algorithm3(data: Data) -> Iterator[Measurement]:
    """Algorithm 3, d = 5, k = 3, n = 1,000"""
    for family in FAMILIES:
        instance = kfactor.generate(family, 1000, degree=5)
        (ours, seconds), peer = _paper(instance, 5, 3, "vertex"), networkx_christofides(instance)
        detail = _race(seconds, "networkx's Christofides", peer)
        case = f"{family}, {len(ours.repairs)} swaps"
        yield Measurement(case, detail, peer.seconds / seconds, "× faster", "≥", 1)


def verifier(data: Data) -> Iterator[Measurement]:
    """The verifier, against the algorithm whose result and proof it checks"""
    for method, n, degree, k, kind in (
        ("christofides", 50_000, 2, 2, "edge"),
        ("algorithm1", 50_000, 5, 4, "edge"),
        ("algorithm3", 1_500, 5, 3, "vertex"),
        ("khuller_vishkin", 2_000, None, 3, "edge"),
    ):
        for family in FAMILIES:
            problem = kfactor.Problem.of(
                kfactor.generate(family, n, degree=degree), degree, k, kind
            )
            selection = select(method, problem)
            outcome, running = timed(partial(selection.run, Settings()))
            _, checking = timed(
                partial(check_result, method, problem, outcome, selection.guarantee)
            )
            case, detail = (
                f"`{method}`, {family}, n = {n:,}",
                f"{checking:.2g} s after {running:.3g} s",
            )
            yield Measurement(case, detail, 100 * checking / running, "% more time", "≤", 25)
