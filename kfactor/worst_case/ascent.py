"""An LP over the metrics: the worst distances on which an algorithm still takes the same steps.

For a fixed result A and a fixed feasible graph O, maximising w(A) subject to w(O) = 1 and the
triangle inequality is a linear programme. What keeps the algorithm at A is learnt as the LP goes.
Every stage and repair is picked for its weight, so if the algorithm picks S′ instead of S at the
LP's point, then w(S′) − w(S) has changed its sign, and the LP is told to keep that sign.
"""

from dataclasses import replace
from itertools import combinations

import numpy as np

from kfactor.arrays import Edges, Floats
from kfactor.exact.highs import Simplex, Sparse
from kfactor.solution import Solution
from kfactor.worst_case.cell import SearchCell
from kfactor.worst_case.layout import Layout

_MARGIN = 1e-4  # of w(O): enough for the noise not to decide a comparison
_MOST_PLACES = 14  # the LP has half their cube as rows
_GAIN = 1e-3  # the least that makes another round worthwhile


def ascend(
    cell: SearchCell, layout: Layout, result: Solution, optimum: Edges, rounds: int
) -> Layout:
    """The layout with the highest w(result) / w(optimum) that this many runs of the method find."""
    places = len(layout.distance)
    gain, budget = layout.counts(result.edges), layout.counts(optimum)
    inside = layout.distance[np.triu_indices(places, 1)]
    if places > _MOST_PLACES or not budget @ inside:
        return layout
    inside = inside / (budget @ inside)
    steps = _steps(layout, result)
    lp = _metric_lp(places, gain, budget)
    best, highest, reach = layout, result.weight / layout.instance.weight(optimum), 0.5
    for _ in range(rounds):
        if lp.run() != "optimal":
            break
        target = lp.vertex().x
        if gain @ target < highest + _GAIN:
            break
        # Going only part of the way yields progress at once, and cuts that lie closer.
        point = inside + reach * (target - inside)
        trial = replace(layout, distance=_square(places, point))
        other = cell.solve(cell.problem(trial))
        ratio = other.weight / trial.instance.weight(optimum)
        if ratio > highest:
            best, highest = trial, ratio
        if ratio >= gain @ point - _GAIN:
            inside, reach = point, min(1.0, 2 * reach)
        elif (cut := _changed_sign(steps, _steps(trial, other), inside, point)) is not None:
            _add_row(lp, cut, min(_MARGIN, float(cut @ inside)), np.inf)
            reach = 0.5
        else:
            reach /= 2
    return best


def _steps(layout: Layout, solution: Solution) -> list[Floats]:
    """The weight of each stage and repair, as a linear function of the distances.

    A user's method shows nothing but its graph, which is then its one stage.
    """
    stages = [layout.counts(edges) for edges in solution.stages.values() or [solution.edges]]
    return stages + [layout.counts(r.added) - layout.counts(r.removed) for r in solution.repairs]


def _changed_sign(
    ours: list[Floats], theirs: list[Floats], inside: Floats, outside: Floats
) -> Floats | None:
    """The first difference of two steps that is positive inside, and hardly so outside."""
    for one, other in zip(ours, theirs, strict=False):
        difference = (other - one) * np.sign((other - one) @ inside)
        if difference @ outside < min(_MARGIN, float(difference @ inside)) / 2:
            return difference
    return None


def _metric_lp(places: int, gain: Floats, budget: Floats) -> Simplex:
    lp, count = Simplex(), len(gain)
    lp.add_columns(-gain, 0, 1)
    _add_row(lp, budget, 1.0, 1.0)
    pair = _square(places, np.arange(count)).astype(np.int64)
    a, b, c = np.array(list(combinations(range(places), 3)), int).reshape(-1, 3).T
    sides = np.column_stack((pair[a, b], pair[b, c], pair[a, c])).ravel()
    starts = 3 * np.arange(len(a) + 1)
    for long_side in np.eye(3):
        lp.add_rows(0, np.inf, Sparse(starts, sides, np.tile(1 - 2 * long_side, len(a))))
    return lp


def _add_row(lp: Simplex, row: Floats, least: float, most: float) -> None:
    columns = np.flatnonzero(row)
    lp.add_rows(least, most, Sparse(np.array([0, len(columns)]), columns, row[columns]))


def _square(places: int, pairs: np.ndarray) -> Floats:
    table = np.zeros((places, places))
    table[np.triu_indices(places, 1)] = np.maximum(pairs, 0)
    return table + table.T
