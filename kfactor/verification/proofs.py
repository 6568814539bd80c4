"""The proof of each published algorithm's ratio, carried out on the graphs of one run.

An algorithm hands over stages, repairs and multipliers, and has no say in what they must satisfy.
Each function here checks that the stages are what the theorem takes them for, replays the repairs,
and ends with lower bounds on the optimum that it has computed itself. The result must then lie
within the theorem's ratio of those.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from kfactor.arrays import Edges, as_edges, copies_of, distinct_edges, sorted_edges, without
from kfactor.guarantees import Guarantee, sizes_of
from kfactor.outcome import Outcome
from kfactor.problem import Problem
from kfactor.verification.cheapest import factor_bound, line_up, matching_bound, tree_weight
from kfactor.verification.claims import at_most, require
from kfactor.verification.degree_lp import cut_bound, tree_bound
from kfactor.verification.flows import flow_bound
from kfactor.verification.levels import levels_bound
from kfactor.verification.repairs import replay
from kfactor.verification.rooted import arcs_bound, lightest_star
from kfactor.verification.weak_cut import weak_cut

_DUALITY_GAP = 1e-8  # of a weight, times k: what rounding and HiGHS's tolerances leave open
_SLACK = 1e-6  # the most that rounding takes from the bound of a factor with whole weights


class Bounds(NamedTuple):
    """What the optimum weighs at least: for all weights, and if they are metric.

    The last is for a theorem among trees: what the cheapest tree that meets the request weighs.
    """

    always: float
    if_metric: float = 0.0
    among_trees: float = 0.0


class _Run:
    """One algorithm's outcome, with the questions that proofs ask of it."""

    def __init__(self, problem: Problem, outcome: Outcome, metric: bool) -> None:
        self.problem, self.outcome, self.metric = problem, outcome, metric
        self.instance, self.n, self.k = problem.instance, problem.n, problem.k

    def stage(self, name: str) -> Edges:
        stages = {**self.outcome.all_stages, "result": self.outcome.edges}
        require(name in stages, f"the stage {name!r} is missing")
        return as_edges(stages[name])

    def w(self, name: str) -> float:
        return self.instance.weight(self.stage(name))

    def part(self, name: str) -> "_Run":
        require(name in self.outcome.parts, f"the stage {name!r} is missing")
        return _Run(self.problem, self.outcome.parts[name], self.metric)

    def degrees(self, name: str) -> np.ndarray:
        return np.bincount(self.stage(name).ravel(), minlength=self.n)

    def limit(self, name: str, *terms: tuple[float, str]) -> None:
        """On metric weights, w(name) is at most the sum of these multiples of other stages."""
        if self.metric:
            why = " + ".join(f"{factor:g}·w({other})" for factor, other in terms)
            total = sum(factor * self.w(other) for factor, other in terms)
            at_most(self.w(name), f"w({name})", total, why)

    def replay(self, first: Edges, **allowance: float | None) -> None:
        replay(
            self.instance, first, self.outcome.repairs, self.outcome.edges, allowance, self.metric
        )

    def swaps_from(self, name: str) -> None:
        taken = as_edges([repair.added[0] for repair in self.outcome.repairs])
        require(
            copies_of(taken, self.stage(name), self.n).all()
            and len(distinct_edges(taken, self.n)) == len(taken),
            f"each swap must bring in another edge of {name}",
        )

    def connected(self, name: str, called: str) -> None:
        cut = weak_cut(self.n, self.stage(name), self.k, self.problem.by_vertex)
        require(not cut, f"{called} is not {self.k}-connected")

    def factor(self) -> float:
        return factor_bound(self.problem, self.stage("factor"), self.outcome.evidence.get("factor"))

    def matching(self, name: str, vertices: np.ndarray) -> float:
        evidence = self.outcome.evidence.get(name)
        return matching_bound(self.instance, vertices, self.stage(name), evidence, name)


def check_proof(guarantee: Guarantee, outcome: Outcome, metric: bool) -> float:
    """The lower bound that the run's evidence gives for all weights, or a FalseClaim."""
    theorem, ratio, problem = guarantee
    bounds = PROOFS[theorem.algorithm](_Run(problem, outcome, metric))
    slack = 1 + _SLACK + _DUALITY_GAP * problem.k
    at_most(outcome.lower_bound or 0.0, "the lower bound", bounds.always * slack, "what is shown")
    if metric or not theorem.metric:
        least = max(bounds.always, bounds.if_metric * theorem.metric)
        least = bounds.among_trees if theorem.among_trees else least
        weight = problem.added_weight(outcome.edges)
        at_most(weight, "the weight", ratio * least * slack, f"{ratio:g} times the optimum's bound")
    return bounds.always


