"""Small seeded requests that take each theorem in turn, on instances that need repair."""

from dataclasses import dataclass
from typing import Any, get_args

import numpy as np

from kfactor import InfeasibleError, Instance, NotApplicableError, Problem, generate
from kfactor import guarantees as table
from kfactor.feasibility import check_feasible
from kfactor.methods.registry import TABLE, published
from kfactor.settings import Choice

Random = np.random.Generator

# A family that is listed more often is drawn more often. Groups make the factor fall apart, and
# hubs give the high degrees and the graphs K_{k,m} that splitting off has to deal with.
FAMILIES = (
    *("clusters", "nested", "line", "groups", "noisy_hubs") * 2,
    *("uniform", "shortest_paths", "one_two", "tree", "not_metric"),
)

_WITH_LIMITS = (table.TREE, table.CONNECTED, table.EDGE_LIMITS)
STRESSED = [row for row in TABLE if row.problem not in (table.EDGE_RANGE, table.VERTEX_RANGE)]
"""The theorems that the cases take in turn. The paper's ones for ranges come up among designs."""
THEOREMS = [row for row in STRESSED if row.problem not in _WITH_LIMITS]
"""Those for the paper's problems: exact degrees without leaves, or free degrees."""


@dataclass(frozen=True)
class Trial:
    """One run. ``draw(seed, index)`` gives it again."""

    index: int
    row: table.Theorem
    family: str
    problem: Problem
    choice: Choice


def draw(seed: int, index: int) -> Trial:
    """A feasible request that the index's row of the table covers."""
    rng = np.random.default_rng([seed, index])
    row = STRESSED[index % len(STRESSED)]
    family = FAMILIES[rng.integers(len(FAMILIES))]
    request = _with_limits if row.problem in _WITH_LIMITS else _of_the_paper
    while True:
        problem = request(rng, row, family)
        try:
            check_feasible(problem)
            if published(row.algorithm, problem).theorem is row:
                return Trial(index, row, family, problem, get_args(Choice)[rng.integers(3)])
        except (InfeasibleError, NotApplicableError):
            continue


def _with_limits(rng: Random, row: table.Theorem, family: str) -> Problem:
    """Tight limits, with leaves where k allows them. Some force a tree."""
    k = int(rng.integers(1, 5)) if row.problem == table.EDGE_LIMITS else 1
    n = int(rng.integers(k + 2, 25, 3).max())  # on few vertices the LPs are mostly whole
    instance = instance_of(rng, family, n, int(rng.integers(2, 4)), int(rng.integers(1, 3)))
    of_a_tree = 1 + np.bincount(rng.integers(rng.integers(1, n + 1), size=n - 2), minlength=n)
    base = rng.permutation(of_a_tree) if k == 1 else np.full(n, k)
    more = rng.integers(1, 3, n) * (rng.random(n) < rng.random() ** 2)
    exact = base + more
    exact[rng.integers(n)] += exact.sum() % 2
    limits: list[dict[str, Any]] = [
        {"degree": exact},
        {"degree": None, "max_degree": base + more},
        {"degree": None, "max_degree": max(k, 2) + more},
        {"degree": None, "min_degree": np.maximum(base - more, 0), "max_degree": base + more},
    ]
    return Problem.of(instance, k=k, **limits[rng.integers(len(limits))])


def _of_the_paper(rng: Random, row: table.Theorem, family: str) -> Problem:
    while True:
        k = 0 if row.problem == table.FACTOR else int(rng.integers(1, 6))
        least = int(rng.integers(max(1, k), 10))
        free = row.problem in (table.EDGE_FREE, table.VERTEX_FREE)
        multigraph = row.problem == table.PARALLEL or (k == 0 and rng.random() < 0.3)
        size = k if free else least
        fewest = 2 * size + 2 if rng.random() < 0.8 else 2 if multigraph else size + 1
        n = int(rng.integers(fewest, min(3 * size + 10, 24) + 1))
        if not row.holds(table.Sizes(n, least, k)):
            continue
        degrees = None if free else _degrees(rng, row, n, least, multigraph)
        kind = "vertex" if row.problem.startswith("vertex") else "edge"
        return Problem.of(instance_of(rng, family, n, size, k), degrees, k, kind, multigraph)


def _degrees(rng: Random, row: table.Theorem, n: int, least: int, multigraph: bool) -> np.ndarray:
    """Regular, or a few vertices above the rest. With parallel edges, one may be far above."""
    degrees = np.full(n, least)
    if row.problem not in (table.EDGE_REGULAR, table.VERTEX_REGULAR) and rng.random() < 0.6:
        degrees += rng.integers(1, 3, n) * (rng.random(n) < rng.random() ** 2)
        if multigraph and rng.random() < 0.3:
            degrees[rng.integers(n)] += rng.integers(degrees.sum())
        degrees[rng.integers(n)] += degrees.sum() % 2
    return degrees


def instance_of(rng: Random, family: str, n: int, degree: int, k: int) -> Instance:
    noise = np.triu(rng.random((n, n)), 1)
    noise += noise.T
    match family:
        case "not_metric":
            weights = noise**3 + _apart(rng, n, degree)
        case "groups":  # of any size, so that parity leaves bridges and weak cuts in the factor
            weights = _apart(rng, n, degree) + rng.choice([0, 0.01, 0.3]) * (1 + noise)
        case "noisy_hubs":  # weights between 1 and 2 are a metric, and so is a sum of two
            leaf = rng.permutation(n) >= k
            outside = rng.choice([0.05, 0.5]) * (leaf[:, None] & leaf)
            weights = 1 + outside + rng.choice([0, 0.1, 0.4]) * noise
            weights += rng.integers(2) * _apart(rng, n, degree)
        case _:
            return generate(family, n, int(rng.integers(2**31)), degree)
    return Instance.from_matrix(weights * (1 - np.eye(n)))


def _apart(rng: Random, n: int, degree: int) -> np.ndarray:
    """The distances between groups on a line, each about large enough for a factor."""
    sizes = rng.integers(max(1, degree - 1), degree + 4, n)
    spot = rng.permutation(np.repeat(np.cumsum(rng.integers(1, 4, n)), sizes)[:n])
    return np.abs(spot[:, None] - spot).astype(float)
