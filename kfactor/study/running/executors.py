"""Where steps run: on this machine, or on a Dask cluster."""

from concurrent.futures import Future, ThreadPoolExecutor
from typing import Protocol

from kfactor.study.planning.steps import Step
from kfactor.study.running.pool import Pool
from kfactor.study.storing.records import StepRecord


class Executor(Protocol):
    """Performs steps, each in a supervised worker process."""

    @property
    def slots(self) -> int:
        """How many steps to have under way at once."""

    def submit(self, step: Step) -> "Future[StepRecord | None]":
        """Start the step."""

    def close(self) -> None:
        """Abandon the steps under way, and end their processes."""


class LocalExecutor:
    """A fixed number of workers on this machine."""

    def __init__(self, workers: int, module_folders: tuple[str, ...]) -> None:
        self.slots = workers
        self._pool = Pool(module_folders)
        self._watchers = ThreadPoolExecutor(workers)

    def submit(self, step: Step) -> "Future[StepRecord | None]":
        """Start the step."""
        return self._watchers.submit(self._pool.perform, step)

    def close(self) -> None:
        """Abandon the steps under way, and end their processes."""
        self._pool.close()
        self._watchers.shutdown(cancel_futures=True)