def _min_factor(run: _Run) -> Bounds:
    return Bounds(factor_bound(run.problem, run.outcome.edges, run.outcome.evidence.get("result")))


def _tour(run: _Run, k: int) -> Bounds:
    """Christofides' three stages. The bounds are on any k-edge-connected graph (Lemma 2.10)."""
    tour = run.stage("tour")
    require(
        (run.degrees("tour") == 2).all() and len(line_up(tour[1:].copy())[0]),
        "the tour is no tour",
    )
    tree = tree_weight(run.problem, run.stage("tree"), run.outcome.evidence.get("tree"))
    matching = run.matching("tree matching", np.flatnonzero(run.degrees("tree") % 2))
    run.limit("tour", (1, "tree"), (1, "tree matching"))
    return Bounds(max(1, k / 2) * tree, k * matching)


def _christofides(run: _Run) -> Bounds:
    run.replay(run.stage("tour"))
    return _tour(run, 2)


def _algorithm1(run: _Run) -> Bounds:
    factor, k = run.factor(), run.k
    if not run.outcome.repairs:
        run.replay(run.stage("factor"))
        return Bounds(factor)
    even = run.problem.degrees is not None and not (run.problem.degrees % 2).any()
    tour = _tour(run, k + k % 2 * even)  # with even degrees every cut is even
    run.replay(run.stage("factor"), connect=run.w("tour"))
    calls = (k + 1) // 2 if even else max(1, k - 1)
    require(len(run.outcome.repairs) <= calls, f"the proof allows {calls} calls of Algorithm 2")
    return Bounds(max(factor, tour.always), tour.if_metric)


