"""The version of code that exists in one process only, as in a notebook's cell."""

import sys
import threading

import pytest

import kfactor
from kfactor.instances.generators import FAMILIES
from kfactor.study.planning.named import Named
from kfactor.study.planning.own_code import of_object, packages_named

CELL = """
import functools
import numpy as np
from dataclasses import dataclass

DEPTH, SKIP, TABLE = 2, {"a", "b"}, np.arange(3)
unused = 1

@dataclass
class Tuning:
    width: int = 5

    @property
    def half(self):
        return self.width / 2

@functools.cache
def helper(x):
    return helper(x - 1) if x else DEPTH + len(SKIP) + TABLE[1] + Tuning().half

def make(shift):
    def mine(problem, rounds=3):
        return [helper(v) + shift for v in range(rounds)]
    return mine

mine = make(7)
mine.eager = False
"""


def code(text):
    scope = {"__name__": "__main__"}
    exec(text, scope)
    return of_object(scope["mine"])


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        ("unused = 1", "unused = 2  # a comment\n\n", True),
        ("rounds=3):", 'rounds=3):\n        """A docstring."""', True),
        ('{"a", "b"}', '{"b", "a"}', True),
        ("= 2,", "= 3,", False),
        ('"b"}', '"c"}', False),
        ("arange(3)", "arange(4)", False),
        ("int = 5", "int = 6", False),
        ("width / 2", "width / 3", False),
        ("x - 1", "x - 2", False),
        ("rounds=3", "rounds=4", False),
        ("+ shift", "- shift", False),
        ("eager = False", "eager = True", False),
        ("make(7)", "make(8)", False),
    ],
)
def test_the_version_follows_all_that_a_function_refers_to(old, new, same):
    assert old in CELL
    assert (code(CELL.replace(old, new)).version == code(CELL).version) == same


@pytest.mark.parametrize(
    ("text", "uses"),
    [
        ("import kfactor\ndef mine(p): return kfactor.Answer([])", set()),
        ("def mine(p):\n    import pulp", {"pulp"}),
        ("from scipy.optimize import linprog\ndef mine(p): return linprog(p)", {"scipy"}),
        (
            "from kfactor import solve\nmine = lambda p: solve(p)",
            {"highspy", "pulp", "pyscipopt", "scipy"},
        ),
    ],
)
def test_a_function_depends_on_the_solvers_that_it_can_reach(text, uses):
    assert set(code(text).uses) == uses


def test_what_no_worker_can_receive_is_refused_by_name():
    lock = threading.Lock()
    with pytest.raises(kfactor.InputError, match=r"mine cannot be used.*lock"):
        Named.live("mine", {}, lambda problem: lock)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_generator_that_calls_scipy_is_known_to(family):
    called = set()
    kfactor.generate(family, 64)  # numba imports scipy to load a kernel
    sys.setprofile(lambda frame, *_: called.add(frame.f_globals.get("__name__", "").split(".")[0]))
    try:
        kfactor.generate(family, 64)
    finally:
        sys.setprofile(None)
    assert ("scipy" in called) <= ("scipy" in packages_named(FAMILIES[family]))
