"""What a worker tells its supervisor."""

from dataclasses import dataclass

from kfactor.study.storing.records import StepRecord
from kfactor.study.storing.versions import Versions


@dataclass(frozen=True)
class Ready:
    """The worker has started, with these versions."""

    versions: Versions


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
    """The step's record, or None for a reference that no method needs."""

    record: StepRecord | None
