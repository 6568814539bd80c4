"""The cuts that only whole solutions obey, looked for on the vertices and on their clusters."""

import numpy as np

from kfactor.arrays import Edges, Floats, Ints
from kfactor.exact.clusters import couples
from kfactor.exact.cuts import Cut
from kfactor.exact.model import support
from kfactor.exact.odd_cuts import odd_cuts
from kfactor.exact.partition_cuts import tree_cuts
from kfactor.exact.series_parallel import series_parallel_cuts
from kfactor.exact.weak_cuts import edge_cuts
from kfactor.graph.connectivity import shuffled
from kfactor.problem import Problem
from kfactor.settings import NEVER, Deadline


def integer_cuts(
    problem: Problem, pairs: Edges, x: Floats, coarse: list[Ints], deadline: Deadline = NEVER
) -> list[Cut]:
    """Violated blossom, comb, partition and parity cuts. ``coarse`` lists partitions to try."""
    n, (pairs, x) = problem.n, support(pairs, x)
    cuts = []
    for part in (np.arange(n), *coarse):
        cuts += odd_cuts(problem, pairs, x, part, deadline)
    if problem.k % 2 and problem.k > 1:
        cuts += series_parallel_cuts(problem, pairs, x, coarse, deadline)
    if problem.k == 1:
        cuts += tree_cuts(n, pairs, x)
    if problem.k % 2 and problem.degrees is not None:
        # A set of even degree needs k + 1 edges, but a lighter odd set inside hides it from a flow.
        for part in (couples(n, pairs, x), *coarse):
            cuts += edge_cuts(problem, pairs, x, part, shuffled(int(part.max()) + 1))
    return list(dict.fromkeys(cuts))
