"""The minimum-weight factor (k = 0): exact for all weights, by Tutte's reduction to matching."""

from kfactor.graph.factor import minimum_factor
from kfactor.outcome import Outcome
from kfactor.problem import Problem
from kfactor.settings import Settings


def run(problem: Problem, settings: Settings) -> Outcome:
    """The cheapest graph with the asked degrees, connected or not."""
    instance = problem.instance
    factor = minimum_factor(instance.space, problem.low, problem.multigraph, settings.deadline)
    return Outcome(factor, lower_bound=instance.weight(factor))
