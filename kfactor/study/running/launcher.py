"""Hand the jobs of a multirun to a Hydra launcher, such as submitit's for Slurm."""

import os
import signal
import sys
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

from hydra.core.global_hydra import GlobalHydra
from omegaconf import DictConfig

from kfactor.errors import InputError
from kfactor.study.planning.configuration import Job, hydra_session
from kfactor.study.planning.overrides import quoted
from kfactor.study.running.backlog import Progress
from kfactor.study.running.lease import Lease, holding
from kfactor.study.running.sweep import sweep
from kfactor.study.storing.versions import Versions, current_versions

_QUOTED = 500


def launch(jobs: Sequence[Job]) -> list[str]:
    """Run the jobs, wait for all of them, and return what went wrong. Logs stay in ``launcher/``.

    The jobs are composed and checked already, so the launcher sweeps only over their numbers.
    """
    logs = jobs[0].options.out.resolve() / "launcher" / uuid.uuid4().hex[:8]
    folder = quoted(str(logs).replace("${", r"\${"))
    overrides = [
        *jobs[0].launcher,
        f"hydra.sweep.dir={folder}",
        "hydra.mode=MULTIRUN",
        f"+job=range({len(jobs)})",
    ]
    with holding(logs / "lease") as lease, hydra_session(), _submitted() as submitted:
        task = partial(_run_job, tuple(jobs), Path.cwd(), current_versions(), lease)
        hydra = GlobalHydra.instance().hydra
        assert hydra is not None
        try:
            batches = hydra.multirun("config", task, overrides, with_log_configuration=False)
        except RuntimeError as error:  # how submitit reports the first job that was lost
            outcomes = [_outcome(number, job, logs) for number, job in enumerate(submitted)]
            return list(filter(None, outcomes)) or [f"no job started: {str(error)[:_QUOTED]}"]
    return [result.return_value for batch in batches for result in batch if result.return_value]


@contextmanager
def _submitted() -> Iterator[list[Any]]:
    """The jobs that submitit starts within the block, which Hydra's plugin keeps to itself.

    They are cancelled if the block is interrupted.
    """
    jobs: list[Any] = []
    try:
        from submitit import AutoExecutor
    except ImportError:
        yield jobs
        return
    inherited = AutoExecutor.map_array

    def map_array(*arguments: Any) -> list[Any]:
        jobs.extend(started := inherited(*arguments))
        return started

    AutoExecutor.map_array = map_array  # type: ignore[method-assign,assignment]
    try:
        yield jobs
    except BaseException:
        for job in jobs:
            job.cancel(check=False)
        raise
    finally:
        del AutoExecutor.map_array


def _outcome(number: int, job: Any, logs: Path) -> str:
    """Wait for one of submitit's jobs."""
    try:
        return str(job.results()[0].return_value)
    except RuntimeError as error:
        return f"job {number} was lost, and its log is in {logs}: {str(error).strip()[:_QUOTED]}"


def _run_job(
    jobs: tuple[Job, ...], home: Path, versions: Versions, lease: Lease, config: DictConfig
) -> str:
    """The failure is returned, because of those that are raised Hydra shows only the first."""
    job, signals = jobs[config.job], list[int]()

    def go_on(progress: Progress) -> None:
        if signals:
            raise InterruptedError("it was told to stop (SIGTERM), and the same command resumes")
        if lease.has_ended():
            raise InterruptedError("the command that launched it has ended")

    with suppress(ValueError):  # outside the main thread. submitit would ignore the signal
        signal.signal(signal.SIGTERM, lambda number, frame: signals.append(number))
    try:
        if versions != current_versions():
            raise InputError(f"its node has {current_versions()}, but the sweep has {versions}")
        os.chdir(home)
        sweep(job.runs(), job.options, go_on)
    except (InputError, OSError) as error:
        print(error, file=sys.stderr)
        return f"job {config.job} failed: {error}"
    return ""
