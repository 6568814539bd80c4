"""``executor=dask``: each thread of a Dask worker supervises one worker process of ours.

So limits and crashes are handled as on one machine. Dask itself moves the steps of a lost worker
to another, and only the sweep's own process writes the journal.
"""

import threading
import time
import uuid
import warnings
from collections.abc import Sequence
from concurrent.futures import Future
from dataclasses import replace
from functools import partial
from typing import Any

from kfactor.errors import InputError, InputWarning
from kfactor.study.planning.steps import Step
from kfactor.study.running.measure import blank
from kfactor.study.running.pool import Pool
from kfactor.study.running.supervisor import Deliver
from kfactor.study.storing.records import StepRecord
from kfactor.study.storing.versions import Versions, current_versions

_COUNT_SECONDS = 2.0
_IDLE_SECONDS = 5.0
_FATAL_STARTS = 3  # a step is to blame once so many workers have died after starting it
_pools: dict[str, Pool] = {}  # on a Dask worker: the pool of each sweep


class DaskExecutor:
    """The cluster behind a scheduler's address, however many workers it has at the moment."""

    batch_size = 1  # its records come back only when a task ends

    def __init__(self, address: str, module_folders: tuple[str, ...]) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError('executor=dask needs the extra: pip install ".[dask]"') from None
        try:
            self._client = Client(address, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
        self._sweep = uuid.uuid4().hex
        self._module_folders = module_folders
        self._threads, self._counted = self._count(), time.monotonic()
        if not self._threads:
            warnings.warn(f"waiting for a worker to join {address}", InputWarning, stacklevel=1)

    @property
    def slots(self) -> int:
        """Twice the cluster's threads, so that none idles while a record travels."""
        if time.monotonic() - self._counted > _COUNT_SECONDS:
            self._threads, self._counted = self._count(), time.monotonic()
        return max(1, 2 * self._threads)

    def submit(self, steps: Sequence[Step], deliver: Deliver) -> "Future[None]":
        """Start the first step."""
        outcome: Future[None] = Future()
        self._send(steps[0], deliver, outcome, None)
        return outcome

    def _send(self, step: Step, deliver: Deliver, outcome: "Future[None]", starts: Any) -> None:
        """Dask gives up on all that a dying worker was assigned, started or not.

        So a step that it gives up on is sent again, with a queue that counts its ``starts``.
        """
        from distributed import KilledWorker, Queue

        def conclude(remote: Any) -> None:
            try:
                record = remote.result()
            except KilledWorker:
                if starts is None or starts.qsize() < _FATAL_STARTS:
                    counter = starts or Queue(f"{key}-starts", self._client)
                    return self._send(step, deliver, outcome, counter)
                record = replace(blank(step), reason="several Dask workers died on it")
            deliver(step, record)
            outcome.set_result(None)

        def done(remote: Any) -> None:
            try:
                conclude(remote)
            except BaseException as error:
                ours = isinstance(error, InputError | OSError)
                outcome.set_exception(error if ours else _lost(error))

        key, counter = f"kfactor-{uuid.uuid4().hex}", starts and starts.name
        arguments = step, key, self._sweep, self._module_folders, current_versions(), counter
        try:
            self._client.submit(partial(_perform, *arguments), key=key).add_done_callback(done)
        except Exception as error:
            raise _lost(error) from error

    def close(self) -> None:
        """Leave the cluster, which cancels the steps under way."""
        self._client.close()

    def _count(self) -> int:
        try:
            return sum(self._client.nthreads().values())
        except Exception as error:
            raise _lost(error) from error


def _lost(error: BaseException) -> OSError:
    return OSError(
        f"the Dask cluster failed ({type(error).__name__}: {error}). The finished rows are "
        "stored, and the same command resumes"
    )


def _perform(
    step: Step,
    key: str,
    sweep: str,
    module_folders: tuple[str, ...],
    versions: Versions,
    starts: str | None,
) -> StepRecord | None:
    """On a Dask worker."""
    from distributed import Queue, get_client, get_worker

    if versions != current_versions():
        raise InputError(f"a Dask worker has {current_versions()}, but the sweep has {versions}")
    if starts:
        Queue(starts, get_client()).put(1)
    fresh = Pool(module_folders)
    pool = _pools.setdefault(sweep, fresh)
    if pool is fresh:
        threading.Thread(target=_retire, args=[sweep], daemon=True).start()
    tasks = get_worker().state.tasks
    return pool.perform(step, lambda: key not in tasks or tasks[key].state == "cancelled")


def _retire(sweep: str) -> None:
    """End a pool that has fallen idle: a sweep that is killed sends no word."""
    while _pools[sweep].idle_seconds < _IDLE_SECONDS:
        time.sleep(0.5)
    _pools.pop(sweep).close(abandon=False)
