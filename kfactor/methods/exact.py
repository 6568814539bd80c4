"""Method ``exact``: the LP, a good graph from the local search, then branch-and-cut."""

from dataclasses import replace

from kfactor.exact.branch import branch_and_cut
from kfactor.exact.relaxation import Relaxation, check_size
from kfactor.outcome import Outcome
from kfactor.problem import Problem
from kfactor.search.first import first_graph
from kfactor.search.searcher import improve
from kfactor.settings import Settings

_SEARCHES = ((0.1, 0.0), (2.0, 0.02))  # an effort, and the gap up to which it is not worth making


def run(problem: Problem, settings: Settings) -> Outcome:
    """An optimal graph, or at the time limit the best graph and the best bound."""
    check_size(problem)
    deadline, best = settings.deadline, first_graph(problem, settings)
    relaxation = Relaxation(best, deadline)
    relaxation.tighten(deadline.share(0.6), thorough=True)
    for effort, tolerated_gap in _SEARCHES:
        if not best.proved and best.weight > best.bound * (1 + tolerated_gap):
            assert best.edges is not None
            hurried = replace(settings, deadline=deadline.share(0.5))
            best.offer(improve(problem, best.edges, hurried, effort, relaxation.used_pairs))
    cores = branch_and_cut(relaxation, deadline)
    return best.outcome(cores=cores)
