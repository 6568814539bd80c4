"""The rules of docs/development.md, under which a kernel means the same to numba and to Python."""

import ast
import inspect
import textwrap
from unittest import mock

import numba
import numpy as np
import pytest

import kfactor
from kfactor.arrays import NO_EDGES
from kfactor.compiled import kernel
from kfactor.compiled.fingerprint import instructions
from kfactor.search import local_search
from kfactor.search.candidates import choose_candidates
from kfactor.search.chain import empty_chain
from kfactor.search.evolution import Evolution
from tests.compiled.both_ways import both_ways, kernels_and_routines

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")

ALIKE = {
    "np": "empty zeros ones full arange empty_like zeros_like full_like inf floor ceil sqrt "
    "isfinite isinf isnan searchsorted flatnonzero bool_ int8 int32 int64 uint8 uint64 float64",
    "math": "inf pi sqrt floor ceil log exp sin cos asin acos atan2 isfinite isinf isnan",
}
UNLIKE = {"sum", "mean", "dot", "prod", "argsort", "set", "hash", "pow", "round"}
SEARCH_STEPS = 15_000  # enough for some kicks


def breaches(source):
    for node in ast.walk(ast.parse(textwrap.dedent(source))):
        match node:
            case ast.Attribute(ast.Name(module), name) if module in ALIKE:
                breach = name not in ALIKE[module].split()
            case ast.Call(ast.Attribute(_, "argsort"), keywords=[ast.keyword("kind")]):
                breach = False
            case ast.Call(ast.Name(name) | ast.Attribute(_, name)):
                breach = name in UNLIKE
            case ast.BinOp(ast.Constant(int()), ast.Pow(), ast.Constant(int())):
                breach = False
            case ast.BinOp(ast.Compare(), ast.Add() | ast.Sub(), ast.Compare()):
                breach = True
            case ast.BinOp(op=op) | ast.AugAssign(op=op):
                breach = isinstance(op, ast.Pow | ast.MatMult)
            case _:
                breach = isinstance(node, ast.Set | ast.SetComp)
        if breach:
            yield ast.unparse(node)


def test_kernels_use_only_what_python_computes_alike():
    found = {
        f"{each.__module__}.{each.__name__}": list(breaches(inspect.getsource(each)))
        for each in kernels_and_routines()
    }
    assert {name: uses for name, uses in found.items() if uses} == {}


@pytest.mark.parametrize(
    "source", ["x ** 2", "a.sum()", "np.random.rand()", "math.hypot(x, y)", "(x < 1) + (y < 1)"]
)
def test_what_differs_is_found(source):
    assert list(breaches(source))


@kernel
def _hashed(count):
    value = 1
    for i in range(count):
        value = value * 1_000_003 + i
    return value % 97


@kernel
def _both(flags, total):
    total[0] = flags[0] + flags[1]


@pytest.mark.parametrize(
    "call", [lambda: _hashed(9), lambda: _both(np.ones(2, np.bool_), np.zeros(1))]
)
def test_an_overflow_and_a_sum_of_truths_are_noticed(call):
    with both_ways(1), pytest.raises(AssertionError, match="another result"):
        call()


def uses():
    """Small calls that between them reach every kernel. A new kernel may need one more."""
    groups = kfactor.generate("clusters", 24, degree=5)
    places = kfactor.Instance.from_places(*np.random.default_rng(0).uniform(-80, 80, (2, 14)))
    squares = kfactor.Instance.from_matrix(groups.matrix()[:12, :12] ** 2)
    for instance, request, methods in (
        (groups, {"degree": 5, "k": 4}, ("paper", "exact")),
        (groups, {"degree": 5, "k": 3, "connectivity": "vertex"}, ("paper", "local_search")),
        (groups, {"degree": None, "k": 2}, ("paper", "exact")),
        (places, {"degree": 2}, ("paper", "local_search")),
        (places, {"degree": 3}, ("paper", "exact", "local_search")),
        (places, {"max_degree": 3, "keep": [(0, 1), (1, 2)]}, ("local_search",)),
    ):
        for method in methods:
            yield lambda i=instance, m=method, r=request: kfactor.solve(i, method=m, **r)
    yield lambda: kfactor.lower_bound(groups, None, 3)
    yield lambda: squares.metric_defect
    tour = kfactor.Problem.of(groups, 2, 2, "edge", False)
    near, weak = choose_candidates(tour, 5, NO_EDGES), empty_chain((1,), 1)
    yield lambda: list(Evolution(tour.space, near, weak, 4, 0).steps())


def test_every_kernel_leaves_the_same_bits_interpreted_and_compiled():
    reached = set()
    with mock.patch.object(local_search, "work_for", return_value=SEARCH_STEPS):
        for use in uses():
            with both_ways(0.05, patience=0.5) as compared:
                use()
            reached.update(*map(instructions, compared))
    missed = [each.__qualname__ for each in kernels_and_routines() if each not in reached]
    assert not missed, "add a small call to uses() that reaches these"
