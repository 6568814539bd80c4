"""What ``solve`` is given for a study's method: a name, or the user's function or program."""

import inspect
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from kfactor.errors import InfeasibleError, VerificationError
from kfactor.problem import Problem
from kfactor.solving import Algorithm
from kfactor.study.planning.named import Named
from kfactor.study.running.isolation import isolated
from kfactor.study.running.program import program_on


@contextmanager
def algorithm_of(method: Named, problem: Problem, file: str = "") -> Iterator[str | Algorithm]:
    """The method, ready for this problem. ``file`` is the instance's, if it has one."""
    if not method.own:
        yield method.name
    elif method.command:
        with program_on(method, problem, file) as algorithm:
            yield algorithm
    else:
        with isolated():
            yield _bound(method)


def _bound(method: Named) -> Algorithm:
    function, parameters = method.function(), method.parameters
    arguments = inspect.signature(function).parameters

    def algorithm(problem: Problem, seed: int, time_limit: float | None) -> Any:
        offers = {"seed": seed, "time_limit": time_limit}
        asked = {name: value for name, value in offers.items() if name in arguments}
        try:
            return function(problem, **asked, **parameters)
        except InfeasibleError as error:  # it would be stored as kfactor's proof
            claim = f"{method.name} says that no network exists, which kfactor has not proved"
            raise VerificationError(f"{claim}: {error}") from error

    algorithm.__name__ = method.name
    return algorithm
