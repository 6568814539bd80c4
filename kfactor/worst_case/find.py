"""An instance with the algorithm's graph and a cheap one, and how far either can be trusted."""

import math
from dataclasses import dataclass, replace

import numpy as np

from kfactor.arrays import Edges
from kfactor.exact.branch import branch_and_cut
from kfactor.exact.incumbent import Incumbent
from kfactor.exact.relaxation import Relaxation
from kfactor.instances.instance import Instance
from kfactor.problem import Problem
from kfactor.report.rounding import TOLERANCE
from kfactor.settings import Settings
from kfactor.solution import Solution
from kfactor.solving import solve_problem
from kfactor.verification.network import check_network
from kfactor.worst_case.cell import SearchCell

NUDGES = 6
CLOSE = 1e-3  # ratios that differ by less count as one
_DRIFT = 0.01  # of a large instance's weight: the few edges at its hubs may go either way
_WORK = 2_000  # simplex iterations


@dataclass(frozen=True, eq=False)
class Find:
    """A case of a cell.

    Attributes:
        result: the method's answer.
        reference: the lightest graph known.
        proved: whether that is the optimum.
        parameters: with these ``generate`` makes the instance, if it is the cell's start.
    """

    result: Solution
    reference: Edges
    proved: bool
    parameters: dict[str, int] | None = None

    @property
    def ratio(self) -> float:
        """The exact ratio if the reference is proved, and otherwise a lower limit on it."""
        return self.result.weight / self.result.problem.instance.weight(self.reference)

    @property
    def is_counterexample(self) -> bool:
        """Whether the ratio is above what the method claims for this instance."""
        return self.ratio > (self.result.claimed_ratio or math.inf) * (1 + TOLERANCE)

    @property
    def merit(self) -> tuple[bool, float, int]:
        """The ratio, as a share of a claimed one. If that is nearly equal, small is better."""
        share = self.ratio / (self.result.claimed_ratio or 1.0)
        return self.is_counterexample, round(share, 3), -self.result.problem.n


def measure(
    cell: SearchCell, problem: Problem, known: Edges | None = None, prove: bool = True
) -> Find:
    """The method against a known graph, or against the optimum if that is easy to prove.

    Ease is judged by work, since time would not repeat.
    """
    result = cell.solve(problem)
    best = Incumbent(result.problem, known)
    if check_network(result.problem, result.edges):
        best.offer(result.edges)
    elif known is None:  # the method may break the limits on the degrees, and has
        best.offer(cheap_graph(problem))
    if prove:
        relaxation = Relaxation(best)
        relaxation.tighten(work=_WORK)
        branch_and_cut(relaxation, work=_WORK)
    return Find(result, best.outcome().edges, best.proved)


def cheap_graph(problem: Problem) -> Edges:
    """A verified graph from the local search, which without a time limit always finds the same."""
    return solve_problem(problem, "local_search", Settings()).edges


def is_steady(cell: SearchCell, result: Solution) -> bool:
    """Whether the graph stays when the integer weights are nudged far enough to break any tie.

    Of a large instance only the weight must stay, and only roughly.
    """
    instance = result.problem.instance
    rng = np.random.default_rng(0)
    for _ in range(NUDGES // 3 if cell.is_large else NUDGES):
        nudge = np.triu(rng.uniform(0.02, 0.04, (instance.n, instance.n)), 1)
        nudged = Instance.from_matrix(instance.matrix() + nudge + nudge.T)
        edges = cell.solve(replace(result.problem, instance=nudged)).edges
        same_weight = math.isclose(instance.weight(edges), result.weight, rel_tol=_DRIFT)
        if not (same_weight if cell.is_large else np.array_equal(edges, result.edges)):
            return False
    return True
