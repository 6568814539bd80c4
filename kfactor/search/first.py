"""A first valid graph for any request, a proof that there is none, or the word that it is open."""

from contextlib import suppress

import numpy as np

from kfactor.arrays import NO_EDGES, Edges, Ints, cycle_edges
from kfactor.errors import TimeLimitError
from kfactor.exact.branch import branch_and_cut
from kfactor.exact.incumbent import Incumbent
from kfactor.exact.relaxation import Relaxation, fits
from kfactor.graph.connectivity import seconds_to_test
from kfactor.graph.sequences import balanced_degrees
from kfactor.instances.space import DISCRETE
from kfactor.problem import Problem
from kfactor.search.assemble import assemble, from_near_pairs
from kfactor.search.construct import construct
from kfactor.search.fewest import fewest_links
from kfactor.search.guide import GuidingTour, follows_a_tour, is_clustered, is_like_a_tree
from kfactor.settings import Deadline, Settings

_ATTEMPTS = 6  # further ones, without a time limit, where the request is too large for the LP
_TOUR_EFFORT = 0.05  # for the tour of the first of those; each later one gets twice as much
_LP_STEPS = 2_000  # simplex iterations before the LP's solution guides an attempt
_LP_STEPS_PER_VERTEX = 30  # and so many more for each vertex
_LIKELY = 0.3  # the value from which on a pair of the LP's solution is in that guide

# A ring with many neighbours on each side is half as heavy again as a graph of near pairs.
_WIDE = 16  # the least degree from which on that graph is tried. Below, the search soon catches up
_NEAR_SECONDS = 1e-5, 4e-7  # what it takes per edge, and per edge and unit of k
_NEAR_SHARE, _NEAR_MOST = 0.5, 60  # the most that this may come to: of the time left, in seconds
_NEAR_TESTS = 5  # tests of vertex connectivity that its levels come to
_NEAR_GIVEN_UP = 0.7  # the share of the time left after which the search begins from the ring


def attempt(problem: Problem, settings: Settings, order: Ints | None = None) -> Edges | None:
    """A valid graph by construction alone. It is None only where links are kept or barred.

    ``order`` is the tour to follow where one is of use, by default a walk around a spanning tree.
    """
    deadline, seed = settings.deadline, settings.seed
    if problem.all_pairs:
        grown = is_like_a_tree(problem) and not problem.free_degrees
        found = assemble(problem, NO_EDGES, seed, deadline) if grown else None
        return construct(_complete(problem), order, deadline) if found is None else found
    guide = NO_EDGES
    if follows_a_tour(problem):
        guide = _along(problem, GuidingTour(problem).order if order is None else order, deadline)
    found = assemble(problem, guide, seed, deadline)
    equal = problem.space.kind == DISCRETE and not len(problem.forbidden)
    if found is not None and equal and problem.k > 1 and not problem.by_vertex:
        return fewest_links(problem, found, deadline)
    return found


def first_graph(problem: Problem, settings: Settings, order: Ints | None = None) -> Incumbent:
    """An incumbent that has a graph. What ``attempt`` misses, the LP and branching decide.

    Raises:
        InfeasibleError: with a proof that there is no graph.
        TimeLimitError: the question is undecided.
    """
    deadline = settings.deadline
    hurried = Settings(deadline if problem.all_pairs else deadline.share(0.7), settings.seed)
    best = Incumbent(problem, attempt(problem, hurried, order), settings.progress)
    wide, soon = _is_wide(problem, deadline, order), deadline.share(_NEAR_GIVEN_UP)
    if wide and (edges := from_near_pairs(problem, settings.seed, soon)) is not None:
        best.offer(edges)
    turn = 0
    while best.edges is None and not deadline.passed and (deadline.limited or turn < _ATTEMPTS):
        turn += 1
        seed, guide, soon = (settings.seed << 8) + turn, NO_EDGES, deadline.share(0.3)
        if turn > 1 and fits(problem):
            _decide(best, seed, deadline)
            break
        if turn % 2 and problem.k:
            tour = GuidingTour(problem)
            tour.improve(_TOUR_EFFORT * 2**turn, seed, soon.share(0.5))
            guide = _along(problem, tour.order, soon)
        best = Incumbent(problem, assemble(problem, guide, seed, soon), settings.progress)
    if best.edges is None:
        cause = "the time limit passed" if deadline.limited else "the search gave up"
        raise TimeLimitError(
            f"{cause} with no network, and no proof that there is none ({problem}): the question "
            f"is undecided. A {'longer ' * deadline.limited}time limit may settle it",
            best.bound or None,
        )
    return best


def _is_wide(problem: Problem, deadline: Deadline, order: Ints | None) -> bool:
    """Whether a graph of near pairs is worth its time. On clusters the tour matters more."""
    if not problem.all_pairs or problem.multigraph or problem.low.min() < _WIDE:
        return False
    edges, k = problem.fewest_edges, problem.k
    seconds = edges * (_NEAR_SECONDS[0] + _NEAR_SECONDS[1] * k)
    if problem.by_vertex:
        seconds += _NEAR_TESTS * seconds_to_test(edges, k, by_vertex=True)
    if seconds > min(_NEAR_SHARE * deadline.remaining, _NEAR_MOST):
        return False
    return not is_clustered(problem, GuidingTour(problem).order if order is None else order)


def _decide(best: Incumbent, seed: int, deadline: Deadline) -> None:
    """Construct along the LP's solution, and failing that, branch until there is a graph."""
    problem, relaxation = best.problem, Relaxation(best, deadline)
    relaxation.tighten(deadline.share(0.4), _LP_STEPS + _LP_STEPS_PER_VERTEX * problem.n)
    if best.edges is not None:
        return
    likeliest = np.argsort(-relaxation.x, kind="stable")[: (relaxation.x > _LIKELY).sum()]
    if (found := assemble(problem, relaxation.pairs[likeliest], seed, deadline.share(0.2))) is None:
        relaxation.tighten(deadline.share(0.4))
        branch_and_cut(relaxation, deadline, until_feasible=True)
    else:
        best.offer(found)


def _along(problem: Problem, order: Ints, deadline: Deadline) -> Edges:
    """A graph along this tour, for the request as if every pair were allowed."""
    if problem.low.max() <= 2 and problem.n > 2:
        return cycle_edges(order)
    with suppress(TimeLimitError):
        return construct(_complete(problem), order, deadline)
    return NO_EDGES


def _complete(problem: Problem) -> Problem:
    """With exact or free degrees, and nothing kept or barred."""
    degrees = None if problem.free_degrees else balanced_degrees(problem)
    return Problem(problem.instance, degrees, problem.k, problem.connectivity, problem.multigraph)
