"""A sweep's announcement and progress on standard error.

A terminal and a notebook get a bar, and a log gets a line now and then.
"""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import rich.progress
from rich.console import Console

from kfactor.study.running.backlog import Progress

_LOG_SECONDS = 30.0
_NOTEBOOK_SECONDS = 0.5  # each redrawing is a message to the browser


@contextmanager
def progress_bar() -> Iterator[Callable[[Progress], None]]:
    """The function that ``sweep`` shows its progress to."""
    in_notebook = Console().is_jupyter
    console = Console(stderr=True, force_jupyter=False)  # there rich would need ipywidgets
    bar = rich.progress.Progress(
        rich.progress.BarColumn(),
        rich.progress.MofNCompleteColumn(),
        "{task.description}",
        rich.progress.TimeElapsedColumn(),
        rich.progress.TimeRemainingColumn(),
        console=console,
        redirect_stdout=False,
        disable=in_notebook or not console.is_terminal,
    )
    task: rich.progress.TaskID | None = None
    cell, written = None, time.monotonic()

    def show(now: Progress) -> None:
        nonlocal task, cell, written
        words, total = f"runs, {now.failed} failed" if now.failed else "runs", now.outlook.runs
        if task is None:
            print("\n".join(now.outlook.lines()), file=sys.stderr, flush=True)
            task = bar.add_task(words, total=total, completed=now.complete)
            bar.start()
        bar.update(task, completed=now.complete, description=words)
        waited, line = time.monotonic() - written, f"{now.complete}/{total} {words}"
        if in_notebook and (cell is None or waited > _NOTEBOOK_SECONDS or now.complete == total):
            from IPython.display import DisplayHandle

            html = f'<progress value="{now.complete}" max="{total}"></progress> {line}'
            draw = (cell := DisplayHandle()).display if cell is None else cell.update
            draw({"text/html": html, "text/plain": line}, raw=True)
            written = time.monotonic()
        elif bar.disable and not in_notebook and waited > _LOG_SECONDS:
            print(line, file=sys.stderr)
            written = time.monotonic()

    try:
        try:
            yield show
        finally:
            if not bar.disable:
                bar.stop()
    except KeyboardInterrupt:
        print("The finished runs are stored, and the same sweep resumes.", file=sys.stderr)
        raise
