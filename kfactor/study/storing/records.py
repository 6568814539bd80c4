"""What the journal stores. Add fields with defaults only, so that older journals still open."""

from dataclasses import dataclass, field
from typing import Any

FILES = "files"
SOLVED = ("optimal", "feasible")
FAILED = ("timeout", "error")


@dataclass(frozen=True, slots=True)
class RunRecord:
    """A finished run. docs/journal.md describes the fields."""

    run_id: str
    case_id: str
    family: str
    n: int | None
    seed: int
    degree: int | None
    degree_spread: int
    k: int
    connectivity: str
    multigraph: bool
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
    added_weight: float | None = None
    added_bound: float | None = None
    claimed_ratio: float | None = None
    metrics: dict[str, float] = field(default_factory=dict)
    defaults: dict[str, Any] = field(default_factory=dict)
    code_version: str = ""
    solver_versions: str = ""


@dataclass(frozen=True, slots=True)
class ReferenceRecord:
    """One attempt at a case's reference. ``status`` is done, skipped, timeout or error."""

    case_id: str
    method: str
    status: str
    reason: str = ""
    value: float | None = None
    kind: str = ""
    seconds: float | None = None
    stopped_at: float | None = None
    instance_hash: str = ""

    @property
    def strength(self) -> tuple[bool, bool, float]:
        """An optimum beats a bound, a higher bound a lower one, and any bound beats none."""
        return self.kind == "optimum", self.value is not None, self.value or 0.0


StepRecord = RunRecord | ReferenceRecord
