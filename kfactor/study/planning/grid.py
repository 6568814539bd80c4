"""From a study's settings to its runs. Every setting is checked before anything runs."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, get_args

from kfactor.arguments import whole_number
from kfactor.errors import InputError
from kfactor.methods.declarations import Setting
from kfactor.methods.registry import meanings
from kfactor.settings import Choice, Settings
from kfactor.study import request
from kfactor.study.planning.entries import Entries
from kfactor.study.planning.named import Named
from kfactor.study.planning.sources import sources_of
from kfactor.study.planning.steps import REFERENCES, Case, Limits, Origin, Reference, Run
from kfactor.study.planning.values import axis, check_known, check_size, limit
from kfactor.study.request import DEGREE_LIMITS, LINK_KEYS, Request

CELL_KEYS = (
    *("family", "path", "n", "seeds", *request.KEYS, "methods", "choice", "time_limit"),
    *("memory_limit", "reference", "reference_time_limit"),
)
AUTO_REFERENCE_SECONDS = 60.0
_LARGEST_SEED = 2**63 - 1


def plan(study: Mapping[str, Any], folders: Sequence[str] = ()) -> list[Run]:
    """The distinct runs of a study: the product of its lists, once for each of its ``cells``.

    Args:
        study: its settings, as plain values.
        folders: where its programs and files of links are, if not in the current folder.

    Raises:
        InputError: a setting is wrong, or the grid is beyond a limit.
    """
    entries = Entries(folders)
    grids = [_Grid.of(overlaid(study, cell), entries) for cell in cells_of(study)]
    check_size(sum(grid.size for grid in grids), "this grid has {} runs")
    runs: dict[object, Run] = {}
    for grid in grids:
        for run in grid.runs():
            runs.setdefault(run.key, run)
    return list(runs.values())


def cells_of(study: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    """The study's cells. A study without any is one cell that changes nothing."""
    cells = study.get("cells") or [{}]
    if not isinstance(cells, list) or not all(isinstance(cell, Mapping) for cell in cells):
        raise InputError("cells must be a list of mappings, such as [{degree: 3, k: 2}]")
    for cell in cells:
        for key in cell:
            check_known(key, CELL_KEYS, "key in a cell")
    return cells


def overlaid(settings: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """The settings with these changes. An exact degree and limits on it replace each other."""
    limited = any(changes.get(key) is not None for key in DEGREE_LIMITS)
    exact = changes.get("degree") not in (None, request.FROM_FILE)
    kept = {key: v for key, v in settings.items() if not (exact and key in DEGREE_LIMITS)}
    return kept | ({"degree": None} if limited else {}) | dict(changes)


def reads(method: Named, setting: Setting) -> bool:
    """Whether the method's answer can depend on the setting."""
    if method.own:
        return setting != "choice" and method.asks_for(setting)
    return any(setting in meant.reads for meant in meanings(method.name))


@dataclass(frozen=True)
class _Grid:
    """The axes of one cell. Their product is counted before it is built."""

    asked: dict[str, list[Any]]
    sources: list[Origin]
    seeds: Sequence[int]
    methods: list[tuple[Named, Choice]]
    limits: Limits
    reference: str
    reference_limits: Limits

    @classmethod
    def of(cls, cell: Mapping[str, Any], entries: Entries) -> "_Grid":
        asked = {
            key: entries.of(cell, key) if key in LINK_KEYS else axis(cell, key)
            for key in request.KEYS
            if key in cell
        }
        choices = axis(cell, "choice")
        for choice in choices:
            check_known(choice, get_args(Choice), "choice")
        methods = entries.of(cell, "methods")
        chosen = [
            (method, choice)
            for method in methods
            for choice in (choices if reads(method, "choice") else [Settings.choice])
        ]
        limits = Limits(limit(cell, "time_limit", "seconds"), limit(cell, "memory_limit", "MB"))
        reference = "none" if cell["reference"] is None else cell["reference"]
        check_known(reference, REFERENCES, "reference")
        seconds = limit(cell, "reference_time_limit", "seconds") or limits.time
        if reference == "auto":
            seconds = seconds or AUTO_REFERENCE_SECONDS
        sources = sources_of(cell, entries, any(method.own for method in methods))
        return cls(
            asked, sources, _seeds(cell), chosen, limits, reference, Limits(seconds, limits.memory)
        )

    @property
    def size(self) -> int:
        return math.prod(map(len, [*self.asked.values(), self.sources, self.seeds, self.methods]))

    def runs(self) -> Iterator[Run]:
        anytime = {method: reads(method, "time_limit") for method, _ in self.methods}
        users = tuple(anytime)
        for case in self._cases():
            wanted = Reference(case, self.reference, self.reference_limits, users)
            reference = None if self.reference == "none" else wanted
            for method, choice in self.methods:
                yield Run(case, method, choice, self.limits, anytime[method], reference)

    def _cases(self) -> Iterator[Case]:
        for values in itertools.product(*self.asked.values()):
            given = dict(zip(self.asked, values, strict=True))
            links = {key: given[key] for key in LINK_KEYS if key in given}
            asked = Request.of(given | {key: named.label for key, named in links.items()})
            used = tuple((key, named) for key, named in links.items() if named.label)
            for source, seed in itertools.product(self.sources, self.seeds):
                _check_has_a_file(asked, source)
                yield Case(source, seed, asked, used)


def _check_has_a_file(asked: Request, source: Origin) -> None:
    if not (source.path or source.family.own):
        for word in asked.words:
            if word.endswith(f"={request.FROM_FILE}"):
                raise InputError(f"{word} is for family=files, not for {source.family.name}")


def _seeds(cell: Mapping[str, Any]) -> Sequence[int]:
    if not isinstance(cell["seeds"], list):
        count = whole_number(cell["seeds"], "seeds (a count, or a list of seeds)", 1)
        check_size(count, "seeds asks for {} instances")
        return range(count)
    seeds = [whole_number(seed, "each of the seeds") for seed in axis(cell, "seeds")]
    if max(seeds) > _LARGEST_SEED:
        raise InputError(f"a seed is limited to 2^63 − 1, not {max(seeds)}")
    return seeds
