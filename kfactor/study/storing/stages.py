"""The weights of the graphs that a proof bounds on its way, as columns of a row."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from kfactor.solution import Solution

STAGE_COLUMNS = {
    "factor_weight": "factor",
    "tour_weight": "tour",
    "h_weight": "H",
    "rooted_weight": "K",
    "matching_weight": "matching",
}
"""Each column, and its name in ``Solution.stages``."""


def stage_weights(solution: "Solution") -> dict[str, Any]:
    """A weight for each of ``STAGE_COLUMNS``, or None where the algorithm built no such graph."""
    instance, stages = solution.problem.instance, solution.stages
    return {
        column: instance.weight(stages[name]) if name in stages else None
        for column, name in STAGE_COLUMNS.items()
    }
