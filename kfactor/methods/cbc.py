"""Method ``cbc``: the PuLP/CBC baseline, with a constructed graph to hold its claims against."""

from dataclasses import replace

from kfactor.errors import InfeasibleError
from kfactor.exact import cbc
from kfactor.exact.incumbent import Incumbent
from kfactor.exact.relaxation import Relaxation
from kfactor.outcome import Outcome
from kfactor.problem import Problem
from kfactor.search.first import attempt
from kfactor.settings import Settings


def run(problem: Problem, settings: Settings) -> Outcome:
    """An optimal graph. At the time limit: CBC's last graph if that is feasible, else an error."""
    hurried = replace(settings, deadline=settings.deadline.share(0.1))
    try:
        return cbc.solve(Incumbent(problem, attempt(problem, hurried)), settings.deadline)
    except InfeasibleError:  # CBC gives no reason, where the LP may
        Relaxation(Incumbent(problem), settings.deadline).tighten(settings.deadline)
        raise
