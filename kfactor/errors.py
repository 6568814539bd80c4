"""What can go wrong, by whose fault it is."""

from collections.abc import Iterable

_SHOWN = 8  # items that one message lists


def some(items: Iterable[object]) -> str:
    """The first few items for a message, and how many more there are."""
    listed = list(items)
    more = f" and {len(listed) - _SHOWN:,} more" if len(listed) > _SHOWN else ""
    return ", ".join(map(str, listed[:_SHOWN])) + more


class InputError(ValueError):
    """The instance, file or argument is malformed.

    >>> import kfactor
    >>> line = kfactor.Instance.from_points([[0], [1], [3]])
    >>> kfactor.solve(line, k=-1)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    kfactor.errors.InputError: ...
    """


class InfeasibleError(ValueError):
    """No graph meets the request. That is proved, and the message names the cause.

    >>> import kfactor
    >>> line = kfactor.Instance.from_points([[0], [1], [3]])
    >>> kfactor.solve(line, degree=3)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    kfactor.errors.InfeasibleError: ...
    """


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
    """This method has no algorithm for the request, or for its size. The message says which has.

    >>> import kfactor
    >>> line = kfactor.Instance.from_points([[0], [1], [3]])
    >>> kfactor.solve(line, k=1, method="chan")  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    kfactor.errors.NotApplicableError: ...
    """


class TimeLimitError(TimeoutError):
    """The time limit passed before the method had any graph.

    Args:
        message: what was under way.
        lower_bound: the valid bound that it had reached, or None. It is kept as an attribute.

    Example::

        try:
            kfactor.solve(instance, degree=3, method="paper", time_limit=1)
        except kfactor.TimeLimitError as error:
            print(error.lower_bound)
    """

    def __init__(self, message: str, lower_bound: float | None = None) -> None:
        super().__init__(message)
        self.lower_bound = lower_bound


class VerificationError(RuntimeError):
    """An algorithm got stuck, or its result failed a check. No such result is ever returned.

    >>> import kfactor
    >>> line = kfactor.Instance.from_points([[0], [1], [3]])
    >>> kfactor.solve(line, k=1, method=lambda problem: [(0, 1)])  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    kfactor.errors.VerificationError: ...
    """


class InputWarning(UserWarning):
    """The input is usable, but not what it may seem: not metric, for one.

    Example::

        warnings.simplefilter("error", kfactor.InputWarning)  # to refuse such input
    """
