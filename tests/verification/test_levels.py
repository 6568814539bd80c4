"""Each check of Cheriyan, Vempala and Vetta's proof, shown to fire."""

from dataclasses import replace

import numpy as np
import pytest

import kfactor
from kfactor.approx import cheriyan_vempala_vetta as algorithm
from kfactor.arrays import distinct_edges
from kfactor.methods.registry import select
from kfactor.settings import Settings
from kfactor.verification.results import check_result
from tests.approx.optima import instance_of

N, METHOD = 16, "cheriyan_vempala_vetta"
PROBLEM = kfactor.Problem.of(instance_of("not_metric", N, 0), None, 3, "vertex")
ALL_PAIRS = np.column_stack(np.triu_indices(N, 1))


def with_stage(outcome, name, arcs):
    stages = {**outcome.stages, name: arcs}
    return replace(
        outcome, stages=stages, edges=distinct_edges(np.vstack(list(stages.values())), N)
    )


def without_stage(outcome, name):
    return replace(
        outcome, stages={key: arcs for key, arcs in outcome.stages.items() if key != name}
    )


FAULTS = {
    "not the cheapest spanning tree": lambda o: with_stage(o, "arcs 1.1", ALL_PAIRS[: N - 1]),
    r"w\(arcs 3.1\) = .* exceeds": lambda o: with_stage(o, "arcs 3.1", ALL_PAIRS),
    "nothing shows": lambda o: replace(o, evidence={"arcs 1.1": o.evidence["arcs 1.1"]}),
    "less than 2-connected": lambda o: without_stage(o, "arcs 2.1"),
    "no root for the stage 'arcs 2.3'": lambda o: with_stage(o, "arcs 2.3", o.stages["arcs 2.1"]),
    "not the kept links and the arcs": lambda o: replace(o, edges=ALL_PAIRS),
    "the lower bound = .* exceeds": lambda o: replace(o, lower_bound=o.lower_bound * 1.001),
}


@pytest.mark.parametrize("message", FAULTS)
def test_a_fault_is_caught(message):
    outcome, guarantee = algorithm.run(PROBLEM, Settings()), select(METHOD, PROBLEM).guarantee
    assert check_result(METHOD, PROBLEM, outcome, guarantee).ratio == guarantee.ratio
    with pytest.raises(kfactor.VerificationError, match=message):
        check_result(METHOD, PROBLEM, FAULTS[message](outcome), guarantee)


def test_a_ratio_that_the_levels_do_not_give_is_caught():
    guarantee = select(METHOD, PROBLEM).guarantee._replace(ratio=1.0)
    with pytest.raises(kfactor.VerificationError, match="times the optimum's bound"):
        check_result(METHOD, PROBLEM, algorithm.run(PROBLEM, Settings()), guarantee)
