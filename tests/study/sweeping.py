"""Shared by the tests of sweeps: small plans, the command as a process, and patient waiting."""

import os
import subprocess
import sys
import time
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import psutil
import yaml

from kfactor import load_results
from kfactor.study.planning.configuration import CONF
from kfactor.study.planning.grid import plan
from kfactor.study.planning.options import Options
from kfactor.study.running.measure import blank
from kfactor.study.running.sweep import sweep
from kfactor.study.storing.journal import Appender
from kfactor.study.storing.records import ReferenceRecord
from tests.support import ROOT

OWN = "tests.study.own"
DEFAULTS = yaml.safe_load((CONF / "config.yaml").read_text())
SMALL = {"family": "uniform", "n": 8, "seeds": 1, "degree": 2, "reference": "none"}
TIMES = ["seconds", "reference_seconds"]


def runs_of(**settings):
    return plan(DEFAULTS | SMALL | settings)


def swept(out, workers=1, retry=False, scheduler=None, **settings):
    sweep(runs_of(**settings), Options(Path(out), workers, scheduler, retry, (str(ROOT),)))
    return load_results(out)


def own(name, **parameters):
    given = {key: str(v) if isinstance(v, Path) else v for key, v in parameters.items()}
    return {"name": f"{OWN}.{name}", **given}


def study_file(folder, **settings):
    """The argument that names a new study with these settings."""
    path = folder / "study.yaml"
    path.write_text(yaml.safe_dump(SMALL | settings))
    return f"study={path}"


@contextmanager
def started(*arguments, module="kfactor", **more):
    """A Python module as a process, which is gone afterwards."""
    environment = os.environ | {"PYTHONPATH": str(ROOT)} | more.pop("env", {})
    command = [sys.executable, "-m", module, *map(str, arguments)]
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=environment, **streams | more) as process:
        try:
            yield process
        finally:
            process.kill()


def until(condition, seconds=180, process=None):
    """Wait for the condition, but not beyond the end of the process that should bring it about."""
    end = time.monotonic() + seconds
    while not (value := condition()):
        assert process is None or process.poll() is None, process.stderr.read()
        assert time.monotonic() < end, "waited in vain"
        time.sleep(0.05)
    return value


def calls(folder):
    """The n, seed and process id of each call of ``own.logged``."""
    path = folder / "calls"
    lines = path.read_text().splitlines() if path.exists() else []
    return [tuple(map(int, line.split())) for line in lines]


def seeds_called(folder):
    return sorted(seed for _, seed, _ in calls(folder))


def stored_lines(out, tag="run"):
    files = sorted(Path(out).glob("journal/*.jsonl"))
    lines = [line for file in files for line in file.read_text().splitlines(keepends=True)]
    return [line for line in lines if line.startswith(f'["{tag}"') and line.endswith("\n")]


def gone(pid):
    with suppress(psutil.NoSuchProcess):
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    return True


def assert_nothing_left_of_stuck(folder):
    scratch, pids = (folder / "stuck").read_text().splitlines()
    until(lambda: all(gone(int(pid)) for pid in pids.split()), 60)
    until(lambda: not Path(scratch).parent.exists(), 60)


def records(count, **changes):
    solved = {"status": "feasible", "weight": 0.1 + 0.2} | changes
    return [replace(blank(run), **solved) for run in runs_of(seeds=count)]


def store(folder, records):
    before = set(folder.glob("journal/*"))
    with closing(Appender(folder)) as appender:
        for record in records:
            appender.append(record)
    (file,) = set(folder.glob("journal/*")) - before
    return file


def rated(folder, weights, kind="optimum"):
    """A journal with a run of each weight, by seed, whose reference is 10 and guarantee 2.5."""
    stored = []
    for run in runs_of(n=20, degree=3, seeds=list(weights)):
        solved = {"status": "feasible", "weight": weights[run.case.seed], "guarantee": 2.5}
        stored.append(replace(blank(run), run_id=f"run{run.case.seed}", **solved))
        stored.append(ReferenceRecord(run.case.id, "exact", "done", value=10.0, kind=kind))
    store(folder, stored)
    return str(folder)
