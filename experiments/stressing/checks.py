"""What one run of a published algorithm has to satisfy, checked without kfactor's verifier."""

import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

import networkx as nx
import numpy as np

from kfactor import InputWarning, Problem, Solution, TimeLimitError, solve
from kfactor.methods.registry import METHODS, published
from stressing.cases import Trial

_TOLERANCE = 1e-9
_EXACT_SECONDS, _CBC_SECONDS = 3, 10
_SETTLING_SECONDS = 120  # where the bound of those is too weak to confirm the guarantee


@dataclass
class Checked:
    """What went wrong, how often each branch ran, and the ratio if the optimum was needed."""

    faults: list[str] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)
    ratio: float | None = None


def check(case: Trial, audit: bool) -> Checked:
    """Run the case. An audit computes the optimum even where a cheap bound confirms the ratio."""
    try:
        return judge(_solve(case, case.row.algorithm), case, audit)
    except Exception as error:  # whatever it is, the summary must name it and the run go on
        return Checked([f"{type(error).__name__}: {error}"])


def judge(solution: Solution, case: Trial, audit: bool) -> Checked:
    """Hold the solution to the request, to its guarantee and to its own claims."""
    problem = case.problem
    weights = problem.instance.matrix()
    weight = weights[tuple(solution.edges.T)].sum()
    checked = Checked(list(_graph_faults(problem, solution.edges)), Counter(solution.events))
    checked.faults += degree_faults(solution, problem.low, problem.high)
    checked.counts.update([f"degrees off by {solution.violation}"] * bool(solution.violation))
    checked.counts["repairs"] = len(solution.repairs)
    if abs(weight - solution.weight) > _TOLERANCE * weight:
        checked.faults.append(f"it weighs {weight}, not {solution.weight}")
    metric = (weights <= (weights[:, :, None] + weights).min(axis=1) * (1 + 1e-12)).all()
    theorem = published(solution.algorithm, problem).theorem
    metric = (metric or not theorem.metric) and not theorem.among_trees  # whether the ratio holds
    if metric != (solution.guarantee is not None):
        checked.faults.append(f"the guarantee is {solution.guarantee}, but metric is {metric}")

    guarantee = solution.guarantee or np.inf
    if not audit and metric and weight <= guarantee * _cheap_bound(problem, weights):
        return checked
    slack = _TOLERANCE * weight
    best = _best(case, needed=(weight - slack) / guarantee if metric else 0.0)
    least = best.lower_bound or 0.0
    if (weight < least - slack and not solution.violation) or (
        metric and weight > guarantee * least + slack
    ):
        checked.faults.append(f"{weight} is not within 1 and {guarantee} times {least}")
    if (solution.lower_bound or 0.0) > best.weight + slack:
        checked.faults.append(f"the bound {solution.lower_bound} exceeds {best.weight}")
    if best.status != "optimal":
        checked.counts["checked against a solver's bound only"] = 1
    elif metric:
        checked.ratio = weight / best.weight if best.weight else 1.0
    return checked


def degree_faults(solution: Solution, low: np.ndarray, high: np.ndarray) -> Iterator[str]:
    """Degrees beyond the limits and the algorithm's slack, and a violation that is misreported."""
    degrees = np.bincount(solution.edges.ravel(), minlength=len(low))
    slack = METHODS[solution.algorithm].slack
    least, most = slack.limits(low, high) if slack else (low, high)
    if ((degrees < least) | (degrees > most)).any():
        yield f"its degrees are {degrees.tolist()}"
    if (off := np.abs(degrees - degrees.clip(low, high)).max()) != solution.violation:
        yield f"its violation is {off}, not {solution.violation}"


def _best(case: Trial, needed: float) -> Solution:
    """The optimum, or else a graph and a bound, which gets longer to reach the ``needed`` one.

    What is hard for one solver may suit the other.
    """
    if (best := _solve(case, "exact", _EXACT_SECONDS)).status == "optimal":
        return best
    with suppress(TimeLimitError):
        if (other := _solve(case, "cbc", _CBC_SECONDS)).status == "optimal":
            return other
    return best if (best.lower_bound or 0.0) >= needed else _solve(case, "exact", _SETTLING_SECONDS)


def _solve(case: Trial, method: str, seconds: float | None = None) -> Solution:
    p = case.problem
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)  # one family is not metric on purpose
        return solve(
            *(p.instance, p.degrees, p.k, p.connectivity, method, seconds),
            seed=case.index,
            multigraph=p.multigraph,
            min_degree=p.min_degree,
            max_degree=p.max_degree,
            choice=case.choice,
        )


def _graph_faults(problem: Problem, edges: np.ndarray) -> Iterator[str]:
    copies = Counter(tuple(sorted(edge)) for edge in edges.tolist())
    graph = nx.empty_graph(problem.n)
    graph.add_weighted_edges_from((u, v, count) for (u, v), count in copies.items())
    if nx.number_of_selfloops(graph) or not (problem.multigraph or len(copies) == len(edges)):
        yield "it has a loop, or a parallel edge"
    if not nx.is_connected(graph):
        connectivity = 0
    elif problem.by_vertex:
        connectivity = nx.node_connectivity(graph)
    else:
        connectivity = nx.stoer_wagner(graph)[0]
    if connectivity < problem.k:
        yield f"it is only {connectivity}-connected"


def _cheap_bound(problem: Problem, weights: np.ndarray) -> float:
    """Half of each vertex's cheapest edges, or k/2 minimum spanning trees."""
    degrees = problem.low
    nearest = np.sort(weights, axis=1)[:, 1:]
    if problem.multigraph:
        bound = degrees @ nearest[:, 0] / 2
    else:
        bound = nearest[np.arange(problem.n - 1) < degrees[:, None]].sum() / 2
    if problem.k == 0:
        return bound
    graph = nx.Graph()
    graph.add_weighted_edges_from((u, v, weights[u, v]) for v in range(problem.n) for u in range(v))
    return max(bound, max(1, problem.k / 2) * nx.minimum_spanning_tree(graph).size("weight"))
