"""What the journal stores. Add fields with defaults only, so that older journals still open."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from kfactor.study.request import Request
from kfactor.study.storing.stages import STAGE_COLUMNS
from kfactor.study.storing.versions import Versions

FILES = "files"
SOLVED = ("optimal", "feasible", "relaxed")
"""The runs that have a graph. A relaxed one breaks the limits on the degrees."""
FAILED = ("timeout", "error")
INFEASIBLE = "infeasible: "
"""How the reason of a skipped step begins if kfactor has proved that no network exists."""


class RunKey(NamedTuple):
    """Equal for runs that are bound to give the same result with the same solver packages."""

    case_id: str
    seed: int
    method: str
    own_version: str
    choice: str
    time_limit: float | None


@dataclass(frozen=True)
class RunRecord:
    """A finished run. docs/journal.md describes the fields."""

    run_id: str
    case_id: str
    family: str
    n: int | None
    seed: int
    request: Request
    method: str
    choice: str
    time_limit: float | None
    status: str
    reason: str = ""
    instance: str = ""
    instance_hash: str = ""
    algorithm: str = ""
    theorem: str = ""
    weight: float | None = None
    lower_bound: float | None = None
    guarantee: float | None = None
    repairs: int | None = None
    seconds: float | None = None
    stopped_at: float | None = None
    warning: str = ""
    path: str = ""
    own_version: str = ""
    kept: int | None = None
    added_weight: float | None = None
    added_bound: float | None = None
    claimed_ratio: float | None = None
    violation: int | None = None
    metrics: dict[str, float] = field(default_factory=dict)
    defaults: dict[str, Any] = field(default_factory=dict)
    link_files: dict[str, str] = field(default_factory=dict)
    command: Sequence[str] = field(default_factory=list)
    problem_hash: str = ""
    factor_weight: float | None = None
    tour_weight: float | None = None
    h_weight: float | None = None
    rooted_weight: float | None = None
    matching_weight: float | None = None
    uses: Sequence[str] = field(default_factory=list)
    versions: Versions = field(default=Versions(), compare=False)

    @property
    def key(self) -> RunKey:
        """See ``RunKey``."""
        return RunKey(
            self.case_id, self.seed, self.method, self.own_version, self.choice, self.time_limit
        )

    def unsolved(self) -> "RunRecord":
        """The record without anything that came from its graph."""
        numbers = "weight lower_bound guarantee repairs added_weight added_bound claimed_ratio"
        blanks = dict.fromkeys([*numbers.split(), "violation", *STAGE_COLUMNS])
        return replace(self, metrics={}, **blanks)  # type: ignore[arg-type]


@dataclass(frozen=True)
class ReferenceRecord:
    """One attempt at a case's reference. ``status`` is done, skipped, timeout or error.

    ``value`` and ``best``, the lightest verified graph that it met, are of the added weight.
    """

    case_id: str
    method: str
    status: str
    reason: str = ""
    value: float | None = None
    kind: str = ""
    seconds: float | None = None
    stopped_at: float | None = None
    instance_hash: str = ""
    best: float | None = None
    reused_from: str = ""
    problem_hash: str = ""
    uses: Sequence[str] = field(default_factory=list)
    versions: Versions = field(default=Versions(), compare=False)

    @property
    def strength(self) -> tuple[bool, bool, bool, float]:
        """An optimum beats a proof that there is none, that a bound, and a bound a lower one.

        Optima are the weights of verified graphs, so if two should differ the lower is right.
        """
        optimum, value = self.kind == "optimum", self.value or 0.0
        return optimum, is_infeasible(self), self.value is not None, -value if optimum else value


StepRecord = RunRecord | ReferenceRecord


def is_infeasible(record: StepRecord) -> bool:
    """Whether the step has proved that its case has no network."""
    return record.status == "skipped" and record.reason.startswith(INFEASIBLE)


def standing(attempts: Sequence[RunRecord]) -> RunRecord:
    """Among attempts at one run, in their order: the first that did not fail, or else the last."""
    return next((attempt for attempt in attempts if attempt.status not in FAILED), attempts[-1])
