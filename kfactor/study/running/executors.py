"""Where steps run: on this machine, or on a Dask cluster."""

import time
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Protocol

from kfactor.study.planning.steps import Step
from kfactor.study.running.messages import BATCH_SECONDS
from kfactor.study.running.pool import Pool
from kfactor.study.running.supervisor import Deliver
from kfactor.study.storing.records import StepRecord

_LARGEST_BATCH = 64  # beyond this, handing a batch over costs under 1% of the quickest runs
_QUICK_BATCH = 8


class Executor(Protocol):
    """Performs steps, each in a supervised worker process."""

    @property
    def slots(self) -> int:
        """How many batches to have under way at once."""

    @property
    def batch_size(self) -> int:
        """How many steps to put into the next batch."""

    def submit(self, steps: Sequence[Step], deliver: Deliver) -> "Future[None]":
        """Start on the steps. At least the first is delivered before the future is done."""

    def close(self) -> None:
        """Abandon the steps under way, and end their processes."""


class LocalExecutor:
    """A fixed number of workers on this machine. Batches grow for as long as steps are quick."""

    def __init__(self, workers: int, module_folders: tuple[str, ...]) -> None:
        self._workers, self.batch_size = workers, 1
        self._pool = Pool(module_folders)
        self._pool.warm_up()
        self._watchers = ThreadPoolExecutor(workers)

    @property
    def slots(self) -> int:
        """While steps are quick, one more batch waits, so that no worker does."""
        return self._workers + (self.batch_size >= _QUICK_BATCH)

    def submit(self, steps: Sequence[Step], deliver: Deliver) -> "Future[None]":
        """Start on the steps."""
        return self._watchers.submit(self._perform, steps, deliver)

    def close(self) -> None:
        """Abandon the steps under way, and end their processes."""
        self._pool.close()
        self._watchers.shutdown(cancel_futures=True)

    def _perform(self, steps: Sequence[Step], deliver: Deliver) -> None:
        started, done = time.monotonic(), 0

        def counting(step: Step, record: StepRecord | None) -> None:
            nonlocal done
            done += 1
            deliver(step, record)

        self._pool.perform_some(steps, counting)
        fitting = int(0.8 * BATCH_SECONDS * done / (time.monotonic() - started))
        self.batch_size = max(1, min(fitting, 2 * done, _LARGEST_BATCH))
