"""Fekete et al.: a spanning tree within upper limits b on the degrees, for metric weights.

Take the minimum spanning tree T, and the cheapest flow in which each vertex above its limit sends
its excess, and each one below takes at most its room. For a unit from v to u, u *adopts* a
neighbour x of v that is not on the path from v to u: vx gives way to ux, which costs at most w(uv).

If every b is at least 2, some flow along T costs at most w(T), so the ratio is 2. With leaves, some
flow costs at most w(T) + w(T*) for the optimum T*, so the ratio is 3 (Kern and Manthey).

S. P. Fekete, S. Khuller, M. Klemmstein, B. Raghavachari and N. E. Young, A network-flow technique
for finding low-weight bounded-degree spanning trees, Journal of Algorithms 24(2), 1997. The steps
are a reconstruction.

>>> import kfactor
>>> cross = kfactor.Instance.from_points([[0, 0], [1, 0], [0, 1], [-1, 0], [0, -1]], norm=1)
>>> path = kfactor.solve(cross, k=1, max_degree=2, method="fekete")
>>> path.weight, path.lower_bound, path.guarantee, len(path.repairs)
(6.0, 4.0, 2.0, 2)
"""

import numpy as np

from kfactor.approx.transport import cheapest_plan
from kfactor.arrays import Edges, as_edges, degrees_of
from kfactor.graph.neighbours import Neighbours
from kfactor.graph.spanning import minimum_spanning_tree
from kfactor.instances.space import edge_weights
from kfactor.outcome import FlowDuals, Outcome, Repair
from kfactor.problem import Problem
from kfactor.settings import Settings


def run(problem: Problem, settings: Settings) -> Outcome:
    """The tree, with no degree above the problem's highest."""
    instance, space, deadline = problem.instance, problem.instance.space, settings.deadline
    deadline.check("the spanning tree")
    tree, order = minimum_spanning_tree(space), Neighbours(space).order
    weight, excess = instance.weight(tree), degrees_of(tree, problem.n) - problem.high
    if excess.max() <= 0:
        return Outcome(tree, weight, {"tree": tree}, evidence={"tree": order})

    flow, prices = cheapest_plan(space, excess, weight, deadline)
    graph, repairs = _RootedTree(tree), []
    for v, u in flow[np.argsort(edge_weights(space, flow), kind="stable")].tolist():
        deadline.check("the adoptions")
        children = np.array(sorted(graph.neighbours[v] - {graph.first_step(v, u)}))
        old, new = (np.column_stack((np.full_like(children, end), children)) for end in (v, u))
        costs = edge_weights(space, new) - edge_weights(space, old)
        best = costs.argmin()
        graph.adopt(u, v, int(children[best]))
        repairs.append(Repair("adopt", old[[best]], new[[best]], float(costs[best])))
    return Outcome(
        graph.edges,
        lower_bound=weight,
        stages={"tree": tree, "flow": flow},
        repairs=tuple(repairs),
        evidence={"tree": order, "flow": FlowDuals(order, prices)},
        events={"adopt": len(repairs)},
    )


class _RootedTree:
    """Each vertex's neighbours, and its parent toward vertex 0, which is its own."""

    def __init__(self, edges: Edges) -> None:
        self.neighbours: list[set[int]] = [set() for _ in range(len(edges) + 1)]
        for u, v in edges.tolist():
            self.neighbours[u].add(v)
            self.neighbours[v].add(u)
        self.parent, reached = [0] * len(self.neighbours), [0]
        for v in reached:
            for child in self.neighbours[v] - {self.parent[v]}:
                self.parent[child] = v
                reached.append(child)

    @property
    def edges(self) -> Edges:
        """Each vertex but the root, with its parent."""
        return as_edges(list(enumerate(self.parent))[1:])

    def first_step(self, v: int, u: int) -> int:
        """The neighbour of v on the path to u. Both climb in turn, until their ways meet."""
        parent, climber, above_v, above_u = self.parent, v, {v}, {u}
        while parent[u] != v:
            u, climber = parent[u], parent[climber]
            above_u.add(u)
            above_v.add(climber)
            if u in above_v or (climber in above_u and climber != v):
                return parent[v]
        return u

    def adopt(self, u: int, v: int, x: int) -> None:
        """Replace vx by ux. x must not be on the path from v to u."""
        parent = self.parent
        self.neighbours[v].remove(x)
        self.neighbours[x].remove(v)
        self.neighbours[u].add(x)
        self.neighbours[x].add(u)
        if parent[x] == v:
            parent[x] = u
            return
        while x != v:  # v's subtree now hangs by u, so the path between them turns round
            parent[u], x, u = x, u, parent[u]
