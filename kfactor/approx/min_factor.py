"""The minimum-weight factor (k = 0): exact for all weights, by Tutte's reduction to matching."""

from kfactor.graph.factor import cheapest_factor
from kfactor.outcome import Outcome
from kfactor.problem import Problem
from kfactor.settings import Settings


def run(problem: Problem, settings: Settings) -> Outcome:
    """The cheapest graph with the asked degrees, connected or not."""
    factor, duals = cheapest_factor(problem, settings.deadline)
    return Outcome(factor, problem.instance.weight(factor), evidence={"result": duals})
