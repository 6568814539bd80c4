"""When a kernel is interpreted, and when it is compiled."""

import io
import json
import os
import subprocess
import sys
import time
from types import FunctionType

import numba
import numpy as np
import pytest

from kfactor.cli.main import main
from kfactor.compiled import clock, compiling, kernel, notice, routine, tiers
from kfactor.compiled.interpreter import interpret
from tests.support import ROOT

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(tiers.atexit, "register", lambda save: None)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.delenv(tiers.ALWAYS)
    monkeypatch.setattr(tiers.Tiers, "patience", 1.0)
    yield
    monkeypatch.undo()
    numba.config.reload_config()


@routine
def bump(counts):
    for i in range(len(counts)):
        counts[i] += 1


def count(counts, times, divisor=1):
    for _ in range(times):
        bump(counts)
    return counts[0], times / divisor


def fresh(module=__name__):
    """The kernel as a new process would have it."""
    twin = FunctionType(count.__code__, globals(), None, count.__defaults__)
    twin.__module__ = module
    return kernel(twin)


def test_a_light_call_is_interpreted_and_gives_pythons_numbers():
    counter = fresh()
    assert repr(counter(np.zeros(2, np.int64), 3)) == "(3, 3.0)"
    assert not counter.overloads


@pytest.mark.parametrize(
    ("size", "times", "divisor", "quotient"),
    [(2, 10**8, 1, 1e8), (2, 3, 0, np.inf), (10**6, 0, 1, 0.0)],
    ids=["long", "an error in Python alone", "large"],
)
def test_other_calls_are_compiled_and_count_once(size, times, divisor, quotient):
    counter, counts = fresh(), np.zeros(size, np.int64)
    assert counter(counts, times, divisor) == (times, quotient)
    assert counter.overloads
    assert (counts == times).all()
    assert tiers.Tiers.patience < 1


def test_many_light_runs_lead_to_one_that_compiles_and_later_ones_load():
    def run():
        counter = fresh()
        counter(np.zeros(100, np.int64), 1)
        counter._compile_for_args._charge(0.3)
        return len(counter.stats.cache_misses), len(counter.stats.cache_hits)

    assert [run() for _ in range(6)] == [(0, 0)] * 4 + [(1, 0), (0, 1)]


def test_measured_runs_are_never_interpreted(monkeypatch):
    monkeypatch.setattr(tiers, "interpret", None)
    with compiling(), compiling(False):
        assert fresh()(np.zeros(1, np.int64), 1) == (1, 1.0)
    monkeypatch.setenv(tiers.ALWAYS, "1")
    assert fresh()(np.zeros(1), 1) == (1, 1.0)


def test_interpreting_uses_up_no_time_limit(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(time, "monotonic", lambda: now[0])
    monkeypatch.setattr("kfactor.compiled.pauses._PAUSES.seconds", 0.0)
    monkeypatch.setattr(tiers, "interpret", lambda *call: now.__setitem__(0, 60.0))
    fresh()(np.zeros(1), 1)
    assert (time.monotonic(), clock()) == (60, 0)


def test_ctrl_c_leaves_no_work_half_done():
    def interrupted(nested):
        nested[1][0][0] = 1
        raise KeyboardInterrupt

    values = np.zeros(2)
    with pytest.raises(KeyboardInterrupt):
        interpret(interrupted, ((0, (values,)),), 1)
    assert not values.any()


@pytest.mark.parametrize("terminal", [False, True])
def test_a_long_compilation_shows_its_progress(monkeypatch, terminal):
    screen = io.StringIO()
    screen.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(os, "tcgetpgrp", lambda descriptor: os.getpgrp())
    monkeypatch.setattr(notice, "_QUIET", 0)
    with numba.core.event.install_listener("numba:compile", notice.Notice()), compiling():
        fresh("kfactor.tally")(np.zeros(1, np.int16 if terminal else np.uint16), 1)
    said = screen.getvalue()
    assert "kernel 1 at 0% (tally)" in said
    if terminal:
        assert len(set(said.split("\r"))) > 3
        assert said.endswith(" \r")
        assert "\n" not in said
    else:
        assert "\r" not in said


def test_a_first_small_request_compiles_nothing_and_gets_the_same_answer(capsys, monkeypatch):
    command = ["solve", "--example", "-d", "3", "-k", "2", "--method", "paper", "--json"]
    first = subprocess.run(
        [sys.executable, "-W", "error", "-m", "kfactor", *command],
        cwd=ROOT,
        env=os.environ,
        capture_output=True,
        check=True,
    )
    assert not first.stderr
    monkeypatch.undo()
    assert main(command) == 0
    answers = [
        json.loads(text) | {"seconds": 0} for text in (first.stdout, capsys.readouterr().out)
    ]
    assert answers[0] == answers[1]
