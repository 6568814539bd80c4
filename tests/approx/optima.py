"""Instances for the cited algorithms, and optima that owe nothing to kfactor."""

import itertools
import warnings

import numpy as np

import kfactor
from stressing import oracle

KINDS = ("clusters", "line", "tree", "one_two", "shortest_paths", "hubs", "not_metric")


def instance_of(kind, n, seed, degree=3):
    rng = np.random.default_rng([n, seed])
    noise = np.triu(rng.random((n, n)), 1)
    noise += noise.T
    if kind == "not_metric":
        group = np.arange(n) // (degree + 1)
        return kfactor.Instance.from_matrix(noise**3 * np.where(group[:, None] == group, 1, 500))
    if kind == "hubs":
        leaf = rng.permutation(n) >= degree
        weights = 1 + 0.5 * (leaf[:, None] == leaf) + 0.1 * noise
        return kfactor.Instance.from_matrix(weights * (1 - np.eye(n)))
    return kfactor.generate(kind, n, seed, degree)


def solve(*arguments, **options):
    """``kfactor.solve``, without the warning that weights are not metric."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", kfactor.InputWarning)
        return kfactor.solve(*arguments, **options)


def optimum(instance, degree, k, kind="edge", multigraph=False):
    return oracle.optimum(instance.matrix(), degree, k, kind, multigraph)


def bisets(n, k, by_vertex):
    """Every (X, K) with X not empty and K smaller than k, as arrays of marks."""
    marks = np.array(list(itertools.product(range(3 if by_vertex else 2), repeat=n)))
    marks = marks[(marks == 1).any(axis=1) & ((marks == 2).sum(axis=1) < k)]
    return marks == 1, marks == 2


def rooted_constraints(n, k, by_vertex, roots, arcs):
    """The whole rooted LP on these arcs, as matrix @ x ≥ demand."""
    inside, removed = bisets(n, k, by_vertex)
    if len(roots) == 1:  # a real root, which cannot fail
        inside, removed = inside[~removed[:, roots[0]]], removed[~removed[:, roots[0]]]
    matrix = inside[:, arcs[:, 1]] & ~(inside | removed)[:, arcs[:, 0]]
    free = inside[:, roots].sum(axis=1) * (k // len(roots))
    return matrix.astype(float), k - removed.sum(axis=1) - free


def all_arcs(n):
    return np.array(list(itertools.permutations(range(n), 2)))
