"""What a flow that brings a tree's degrees within their limits costs at least, over all pairs."""

import math

import numpy as np

from kfactor.arrays import NO_EDGES, Ints
from kfactor.instances.space import Space, restrict
from kfactor.outcome import Evidence, FlowDuals
from kfactor.verification.claims import FalseClaim, require
from kfactor.verification.pairs import minima_tree, undercutting_pair


def flow_bound(space: Space, excess: Ints, duals: Evidence) -> float:
    """The least cost of sending each positive excess straight to vertices that have room for it.

    The prices bound it if no sink's is positive, and no source and sink are closer than theirs.
    """
    if not isinstance(duals, FlowDuals):
        raise FalseClaim("nothing shows that the flow is the cheapest")
    order, prices = duals
    require(
        np.array_equal(np.sort(order), np.arange(len(excess)))
        and prices.shape == excess.shape
        and np.isfinite(prices).all()
        and (prices[excess < 0] <= 0).all(),
        "the prices of the flow are malformed",
    )
    sources, sinks = order[excess[order] > 0], order[excess[order] < 0]
    ends = np.concatenate((sources, sinks))
    # Only a pair with the last source between its ends has nothing added to its cost.
    between = minima_tree(np.where(np.arange(len(ends)) == len(sources) - 1, 0.0, np.inf))
    pair = undercutting_pair(
        restrict(space, ends), prices[ends], np.arange(len(ends)), between, NO_EDGES
    )
    require(not pair, "the flow is not shown to be the cheapest: a pair undercuts its prices")
    amounts = np.minimum(np.abs(excess), excess[sources].sum())
    return math.fsum((amounts * prices).tolist())
