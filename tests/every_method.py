"""Small requests that between them take every method. A new kind of method needs one here."""

import kfactor
from kfactor.methods.registry import METHODS

REQUESTS = [
    {"degree": 2, "k": 2},
    {"degree": 3, "k": 0},
    {"degree": 3, "k": 1},
    {"degree": 3, "k": 3},
    {"degree": 4, "k": 2, "connectivity": "vertex"},
    {"degree": None, "k": 2},
    {"degree": None, "k": 2, "connectivity": "vertex"},
    {"degree": 2, "k": 1, "multigraph": True},
    {"degree": None, "k": 2, "max_degree": 3},
    {"degree": None, "k": 1, "max_degree": 3},
]


def solutions(instance):
    """Each request, with the solution of each method that takes it."""
    found = [(request, {}) for request in REQUESTS]
    for request, by_method in found:
        for method in METHODS:
            try:
                by_method[method] = kfactor.solve(instance, method=method, **request)
            except kfactor.NotApplicableError:
                continue
    idle = set(METHODS).difference(*(by_method for _, by_method in found))
    assert not idle, f"no request is for {idle}"
    return found
