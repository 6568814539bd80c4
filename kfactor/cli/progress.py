"""A sweep's progress on standard error: a bar on a terminal, and now and then a line in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import rich.progress
from rich.console import Console

from kfactor.study.running.sweep import Progress

_LOG_SECONDS = 30.0


@contextmanager
def progress_bar() -> Iterator[Callable[[Progress], None]]:
    """The function that ``sweep`` shows its progress to."""
    console = Console(stderr=True)
    bar = rich.progress.Progress(
        rich.progress.BarColumn(),
        rich.progress.MofNCompleteColumn(),
        "{task.description}",
        rich.progress.TimeElapsedColumn(),
        rich.progress.TimeRemainingColumn(),
        console=console,
        redirect_stdout=False,
    )
    task: rich.progress.TaskID | None = None
    logged = time.monotonic()

    def show(now: Progress) -> None:
        nonlocal task, logged
        words = f"runs, {now.failed} failed" if now.failed else "runs"
        if task is None:
            if now.resumed:
                print(f"{now.resumed} of {now.total} runs are stored already", file=sys.stderr)
            task = bar.add_task(words, total=now.total, completed=now.complete)
        bar.update(task, completed=now.complete, description=words)
        if not console.is_terminal and time.monotonic() - logged > _LOG_SECONDS:
            print(f"{now.complete}/{now.total} {words}", file=sys.stderr)
            logged = time.monotonic()

    with bar:
        try:
            yield show
        except KeyboardInterrupt:
            bar.stop()
            print("The finished runs are stored, and the same command resumes.", file=sys.stderr)
            raise
