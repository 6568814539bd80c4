import os
import stat
import sys
import tempfile
import time

import numpy as np
import pytest

import kfactor
from kfactor.exact import cbc
from kfactor.exact.incumbent import Incumbent
from kfactor.settings import NEVER
from tests.exact.enumeration import assert_optimal, optimum, random_problem
from tests.support import needs_shared, reference_cases

pytestmark = pytest.mark.filterwarnings("ignore::kfactor.InputWarning")
posix = pytest.mark.skipif(sys.platform == "win32", reason="the stand-in for CBC is a shell script")


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    folder = tmp_path / "a folder with spaces"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    """Replaces CBC by a script, and gives the file in which that leaves its process id."""

    def install(body):
        script, pid = tmp_path / "cbc", tmp_path / "pid"
        script.write_text(f"#!/bin/sh\necho $$ > '{pid}'\n{body}\n")
        script.chmod(stat.S_IRWXU)
        monkeypatch.setattr(cbc, "executable", lambda: str(script))
        return pid

    kfactor.solve(hexagon(), 2, method="cbc")  # compiles the kernels outside any time limit
    return install


def hexagon():
    angles = np.arange(6) * np.pi / 3
    return kfactor.Instance.from_points(np.column_stack((np.cos(angles), np.sin(angles))))


def answer(status, columns):
    rows = "".join(f"{i} x{i} 1 0\\n" for i in columns)
    return f"printf '{status} - objective value 1\\n{rows}' > solution.txt"


def assert_gone(pid):
    with pytest.raises(ProcessLookupError):
        os.kill(int(pid.read_text()), 0)


@needs_shared
@pytest.mark.parametrize(("scale", "first", "step"), [(1, 0, 1), (1e-9, 0, 2), (1e9, 1, 2)])
def test_reference_optima(scale, first, step):
    for case in reference_cases()[first::step]:
        instance = kfactor.Instance.from_matrix(np.array(case["weights"]) * scale)
        solution = kfactor.solve(instance, case["degree"], case["k"], case["connectivity"], "cbc")
        assert solution.status == "optimal", case["name"]
        assert solution.weight / scale == pytest.approx(case["optimum"], rel=1e-12), case["name"]


def test_every_kind_of_request_against_enumeration():
    for seed in range(80):
        problem = random_problem(seed)
        assert_optimal(problem, cbc.solve(Incumbent(problem), NEVER), optimum(problem))


def test_a_temporary_folder_with_spaces_works_and_is_left_empty(scratch):
    assert kfactor.solve(hexagon(), 2, method="cbc").weight == pytest.approx(6)
    assert not list(scratch.iterdir())


@posix
def test_an_overrun_is_killed_and_reports_the_bound(stand_in, scratch):
    pid, started = stand_in("exec sleep 600"), time.monotonic()
    with pytest.raises(kfactor.TimeLimitError) as raised:
        kfactor.solve(hexagon(), 2, method="cbc", time_limit=1)
    assert time.monotonic() - started < 60
    assert raised.value.lower_bound == pytest.approx(6)
    assert_gone(pid)
    assert not list(scratch.iterdir())


@posix
def test_ctrl_c_leaves_nothing(stand_in, scratch):
    pid = stand_in("sleep 0.3; kill -INT $PPID; exec sleep 600")
    with pytest.raises(KeyboardInterrupt):
        kfactor.solve(hexagon(), 2, method="cbc")
    assert_gone(pid)
    assert not list(scratch.iterdir())


@posix
def test_the_bound_of_a_time_out_counts_the_kept_links(stand_in):
    stand_in(answer("Stopped on time", []))
    with pytest.raises(kfactor.TimeLimitError) as raised:
        kfactor.solve(hexagon(), 2, method="cbc", time_limit=60, keep=[(0, 1), (2, 3)])
    assert raised.value.lower_bound == pytest.approx(6)


@posix
def test_a_stopped_run_gives_its_feasible_graph_but_no_optimum(stand_in):
    stand_in(answer("Stopped on time", [0, 4, 6, 9, 10, 14]))  # the tour 0 1 3 2 4 5
    solution = kfactor.solve(hexagon(), 2, method="cbc", time_limit=60)
    assert (solution.status, solution.guarantee) == ("feasible", None)
    assert solution.weight == pytest.approx(4 + 2 * 3**0.5)
    assert solution.lower_bound == pytest.approx(6)


@posix
@pytest.mark.parametrize("columns", [[0, 1, 5, 12, 13, 14], []], ids=["two triangles", "nothing"])
def test_a_stopped_run_without_a_feasible_graph_is_a_time_out(stand_in, columns):
    stand_in(answer("Stopped on time", columns))
    with pytest.raises(kfactor.TimeLimitError):
        kfactor.solve(hexagon(), 2, method="cbc", time_limit=60)


@posix
def test_a_crash_is_named(stand_in):
    stand_in("echo out of memory; exit 3")
    with pytest.raises(kfactor.VerificationError, match=r"code 3.*out of memory"):
        kfactor.solve(hexagon(), 2, method="cbc")


def test_the_limit_holds_while_the_model_is_built():
    with pytest.raises(kfactor.TimeLimitError):
        kfactor.solve(kfactor.generate("uniform", 1000), 3, method="cbc", time_limit=0.2)
