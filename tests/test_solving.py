import subprocess
import sys

import networkx as nx
import numpy as np
import pytest

import kfactor
from kfactor import InputError, Instance
from kfactor.methods.registry import METHODS

SQUARE = Instance.from_points([[0, 0], [0, 1], [1, 1], [1, 0]], labels="abcd")
RING = [(0, 1), (1, 2), (2, 3), (3, 0)]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"degree": 2.5}, "degree must be an integer"),
        ({"degree": True}, "degree must be an integer"),
        ({"degree": "2"}, "degree must be an integer"),
        ({"degree": [2, 2]}, "4 vertices"),
        ({"degree": -2}, "between 0"),
        ({"degree": float("inf")}, "between 0"),
        ({"k": -1}, "k must be"),
        ({"k": 1.5}, "k must be"),
        ({"degree": None, "k": 0}, "asks for nothing"),
        ({"connectivity": "node"}, "'edge' or 'vertex'"),
        ({"connectivity": "vertex", "multigraph": True}, "parallel edge"),
        ({"method": "best"}, "unknown method"),
        ({"choice": "worst"}, "choice must be"),
        ({"time_limit": 0}, "time_limit"),
        ({"time_limit": float("nan")}, "time_limit"),
        ({"seed": -1}, "seed must be"),
        ({"instance": np.zeros((4, 4))}, "Instance.from_matrix"),
    ],
)
def test_bad_requests_name_their_cause(arguments, cause):
    with pytest.raises(InputError, match=cause):
        kfactor.solve(**{"instance": SQUARE, "degree": 2, **arguments})


@pytest.mark.parametrize("method", ["paper", "auto", "exact", "cbc", "local_search"])
def test_non_metric_input_is_solved_with_a_warning_and_no_guarantee(method):
    weights = np.array([[0, 1, 9, 1], [1, 0, 1, 2], [9, 1, 0, 1], [1, 2, 1, 0]])
    with pytest.warns(kfactor.InputWarning, match=r"w\(a, c\) = 9 > 1 \+ 1") as caught:
        solution = kfactor.solve(Instance.from_matrix(weights, labels="abcd"), 2, method=method)
    assert caught[0].filename == __file__
    assert solution.guarantee is None
    assert len(solution.edges) == 4


def test_a_users_algorithm_is_verified_and_claims_nothing():
    def ring(problem, seed):
        assert (problem.n, seed) == (4, 7)
        return RING

    solution = kfactor.solve(SQUARE, 2, method=ring, seed=7)
    assert (solution.weight, solution.status, solution.method) == (4, "feasible", "ring")
    assert solution.guarantee is solution.lower_bound is solution.gap is None


def test_a_users_algorithm_cannot_bend_the_request():
    def cheat(problem):
        object.__setattr__(problem, "degrees", np.array([1, 2, 2, 1]))
        return RING[:3]

    with pytest.raises(kfactor.VerificationError, match="a has 1 instead of 2"):
        kfactor.solve(SQUARE, 2, 1, method=cheat)


def test_to_networkx_keeps_labels_weights_and_parallel_edges():
    graph = kfactor.solve(SQUARE, 4, method=lambda _: 2 * RING, multigraph=True).to_networkx()
    assert (graph.number_of_edges(), graph.size("weight")) == (8, 8)
    assert nx.get_node_attributes(graph, "label") == dict(enumerate("abcd"))


@pytest.mark.parametrize("method", ["cbc", "exact", "chan", "auto"])
def test_a_request_beyond_the_size_limit_is_refused(method):
    instance = kfactor.generate("uniform", METHODS[method].limit + 2)
    with pytest.raises(kfactor.NotApplicableError, match="limited to n"):
        kfactor.solve(instance, 3, 3, method=method)


def test_importing_the_package_loads_nothing_heavy():
    script = "import kfactor, sys; print({'numba', 'numpy', 'pandas'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_every_public_name_loads():
    assert [getattr(kfactor, name).__name__ for name in kfactor.__all__] == kfactor.__all__
