"""Every spanning tree on a few vertices, and limits that some of them meet."""

import itertools
from functools import cache

import networkx as nx
import numpy as np


@cache
def all_trees(n):
    """Their edges and their degrees, by Prüfer's sequences."""
    codes = list(itertools.product(range(n), repeat=n - 2))
    edges = np.array([list(nx.from_prufer_sequence(code).edges) for code in codes])
    return edges, 1 + np.array([np.bincount(code, minlength=n) for code in codes])


def best_tree(instance, low, high):
    edges, degrees = all_trees(instance.n)
    fitting = edges[((low <= degrees) & (degrees <= high)).all(axis=1)]
    return instance.matrix()[fitting[..., 0], fitting[..., 1]].sum(axis=1).min()


def tree_degrees(n, seed):
    return 1 + np.bincount(np.random.default_rng(seed).integers(n, size=n - 2), minlength=n)


def assert_tree(solution):
    assert len(solution.edges) == solution.problem.n - 1
    assert nx.is_tree(solution.to_networkx())
    return np.bincount(solution.edges.ravel())
