"""Hand the jobs of a multirun to a Hydra launcher, such as submitit's for Slurm."""

import os
import uuid
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from hydra.core.global_hydra import GlobalHydra
from omegaconf import DictConfig

from kfactor.errors import InputError
from kfactor.study.planning.configuration import Job, hydra_session
from kfactor.study.planning.overrides import quoted
from kfactor.study.running.sweep import sweep
from kfactor.study.storing.versions import Versions, current_versions


def launch(jobs: Sequence[Job]) -> list[str]:
    """Run the jobs, wait for them, and return what went wrong. Logs stay in ``launcher/``.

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
    task = partial(_run_job, tuple(jobs), Path.cwd(), current_versions())
    with hydra_session():
        hydra = GlobalHydra.instance().hydra
        assert hydra is not None
        try:
            batches = hydra.multirun("config", task, overrides, with_log_configuration=False)
        except RuntimeError as error:  # how submitit reports a job that was lost or never started
            return [f"a job failed, and its log is in {logs}: {str(error).strip()[:500]}"]
    return [result.return_value for batch in batches for result in batch if result.return_value]


def _run_job(jobs: tuple[Job, ...], home: Path, versions: Versions, config: DictConfig) -> str:
    """The failure is returned, because of those that are raised Hydra shows only the first."""
    job = jobs[config.job]
    try:
        if versions != current_versions():
            raise InputError(f"its node has {current_versions()}, but the sweep has {versions}")
        os.chdir(home)
        sweep(job.runs(), job.options)
    except (InputError, OSError) as error:
        return f"job {config.job} failed: {error}"
    return ""
