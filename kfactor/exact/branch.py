"""From the LP to the optimum: eliminate pairs by reduced cost, and branch on the rest.

A graph weighs at least the LP's bound, plus the positive reduced costs of the pairs that it uses,
less the negative ones of those that it leaves out. So only pairs whose reduced cost is smaller in
size than the gap are open. A small core of them comes first, since a better graph narrows the gap.
Without a graph the gap is infinite, and the core grows until it has one, or holds every pair.
"""

import math

import numpy as np

from kfactor.arrays import NO_EDGES, copies_of, distinct_edges
from kfactor.errors import TimeLimitError
from kfactor.exact.incumbent import Incumbent
from kfactor.exact.mip import Core, IntegerProgram
from kfactor.exact.model import columns, support
from kfactor.exact.relaxation import DualBound, Relaxation
from kfactor.exact.scale import rounded_up
from kfactor.feasibility import infeasible
from kfactor.graph.connectivity import seconds_to_test
from kfactor.settings import NEVER, Deadline

_LARGEST_CORE = 2_000_000  # open pairs: more would exhaust SCIP's memory
_FIRST_CORE = 300  # open pairs beyond one for each vertex
_GROWTH = 4  # from one core to the next, so that the last takes most of the time
_TRIAL_NODES = 100  # for a core that is too small to prove anything
_SET_UP_PER_PAIR = 5e-5  # seconds to build, start and free a program, with no look at the clock


def branch_and_cut(
    relaxation: Relaxation,
    deadline: Deadline = NEVER,
    work: float = math.inf,
    until_feasible: bool = False,
) -> int:
    """Improve the relaxation's incumbent, within the deadline and ``work`` simplex iterations.

    ``until_feasible`` ends the work at the first graph. Returns the number of cores.

    Raises:
        InfeasibleError: no graph is known, and every branch is ruled out.
    """
    best, duals = relaxation.best, relaxation.duals
    problem, unit = best.problem, best.problem.instance.unit
    # SCIP begins by having the best graph tested.
    testing = seconds_to_test(problem.fewest_edges, problem.k, problem.by_vertex)
    if deadline.remaining < testing + _SET_UP_PER_PAIR * problem.fewest_edges:
        return 0
    size, cores = problem.n + _FIRST_CORE, 0
    while duals and not best.proved and work > 0 and size <= _LARGEST_CORE:
        if until_feasible and best.edges is not None:
            break
        try:
            core, beyond = _core(best, duals, size, deadline)
        except TimeLimitError:
            break
        if deadline.remaining <= testing + _SET_UP_PER_PAIR * len(core.pairs):
            break
        beyond = rounded_up(beyond, unit)
        with IntegerProgram(best, core, duals.cuts, relaxation.clusters, until_feasible) as program:
            inside, complete = program.solve(deadline, work, _TRIAL_NODES)
            wide_enough = beyond >= best.weight or best.is_proved_by(beyond)
            content = until_feasible and best.edges is not None
            if wide_enough and not (complete or content) and program.iterations < work:
                inside, complete = program.solve(deadline, work)
            work -= program.iterations + 1
        cores += 1
        if min(inside, beyond) == math.inf and best.edges is None:
            raise infeasible(
                problem,
                "branch-and-cut rules out every choice of links. No single site or cut was found "
                "at fault",
            )
        if program.scale_fits:
            best.raise_bound(min(inside, beyond))
            if complete and wide_enough:  # if that is no proof, the solver cannot give one
                break
            size *= _GROWTH
    return cores


def _core(best: Incumbent, duals: DualBound, size: int, deadline: Deadline) -> tuple[Core, float]:
    """A core with about ``size`` open pairs, and what a graph outside it weighs at least."""
    problem, weight, n = best.problem, best.weight, best.problem.n
    incumbent, gap = NO_EDGES if best.edges is None else best.edges, weight - duals.bound
    known = distinct_edges(
        np.vstack((support(duals.pairs, duals.x)[0], incumbent, problem.keep)), n
    )
    scan = duals.prices.scan(known, min(n, 8 * size // n), gap, deadline)
    order = np.argsort(scan.reduced, kind="stable")
    picked = order[:size]
    pairs = np.concatenate((known, scan.pairs[picked]))
    reduced = np.concatenate((scan.known, scan.reduced[picked]))
    reach = min(gap, scan.reduced[order[size:]].min(initial=math.inf))

    kept, capacity, costs = columns(problem, pairs)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        moves = np.where(reduced == 0, math.inf, np.floor(max(reach, 0) / np.abs(reduced)))
    fewest = np.where(reduced < 0, np.maximum(capacity - moves, kept), kept)
    most = np.where(reduced > 0, np.minimum(capacity, kept + moves), capacity)
    most = np.where(costs <= weight, most, kept)
    start = copies_of(pairs, incumbent, n).astype(np.float64)
    if best.edges is not None:
        fewest, most = np.minimum(start, fewest), np.maximum(start, most)
    useful = most > 0
    core = Core(pairs[useful], np.minimum(fewest, most)[useful], most[useful], start[useful])
    step = min(reach, scan.omitted)
    return core, weight if step >= gap else duals.bound + max(step, 0)
