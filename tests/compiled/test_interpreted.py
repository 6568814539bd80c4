"""Under NUMBA_DISABLE_JIT=1 a debugger can enter the kernels, and they give the same answers."""

import json
import os
import subprocess
import sys
from unittest import mock

import numba
import numpy as np

import kfactor
from kfactor.graph import forest
from kfactor.graph.matching import Matching
from kfactor.search import local_search
from tests.every_method import solutions
from tests.support import ROOT

SEARCH_STEPS = 15_000  # enough for some kicks. The usual millions take the interpreter a minute


def answers():
    """Each method's graph and bound, and matchings large enough to nest and expand blossoms."""
    found = {}
    instance = kfactor.generate("clusters", 10, degree=4)
    with mock.patch.object(local_search, "work_for", return_value=SEARCH_STEPS):
        for request, by_method in solutions(instance):
            for method, solution in by_method.items():
                bound, kicks = solution.lower_bound or 0.0, solution.events.get("kicks", 0)
                found[f"{method} {request}"] = [bound, kicks, *solution.edges.ravel().tolist()]
    rng, pairs = np.random.default_rng(0), np.column_stack(np.triu_indices(20, 1))
    for trial in range(6):
        points, matching = rng.random((20, 2)), Matching()
        matching.add_nodes(np.zeros(20))
        matching.add_edges(pairs, np.hypot(*(points[pairs[:, 0]] - points[pairs[:, 1]]).T))
        found[f"matching {trial}"] = np.concatenate(matching.solve()).tolist()
    found["metric_defect"] = kfactor.Instance.from_matrix(instance.matrix() ** 2).metric_defect
    return found


def test_every_method_gives_the_same_answers():
    process = subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "-m", "tests.compiled.test_interpreted"],
        cwd=ROOT,
        env={**os.environ, "NUMBA_DISABLE_JIT": "1"},
        stdout=subprocess.PIPE,
        check=True,
    )
    assert json.loads(process.stdout) == answers()


def test_numpy_hides_no_field_of_the_blossom_records():
    assert not {*forest.ROW.names, *forest.COUNTERS.names} & set(dir(np.record))


if __name__ == "__main__":
    assert numba.config.DISABLE_JIT
    print(json.dumps(answers()))
