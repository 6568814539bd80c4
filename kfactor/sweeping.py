"""``kfactor.sweep``: the command's studies, from Python."""

import sys
import threading
import warnings
from collections.abc import Sequence
from contextlib import nullcontext
from importlib import import_module
from typing import TYPE_CHECKING, Any

from kfactor.errors import InputWarning
from kfactor.study.planning.configuration import WORST_CASE, Job, job_of_keywords, save_config
from kfactor.study.running import sweep as running
from kfactor.study.running.claims import alone_in
from kfactor.study.running.progress import progress_bar

if TYPE_CHECKING:
    import pandas as pd


def sweep(*, progress: bool = True, **keys: Any) -> "pd.DataFrame":
    """Run methods over a grid of instances and requests, and return this grid's rows.

    Each run is stored in the folder ``out`` when it ends, so the same call resumes, and a wider
    one runs only what is new. Runs take place in worker processes, under the limits. A run that
    fails is a row with its reason, and gives an InputWarning.

    Args:
        progress: whether to print the announcement, the bar and the summary.
        keys: those of ``kfactor sweep``, which docs/sweeps.md lists. A list, tuple, range or
            array is an axis of the grid. The main ones:

            - ``family``: a generator's name, ``{"name": ..., parameter: ...}``, a function from n
              to an ``Instance``, or an ``Instance``.
            - ``n``, ``seeds``, ``degree``, ``k``, ``connectivity``: sizes, a count of seeds, and
              the request.
            - ``methods``: names, functions from a ``Problem`` to its edges or an ``Answer``, and
              programs. A function may be a lambda, a closure, or from a notebook's cell.
            - ``reference``, ``time_limit``, ``memory_limit``, ``workers``.
            - ``out``: by default ``out/sweep``, or ``out/STUDY``.
            - ``study``: a study or a YAML file to start from. For ``"worst_case"`` the rows are
              those of records.csv.

    Returns:
        The rows of ``load_results`` that belong to this grid.

    Raises:
        InputError: a key or a value is wrong, or the grid is beyond a limit. Nothing has run.
        OSError: the disk is full, or the cluster is lost. The finished rows are stored.

    Example::

        rows = kfactor.sweep(family="clusters", n=48, degree=5, k=range(2, 5), out="mydir")
        rows.groupby("k").ratio.mean()
    """
    job = job_of_keywords(keys)
    if WORST_CASE in job.study:
        return _search(job, progress)
    bar = progress_bar() if progress else nullcontext(lambda now: None)
    with running.head_start(job.options) as executor, bar as show:
        runs, out = job.runs(), job.options.out
        with alone_in(out):
            save_config(job)
        if executor:  # Dask would import pandas at the same time
            _preload("kfactor.report.saving")
        journal = running.sweep(runs, job.options, show, executor)
    from kfactor.report.saving import write_csv
    from kfactor.study.running.tally import tally
    from kfactor.study.storing.results import as_frame

    with alone_in(out):
        journal.refresh()
        frame = as_frame(journal)
        write_csv(frame, out / "results.csv")
    outcome = tally(runs, journal, frame)
    _warn(outcome.warnings, outcome.counterexamples, outcome.failures, 3)
    if progress:
        print(outcome.summary, file=sys.stderr)
    return outcome.rows


def _preload(module: str) -> None:
    """Import it while the workers run. It brings pandas, which takes a second."""
    if module not in sys.modules:
        threading.Thread(target=import_module, args=[module]).start()


def _search(job: Job, progress: bool) -> "pd.DataFrame":
    from kfactor.worst_case.records import as_table
    from kfactor.worst_case.run import run_job

    findings = run_job(job, lambda line: print(line, file=sys.stderr) if progress else None)
    _warn((), findings.counterexamples, findings.failures, 4)
    return as_table(findings.records)


def _warn(
    remarks: Sequence[str], counterexamples: Sequence[str], failures: Sequence[str], level: int
) -> None:
    for start, lines in (
        ("", remarks),
        ("counterexample: ", counterexamples),
        ("failed: ", failures),
    ):
        for line in lines:
            warnings.warn(start + line, InputWarning, stacklevel=level)
