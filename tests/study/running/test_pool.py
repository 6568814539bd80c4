"""Limits and crashes, with real worker processes."""

import errno
import os
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace

import pytest

from kfactor import InputError
from kfactor.study.running.pool import Pool
from tests.study.sweeping import assert_nothing_left_of_stuck, calls, gone, own, runs_of, until
from tests.support import ROOT


@pytest.fixture(scope="module")
def pool():
    with closing(Pool([str(ROOT)])) as pool:
        yield pool


def perform(pool, method, **settings):
    return pool.perform(runs_of(methods=method, **settings)[0])


def test_one_worker_serves_run_after_run_and_its_idle_death_costs_no_row(pool, tmp_path):
    for _ in range(3):
        perform(pool, own("logged", folder=tmp_path))
    (pid,) = {pid for _, _, pid in calls(tmp_path)}
    assert os.getpgid(pid) == pid != os.getpgid(0)
    os.kill(pid, signal.SIGKILL)
    until(lambda: gone(pid))
    assert perform(pool, own("ring")).status == "feasible"


def test_a_run_has_one_thread_and_the_time_limit_if_it_asks(pool):
    assert perform(pool, own("threads")).status == "feasible"
    assert perform(pool, own("budgeted"), time_limit=50).time_limit == 50


def test_compilation_counts_neither_against_the_limit_nor_in_the_seconds(pool):
    row = perform(pool, own("compiling"), time_limit=1.5)
    assert row.status == "feasible"
    assert row.seconds < 1.5


def test_auto_is_the_optimum_if_proved_in_time_and_else_a_bound(pool):
    def reference(**settings):
        return pool.perform(runs_of(reference="auto", n=60, degree=3, **settings)[0].reference)

    proved, hurried = reference(), reference(reference_time_limit=1e-4)
    assert (proved.method, proved.kind, hurried.kind) == ("auto", "optimum", "lower_bound")
    assert 0 < hurried.value <= proved.value
    assert hurried.stopped_at == 1e-4


def test_auto_is_a_bound_beyond_the_exact_solvers_size(pool, monkeypatch):
    attempt = pool._attempt

    def with_a_small_solver(steps, *more):  # cbc's limit is within a test's reach
        attempt([replace(s, method=s.method.replace("exact", "cbc")) for s in steps], *more)

    monkeypatch.setattr(pool, "_attempt", with_a_small_solver)
    found = pool.perform(runs_of(reference="auto", n=1002, time_limit=0.5)[0].reference)
    assert (found.status, found.kind) == ("done", "lower_bound")
    assert "limited to n = 1,000" in found.reason


@pytest.mark.parametrize(
    ("fault", "status", "reason"),
    [
        ("raise", "error", "ZeroDivisionError: on purpose (own.py, line"),
        ("exit", "error", "SystemExit: 3"),
        ("invalid", "error", "gave a wrong result"),
        ("decline", "skipped", "not for me"),
        ("vanish", "error", "exited with code 7"),
        ("kill", "error", "died of signal 9"),
    ],
)
def test_a_crash_is_a_row_with_its_reason(pool, fault, status, reason):
    row = perform(pool, own("faulty", fault=fault))
    assert (row.status, row.weight, row.instance) == (status, None, "uniform-8-0")
    assert reason in row.reason


def test_a_result_after_the_limit_is_a_time_out(pool):
    row = perform(pool, own("faulty", fault="slow"), time_limit=0.7)
    assert (row.status, row.weight, row.stopped_at) == ("timeout", None, 0.7)


def test_the_time_limit_ends_a_stuck_run_its_children_and_its_files(pool, tmp_path):
    row = perform(pool, own("stuck", folder=tmp_path), time_limit=1)
    assert (row.status, row.reason) == ("timeout", "no result within the time limit of 1 s")
    assert row.instance_hash
    assert_nothing_left_of_stuck(tmp_path)


def test_the_memory_limit_ends_a_hog_and_spares_the_next_run(pool):
    hog, modest = runs_of(methods=own("faulty", fault="hog"), seeds=2, memory_limit=700)
    assert pool.perform(hog).reason == "killed at the memory limit of 700 MB"
    assert pool.perform(modest).status == "feasible"


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="no device that is always full")
def test_a_full_disk_under_a_run_stops_the_sweep_instead_of_blaming_the_run(pool):
    with pytest.raises(OSError, match=os.strerror(errno.ENOSPC)):
        perform(pool, own("faulty", fault="full"))


def test_a_memory_limit_that_no_worker_fits_is_refused():
    with closing(Pool([])) as pool, pytest.raises(InputError, match="an idle worker takes"):
        perform(pool, "paper", memory_limit=4)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not tell shared pages")
def test_the_pages_that_forked_children_share_count_once(pool):
    assert perform(pool, own("faulty", fault="forks"), memory_limit=800).status == "feasible"


def test_a_sigterm_to_the_worker_is_held_against_a_run_only_if_it_comes_again(pool, tmp_path):
    (tmp_path / "hold-0").touch()
    with ThreadPoolExecutor(1) as thread:
        row = thread.submit(perform, pool, own("logged", folder=tmp_path))
        ((_, _, pid),) = until(lambda: calls(tmp_path))
        os.kill(pid, signal.SIGTERM)
        (tmp_path / "hold-0").unlink()
        assert (row.result().status, len(calls(tmp_path))) == ("feasible", 2)
    assert "died of signal 15" in perform(pool, own("faulty", fault="term")).reason


def test_a_batch_ends_after_a_slow_step_and_at_a_crash(pool):
    def delivered(fault):
        records, steps = [], runs_of(methods=own("faulty", fault=fault), seeds=3)
        pool.perform_some(steps, lambda step, record: records.append(record))
        return [(record.seed, record.status) for record in records]

    assert delivered("slow") == [(0, "feasible")]
    assert delivered("vanish") == [(0, "error")]