def _fukunaga_nagamochi(run: _Run) -> Bounds:
    factor = run.factor()
    if "tour" not in run.outcome.stages:
        run.replay(run.stage("factor"))
        return Bounds(factor)
    tour = _tour(run, run.k)
    run.replay(np.vstack((run.stage("factor"), *[run.stage("tour")] * ((run.k + 1) // 2))), split=0)
    return Bounds(max(factor, tour.always), tour.if_metric)


def _arcs(run: _Run, by_vertex: bool) -> float:
    """Half the weight of the cheapest rooted arcs, which any k-connected graph weighs at least."""
    arcs, evidence = run.stage("arcs"), run.outcome.evidence.get("arcs")
    return arcs_bound(run.problem, arcs, evidence, by_vertex, run.k if by_vertex else 1, "arcs")


def _khuller_vishkin(run: _Run) -> Bounds:
    run.replay(distinct_edges(np.vstack((run.stage("arcs"), run.problem.keep)), run.n))
    return Bounds(_arcs(run, by_vertex=False))


def _kortsarz_nutov(run: _Run) -> Bounds:
    star, outward = run.stage("star"), distinct_edges(run.stage("arcs"), run.n)
    require(
        len(np.unique(star)) == len(star) + 1 == run.k + 1 and (star[:, 0] == star[0, 0]).all(),
        "the star is not k edges at one vertex",
    )
    lightest = lightest_star(run.problem, run.w("star"), run.outcome.evidence.get("arcs"))
    at_most(run.w("star"), "w(star)", lightest, "the lightest star")
    clique = as_edges(list(combinations((star[0, 0], *star[:-1, 1]), 2)))
    run.replay(distinct_edges(np.vstack((outward, clique)), run.n), delete=0)
    beyond = sorted_edges(without(run.outcome.edges, outward, run.n))
    require(
        np.array_equal(beyond, sorted_edges(run.stage("forest"))),
        "the forest is not what was added",
    )
    run.limit("forest", ((run.k - 1) / 2, "star"))
    return Bounds(_arcs(run, by_vertex=True), run.n / 2 * lightest)


def _chan(run: _Run) -> Bounds:
    """With or without the matching. The bounds are on the optimum without degrees."""
    start = run.part("K")
    start.connected("result", "K")
    bounds = (_kortsarz_nutov if run.problem.by_vertex else _khuller_vishkin)(start)
    if "matching" not in run.outcome.stages:
        run.replay(run.stage("K"), delete=0, split=0)
        return bounds
    kinds = [repair.kind for repair in run.outcome.repairs]
    cut = kinds.index("match") if "match" in kinds else len(kinds)
    near, steps = run.stage("near-regular"), run.outcome.repairs
    replay(run.instance, run.stage("K"), steps[:cut], near, {"delete": 0, "split": 0}, run.metric)
    require(
        np.isin(run.degrees("near-regular") - run.k, (0, 1)).all(), "near-regular has wrong degrees"
    )
    odd = np.flatnonzero((run.degrees("near-regular") - run.degrees("result")) % 2)
    matching = run.matching("matching", odd)
    rest = _Run(run.problem, replace(run.outcome, repairs=steps[cut:]), run.metric)
    rest.replay(near, match=run.w("matching"), split=0)
    run.limit("result", (1, "near-regular"), (1, "matching"))
    return Bounds(bounds.always, max(bounds.if_metric, run.k * matching))


def _algorithm3(run: _Run) -> Bounds:
    """Corollary 3.3 too, whose H has no matching."""
    factor = run.factor()
    run.replay(run.stage("factor"), swap=None)
    if not run.outcome.repairs:
        return Bounds(factor)
    h = run.part("H")
    h.connected("result", "H")
    require(np.isin(h.degrees("result") - run.k, (0, 1)).all(), "H has wrong degrees")
    run.swaps_from("H")
    bounds = _chan(h)
    return Bounds(max(factor, bounds.always), bounds.if_metric)


def _fekete(run: _Run) -> Bounds:
    """The bounds are on any connected graph within the upper limits."""
    tree = tree_weight(run.problem, run.stage("tree"), run.outcome.evidence.get("tree"))
    run.replay(run.stage("tree"), adopt=None)
    run.connected("result", "the tree")
    limits, degrees = run.problem.high, run.degrees("tree")
    require((run.degrees("result") <= limits).all(), "the tree has a degree above its limit")
    if not run.outcome.repairs or not run.metric:
        return Bounds(tree)
    units = [(step.removed[0, 0], step.added[0, 0]) for step in run.outcome.repairs]
    require(
        sorted(units) == sorted(map(tuple, run.stage("flow").tolist())),
        "the adoptions are not the units of the flow",
    )
    least = flow_bound(run.instance.space, degrees - limits, run.outcome.evidence.get("flow"))
    noise = _DUALITY_GAP * tree
    at_most(run.w("flow"), "w(flow)", least + noise, "what its prices show")
    if limits.min() >= 2:  # Fekete et al.'s own bound, which is at most the tree
        kept = ((limits - 2)[degrees > 2] / (degrees - 2)[degrees > 2]).min(initial=1)
        at_most(run.w("flow"), "w(flow)", (1 - kept) * tree + noise, f"{1 - kept:g}·w(tree)")
    return Bounds(tree, least - tree)  # some flow costs at most this tree and the optimal one


def _kern_manthey(run: _Run) -> Bounds:
    factor = run.factor()
    run.replay(run.stage("factor"), swap=None)
    if not run.outcome.repairs:
        return Bounds(factor)
    bounds = _fekete(run.part("T"))
    run.swaps_from("T")
    return Bounds(max(factor, bounds.always), bounds.if_metric)


def _singh_lau(run: _Run) -> Bounds:
    bound = tree_bound(run.problem, run.outcome.evidence.get("support"))
    return Bounds(bound if sizes_of(run.problem).tree_will_do else 0.0, among_trees=bound)


def _lau_naor(run: _Run) -> Bounds:
    return Bounds(cut_bound(run.problem, run.outcome.evidence.get("support")))


def _cheriyan_vempala_vetta(run: _Run) -> Bounds:
    return Bounds(levels_bound(run.problem, run.outcome))


PROOFS: dict[str, Callable[[_Run], Bounds]] = {
    "min_factor": _min_factor,
    "christofides": _christofides,
    "cornelissen": _algorithm1,
    "algorithm1": _algorithm1,
    "chan": _chan,
    "algorithm3": _algorithm3,
    "corollary33": _algorithm3,
    "khuller_vishkin": _khuller_vishkin,
    "kortsarz_nutov": _kortsarz_nutov,
    "cheriyan_vempala_vetta": _cheriyan_vempala_vetta,
    "fukunaga_nagamochi": _fukunaga_nagamochi,
    "fekete": _fekete,
    "kern_manthey": _kern_manthey,
    "singh_lau": _singh_lau,
    "lau_naor": _lau_naor,
}
