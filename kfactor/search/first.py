"""A first valid graph for any request, a proof that there is none, or the word that it is open."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from kfactor.arrays import NO_EDGES, Edges, Ints, cycle_edges
from kfactor.errors import TimeLimitError
from kfactor.exact.branch import branch_and_cut
from kfactor.exact.incumbent import Incumbent
from kfactor.exact.relaxation import Relaxation, fits
from kfactor.graph.sequences import balanced_degrees
from kfactor.graph.spanning import tree_order
from kfactor.instances import space as spaces
from kfactor.instances.instance import Instance
from kfactor.problem import Problem
from kfactor.search.assemble import assemble
from kfactor.search.construct import construct
from kfactor.search.fewest import fewest_links
from kfactor.search.searcher import improve, is_tour, tour_order
from kfactor.settings import Settings

_MOSTLY_KEPT = 0.25  # kept links per vertex, from which on a tour that ignores them is no guide
_DETOUR = 2.0  # times the longest link: what a guiding tour pays for a step that is no link
_ATTEMPTS = 6  # without a time limit, where the request is too large for the LP
_LP_STEPS = 2_000  # simplex iterations, and _LP_STEPS_PER_VERTEX more, before another attempt
_LP_STEPS_PER_VERTEX = 30


def attempt(
    problem: Problem, settings: Settings, tour_effort: float = 0.0, tour_share: float = 0.2
) -> Edges | None:
    """A valid graph by construction alone. It is None only where links are kept or barred.

    With ``tour_effort`` the tour that it follows is first improved, for that share of the time.
    """
    deadline, seed = settings.deadline, settings.seed
    touring = replace(settings, deadline=deadline.share(tour_share))
    like_a_tree = problem.k <= 1 and problem.degrees is None and not problem.free_degrees
    like_a_tree = like_a_tree and (problem.k == 0 or problem.high.max() > 2)
    if problem.all_pairs:
        found = assemble(problem, NO_EDGES, seed, deadline) if like_a_tree else None
        if found is None:
            return construct(_complete(problem), _tour(problem, touring, tour_effort), deadline)
        return found
    unguided = problem.k == 0 or like_a_tree or not follows_a_tour(problem)
    guide = NO_EDGES if unguided else _guide(problem, touring, tour_effort)
    found = assemble(problem, guide, seed, deadline)
    equal = problem.space.kind == spaces.DISCRETE and not len(problem.forbidden)
    if found is not None and equal and problem.k > 1 and not problem.by_vertex:
        return fewest_links(problem, found, deadline)
    return found


def first_graph(problem: Problem, settings: Settings, *tour_plan: float) -> Incumbent:
    """An incumbent that has a graph. What construction misses, the LP and branching decide.

    ``tour_plan`` is the effort and the share of ``attempt``.

    Raises:
        InfeasibleError: with a proof that there is no graph.
        TimeLimitError: the question is undecided.
    """
    best, deadline = Incumbent(problem), settings.deadline

    def has_graph(found: Edges | None) -> bool:
        if found is not None:
            best.offer(found)
        return best.edges is not None

    hurried = replace(settings, deadline=deadline.share(1 if problem.all_pairs else 0.8))
    if has_graph(attempt(problem, hurried, *tour_plan)):
        return best
    turn = 0
    while not deadline.passed and (deadline.limited or turn < _ATTEMPTS):
        turn += 1
        seed = (settings.seed << 8) + turn
        if turn == 1 or not fits(problem):
            hurried = Settings(deadline.share(0.3), seed)
            guide = _guide(problem, hurried, 0.05 * 2**turn) if turn % 2 and problem.k else NO_EDGES
            if has_graph(assemble(problem, guide, seed, hurried.deadline)):
                return best
            continue
        relaxation = Relaxation(best, deadline)
        relaxation.tighten(deadline.share(0.4), _LP_STEPS + _LP_STEPS_PER_VERTEX * problem.n)
        likeliest = np.argsort(-relaxation.x, kind="stable")[: (relaxation.x > 0.3).sum()]
        if has_graph(None) or has_graph(
            assemble(problem, relaxation.pairs[likeliest], seed, deadline.share(0.2))
        ):
            return best
        relaxation.tighten(deadline.share(0.4))
        branch_and_cut(relaxation, deadline, until_feasible=True)
        if has_graph(None):
            return best
        break
    cause = "the time limit passed" if deadline.passed else "the search gave up"
    raise TimeLimitError(
        f"{cause} with no network, and no proof that there is none ({problem}): the question is "
        f"undecided. A {'longer ' * deadline.limited}time limit may settle it",
        best.bound or None,
    )


def follows_a_tour(problem: Problem) -> bool:
    """Whether a cheap graph is likely to run along a good tour."""
    sparse = problem.space.kind == spaces.LINKS
    few_kept = len(problem.keep) < _MOSTLY_KEPT * problem.n
    unlimited_tree = problem.k <= 1 and problem.free_degrees
    return few_kept and not unlimited_tree and not (sparse and problem.low.max() > 2)


def _guide(problem: Problem, settings: Settings, tour_effort: float) -> Edges:
    """A graph for the request as if every pair were allowed."""
    order = _tour(problem, settings, tour_effort)
    if problem.low.max() <= 2 and problem.n > 2:
        return cycle_edges(order)
    with suppress(TimeLimitError):
        return construct(_complete(problem), order, settings.deadline)
    return NO_EDGES


def _complete(problem: Problem) -> Problem:
    """With exact or free degrees, and nothing kept or barred. Only its degrees may be read."""
    degrees = None if problem.free_degrees else balanced_degrees(problem)
    instance = problem.instance
    return Problem(instance, degrees, problem.k, problem.connectivity, problem.multigraph)


def _tour(problem: Problem, settings: Settings, effort: float) -> Ints:
    """The vertices along a short tour. On a list of links, a step may be no link, at a price."""
    space = problem.instance.space
    if problem.space.kind == spaces.LINKS:
        longest = spaces.listed_pairs(problem.space)[1].max(initial=0)
        space = problem.space._replace(longest=float(_DETOUR * longest or 1.0))
    order = tree_order(space)
    salesman = Problem(Instance(space, problem.instance.labels), np.full(problem.n, 2), 2)
    if not effort or not is_tour(salesman) or is_tour(problem):
        return order
    return tour_order(problem.n, improve(salesman, cycle_edges(order), settings, effort))
