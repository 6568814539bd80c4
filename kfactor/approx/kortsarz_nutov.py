"""Kortsarz and Nutov: a k-vertex-connected graph, with free degrees, within 2 + (k−1)/n.

Take the vertex whose k cheapest edges weigh least, and let R be it and its k − 1 nearest. Find the
cheapest arcs that give every vertex k vertex-disjoint paths from R: they weigh at most twice the
optimum. Forget the directions, make R a clique, and delete each added edge that is not needed. By
Mader's theorem a forest remains. On metric weights it weighs at most (k−1)/2 times the star, and
the star at most 2/n times the optimum.

G. Kortsarz and Z. Nutov, Approximating node connectivity problems via set covers, Algorithmica
37(2), 2003. The steps are a reconstruction: matroid intersection finds the arcs.

>>> import kfactor
>>> square = kfactor.Instance.from_points([[0, 0], [0, 1], [1, 1], [1, 0]])
>>> ring = kfactor.solve(square, None, k=2, connectivity="vertex", method="kortsarz_nutov")
>>> ring.weight, ring.guarantee
(4.0, 2.25)
"""

from itertools import combinations

import numpy as np

from kfactor.approx.rooted_lp import cheapest_rooted, cheapest_star
from kfactor.approx.rooted_matroid import Rooting
from kfactor.approx.splitting import ConnectedGraph
from kfactor.arrays import distinct_edges, without
from kfactor.outcome import Outcome
from kfactor.problem import Problem
from kfactor.settings import Settings


def run(problem: Problem, settings: Settings) -> Outcome:
    """The graph, whatever degrees the problem asks for."""
    instance, n, k = problem.instance, problem.n, problem.k
    star = cheapest_star(instance.space, k)
    roots = np.concatenate((star[:1, 0], star[:-1, 1]))
    rooted = cheapest_rooted(problem, Rooting(n, k, True, roots), settings.deadline)
    outward = distinct_edges(rooted.arcs, n)

    added = without(distinct_edges(list(combinations(roots, 2)), n), outward, n)
    graph = ConnectedGraph(instance, np.concatenate((outward, added)), k, True, settings.deadline)
    graph.delete_redundant(added)
    edges = graph.edges
    forest = without(edges, outward, n)
    return Outcome(
        edges,
        lower_bound=rooted.bound,
        stages={"star": star, "arcs": rooted.arcs, "forest": forest},
        repairs=tuple(graph.repairs),
        evidence={"arcs": rooted.evidence},
        events={
            **rooted.events,
            "root edges kept": len(forest),
            "root edges deleted": len(added) - len(forest),
        },
    )
