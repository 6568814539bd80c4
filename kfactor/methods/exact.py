"""Method ``exact``: the LP, a good graph from the local search, then branch-and-cut."""

from dataclasses import replace

from kfactor.exact.branch import branch_and_cut
from kfactor.exact.relaxation import Relaxation, check_size
from kfactor.outcome import Outcome
from kfactor.problem import Problem
from kfactor.search.construct import construct
from kfactor.search.local_search import improve
from kfactor.settings import Settings

_SEARCHES = ((0.1, 0.0), (2.0, 0.02))  # an effort, and the gap up to which it is not worth making


def run(problem: Problem, settings: Settings) -> Outcome:
    """An optimal graph, or at the time limit the best graph and the best bound."""
    check_size(problem)
    deadline = settings.deadline
    edges = construct(problem, deadline=deadline)
    relaxation = Relaxation(problem, edges, deadline)
    relaxation.tighten(deadline.share(0.6), thorough=True)
    if relaxation.graph is None:
        support = relaxation.pairs[relaxation.x > 1e-7]
        for effort, tolerated_gap in _SEARCHES:
            if problem.instance.weight(edges) > relaxation.bound * (1 + tolerated_gap):
                hurried = replace(settings, deadline=deadline.share(0.5))
                edges = improve(problem, edges, hurried, effort, support)
    return branch_and_cut(relaxation, edges, deadline)
