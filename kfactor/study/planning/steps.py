"""The steps of a sweep: runs and references. Each has an id that says when it is done."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

from kfactor.settings import Choice
from kfactor.study.planning.named import Named
from kfactor.study.storing.versions import current_versions

FILES = "files"
REFERENCES = ("auto", "exact", "cbc", "lower_bound", "none")


@dataclass(frozen=True)
class Case:
    """One problem on one instance. An instance from a file has a ``path``, and no ``n`` yet."""

    family: Named
    n: int | None
    seed: int
    degree: int | None
    degree_spread: int
    k: int
    connectivity: str
    multigraph: bool
    path: str = ""
    file_version: str = ""
    """The file's name and a hash of its bytes, which identify it wherever it is moved."""

    @cached_property
    def id(self) -> str:
        """Equal for cases that have the same optimum by construction."""
        seeded = not self.path or self.degree_spread > 0
        return _hash(
            current_versions(),
            *(self.family.label, self.family.version, self.file_version, self.n),
            self.seed if seeded else None,
            *(self.degree, self.degree_spread, self.k, self.connectivity, self.multigraph),
        )


@dataclass(frozen=True)
class Limits:
    """Seconds, and megabytes of resident memory. None is no limit."""

    time: float | None = None
    memory: float | None = None


@dataclass(frozen=True)
class Reference:
    """The optimum of a case or a bound on it, wanted if any of the ``users`` applies to it."""

    case: Case
    method: str
    limits: Limits
    users: tuple[Named, ...] = ()

    @cached_property
    def id(self) -> str:
        """The case's: two references for one case are never computed at once."""
        return self.case.id

    @property
    def anytime(self) -> bool:
        """See ``Run.anytime``."""
        return True


@dataclass(frozen=True)
class Run:
    """One method on one case: a row of the results.

    An ``anytime`` method returns its best graph at the time limit. Its answer depends on the
    limit, so another limit makes another run. For other methods the limit is only a cut-off.
    """

    case: Case
    method: Named
    choice: Choice
    limits: Limits
    anytime: bool
    reference: Reference | None = None

    @property
    def budget(self) -> float | None:
        """The time limit, if the answer depends on it."""
        return self.limits.time if self.anytime else None

    @property
    def own_version(self) -> str:
        """The hashes of the user's generator and algorithm, as far as the run has them."""
        return "+".join(filter(None, (self.case.family.version, self.method.version)))

    @cached_property
    def id(self) -> str:
        """The row's ``run_id``."""
        method = self.method.label, self.method.version
        return _hash(self.case.id, self.case.seed, *method, self.choice, self.budget)


Step = Run | Reference


def _hash(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:16]
