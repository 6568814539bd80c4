"""The steps of a sweep: runs and references. Each has an id that says when it is done."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property

from kfactor.methods.registry import METHODS
from kfactor.settings import Choice
from kfactor.study.planning.links import is_drawn
from kfactor.study.planning.named import Named
from kfactor.study.request import Request
from kfactor.study.storing.records import ReferenceRecord, RunKey
from kfactor.study.storing.versions import BASE, current_versions

REFERENCES = ("auto", "exact", "cbc", "lower_bound", "none")
_BOUND_PACKAGES = ("highspy", "scipy")


@dataclass(frozen=True)
class Origin:
    """Where an instance comes from: a family and a size, a file, or an instance that was given.

    Attributes:
        file_version: the file's name and a hash of its bytes, which identify it wherever it is.
        reader: the part of kfactor that reads the file.
    """

    family: Named
    n: int | None = None
    path: str = ""
    file_version: str = ""
    reader: tuple[str, ...] = ()


@dataclass(frozen=True)
class Case:
    """One problem on one instance. ``links`` has what the request's labels of links stand for."""

    source: Origin
    seed: int
    request: Request
    links: tuple[tuple[str, Named], ...] = ()

    @property
    def entries(self) -> list[tuple[str, Named]]:
        """The family and the sets of links, each with its column."""
        return [("family", self.source.family), *self.links]

    @property
    def uses(self) -> set[str]:
        """The parts beyond ``BASE`` that build the problem."""
        return set(self.source.reader).union(*(named.uses for _, named in self.entries))

    @cached_property
    def id(self) -> str:
        """Equal for cases that have the same optimum by construction."""
        source, parts = self.source, current_versions().parts
        drawn = any(not n.path if n.own else is_drawn(n.name) for _, n in self.links)
        seeded = source.n is not None or self.request.degree_spread > 0 or drawn
        return _hash(
            [parts.get(name) for name in (*BASE, *sorted(self.uses))],
            [(named.label, named.version) for _, named in self.entries],
            *(source.file_version, source.n, self.seed if seeded else None),
            *vars(self.request).values(),
        )


@dataclass(frozen=True)
class Limits:
    """Seconds, and megabytes of resident memory. None is no limit."""

    time: float | None = None
    memory: float | None = None


@dataclass(frozen=True)
class Reference:
    """The optimum of a case or a bound on it, wanted if any of the ``users`` applies to it.

    ``older`` are optima of other versions, which it takes over if they are of the same problem.
    """

    case: Case
    method: str
    limits: Limits
    users: tuple[Named, ...] = ()
    older: tuple[ReferenceRecord, ...] = field(default=(), compare=False)

    @property
    def id(self) -> str:
        """The case's: two references for one case are never computed at once."""
        return self.case.id

    @property
    def anytime(self) -> bool:
        """See ``Run.anytime``."""
        return True

    @property
    def packages(self) -> tuple[str, ...]:
        """The solver packages that it calls."""
        if self.method == "lower_bound":
            return _BOUND_PACKAGES
        return METHODS["exact" if self.method == "auto" else self.method].packages


@dataclass(frozen=True)
class Run:
    """One method on one case: a row of the results.

    An ``anytime`` method returns its best graph at the time limit. Its answer depends on the
    limit, so another limit makes another run. For other methods the limit is only a cut-off.
    ``refusal`` is a reason to skip the run that its reference has found.
    """

    case: Case
    method: Named
    choice: Choice
    limits: Limits
    anytime: bool
    reference: Reference | None = None
    refusal: str = field(default="", compare=False)

    @property
    def budget(self) -> float | None:
        """The time limit, if the answer depends on it."""
        return self.limits.time if self.anytime else None

    @cached_property
    def key(self) -> RunKey:
        """What a stored row of this run has, whichever solver packages were installed."""
        versions = (*(named.version for _, named in self.case.entries), self.method.version)
        own = "+".join(filter(None, versions))
        return RunKey(
            self.case.id, self.case.seed, self.method.label, own, self.choice, self.budget
        )

    @cached_property
    def id(self) -> str:
        """The ``run_id`` that the row gets if it is run now."""
        return _hash(*self.key, str(current_versions()))


Step = Run | Reference


def _hash(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:16]
