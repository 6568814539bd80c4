"""A real Dask scheduler and two worker processes, all on 127.0.0.1."""

import json
import socket
import subprocess
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack

import pandas as pd
import psutil
import pytest

from kfactor import InputError
from tests.study.sweeping import (
    TIMES,
    assert_nothing_left_of_stuck,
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

dask = pytest.importorskip("dask")
distributed = pytest.importorskip("distributed")

LOCAL = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dask")
    file = folder / "scheduler.json"
    quiet = {"module": "dask", "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    quiet["env"] = {"DASK_TEMPORARY_DIRECTORY": str(folder)}
    with ExitStack() as stack:
        stack.enter_context(
            started("scheduler", *LOCAL, "--port", 0, "--scheduler-file", file, **quiet)
        )
        until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        for _ in range(2):
            worker = "worker", address, *LOCAL, "--no-nanny", "--nthreads", 1
            stack.enter_context(started(*worker, **quiet))
        with distributed.Client(address) as client:
            client.wait_for_workers(2, timeout=180)
        yield address


def test_a_worker_killed_mid_sweep_loses_no_row(cluster, tmp_path, request):
    grid = {"methods": own("logged", folder=tmp_path), "seeds": 8}
    holds = [tmp_path / f"hold-{seed}" for seed in range(2, 8)]
    for hold in holds:
        hold.touch()

    def held():
        """Both workers wait, and no record is on its way: Dask would rightly compute it again."""
        begun = calls(tmp_path)
        waiting = [(seed, pid) for _, seed, pid in begun if seed >= 2]
        settled = len(waiting) == 2 and len(stored_lines(tmp_path / "dask")) == len(begun) - 2
        return waiting if settled else None

    with ThreadPoolExecutor(1) as thread:
        sweep = thread.submit(swept, tmp_path / "dask", scheduler=cluster, **grid)
        try:
            seed, pid = until(held)[0]
            psutil.Process(pid).parent().kill()
            until(lambda: gone(pid), 60)
        finally:
            for hold in holds:
                hold.unlink()
        rows = sweep.result(300)
    assert seeds_called(tmp_path) == sorted([*range(8), seed])
    assert len(stored_lines(tmp_path / "dask")) == 8
    request.getfixturevalue("inline")
    local = swept(tmp_path / "local", **grid)
    pd.testing.assert_frame_equal(rows.drop(columns=TIMES), local.drop(columns=TIMES))


def test_the_runs_of_a_killed_sweep_end_on_the_cluster(cluster, tmp_path):
    study = study_file(tmp_path, methods=own("stuck", folder=tmp_path))
    executor = "executor=dask", f"executor.address={cluster}"
    with started("sweep", study, *executor, f"out={tmp_path}") as process:
        until((tmp_path / "stuck").exists, process=process)
        process.kill()
    assert_nothing_left_of_stuck(tmp_path)
    assert cluster not in (tmp_path / "config.yaml").read_text()


def test_an_address_without_a_scheduler_is_named(tmp_path):
    with socket.socket() as deaf, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(InputError, match=f"no Dask scheduler answers at {address}"):
            swept(tmp_path, scheduler=address)


@pytest.mark.parametrize(("starts", "status"), [(0, "feasible"), (3, "error")])
def test_dead_workers_are_held_only_against_a_step_that_had_started(
    cluster, tmp_path, monkeypatch, starts, status
):
    """Dask gives up on the step twice. It had been queued on the dying workers, or had run."""
    submit, sent = distributed.Client.submit, []

    def giving_up(client, task, key):
        sent.append(task)
        if len(sent) > 2:
            return submit(client, task, key=key)
        counter = task.args[-1]
        for _ in range(starts if counter else 0):
            distributed.Queue(counter, client).put(1)
        lost = Future()
        lost.set_exception(distributed.KilledWorker(key, None, 3))
        return lost

    monkeypatch.setattr(distributed.Client, "submit", giving_up)
    assert swept(tmp_path, methods=own("ring"), scheduler=cluster).status.tolist() == [status]
    with distributed.Client(cluster) as client:
        assert distributed.Queue(sent[1].args[-1], client).qsize() == (starts or 1)
