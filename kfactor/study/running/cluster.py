"""``executor=dask``: each thread of a Dask worker supervises one worker process of ours.

So limits and crashes are handled as on one machine. Dask itself moves the steps of a lost worker
to another, and only the sweep's own process writes the journal.
"""

import threading
import time
import uuid
import warnings
from concurrent.futures import Future
from dataclasses import replace
from typing import Any

from kfactor.errors import InputError, InputWarning
from kfactor.study.planning.steps import Step
from kfactor.study.running.measure import blank
from kfactor.study.running.pool import Pool
from kfactor.study.storing.records import StepRecord
from kfactor.study.storing.versions import Versions, current_versions

_COUNT_SECONDS = 2.0
_IDLE_SECONDS = 5.0
_pools: dict[str, Pool] = {}  # on a Dask worker: the pool of each sweep


class DaskExecutor:
    """The cluster behind a scheduler's address, however many workers it has at the moment."""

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

    def submit(self, step: Step) -> "Future[StepRecord | None]":
        """Start the step."""
        from distributed import KilledWorker

        outcome: Future[StepRecord | None] = Future()

        def deliver(remote: Any) -> None:
            try:
                outcome.set_result(remote.result())
            except KilledWorker:
                outcome.set_result(replace(blank(step), reason="several Dask workers died on it"))
            except (InputError, OSError) as error:
                outcome.set_exception(error)
            except BaseException as error:
                outcome.set_exception(_lost(error))

        key = f"kfactor-{uuid.uuid4().hex}"
        arguments = step, key, self._sweep, self._module_folders, current_versions()
        try:
            self._client.submit(_perform, *arguments, key=key).add_done_callback(deliver)
        except Exception as error:
            raise _lost(error) from error
        return outcome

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
    step: Step, key: str, sweep: str, module_folders: tuple[str, ...], versions: Versions
) -> StepRecord | None:
    """On a Dask worker."""
    from distributed import get_worker

    if versions != current_versions():
        raise InputError(f"a Dask worker has {current_versions()}, but the sweep has {versions}")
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
