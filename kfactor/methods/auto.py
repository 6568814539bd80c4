"""Method ``auto``: the published algorithm and local search, helped and bounded by the LP.

Every phase can only lower the weight or raise the bound, so the run can end at any moment. Each
has a limit in steps, which makes a run without a time limit repeatable. With a time limit the
search comes first, and the other phases get the time that it would make little of.
"""

import math

from kfactor.compiled import plain_interrupt
from kfactor.methods.phases import Phases
from kfactor.outcome import Outcome
from kfactor.problem import Problem
from kfactor.search import local_search
from kfactor.search.searcher import is_tour, work_for
from kfactor.settings import Settings

# The shares are of the time that is left when a phase begins.
_AT_ONCE = 0.1  # of the whole time: a published algorithm that should take less runs first
_FIRST_SEARCH = 0.05, 0.2  # an effort and a share: just enough to seed the LP with a fair graph
_TINY = 100, 100_000  # up to so many vertices the LP and branching come after this much search
_LONG_TOUR = 1_500, 0.75  # from so many vertices on no proof is in reach, and a tour gets a share
_TURN_SHARE = 0.4  # for each turn of searching
_EFFORT, _GROWTH = 0.5, 4  # of the first turn, and from one turn to the next
_FUTILE = 1e9  # an effort that is reached only if the turns have nothing left to do
_LAST_LAP = 0.85  # of the whole time, after which only the search runs


def run(problem: Problem, settings: Settings) -> Outcome:
    """The best graph and bound within the limits, or by the time of a Ctrl-C."""
    local_search.check_edges(problem)
    phases = Phases(problem, settings)
    try:
        with plain_interrupt():
            _solve(phases)
    except KeyboardInterrupt:
        phases.events["interrupted"] = 1
    return phases.outcome()


def _solve(phases: Phases) -> None:
    problem, deadline = phases.problem, phases.settings.deadline
    last_lap, (effort, share) = deadline.share(_LAST_LAP), _FIRST_SEARCH
    phases.bound_by_degrees()
    if "interrupted" in phases.events:
        return
    if phases.published_seconds <= _AT_ONCE * deadline.remaining:
        phases.run_published(at_once=True)
    phases.find_start()
    if tiny := problem.n <= _TINY[0]:
        effort = min(effort, _TINY[1] / work_for(problem, 1))
    phases.search(effort, share)
    if is_tour(problem) and problem.n >= _LONG_TOUR[0] and deadline.limited:
        phases.search(local_search.PATIENT, _LONG_TOUR[1])
    _certify(phases)
    if tiny:
        phases.branch(_EFFORT)
    effort = _EFFORT
    while phases.open:
        phases.search(min(effort, local_search.PATIENT), _TURN_SHARE)
        _certify(phases)
        phases.branch(effort)
        effort *= _GROWTH
        if not deadline.limited or last_lap.passed or effort > _FUTILE:
            break
    phases.search(math.inf if deadline.limited else _EFFORT, 1)


def _certify(phases: Phases) -> None:
    """Each of these runs once, as soon as there is time for it. The quickest comes first."""
    phases.ascend()
    phases.run_published()
    phases.relax()
