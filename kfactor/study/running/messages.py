"""What a worker tells its supervisor."""

from dataclasses import dataclass

from kfactor.study.storing.records import StepRecord

BATCH_SECONDS = 0.25
"""A worker starts no further step of a batch after this, so that slow steps are shared out."""

HOARDING = 0.8
"""A worker that keeps this share of the memory limit after a step is replaced."""


@dataclass(frozen=True)
class Ready:
    """The worker has started."""


@dataclass(frozen=True)
class Started:
    """The instance is built and the time limit runs. ``record`` holds what is known so far."""

    record: StepRecord


@dataclass(frozen=True)
class Compiling:
    """A compilation has begun or ended. No limit runs in between."""

    active: bool


@dataclass(frozen=True)
class Finished:
    """The step's record, or None for a reference that no method needs.

    Unless it is the ``last``, the worker goes on to the next step of its batch.
    """

    record: StepRecord | None
    last: bool
