"""Local search over layouts, with the LP to finish each promising one."""

import inspect
import math
import zlib
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from kfactor.arrays import Edges
from kfactor.errors import InputError, NotApplicableError, VerificationError
from kfactor.exact.branch import branch_and_cut
from kfactor.exact.incumbent import Incumbent
from kfactor.exact.relaxation import Relaxation
from kfactor.instances.instance import Instance
from kfactor.instances.tight import TIGHT_FAMILIES
from kfactor.report.rounding import TOLERANCE
from kfactor.solution import Solution
from kfactor.study.planning.values import check_known
from kfactor.worst_case.ascent import ascend
from kfactor.worst_case.cell import SearchCell
from kfactor.worst_case.layout import Layout
from kfactor.worst_case.moves import Random, mutated, random_layout

_FRESH = 0.35  # the share of the steps, at the start, that draw new layouts
_ELITE = 4  # how many of the best layouts are changed further
_PROMISE = 0.55  # the LP finishes a layout that has this share of the best excess over 1
_ROUNDS = 20
_DRAWS = 2_000  # to find one layout that the cell admits
_NUDGES = 6
_WORK = 2_000  # simplex iterations


@dataclass(frozen=True, eq=False)
class Find:
    """A layout, the algorithm's graph on it, and a proved optimum."""

    layout: Layout
    result: Solution
    optimum: Edges

    @property
    def ratio(self) -> float:
        """The exact ratio."""
        return self.result.weight / self.layout.instance.weight(self.optimum)

    @property
    def is_counterexample(self) -> bool:
        """Whether the ratio is above what the method claims for this instance."""
        return self.ratio > (self.result.claimed_ratio or math.inf) * (1 + TOLERANCE)


def search(cell: SearchCell, steps: int, seed: int) -> Find:
    """The worst case among ``steps · cell.effort`` layouts. The arguments alone decide it.

    Raises:
        NotApplicableError: the method declines every layout.
    """
    declined = None
    rng = np.random.default_rng([seed, zlib.crc32(cell.name.encode())])
    steps = max(1, round(steps * cell.effort))
    finds: list[Find] = []
    for step in range(steps):
        if step == 0 and cell.start:
            layout = _layout_of_family(cell, cell.start, rng)
        else:
            layout = _draw(cell, rng, finds[:_ELITE] if step >= _FRESH * steps else [])
        try:
            if not (find := _measure(cell, layout)):
                continue
        except NotApplicableError as error:
            declined = error
            continue
        if find.ratio - 1 > (_PROMISE * (finds[0].ratio - 1) if finds else 0):
            with suppress(NotApplicableError):
                higher = ascend(cell, layout, find.result, find.optimum, _ROUNDS)
                find = find if higher is layout else _measure(cell, higher) or find
        finds = sorted([*finds, find], key=_merit, reverse=True)
    if declined and not finds:
        raise declined
    if finds and not cell.theorem:  # a claim must hold however ties are broken
        return finds[0]
    for find in finds:
        if steady := _steady(cell, find):
            return steady
    raise VerificationError(f"no instance for {cell.name} has a proved optimum and is free of ties")


def _merit(find: Find) -> tuple[bool, float, int]:
    """The ratio, as a share of a claimed one. If that agrees to three decimals, small is better."""
    share = find.ratio / (find.result.claimed_ratio or 1.0)
    return find.is_counterexample, round(share, 3), -find.layout.n


def _measure(cell: SearchCell, layout: Layout) -> Find | None:
    """None if the optimum is hard to prove. That is judged by work, since time would not repeat."""
    result = cell.solve(cell.problem(layout))
    best = Incumbent(result.problem, result.edges)
    relaxation = Relaxation(best)
    relaxation.tighten(work=_WORK)
    branch_and_cut(relaxation, work=_WORK)
    return Find(layout, result, best.outcome().edges) if best.proved else None


def _draw(cell: SearchCell, rng: Random, parents: list[Find]) -> Layout:
    """A changed parent, or a new layout if there is no parent."""
    spread = cell.request.degree_spread
    for _ in range(_DRAWS):
        if parents:
            layout = mutated(parents[rng.integers(len(parents))].layout, rng, spread)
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


def _layout_of_family(cell: SearchCell, family: str, rng: Random) -> Layout:
    """The family's instance, with the vertices that coincide at one place."""
    builders = {build.__name__: build for build in TIGHT_FAMILIES}
    check_known(family, builders, "family to start from")
    sized = "degree" in inspect.signature(builders[family]).parameters
    weights = builders[family](cell.n, rng, *[cell.group_degree] * sized).matrix()
    leaders, place = np.unique((weights == 0).argmax(0), return_inverse=True)
    layout = Layout(weights[np.ix_(leaders, leaders)], place, np.zeros(cell.n, np.int64), 0)
    if not cell.admits(layout):
        raise InputError(f"family {family!r} with n = {cell.n} is no case of {cell.name}")
    return layout


def _steady(cell: SearchCell, find: Find) -> Find | None:
    """The find, with other noise if need be, such that no tie decides the algorithm's graph."""
    least = find.ratio - 1e-3
    for attempt in range(_NUDGES):
        if find.ratio >= least and is_steady(cell, find.result):
            return find
        find = _measure(cell, replace(find.layout, seed=find.layout.seed + attempt + 1)) or find
    return None


def is_steady(cell: SearchCell, result: Solution) -> bool:
    """Whether the graph stays when the integer weights are nudged far enough to break any tie."""
    instance = result.problem.instance
    rng = np.random.default_rng(0)
    for _ in range(_NUDGES):
        nudge = np.triu(rng.uniform(0.02, 0.04, (instance.n, instance.n)), 1)
        nudged = Instance.from_matrix(instance.matrix() + nudge + nudge.T)
        if not np.array_equal(
            cell.solve(replace(result.problem, instance=nudged)).edges, result.edges
        ):
            return False
    return True
