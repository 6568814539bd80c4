"""Small seeded requests with ranges and kept or barred links, each held against the oracle."""

import warnings
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

import kfactor
from stressing.cases import FAMILIES, instance_of
from stressing.checks import Checked, degree_faults
from stressing.oracle import optimum

METHODS = ("auto", "exact", "cbc", "local_search", "paper")
RELAXING = ("singh_lau", "lau_naor")
_TOLERANCE = 1e-7
_SECONDS = 20
_LIMITED = ("exact", "cbc")


def draw_design(
    seed: int, index: int, largest: int = 12
) -> tuple[kfactor.Instance, dict[str, Any]]:
    """An instance, and the keywords of a request that may well be infeasible."""
    rng = np.random.default_rng([seed, index, 1])
    k, multigraph = int(rng.choice([0, 1, 1, 2, 2, 2, 3, 3, 4])), bool(rng.random() < 0.15)
    n = int(rng.integers(k + 2, largest + 1, 2).max())
    instance = instance_of(rng, FAMILIES[rng.integers(len(FAMILIES))], n, max(k, 2), k)
    pairs = rng.permutation(np.column_stack(np.triu_indices(n, 1)))
    kind = "vertex" if rng.random() < 0.5 and not multigraph else "edge"
    request: dict[str, Any] = {"k": k, "connectivity": kind, "multigraph": multigraph}

    low = k + rng.integers(0, 3, n) * (rng.random(n) < rng.random()) + rng.integers(2) * k // 2
    high = np.maximum(low, 1) + rng.integers(0, 3, n) * (rng.random(n) < 2 * rng.random())
    even = low + (np.arange(n) == 0) * (low.sum() % 2)
    limits = [
        {"degree": even},
        {"min_degree": low, "max_degree": high},
        {"min_degree": low},
        {"min_degree": 2 * k - 1 + (k == 0) * 2, "max_degree": 2 * k + 1},
        {"max_degree": k + 1},
        {"max_degree": k + rng.integers(0, 3, n)},
        {},
        {},
    ]
    request |= limits[rng.integers(len(limits) if k else 4)]

    if rng.random() < 0.45:
        room = np.broadcast_to(request.get("degree", request.get("max_degree", n)), n).copy()
        request["keep"] = []
        for pair in pairs[rng.integers(len(pairs), size=rng.integers(1, 2 * n))]:
            if room[pair].all() and (multigraph or pair.tolist() not in request["keep"]):
                room[pair] -= 1
                request["keep"].append(pair.tolist())
    share = rng.uniform(min(1.0, (k + 1) / n), 1)
    if rng.random() < 0.3:
        request["allowed"] = pairs[rng.random(len(pairs)) < share]
    if rng.random() < 0.2:
        request["forbidden"] = pairs[rng.random(len(pairs)) < 0.3]
    if rng.random() < 0.2:
        request["max_link"] = float(np.quantile(instance.weights(pairs), 0.5 + share / 2))
    if rng.random() < 0.15:
        links = pairs[: max(1, int(share * len(pairs)))]
        instance = kfactor.Instance.from_links(links, instance.weights(links), labels=range(n))
    return instance, request


def check_design(seed: int, index: int, largest: int = 12) -> Checked:
    """The faults of every method and of the bound on one request, and what the outcomes were."""
    instance, request = draw_design(seed, index, largest)
    best = optimum(instance.matrix(), **request)
    faults: list[str] = []
    counts = Counter(["infeasible" if best is None else "feasible"])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", kfactor.InputWarning)
        for method in (*METHODS, *RELAXING, "lower_bound"):
            try:
                faults += [
                    f"{method}: {f}" for f in _faults(instance, request, method, best, counts)
                ]
            except kfactor.InfeasibleError as error:
                faults += [f"{method} calls it infeasible: {error}"] * (best is not None)
                counts["infeasible without a named cause"] += (
                    method == "exact" and "rules out" in str(error)
                )
            except kfactor.TimeLimitError as error:  # an honest outcome, if there was a limit
                counts[f"{method} timed out"] += 1
                faults += [f"{method} gives up: {error}"] * (method not in _LIMITED)
            except kfactor.NotApplicableError as error:
                trees = np.max(request.get("degree", request.get("min_degree", 0))) <= 1
                if "no point" in str(error) and (trees or method == "lau_naor"):
                    faults += [f"{method} finds its LP infeasible"] * (best is not None)
                faults += [f"{method} refuses it"] * (method not in ("paper", *RELAXING))
            except Exception as error:  # whatever it is, the summary must name it
                faults.append(f"{method}: {type(error).__name__}: {error}")
    return Checked(faults, counts)


def _faults(
    instance: kfactor.Instance,
    request: dict[str, Any],
    method: str,
    best: float | None,
    counts: Counter[str],
) -> Iterator[str]:
    kept = np.nan_to_num(instance.weights(request.get("keep", [])), posinf=0).sum()
    if method == "lower_bound":
        bound = kfactor.lower_bound(instance, **request)
        if best is not None and bound > (best + kept) * (1 + _TOLERANCE):
            yield f"the bound {bound} exceeds {best + kept}"
        return
    limit = _SECONDS if method in _LIMITED else None
    found = kfactor.solve(instance, method=method, time_limit=limit, **request)
    counts[f"{found.algorithm} solved"] += 1
    counts[f"{found.algorithm} optimal"] += found.status == "optimal"
    # The oracle has nothing to add to a valid graph that is kept whole.
    limits = {key: value for key, value in request.items() if key.endswith("degree")}
    request_of_graph = {key: request[key] for key in ("k", "connectivity", "multigraph")}
    weights = instance.matrix()
    if found.violation:  # then there may be no valid graph at all, or only heavier ones
        yield from degree_faults(found, found.problem.low, found.problem.high)
        counts[f"{found.algorithm} relaxed"] += 1
        limits, best = {"min_degree": 0}, np.inf if best is None else best
    if (
        best is None
        or optimum(weights, keep=found.edges, allowed=[], **request_of_graph, **limits) != 0
    ):
        yield "its graph is not valid"
        return
    yield from _link_faults(weights, request, found)
    slack = _TOLERANCE * found.added_weight
    if (found.added_weight < best - slack and not found.violation) or abs(
        found.weight - found.added_weight - kept
    ) > slack + 1e-9:
        yield f"it weighs {found.added_weight} of {found.weight}, and the optimum {best}"
    if (found.added_bound or 0) > best + slack:
        yield f"its bound {found.added_bound} exceeds {best}"
    if found.guarantee and found.added_weight > found.guarantee * best + slack:
        yield f"{found.added_weight} is not within {found.guarantee} times {best}"


def _link_faults(
    weights: np.ndarray, request: dict[str, Any], found: kfactor.Solution
) -> Iterator[str]:
    def counted(edges: Any) -> Counter[tuple[int, ...]]:
        return Counter(tuple(sorted(map(int, edge))) for edge in edges)

    edges, kept = counted(found.edges), counted(request.get("keep", []))
    if kept - edges or edges - kept != counted(found.added):
        yield "its kept or added links are wrong"
    for pair in edges - kept:
        barred = "allowed" in request and pair not in counted(request["allowed"])
        barred |= pair in counted(request.get("forbidden", []))
        if barred or not weights[pair] <= request.get("max_link", 1e300):
            yield f"it builds the barred link {pair}"
