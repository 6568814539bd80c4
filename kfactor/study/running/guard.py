"""Ends a worker, all that it started, and its temporary folder.

Run as a script it waits for the end of its input, which comes when the sweep dies in any way. It
is a process of its own because no thread of a worker runs while a compiled kernel does.
"""

import os
import shutil
import signal
import sys
import time
from contextlib import suppress

import psutil


def family_of(pid: int) -> list[psutil.Process]:
    """The process and its descendants."""
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        return [process, *process.children(recursive=True)]
    return []


def end(pid: int, folder: str) -> None:
    """Kill the process group that ``pid`` leads and any descendant that has left it."""
    family = family_of(pid)
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(pid, signal.SIGKILL)
    for process in family:
        with suppress(psutil.Error):
            process.kill()
    for _ in range(50):  # a dying solver may still create a file
        shutil.rmtree(folder, ignore_errors=True)
        if not os.path.exists(folder):
            return
        time.sleep(0.02)


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # a cancelled job still needs its cleaning up
    sys.stdin.buffer.read()
    end(int(sys.argv[1]), sys.argv[2])
