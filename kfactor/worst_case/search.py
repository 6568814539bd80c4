"""Local search over layouts, with the LP to finish each promising one."""

import zlib
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from kfactor.errors import InputError, NotApplicableError, VerificationError
from kfactor.worst_case.ascent import ascend
from kfactor.worst_case.cell import SearchCell
from kfactor.worst_case.climb import climb
from kfactor.worst_case.find import CLOSE, NUDGES, Find, is_steady, measure
from kfactor.worst_case.layout import Layout
from kfactor.worst_case.moves import Random, mutated, random_layout
from kfactor.worst_case.starts import family_start

_FRESH = 0.35  # the share of the steps, at the start, that draw new layouts
_ELITE = 4  # how many of the best layouts are changed further
_PROMISE = 0.55  # the LP finishes a layout that has this share of the best excess over 1
_ROUNDS = 20
_DRAWS = 2_000  # to find one layout that the cell admits


class _Candidate(NamedTuple):
    layout: Layout
    find: Find


def search(cell: SearchCell, steps: int, seed: int) -> Find:
    """The worst case among ``steps · cell.effort`` layouts. The arguments alone decide it.

    Raises:
        NotApplicableError: the method declines every layout.
    """
    declined = None
    rng = np.random.default_rng([seed, zlib.crc32(cell.name.encode())])
    steps = max(1, round(steps * cell.effort))
    if cell.is_large:
        return climb(cell, steps, seed, rng)
    ranked: list[_Candidate] = []
    for step in range(steps):
        if step == 0 and cell.start:
            _, layout, _ = family_start(cell, seed)
        else:
            elite = ranked[:_ELITE] if step >= _FRESH * steps else []
            layout = _draw(cell, rng, [parent.layout for parent in elite])
        try:
            if not (new := _proved(cell, layout)):
                continue
        except NotApplicableError as error:
            declined = error
            continue
        if new.find.ratio - 1 > (_PROMISE * (ranked[0].find.ratio - 1) if ranked else 0):
            with suppress(NotApplicableError):
                higher = ascend(cell, layout, new.find.result, new.find.reference, _ROUNDS)
                new = new if higher is layout else _proved(cell, higher) or new
        ranked = sorted([*ranked, new], key=lambda candidate: candidate.find.merit, reverse=True)
    if declined and not ranked:
        raise declined
    if ranked and not cell.theorem:  # a claim must hold however ties are broken
        return ranked[0].find
    for candidate in ranked:
        if steady := _steady(cell, candidate):
            return steady
    raise VerificationError(f"no instance for {cell.name} has a proved optimum and is free of ties")


def _proved(cell: SearchCell, layout: Layout) -> _Candidate | None:
    find = measure(cell, cell.problem(layout))
    return _Candidate(layout, find) if find.proved else None


def _draw(cell: SearchCell, rng: Random, parents: list[Layout]) -> Layout:
    """A changed parent, or a new layout if there is no parent."""
    spread = cell.request.degree_spread
    for _ in range(_DRAWS):
        if parents:
            layout = mutated(parents[rng.integers(len(parents))], rng, spread)
        else:  # groups trouble the methods that mend a factor, and lone vertices many others
            grouped = cell.theorem or rng.random() < 0.5
            layout = random_layout(rng, cell.n, cell.group_degree if grouped else 0, spread)
        if cell.admits(layout):
            return layout
    if not cell.theorem:
        asked = " ".join(cell.request.words)
        raise NotApplicableError(f"no instance with n ≤ {cell.n} has a network for {asked}")
    raise InputError(
        f"found no feasible request with n ≤ {cell.n} that theorem {cell.theorem!r} is the best "
        f"one of {cell.method.name!r} for: check the cell's degree, degree_spread, k, connectivity "
        "and multigraph against the table of guarantees"
    )


def _steady(cell: SearchCell, candidate: _Candidate) -> Find | None:
    """The find, with other noise if need be, such that no tie decides the algorithm's graph."""
    least = candidate.find.ratio - CLOSE
    for attempt in range(NUDGES):
        layout, find = candidate
        if find.ratio >= least and is_steady(cell, find.result):
            return find
        candidate = _proved(cell, replace(layout, seed=layout.seed + attempt + 1)) or candidate
    return None
