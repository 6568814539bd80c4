"""How much of a time limit ``auto`` can spend beside its search, at little cost in weight.

A search gains about as much with each doubling of its time, and then ever less. So if it has lately
gained a share g per factor e, giving up a part s of the time costs at most g · ln(1/(1 − s)).
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from kfactor.compiled import clock
from kfactor.settings import Deadline

_LOSS = 0.003  # of the weight: what the bounds and the guarantee may cost


class Budget:
    """The accounts of one run. Without a time limit everything is affordable."""

    def __init__(self, deadline: Deadline) -> None:
        self.deadline, self.seconds = deadline, deadline.remaining
        self._searched, self._aside, self._pace = 0.0, 0.0, math.inf

    def note_search(self, seconds: float, gain: float) -> None:
        """A turn of the search took so long, and saved this share of the weight."""
        self._searched += seconds
        if seconds > 0:
            self._pace = gain / math.log(
                self._searched / max(self._searched - seconds, seconds / 9)
            )

    @property
    def spare(self) -> float:
        """The seconds that other work may still take."""
        if not self.deadline.limited or self._pace <= 0:
            return self.deadline.remaining
        allowed = -self.seconds * math.expm1(-_LOSS / self._pace) - self._aside
        return min(max(allowed, 0.0), self.deadline.remaining)

    @contextmanager
    def aside(self, share: float) -> Iterator[Deadline]:
        """The deadline for other work that wants this share of the time left. It is then booked."""
        started = clock()
        yield Deadline(min(self.deadline.share(share).at, started + self.spare))
        self._aside += clock() - started
