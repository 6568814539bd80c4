"""Users' algorithms and generators for the sweeps under test: good ones, and bad ones."""

import ctypes
import os
import signal
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

import kfactor


def ring(problem):
    return [(v, (v + 1) % problem.n) for v in range(problem.n)]


def logged(problem, seed, folder):
    """Notes each call in ``calls``, and waits while the file ``hold-SEED`` exists."""
    with Path(folder, "calls").open("a") as calls:
        calls.write(f"{problem.n} {seed} {os.getpid()}\n")
    while Path(folder, f"hold-{seed}").exists():
        time.sleep(0.02)
    return ring(problem)


def faulty(problem, seed, fault, folder=None):
    """Fails on seed 0, unless the folder holds the file ``mended``."""
    if seed or (folder and Path(folder, "mended").exists()):
        return ring(problem)
    if fault == "raise":
        raise ZeroDivisionError("on purpose")
    if fault == "exit":
        sys.exit(3)
    if fault == "vanish":
        os._exit(7)
    if fault == "kill":
        os.kill(os.getpid(), signal.SIGKILL)
    if fault == "decline":
        raise kfactor.NotApplicableError("not for me")
    if fault == "despair":
        raise kfactor.InfeasibleError("I found none")
    if fault == "term":
        os.kill(os.getpid(), signal.SIGTERM)
    if fault == "forks":
        hoard = np.ones(25_000_000)
        children = [os.fork() or (time.sleep(0.5), os._exit(0)) for _ in range(4)]
        return [os.waitpid(child, 0) for child in children] and ring(problem)
    if fault == "full":
        Path("/dev/full").write_text("x")
    if fault == "slow":
        time.sleep(0.8)
        return ring(problem)
    if fault == "hog":
        hoard = np.ones(100_000_000)
        time.sleep(hoard.size)
    return ring(problem)[1:]


def scribbling(problem):
    """As a C library would that scales the points in place."""
    points = problem.instance.space.data
    smaller = points / 100
    ctypes.memmove(points.ctypes.data, smaller.ctypes.data, points.nbytes)
    return ring(problem)


def rearranging(problem, folder, tags):
    assert tags.pop() == 1
    os.chdir(folder)
    os.environ["REARRANGED"] = "1"
    np.seterr(all="raise")
    warnings.simplefilter("error")
    return ring(problem)


def greedy(problem, claim=1.2):
    """The nearest-neighbour tour, which has no constant ratio."""
    if problem.regular_degree != 2:
        raise kfactor.NotApplicableError("tours only")
    weights, tour = problem.instance.matrix(), [0]
    while len(tour) < problem.n:
        weights[:, tour[-1]] = np.inf
        tour.append(int(weights[tour[-1]].argmin()))
    return kfactor.Answer(
        list(zip(tour, np.roll(tour, 1), strict=True)), {"steps": len(tour)}, claim
    )


def stuck(problem, folder):
    """Like a solver at its worst: a temporary file, two children, and a call that holds the GIL."""
    scratch = tempfile.mkstemp()[1]
    children = [subprocess.Popen(["sleep", "600"], start_new_session=new) for new in (False, True)]
    pids = " ".join(str(pid) for pid in (os.getpid(), *(child.pid for child in children)))
    Path(folder, "draft").write_text(f"{scratch}\n{pids}")
    Path(folder, "draft").rename(Path(folder, "stuck"))
    return sum(range(10**14))


def budgeted(problem, time_limit):
    assert 0 < time_limit <= 50
    return ring(problem)


def compiling(problem):
    """Holds numba's compiler lock for longer than the tests' time limit, as a compilation does."""
    from numba.core.compiler_lock import global_compiler_lock

    with global_compiler_lock:
        time.sleep(2.5)
    return ring(problem)


def threads(problem):
    assert os.environ["OMP_NUM_THREADS"] == os.environ["OPENBLAS_NUM_THREADS"] == "1"
    print("chatter")
    return ring(problem)


def squares(n, rng):
    """Squared distances on a line, which are not metric."""
    x = np.arange(n) + rng.random()
    return kfactor.Instance.from_matrix((x[:, None] - x) ** 2)


def points(n, rng):
    return rng.random((n, 2))
