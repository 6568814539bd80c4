"""From the LP to the optimum: eliminate pairs by reduced cost, and branch on the rest.

A graph weighs at least the LP's bound, plus the positive reduced costs of the pairs that it uses,
less the negative ones of those that it leaves out. So only pairs whose reduced cost is smaller in
size than the gap are open. A small core of them comes first, since a better graph narrows the gap.
"""

import math

import numpy as np

from kfactor.arrays import Edges, distinct_edges, edge_keys
from kfactor.errors import TimeLimitError
from kfactor.exact.cuts import capacities
from kfactor.exact.mip import Core, IntegerProgram
from kfactor.exact.relaxation import DualBound, Relaxation
from kfactor.exact.scale import Scale, proves, rounded_up
from kfactor.outcome import Outcome
from kfactor.problem import Problem
from kfactor.settings import NEVER, Deadline

_LARGEST_CORE = 2_000_000
_GROWTH = 4
_TRIAL_NODES = 100  # for a core that is too small to prove anything


def branch_and_cut(
    relaxation: Relaxation, incumbent: Edges, deadline: Deadline = NEVER, work: float = math.inf
) -> Outcome:
    """The best graph and bound within the deadline and ``work`` simplex iterations.

    The incumbent must be feasible. The bound equals the weight if the graph is proved optimal.
    """
    problem, duals = relaxation.problem, relaxation.duals
    edges = incumbent if relaxation.graph is None else relaxation.graph
    weight, bound = problem.instance.weight(edges), relaxation.bound
    size, stages = problem.n + 300, 0
    while duals and not proves(bound, weight) and work > 0 and size <= _LARGEST_CORE:
        try:
            core, beyond = _core(problem, duals, edges, size, deadline)
            deadline.check("branch-and-cut")
        except TimeLimitError:
            break
        beyond, scale = rounded_up(beyond, relaxation.unit), Scale(weight)
        program = IntegerProgram(problem, core, duals.cuts, relaxation.clusters, scale)
        try:
            result = program.solve(deadline, work, _TRIAL_NODES)
            wide_enough = proves(beyond, problem.instance.weight(result.edges))
            if wide_enough and not result.complete and program.iterations < work:
                result = program.solve(deadline, work)
            work -= program.iterations + 1
        finally:
            program.close()
        stages += 1
        if (found := problem.instance.weight(result.edges)) < weight:
            edges, weight = result.edges, found
        if weight * 8 >= scale.reference:  # else the scale was too coarse for so light a graph
            inside = weight if result.complete else rounded_up(result.bound, relaxation.unit)
            bound = max(bound, min(inside, beyond))
            size *= _GROWTH
    return Outcome(edges, weight if proves(bound, weight) else bound, events={"cores": stages})


def _core(
    problem: Problem, duals: DualBound, incumbent: Edges, size: int, deadline: Deadline
) -> tuple[Core, float]:
    """A core with about ``size`` open pairs, and what a graph outside it weighs at least."""
    n, weight = problem.n, problem.instance.weight(incumbent)
    gap = weight - duals.bound
    support = duals.pairs[duals.x > 1e-7]
    known = distinct_edges(np.concatenate((support, incumbent)), n)
    scan = duals.prices.scan(known, min(n, 8 * size // n), gap, deadline)
    order = np.argsort(scan.reduced, kind="stable")
    picked = order[:size]
    pairs = np.concatenate((known, scan.pairs[picked]))
    reduced = np.concatenate((scan.known, scan.reduced[picked]))
    reach = min(gap, scan.reduced[order[size:]].min(initial=math.inf))

    capacity = capacities(problem, pairs)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        moves = np.where(reduced == 0, math.inf, np.floor(max(reach, 0) / np.abs(reduced)))
    start = np.bincount(
        np.searchsorted(edge_keys(known, n), edge_keys(incumbent, n)), minlength=len(pairs)
    ).astype(np.float64)
    fewest = np.minimum(start, np.where(reduced < 0, np.maximum(capacity - moves, 0), 0))
    most = np.maximum(start, np.where(reduced > 0, np.minimum(capacity, moves), capacity))
    useful = (most > 0) & (problem.instance.weights(pairs) <= weight)
    core = Core(pairs[useful], fewest[useful], most[useful], start[useful])
    step = min(reach, scan.omitted)
    return core, weight if step >= gap else duals.bound + max(step, 0)
