"""What can go wrong, by whose fault it is."""

from collections.abc import Iterable

_SHOWN = 8  # items that one message lists


def some(items: Iterable[object]) -> str:
    """The first few items for a message, and how many more there are."""
    listed = list(items)
    more = f" and {len(listed) - _SHOWN:,} more" if len(listed) > _SHOWN else ""
    return ", ".join(map(str, listed[:_SHOWN])) + more


class InputError(ValueError):
    """The instance, file or argument is malformed."""


class InfeasibleError(ValueError):
    """No graph meets the request. That is proved, and the message names the cause."""


class ParityError(InfeasibleError):
    """The exact degrees have an odd sum.

    ``min_degree`` and ``max_degree`` are a range that some graph meets, or None if none is known.
    """

    def __init__(
        self, message: str, min_degree: int | None = None, max_degree: int | None = None
    ) -> None:
        super().__init__(message)
        self.min_degree, self.max_degree = min_degree, max_degree
        if max_degree is not None:
            self.add_note(f"In place of degree, {min_degree=} and {max_degree=} would do.")


class NotApplicableError(ValueError):
    """This method has no algorithm for the request, or for its size. The message says which has."""


class TimeLimitError(TimeoutError):
    """The time limit passed before the method had any graph.

    ``lower_bound`` is the valid bound that it had reached, or None.
    """

    def __init__(self, message: str, lower_bound: float | None = None) -> None:
        super().__init__(message)
        self.lower_bound = lower_bound


class VerificationError(RuntimeError):
    """An algorithm got stuck, or its result failed a check. No such result is ever returned."""


class InputWarning(UserWarning):
    """The input is usable, but not what it may seem: not metric, for one."""
