"""What a user's method may return in place of plain edges."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from kfactor.errors import InputError


@dataclass(frozen=True, eq=False)
class Answer:
    """A graph, with figures of the method's own.

    Attributes:
        edges: pairs of positions from 0 to n − 1, the kept links included.
        metrics: numbers by name. A sweep stores each as the column ``metric.NAME``.
        claimed_ratio: the ratio to the optimum that the method claims for this input. It is held
            against the optimum and drawn as claimed. It never becomes a ``guarantee``.

    Raises:
        InputError: a metric is not a name and a number, or the claim is no number of at least 1.

    >>> Answer([(0, 1)], metrics={"swaps": 3}, claimed_ratio=2).claimed_ratio
    2.0
    """

    edges: ArrayLike
    metrics: Mapping[str, float] = field(default_factory=dict)
    claimed_ratio: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.metrics, Mapping):
            raise InputError(f"metrics must map names to numbers, not be {self.metrics!r:.60}")
        for name, value in self.metrics.items():
            if not (isinstance(name, str) and name and isinstance(value, Real | np.bool_)):
                raise InputError(f"a metric is a name and a number, not {name!r}: {value!r:.60}")
        plain = {
            name: int(value) if isinstance(value, int | np.integer | np.bool_) else float(value)
            for name, value in self.metrics.items()
        }
        object.__setattr__(self, "metrics", plain)
        if (claim := self.claimed_ratio) is not None:
            if isinstance(claim, bool) or not isinstance(claim, Real) or not 1 <= claim < math.inf:
                raise InputError(f"claimed_ratio must be a number of at least 1, not {claim!r}")
            object.__setattr__(self, "claimed_ratio", float(claim))
