import os
import signal
from dataclasses import replace
from types import SimpleNamespace

import pandas as pd
import psutil
import pytest

from kfactor import load_results
from kfactor.cli.main import main
from kfactor.study.planning import overrides
from kfactor.study.planning.configuration import configure, hydra_session
from kfactor.study.running import lease as leases
from kfactor.study.running.launcher import launch
from tests.study.sweeping import (
    calls,
    gone,
    own,
    seeds_called,
    started,
    stored_lines,
    study_file,
    swept,
    until,
)
from tests.support import ROOT

pytest.importorskip("hydra_plugins.hydra_submitit_launcher")


def test_submitit_runs_the_shards_of_a_study_into_one_folder(tmp_path, monkeypatch, no_plots):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    study = study_file(tmp_path, methods=own("logged", folder=tmp_path), seeds=24)
    out = tmp_path / "my shards (é)"
    shards = "-m", "shards=2", "shard=range(2)", "hydra/launcher=submitit_local"
    assert main(["sweep", study, *shards, "hydra.launcher.timeout_min=9", f"out={out}"]) == 0
    assert seeds_called(tmp_path) == list(range(24))
    assert len({pid for _, _, pid in calls(tmp_path)}) == 2
    assert len(stored_lines(out)) == len(pd.read_csv(out / "results.csv")) == 24
    assert len(list(out.glob("launcher/*/.submitit/*/*result.pkl"))) == 2
    assert {path.name for path in tmp_path.iterdir()} == {"study.yaml", "calls", out.name}


def test_the_command_waits_for_every_job_and_no_job_outlives_it(tmp_path, inline):
    """One job is killed, one is cancelled, and the third is still there when the command dies."""
    grid = {"methods": own("logged", folder=tmp_path), "n": [8, 9, 10]}
    (tmp_path / "hold-0").touch()
    jobs = "-m", "n=8,9,10", "hydra/launcher=submitit_local", f"out={tmp_path}"
    with started("sweep", study_file(tmp_path, **grid), *jobs) as command:
        until(lambda: len(calls(tmp_path)) == 3, process=command)
        workers = [psutil.Process(pid) for _, _, pid in sorted(calls(tmp_path))]
        killed, cancelled, last = (worker.parent() for worker in workers)
        killed.kill()
        for process in (workers[1], cancelled):
            os.kill(process.pid, signal.SIGTERM)
        until(lambda: gone(cancelled.pid), 60, command)
        assert (gone(last.pid), command.poll()) == (False, None)
        command.kill()
        until(lambda: gone(last.pid) and gone(workers[2].pid), 60)
    assert load_results(tmp_path).empty
    (tmp_path / "hold-0").unlink()
    assert swept(tmp_path, **grid).status.tolist() == ["feasible"] * 3


def test_a_lost_job_is_reported_only_when_the_others_have_ended(tmp_path, monkeypatch):
    class Job:
        def __init__(self, lost):
            self.lost, self.awaited = lost, False

        def results(self):
            self.awaited = True
            if self.lost:
                raise RuntimeError("its node is down")
            return [SimpleNamespace(return_value="")]

    jobs = [Job(True), Job(False), Job(True)]
    monkeypatch.setattr("submitit.Executor.map_array", lambda *_: jobs)
    with hydra_session():
        job = configure(
            overrides.jobs(["hydra/launcher=submitit_local", f"out={tmp_path}"], False)[0]
        )
    failures = launch([job] * 3)
    assert [failure[:14] for failure in failures] == ["job 0 was lost", "job 2 was lost"]
    assert jobs[1].awaited


def test_a_job_on_another_machine_notices_the_silence(tmp_path, monkeypatch):
    monkeypatch.setattr(leases, "_RENEW_SECONDS", 0.01)
    with leases.holding(tmp_path / "lease") as lease:
        remote = replace(lease, host="elsewhere")
        until(lease.path.exists)
        assert not remote.has_ended()
    monkeypatch.setattr(leases, "_SILENCE_SECONDS", 0.1)
    until(remote.has_ended, 10)
