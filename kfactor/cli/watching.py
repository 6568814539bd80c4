"""The lines that ``kfactor solve`` prints while the weight falls and the bound rises."""

import sys
from decimal import ROUND_CEILING, ROUND_FLOOR

from kfactor.cli.summary import percent_text, weight_text
from kfactor.compiled import clock
from kfactor.problem import Problem

_PAUSE = 1.0, 0.1  # between two lines: at least so many seconds, and this share of the time so far


class Watcher:
    """A ``progress`` function. A run that ends within a second prints nothing."""

    def __init__(self, problem: Problem) -> None:
        self._instance, self._what = (
            problem.instance,
            "new links" if len(problem.keep) else "weight",
        )
        self._started, self._due, self._shown = clock(), _PAUSE[0], ""

    def __call__(self, weight: float, bound: float) -> None:
        if (seconds := clock() - self._started) < self._due:
            return
        line = f"{self._what} {weight_text(self._instance, weight, ROUND_CEILING)}"
        if bound > 0:
            line += f", bound {weight_text(self._instance, bound, ROUND_FLOOR)}"
            line += f", gap {percent_text((weight - bound) / bound)}"
        if line != self._shown:
            print(f"kfactor: {seconds:4.0f} s  {line}", file=sys.stderr, flush=True)
            self._shown, self._due = line, seconds + max(_PAUSE[0], _PAUSE[1] * seconds)
