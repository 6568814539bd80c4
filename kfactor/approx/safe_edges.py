"""The edges {u_i, v_i} of Lemma 2.6, and the choice among them that the paper leaves free.

An edge uv of a p-special component L is safe if u has no neighbour outside L, and ⌈p/2⌉ + 1
edge-disjoint paths join u and v inside L. Lemma 2.6 allows more: there u only has no edge to the v
chosen in another component. The stricter rule lets each component choose alone.

``random`` draws each component's edge uniformly. ``cheapest`` and ``costliest`` go round the ring a
few times, and give each component its best edge for the edges of its two neighbours. That is a
local optimum of the step's cost, which need not be the global one.
"""

import numpy as np

from kfactor.arrays import Edges, Floats, Ints
from kfactor.compiled import kernel
from kfactor.errors import VerificationError
from kfactor.graph.connectivity import FlowNetwork, joined, network_of
from kfactor.instances.instance import Instance
from kfactor.instances.space import Space, distance
from kfactor.settings import Settings

_ROUNDS = 4  # round the ring; more hardly change the step's cost
_UNTESTED, _SAFE, _UNSAFE = range(3)


def choose_safe_edges(
    instance: Instance, graph: Edges, special: Ints, p: int, tour: Ints, settings: Settings
) -> Edges:
    """One row (u_i, v_i) per special component, in the order in which the tour meets the u_i."""
    labels = special[graph]
    inside = graph[(labels[:, 0] == labels[:, 1]) & (labels[:, 0] >= 0)]
    arcs = np.concatenate((inside, inside[:, ::-1]))
    arcs = arcs[~np.isin(arcs[:, 0], graph[labels[:, 0] != labels[:, 1]])]
    arcs = arcs[np.lexsort((arcs[:, 1], arcs[:, 0], special[arcs[:, 0]]))]
    starts = np.searchsorted(special[arcs[:, 0]], np.arange(special.max() + 2))
    network = network_of(instance.n, inside, by_vertex=False)
    tested = np.full(len(arcs), _UNTESTED)
    place = np.argsort(tour)

    def pick(ring: Ints, cost: Floats, sign: float) -> Ints:
        """Each component's arc of least cost + sign · (its two new edges), in the tour's order."""
        ring = ring.copy()
        owners = special[arcs[ring, 0]] if sign else np.arange(len(ring))
        paths = (p + 1) // 2 + 1
        if not _pick(
            instance.space, network, paths, arcs, starts, tested, cost, sign, owners, ring
        ):
            raise VerificationError(f"a {p}-special component has no safe edge, against Lemma 2.6")
        return ring[np.argsort(place[arcs[ring, 0]])]

    def step_cost(ring: Ints) -> float:
        closing = np.column_stack((arcs[ring, 0], np.roll(arcs[ring, 1], -1)))
        return instance.weight(closing) - instance.weight(arcs[ring])

    unset = np.zeros(len(starts) - 1, np.int64)
    if settings.choice == "random":
        return arcs[pick(unset, np.random.default_rng([settings.seed, p]).random(len(arcs)), 0.0)]
    sign = 1.0 if settings.choice == "cheapest" else -1.0
    saving = -sign * instance.weights(arcs)
    rings = [pick(unset, saving, 0.0)]
    for _ in range(_ROUNDS):
        rings.append(pick(rings[-1], saving, sign))
    return arcs[min(rings, key=lambda ring: sign * step_cost(ring))]


@kernel
def _pick(
    space: Space,
    network: FlowNetwork,
    paths: int,
    arcs: Edges,
    starts: Ints,
    tested: Ints,
    cost: Floats,
    sign: float,
    owners: Ints,
    ring: Ints,
) -> bool:
    """Set each ring[i] to the best safe arc of component owners[i]. Only winners are tested."""
    for i in range(len(ring)):
        best = -1
        while best < 0 or tested[best] == _UNSAFE:
            best, least = -1, np.inf
            for arc in range(starts[owners[i]], starts[owners[i] + 1]):
                before, after = arcs[ring[i - 1], 0], arcs[ring[(i + 1) % len(ring)], 1]
                new = distance(space, before, arcs[arc, 1]) + distance(space, arcs[arc, 0], after)
                if tested[arc] != _UNSAFE and cost[arc] + sign * new < least:
                    best, least = arc, cost[arc] + sign * new
            if best < 0:
                return False
            if tested[best] == _UNTESTED:
                safe = joined(network, arcs[best, 0], arcs[best, 1], paths)
                tested[best] = _SAFE if safe else _UNSAFE
        ring[i] = best
    return True
