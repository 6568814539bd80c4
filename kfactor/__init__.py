"""Cheap k-connected networks with the degrees and the links that you ask for.

The names in ``__all__`` are the public interface. They load on first use, so that importing the
package (and ``kfactor --help``) starts no compiler and no solver.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from kfactor.errors import (
    InfeasibleError,
    InputError,
    InputWarning,
    NotApplicableError,
    TimeLimitError,
    VerificationError,
)

if TYPE_CHECKING:
    from kfactor.answer import Answer
    from kfactor.augmenting import augment
    from kfactor.files import read, read_links
    from kfactor.graph.special import special_components
    from kfactor.instances.generators import generate
    from kfactor.instances.instance import Instance
    from kfactor.problem import Problem
    from kfactor.solution import Repair, Solution
    from kfactor.solving import lower_bound, solve, verify
    from kfactor.study.running.replay import load_instance, load_problem
    from kfactor.study.storing.results import load_results
    from kfactor.sweeping import sweep

__version__ = "0.2.0"

__all__ = [
    "Answer",
    "InfeasibleError",
    "InputError",
    "InputWarning",
    "Instance",
    "NotApplicableError",
    "Problem",
    "Repair",
    "Solution",
    "TimeLimitError",
    "VerificationError",
    "augment",
    "generate",
    "load_instance",
    "load_problem",
    "load_results",
    "lower_bound",
    "read",
    "read_links",
    "solve",
    "special_components",
    "sweep",
    "verify",
]

_HOMES = {
    "Answer": "answer",
    "Instance": "instances.instance",
    "Problem": "problem",
    "Repair": "solution",
    "Solution": "solution",
    "augment": "augmenting",
    "generate": "instances.generators",
    "load_instance": "study.running.replay",
    "load_problem": "study.running.replay",
    "load_results": "study.storing.results",
    "lower_bound": "solving",
    "read": "files",
    "read_links": "files",
    "solve": "solving",
    "special_components": "graph.special",
    "sweep": "sweeping",
    "verify": "solving",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'kfactor' has no attribute {name!r}")
    return getattr(import_module(f"kfactor.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
