"""How a method is to run: until when, from which seed, and with which free choices."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import Literal, get_args

from kfactor.arguments import whole_number
from kfactor.compiled import clock
from kfactor.errors import InputError, TimeLimitError

Choice = Literal["cheapest", "random", "costliest"]
Progress = Callable[[float, float], object]
"""Is told the weight of the best new links so far, and the bound on it."""


@dataclass(frozen=True)
class Deadline:
    """A moment on ``clock``. The default never comes."""

    at: float = math.inf

    @classmethod
    def after(cls, seconds: float | None) -> "Deadline":
        """The deadline for a user's time limit."""
        if seconds is None:
            return cls()
        if isinstance(seconds, bool) or not isinstance(seconds, Real) or not seconds > 0:
            raise InputError(f"time_limit must be a positive number of seconds, not {seconds!r}")
        return cls(clock() + seconds)

    @property
    def limited(self) -> bool:
        """Whether there is a limit at all."""
        return self.at < math.inf

    @property
    def remaining(self) -> float:
        """Seconds left: never negative, and inf without a limit."""
        return max(0.0, self.at - clock())

    @property
    def passed(self) -> bool:
        """Whether the time is up."""
        return clock() >= self.at

    def share(self, fraction: float) -> "Deadline":
        """The earlier deadline that leaves this fraction of the remaining time."""
        return Deadline(clock() + fraction * self.remaining) if self.limited else self

    def check(self, task: str) -> None:
        """Raise a TimeLimitError if the time is up."""
        if self.passed:
            raise TimeLimitError(f"the time limit passed during {task}, before any graph was found")


NEVER = Deadline()


@dataclass(frozen=True)
class Settings:
    """Everything that a method reads beside the problem."""

    deadline: Deadline = NEVER
    seed: int = 0
    choice: Choice = "cheapest"
    progress: Progress | None = None

    @classmethod
    def of(
        cls,
        time_limit: float | None,
        seed: int = 0,
        choice: Choice = "cheapest",
        progress: Progress | None = None,
    ) -> "Settings":
        """The settings for the arguments of ``solve``, or an InputError. The clock starts now."""
        if choice not in get_args(Choice):
            raise InputError(f"choice must be one of {', '.join(get_args(Choice))}, not {choice!r}")
        if progress is not None and not callable(progress):
            raise InputError(
                f"progress must be a function of a weight and a bound, not {progress!r}"
            )
        return cls(Deadline.after(time_limit), whole_number(seed, "seed"), choice, progress)
