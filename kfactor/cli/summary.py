"""A solution as a few lines of text, or as one JSON object. Rounding never overstates a claim."""

import json
import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

from kfactor.arrays import UNLIMITED, Edges, Ints
from kfactor.errors import some
from kfactor.instances import space as spaces
from kfactor.instances.instance import Instance, distinct_names
from kfactor.methods.registry import METHODS
from kfactor.report.rounding import bound, counted
from kfactor.solution import Solution
from kfactor.verification.results import degree_violations

_DIGITS = 8
_INDENT = 13
_LISTED = 20  # new links that the summary names


def summary(solution: Solution) -> str:
    """The request, the weight, and what is proved about it."""
    problem, method = solution.problem, solution.method
    instance = problem.instance
    if solution.algorithm != method:
        method += f" ({solution.algorithm})"
    lines = {
        "sites": f"{instance.name}: {_geometry(instance)}",
        "columns": ", ".join(f"{role} {title!r}" for role, title in instance.columns),
        "request": str(problem),
        "method": method,
        "weight": weight_of(instance, solution.edges, "edge", solution.weight),
    }
    if len(problem.keep):
        lines["existing"] = weight_of(instance, problem.keep, "link")
        lines["new"] = weight_of(instance, solution.added, "link") + _listed(
            instance, solution.added
        )
    lines |= {
        "violation": _violation(solution),
        "lower bound": _bound(solution),
        "gap": gap_text(solution),
        "guarantee": _guarantee(solution),
    }
    return "\n".join(f"{name:{_INDENT}}{text}" for name, text in lines.items() if text)


def as_json(solution: Solution) -> str:
    """Strict JSON, at full precision. ``edges`` and ``added`` hold positions in ``labels``."""
    problem, gap = solution.problem, solution.gap
    limits = {"min_degree": problem.min_degree, "max_degree": problem.max_degree}
    record = {
        "n": problem.n,
        "degree": _degrees(problem.degrees),
        **{name: _degrees(limit) for name, limit in limits.items() if limit is not None},
        "k": problem.k,
        "connectivity": problem.connectivity,
        "multigraph": problem.multigraph,
        "method": solution.method,
        "algorithm": solution.algorithm,
        "status": solution.status,
        "violation": solution.violation,
        "weight": solution.weight,
        "added_weight": solution.added_weight,
        "lower_bound": solution.lower_bound,
        "gap": None if gap == math.inf else gap,
        "guarantee": solution.guarantee,
        "seconds": solution.seconds,
        "labels": problem.instance.labels,
        "edges": solution.edges.tolist(),
    }
    if len(problem.keep):
        record |= {"added_bound": solution.added_bound, "added": solution.added.tolist()}
    return json.dumps(record, allow_nan=False)


def weight_of(instance: Instance, edges: Edges, noun: str, weight: float | None = None) -> str:
    """'12.5 km in 3 links'."""
    weight = instance.weight(edges) if weight is None else weight
    return f"{weight_text(instance, weight)} in {counted(len(edges), noun)}"


def weight_text(instance: Instance, weight: float, rounding: str = ROUND_HALF_EVEN) -> str:
    """A weight with its unit. Digits before the point are never rounded away."""
    if weight == math.inf:
        return "infinite"
    digits = min(17, max(_DIGITS, len(f"{weight:.0f}")))
    unit = " km" if instance.space.kind == spaces.GREAT_CIRCLE else ""
    return _rounded(weight, digits, rounding) + unit


def gap_text(solution: Solution) -> str:
    """How far from optimal the solution can be."""
    if solution.status == "optimal":
        return "0, proved optimal"
    if solution.violation:
        return f"degree limits broken by up to {solution.violation}, so no gap"
    if solution.gap is None or solution.gap == math.inf:
        return "unknown"
    return f"at most {percent_text(max(solution.gap, math.ulp(1.0)))} above {_optimum(solution)}"


def percent_text(share: float) -> str:
    """The share as a percentage, rounded up."""
    return f"{_rounded(100 * share, 3, ROUND_CEILING)}%"


def _violation(solution: Solution) -> str:
    if not solution.violation:
        return ""
    names = distinct_names(solution.problem.instance.labels)
    off = degree_violations(solution.problem, solution.edges)
    sites = [f"{names[v]} by {off[v]}" for v in (-off).argsort(kind="stable") if off[v]]
    return (
        f"the request is NOT met: the degree is off at {counted(len(sites), 'site')}, {some(sites)}"
    )


def _bound(solution: Solution) -> str:
    if solution.lower_bound is None:
        return "none (the methods auto and exact give one)"
    instance, kept = solution.problem.instance, len(solution.problem.keep)
    if solution.status == "optimal":
        return "equal to the weight" + " of the new links" * bool(kept)
    if kept and solution.added_bound is not None:
        return f"{weight_text(instance, solution.added_bound, ROUND_FLOOR)} for the new links"
    return weight_text(instance, solution.lower_bound, ROUND_FLOOR)


def _optimum(solution: Solution) -> str:
    return "the cheapest new links" if len(solution.problem.keep) else "the optimum"


def _listed(instance: Instance, links: Edges) -> str:
    names, shown = distinct_names(instance.labels), links[:_LISTED]
    weights = (weight_text(instance, weight) for weight in instance.weights(shown))
    lines = [f"{names[u]} – {names[v]}: {w}" for (u, v), w in zip(shown, weights, strict=True)]
    lines += [f"and {len(links) - _LISTED:,} more: --out writes them all"] * (len(links) > _LISTED)
    return "".join(f"\n{'':{_INDENT + 2}}{line}" for line in lines)


def _degrees(degrees: Ints | None) -> int | list[int | None] | None:
    """One number if all are equal, and otherwise a list with None for no limit."""
    if degrees is None:
        return None
    listed = [None if d == UNLIMITED else d for d in degrees.tolist()]
    return listed[0] if len(set(listed)) == 1 else listed


def _guarantee(solution: Solution) -> str:
    if solution.guarantee is not None:
        slack = METHODS[solution.algorithm].slack
        text = f"at most {bound(solution.guarantee)} times {_optimum(solution)}"
        return f"{text}, with {slack.text}" if slack else text
    instance = solution.problem.instance
    if instance.space.kind != spaces.LINKS and instance.metric_defect:
        return "none: the weights are not proved metric"
    return "none: no proven ratio covers this run"


def _geometry(instance: Instance) -> str:
    kind, data = instance.space.kind, instance.space.data
    if kind == spaces.LINKS:
        return (
            f"only {counted((len(instance.space.listed) - instance.n) // 2, 'pair')} can be linked"
        )
    if kind == spaces.MATRIX and instance.links is not None:
        return "shortest paths along its links, for any pair (--kind links: the listed pairs only)"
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
