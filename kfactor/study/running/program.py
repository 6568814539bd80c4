"""Run a program as a method: write its files, start it without a shell, and read its edges."""

import re
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from kfactor.answer import Answer
from kfactor.errors import InputError, NotApplicableError
from kfactor.problem import Problem
from kfactor.solving import Algorithm
from kfactor.study.planning.commands import PLACEHOLDER
from kfactor.study.planning.exchange import FORMATS, write_instance, write_request
from kfactor.study.planning.named import Named

_EDGE = re.compile(r"(\d+)[\s,]+(\d+)([\s,]+\S+)?")
_HEADER = re.compile(r"source\W+target(\W+weight)?")
_NOTE = re.compile(r"#\s*(metric|claimed_ratio|skip)\b\s*(.*)")
_QUOTED_BYTES = 300


@contextmanager
def program_on(method: Named, problem: Problem, file: str = "") -> Iterator[Algorithm]:
    """The program as an algorithm for this problem. Its files are ready, so no clock counts them.

    Args:
        file: the instance's original file, if it has one.

    Raises:
        NotApplicableError: the command asks for something that the problem does not have.
    """
    for key, value in (("file", file), ("degree", problem.regular_degree)):
        if method.asks_for(key) and value in ("", None):
            raise NotApplicableError(
                f"{method.name} needs {{{key}}}, and here there is no one {key}"
            )
    with tempfile.TemporaryDirectory(prefix="kfactor-", ignore_cleanup_errors=True) as name:
        folder, form = Path(name), method.parameters.get("format", FORMATS[0])
        instance, request, output = (folder / n for n in ("instance.csv", "request.json", "edges"))
        if method.asks_for("instance") or method.asks_for("request"):
            write_instance(problem.instance, form, instance)
        if method.asks_for("request"):
            write_request(problem, form, str(instance), request)
        values = method.parameters | {"instance": instance, "request": request, "output": output}
        values |= {"file": file, "n": problem.n, "degree": problem.regular_degree}
        values |= {"k": problem.k, "connectivity": problem.connectivity}

        def algorithm(problem: Problem, seed: int, time_limit: float | None) -> Answer:
            given = values | {"seed": seed, "time_limit": f"{time_limit or float('inf'):.3f}"}
            words = [PLACEHOLDER.sub(lambda m: str(given[m[1]]), word) for word in method.command]
            _call(method.name, words, folder)
            if not output.exists():
                return _answer(method.name, folder / "stdout")
            _pass_on(folder / "stdout")
            return _answer(method.name, output)

        algorithm.__name__ = method.name
        yield algorithm


def _call(name: str, words: list[str], folder: Path) -> None:
    """Its streams are files, because a child that it leaves behind would keep a pipe open."""
    with (folder / "stdout").open("wb") as out, (folder / "stderr").open("wb") as errors:
        code = subprocess.call(words, stdin=subprocess.DEVNULL, stdout=out, stderr=errors)
    last = _pass_on(folder / "stderr")
    if code:
        fate = f"died of signal {-code} ({signal.strsignal(-code)})" if code < 0 else ""
        said = last or _pass_on(folder / "stdout")
        raise InputError(f"{name} {fate or f'exited with code {code}'}{said and f': {said}'}")


def _pass_on(stream: Path) -> str:
    """Copy what the program printed to standard error, and return its last line."""
    with stream.open(errors="replace") as text:
        shutil.copyfileobj(text, sys.stderr)
    with stream.open("rb") as file:
        file.seek(max(0, stream.stat().st_size - _QUOTED_BYTES))
        return file.read().decode(errors="replace").strip().rpartition("\n")[2]


def _answer(name: str, path: Path) -> Answer:
    with path.open(encoding="utf-8-sig", errors="replace") as lines:
        return parsed(name, lines)


def parsed(name: str, lines: Iterable[str]) -> Answer:
    """The answer in a program's edge list.

    Raises:
        NotApplicableError: it has a line ``# skip REASON``.
        InputError: a line is neither a pair of positions nor a comment.

    >>> parsed("mine", ["0 1", "1,2,0.5", "# metric swaps 3", "# claimed_ratio 2"])
    Answer(edges=[(0, 1), (1, 2)], metrics={'swaps': 3}, claimed_ratio=2.0)
    """
    edges, metrics, claim = [], {}, None
    for number, line in enumerate(map(str.strip, lines), 1):
        note = _NOTE.fullmatch(line)
        if note and note[1] == "skip":
            raise NotApplicableError(note[2] or f"{name} declined")
        try:
            if note and note[1] == "metric":
                key, value = note[2].split()
                metrics[key] = int(value) if value.lstrip("-").isdigit() else float(value)
            elif note:
                claim = float(note[2])
            elif edge := _EDGE.fullmatch(line):
                edges.append((int(edge[1]), int(edge[2])))
            elif line and not line.startswith("#") and not _HEADER.fullmatch(line):
                raise ValueError
        except ValueError:
            raise InputError(
                f"line {number} of the output of {name} is {line!r:.60}. Expected two positions, "
                "`# metric NAME NUMBER`, `# claimed_ratio NUMBER` or another comment"
            ) from None
    return Answer(edges, metrics, claim)
