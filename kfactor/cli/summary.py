"""A solution as a few lines of text, or as one JSON object. Rounding never overstates a claim."""

import json
import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

from kfactor.instances import space as spaces
from kfactor.instances.instance import Instance
from kfactor.report.rounding import bound, counted
from kfactor.solution import Solution

_DIGITS = 8


def summary(solution: Solution) -> str:
    """The request, the weight, and what is proved about it."""
    instance = solution.problem.instance
    method, edges = solution.method, counted(len(solution.edges), "edge")
    if solution.algorithm != method:
        method += f" ({solution.algorithm})"
    lines = {
        "sites": f"{instance.name}: {_geometry(instance)}",
        "request": str(solution.problem),
        "method": method,
        "weight": f"{weight_text(instance, solution.weight)} in {edges}",
        "lower bound": _bound(solution),
        "gap": gap_text(solution),
        "guarantee": _guarantee(solution),
    }
    return "\n".join(f"{name:13}{text}" for name, text in lines.items())


def as_json(solution: Solution) -> str:
    """Strict JSON, at full precision. ``edges`` holds positions in ``labels``."""
    problem, gap = solution.problem, solution.gap
    degrees = None if problem.degrees is None else problem.degrees.tolist()
    record = {
        "n": problem.n,
        "degree": degrees if problem.regular_degree is None else problem.regular_degree,
        "k": problem.k,
        "connectivity": problem.connectivity,
        "multigraph": problem.multigraph,
        "method": solution.method,
        "algorithm": solution.algorithm,
        "status": solution.status,
        "weight": solution.weight,
        "lower_bound": solution.lower_bound,
        "gap": None if gap == math.inf else gap,
        "guarantee": solution.guarantee,
        "seconds": solution.seconds,
        "labels": problem.instance.labels,
        "edges": solution.edges.tolist(),
    }
    return json.dumps(record, allow_nan=False)


def weight_text(instance: Instance, weight: float, rounding: str = ROUND_HALF_EVEN) -> str:
    """A weight with its unit. Digits before the point are never rounded away."""
    digits = min(17, max(_DIGITS, len(f"{weight:.0f}")))
    unit = " km" if instance.space.kind == spaces.GREAT_CIRCLE else ""
    return _rounded(weight, digits, rounding) + unit


def gap_text(solution: Solution) -> str:
    """How far from optimal the solution can be."""
    if solution.status == "optimal":
        return "0, proved optimal"
    if solution.gap is None or solution.gap == math.inf:
        return "unknown"
    percent = 100 * max(solution.gap, math.ulp(1.0))
    return f"at most {_rounded(percent, 3, ROUND_CEILING)}% above the optimum"


def _bound(solution: Solution) -> str:
    if solution.lower_bound is None:
        return "none (the methods auto and exact give one)"
    if solution.status == "optimal":
        return "equal to the weight"
    return weight_text(solution.problem.instance, solution.lower_bound, ROUND_FLOOR)


def _guarantee(solution: Solution) -> str:
    if solution.guarantee is not None:
        return f"at most {bound(solution.guarantee)} times the optimum"
    if solution.problem.instance.metric_defect:
        return "none: the weights are not proved metric"
    return "none: no proven ratio covers this run"


def _geometry(instance: Instance) -> str:
    kind, data = instance.space.kind, instance.space.data
    if kind == spaces.LINKS:
        return "candidate links"
    if kind == spaces.MATRIX:
        return "a weight for each pair"
    if kind == spaces.GREAT_CIRCLE:
        return "places, great-circle distances"
    if kind >= spaces.EUC:
        return "TSPLIB's rounded distances"
    return f"points in {data.shape[1]}-dimensional space"


def _rounded(value: float, digits: int, rounding: str) -> str:
    number = Context(digits, rounding).normalize(Decimal(repr(float(value))))
    return f"{number:f}" if -7 < number.adjusted() < 17 else f"{number:e}"
