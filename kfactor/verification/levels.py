"""The proof of Cheriyan, Vempala and Vetta's ratio, one level of connectivity after another."""

from dataclasses import replace

import numpy as np

from kfactor.arrays import as_edges, distinct_edges, sorted_edges
from kfactor.outcome import Outcome
from kfactor.problem import Problem
from kfactor.verification.claims import require
from kfactor.verification.rooted import arcs_bound
from kfactor.verification.weak_cut import weak_cut


def levels_bound(problem: Problem, outcome: Outcome) -> float:
    """What the new links of any k-vertex-connected graph weigh at least.

    Let a graph be (j − 1)-connected. Where it lacks a j-th path, any k-connected graph has
    k + 1 − j further edges. So both directions of those, each to the share 1/(k + 1 − j), are a
    point of the rooted LP for j paths in which the first graph is free.
    """
    n, k, edges = problem.n, problem.k, problem.keep
    bound, left = 0.0, dict(outcome.stages)
    for level in range(1, k + 1):
        for turn in range(1, 1 + (min(level, 3) if n >= 6 * k * k else level)):
            if (name := f"arcs {level}.{turn}") in left:
                arcs, step = as_edges(left.pop(name)), replace(problem, k=level, keep=edges)
                least = arcs_bound(step, arcs, outcome.evidence.get(name), True, 1, name)
                bound = max(bound, least * (k + 1 - level if level > 1 else max(1, k / 2)))
                edges = distinct_edges(np.vstack((edges, arcs)), n)
        weak = weak_cut(n, edges, level, level > 1)
        require(not weak, f"the roots of level {level} leave the graph less than {level}-connected")
    require(not left, f"the proof has no root for the stage {next(iter(left), '')!r}")
    require(
        np.array_equal(sorted_edges(edges), sorted_edges(outcome.edges)),
        "the result is not the kept links and the arcs",
    )
    return bound
