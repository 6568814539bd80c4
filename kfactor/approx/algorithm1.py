"""Algorithm 1 of Manthey and Waanders: a k-edge-connected factor, for degrees of at least 2⌈k/2⌉.

Start from the minimum factor, and for p = 2, …, k call Algorithm 2 unless the graph is
p-edge-connected already. Each call costs at most one Christofides tour, which is at most 3/k times
the optimum. So the ratio is 4 − 3/k (Theorems 2.13 and 4.1), and 2.5 for an even regular degree,
where every cut is even and half of the calls fall away.

The paper picks the start by the parity of k, which proves only 4 for odd d and even k. This one
loop proves the stated ratios in every case. For k = 1 it makes the call for p = 2, and only if the
factor is disconnected; the tour is then at most twice the optimum, and the ratio 3. That
argument is kfactor's own. With degree ranges the start is the cheapest graph within them.

>>> import kfactor
>>> groups = kfactor.generate("clusters", n=30, degree=5)
>>> solution = kfactor.solve(groups, degree=5, k=4, method="algorithm1")
>>> solution.guarantee, [repair.level for repair in solution.repairs]
(3.25, [2, 3])
"""

from kfactor.approx.algorithm2 import raise_connectivity
from kfactor.approx.christofides import christofides
from kfactor.graph.connectivity import is_connected
from kfactor.graph.factor import cheapest_factor
from kfactor.outcome import Outcome
from kfactor.problem import Problem
from kfactor.settings import Settings


def run(problem: Problem, settings: Settings) -> Outcome:
    """The k-edge-connected factor."""
    instance, n, k = problem.instance, problem.n, problem.k
    factor, duals = cheapest_factor(problem, settings.deadline)
    graph, bound = factor, instance.weight(factor)
    if is_connected(n, factor, k, by_vertex=False):
        return Outcome(factor, bound, {"factor": factor}, evidence={"factor": duals})

    tour = christofides(instance.space, settings.deadline)
    repairs = []
    for p in range(2, max(2, k) + 1):
        settings.deadline.check("Algorithm 1")
        if not is_connected(n, graph, p, by_vertex=False):
            graph, repair = raise_connectivity(instance, graph, p, tour.order, settings)
            repairs.append(repair)

    return Outcome(
        graph,
        lower_bound=max(bound, instance.weight(tour.tree)),
        stages={"factor": factor, **tour.stages},
        repairs=tuple(repairs),
        evidence={"factor": duals, **tour.evidence},
        events={f"connect at level {repair.level}": 1 for repair in repairs},
    )
