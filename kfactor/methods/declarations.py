"""Every named method, declared once. Solving, sweeps, reports and the docs all ask this list."""

from dataclasses import dataclass
from typing import Literal

from kfactor import guarantees as kinds
from kfactor.guarantees import Slack, Theorem

Setting = Literal["choice", "seed", "time_limit"]


@dataclass(frozen=True)
class Method:
    """What is known of a method without importing it.

    Attributes:
        title: its name in tables and plots.
        module: below ``kfactor``, with a function ``run(problem, settings) -> Outcome``.
        limit: the largest n.
        theorems: a published algorithm takes just the requests that these cover. A method
            without any takes every request.
        reads: the settings that its answer depends on. A time limit is otherwise a mere cut-off.
        packages: the solver packages that it calls, beside numpy and numba.
        repairs: whether it mends a first graph in steps, so that needing none is worth reporting.
        exact: whether it goes on until its graph is proved optimal.
        seconds_per_edge: about how long a large run takes, by which ``auto`` plans a time limit.
    """

    name: str
    title: str
    module: str
    limit: int
    theorems: tuple[Theorem, ...] = ()
    reads: tuple[Setting, ...] = ()
    packages: tuple[str, ...] = ()
    repairs: bool = False
    exact: bool = False
    seconds_per_edge: float = 6e-5

    @property
    def slack(self) -> Slack | None:
        """How far its graph may break the limits on the degrees, if at all."""
        return next((theorem.slack for theorem in self.theorems), None)


_ROOTED_LP = ("scipy",)
_SLOW = 4e-4
_BRANCH_AND_CUT = ("highspy", "pyscipopt", "scipy")
_CHOOSES: tuple[Setting, ...] = ("choice", "seed")  # the seed drives choice="random"
_OFF_BY_ONE = Slack("degrees off by at most 1", lambda low, high: (low - 1, high + 1))
_DOUBLED = Slack("degrees up to 2·limit + 3", lambda low, high: (low, 2 * high + 3))

# Between two theorems of one kind and one ratio, the earlier wins.
# fmt: off
DECLARED = (
    Method("auto", "the best answer at moderate cost", "methods.auto", 200_000,
           reads=("choice", "seed", "time_limit"), packages=_BRANCH_AND_CUT),
    Method("local_search", "construction and local search", "search.local_search", 200_000,
           reads=("seed", "time_limit"), packages=_BRANCH_AND_CUT),  # to decide feasibility
    Method("exact", "branch-and-cut", "methods.exact", 20_000,
           reads=("seed", "time_limit"), packages=_BRANCH_AND_CUT, exact=True),
    Method("cbc", "the PuLP/CBC baseline", "methods.cbc", 1_000,
           reads=("time_limit",), packages=("pulp", "highspy", "scipy"), exact=True),
    Method("min_factor", "minimum factor", "approx.min_factor", 500_000, (
        Theorem("factor", kinds.FACTOR, "k = 0", "1", "Tutte's reduction",
                lambda s: True, lambda s: 1.0),
    )),
    Method("christofides", "Christofides", "approx.christofides", 500_000, (
        Theorem("tsp", kinds.EDGE_REGULAR, "d = 2", "1.5", "Tables 1 and 2",
                lambda s: s.d == 2, lambda s: 1.5),
    )),
    Method("chan", "Chan et al.", "approx.chan", 20_000, (
        Theorem("edge_tight", kinds.EDGE_REGULAR, "d = k ≥ 3", "2 + 1/k", "Table 1",
                lambda s: s.d == s.k >= 3, lambda s: 2 + 1 / s.k),
        Theorem("vertex_tight", kinds.VERTEX_REGULAR, "d = k ≥ 2, n ≥ 2k", "2 + (k−1)/n + 1/k",
                "Table 2",
                lambda s: s.d == s.k >= 2 and s.n >= 2 * s.k,
                lambda s: 2 + (s.k - 1) / s.n + 1 / s.k),
        Theorem("edge_range_wide", kinds.EDGE_RANGE, "k ≥ 2, all allow k and k + 1", "2",
                "Section 1.2, with ranges",
                lambda s: s.window[0] == s.k >= 2 and s.window[1] > s.k, lambda s: 2.0),
        Theorem("edge_range_tight", kinds.EDGE_RANGE, "k ≥ 2, all allow k, k·n even", "2 + 1/k",
                "Table 1, with ranges",
                lambda s: s.window[0] == s.k >= 2 and s.k * s.n % 2 == 0, lambda s: 2 + 1 / s.k),
        Theorem("vertex_range_wide", kinds.VERTEX_RANGE, "n ≥ 2k ≥ 4, all allow k and k + 1",
                "2 + (k−1)/n", "Section 1.2, with ranges",
                lambda s: s.window[0] == s.k >= 2 and s.window[1] > s.k and s.n >= 2 * s.k,
                lambda s: 2 + (s.k - 1) / s.n),
        Theorem("vertex_range_tight", kinds.VERTEX_RANGE, "n ≥ 2k ≥ 4, all allow k, k·n even",
                "2 + (k−1)/n + 1/k", "Table 2, with ranges",
                lambda s: s.window[0] == s.k >= 2 and s.k * s.n % 2 == 0 and s.n >= 2 * s.k,
                lambda s: 2 + (s.k - 1) / s.n + 1 / s.k),
    ), packages=_ROOTED_LP, seconds_per_edge=_SLOW, repairs=True),
    Method("algorithm1", "Algorithm 1", "approx.algorithm1", 500_000, (
        Theorem("edge_even", kinds.EDGE_REGULAR, "k ≥ 2, d ≥ k even", "2.5", "Theorem 2.13",
                lambda s: s.k >= 2 and s.d % 2 == 0, lambda s: 2.5),
        Theorem("edge_odd", kinds.EDGE_REGULAR, "k ≥ 2, d ≥ k + 1 odd", "4 − 3/k", "Theorem 2.13",
                lambda s: s.d > s.k >= 2 and s.d % 2 == 1, lambda s: 4 - 3 / s.k),
        Theorem("edge_sequence", kinds.EDGE_ANY, "k ≥ 2, d ≥ 2⌈k/2⌉", "4 − 3/k", "Theorem 4.1",
                lambda s: s.k >= 2 and s.d >= s.k + s.k % 2, lambda s: 4 - 3 / s.k),
        Theorem("connected_sequence", kinds.EDGE_ANY, "k = 1, d ≥ 2", "3",
                "kfactor's own argument",
                lambda s: s.k == 1 and s.d >= 2, lambda s: 3.0),
        Theorem("edge_range", kinds.EDGE_RANGE, "k ≥ 2, d ≥ 2⌈k/2⌉", "4 − 3/k",
                "Theorem 4.1, with ranges",
                lambda s: s.k >= 2 and s.d >= s.k + s.k % 2, lambda s: 4 - 3 / s.k),
        Theorem("connected_range", kinds.EDGE_RANGE, "k = 1, d ≥ 2", "3", "kfactor's own argument",
                lambda s: s.k == 1 and s.d >= 2, lambda s: 3.0),
    ), reads=_CHOOSES, repairs=True),
    Method("cornelissen", "Cornelissen et al.", "approx.cornelissen", 500_000, (
        Theorem("edge_connected", kinds.EDGE_REGULAR, "k = 1, d ≥ 3 odd", "3", "Table 1",
                lambda s: s.k == 1 and s.d >= 3 and s.d % 2 == 1, lambda s: 3.0),
        Theorem("edge_two", kinds.EDGE_REGULAR, "k = 2", "2.5", "Section 1.3",
                lambda s: s.k == 2, lambda s: 2.5),
    ), reads=_CHOOSES, repairs=True),
    Method("algorithm3", "Algorithm 3", "approx.algorithm3", 20_000, (
        Theorem("vertex_odd", kinds.VERTEX_ANY, "k ≥ 2, d ≥ 2k − 1", "5 + (2k−2)/n + 2/k",
                "Theorems 3.2 and 4.2",
                lambda s: s.k >= 2 and s.d >= 2 * s.k - 1,
                lambda s: 5 + (2 * s.k - 2) / s.n + 2 / s.k),
        Theorem("vertex_range", kinds.VERTEX_RANGE, "k ≥ 2, d ≥ 2k − 1", "5 + (2k−2)/n + 2/k",
                "Theorem 4.2, with ranges",
                lambda s: s.k >= 2 and s.d >= 2 * s.k - 1,
                lambda s: 5 + (2 * s.k - 2) / s.n + 2 / s.k),
    ), reads=_CHOOSES, packages=_ROOTED_LP, seconds_per_edge=_SLOW, repairs=True),
    Method("corollary33", "Corollary 3.3", "approx.corollary33", 20_000, (
        Theorem("vertex_wide", kinds.VERTEX_ANY, "k ≥ 2, d ≥ 2k", "5 + (2k−2)/n",
                "Corollary 3.3, Theorem 4.2",
                lambda s: s.k >= 2 and s.d >= 2 * s.k, lambda s: 5 + (2 * s.k - 2) / s.n),
    ), reads=_CHOOSES, packages=_ROOTED_LP, seconds_per_edge=_SLOW, repairs=True),
    Method("khuller_vishkin", "Khuller–Vishkin", "approx.khuller_vishkin", 20_000, (
        Theorem("edge_free", kinds.EDGE_FREE, "k ≥ 1", "2", "Section 1.2",
                lambda s: True, lambda s: 2.0, metric=False),
    ), packages=_ROOTED_LP, seconds_per_edge=_SLOW),
    Method("kortsarz_nutov", "Kortsarz–Nutov", "approx.kortsarz_nutov", 20_000, (
        Theorem("vertex_free", kinds.VERTEX_FREE, "k ≥ 1", "2 + (k−1)/n", "Section 1.2",
                lambda s: True, lambda s: 2 + (s.k - 1) / s.n),
    ), packages=_ROOTED_LP, seconds_per_edge=_SLOW),
    Method("cheriyan_vempala_vetta", "Cheriyan et al.", "approx.cheriyan_vempala_vetta", 20_000, (
        Theorem("vertex_any_weights", kinds.VERTEX_FREE, "k ≥ 1",
                "Σ 2j/(k+1−j), or Σ 2·min(j, 3)/(k+1−j) if n ≥ 6k²",
                "Cheriyan et al., with kfactor's own count",
                lambda s: s.k < s.n,
                lambda s: sum(2 * (min(j, 3) if s.n >= 6 * s.k**2 else j) / (s.k + 1 - j)
                              for j in range(1, s.k + 1)),
                metric=False),
    ), packages=_ROOTED_LP, seconds_per_edge=_SLOW),
    Method("fukunaga_nagamochi", "Fukunaga–Nagamochi", "approx.fukunaga_nagamochi", 20_000, (
        Theorem("parallel", kinds.PARALLEL, "d ≥ max(2, k)", "2.5 (k even), 2.5 + 1.5/k (k odd)",
                "Section 1.2",
                lambda s: s.d >= 2, lambda s: 2.5 + 1.5 * (s.k % 2) / s.k),
    ), repairs=True),
    Method("fekete", "Fekete et al.", "approx.fekete", 200_000, (
        Theorem("tree_bounded", kinds.TREE, "upper limits only, all ≥ 2", "2", "Fekete et al.",
                lambda s: s.tree_will_do and s.window[1] >= 2, lambda s: 2.0),
        Theorem("tree_leaves", kinds.TREE, "upper limits only, or with sum 2n − 2", "3",
                "Kern and Manthey",
                lambda s: s.tree_will_do, lambda s: 3.0),
    ), packages=("highspy",), seconds_per_edge=_SLOW / 2, repairs=True),
    Method("kern_manthey", "Kern–Manthey", "approx.kern_manthey", 200_000, (
        Theorem("connected_leaves", kinds.CONNECTED, "d ≥ 1", "7", "Kern and Manthey",
                lambda s: True, lambda s: 7.0),
    ), packages=("highspy", "scipy"), seconds_per_edge=_SLOW / 2, repairs=True),
    Method("singh_lau", "Singh–Lau", "approx.singh_lau", 1_000, (
        Theorem("tree_off_by_one", kinds.TREE, "upper limits only, or with sum 2n − 2", "1",
                "Section 1.2",
                lambda s: s.tree_will_do, lambda s: 1.0, metric=False, slack=_OFF_BY_ONE),
        Theorem("tree_lower_limits", kinds.TREE, "lower limits with sum ≤ 2n − 2", "1",
                "Section 1.2",
                lambda s: s.sums[0] <= 2 * s.n - 2 and not s.tree_will_do, lambda s: 1.0,
                metric=False, slack=_OFF_BY_ONE, among_trees=True),
    ), packages=("highspy", "scipy")),
    Method("lau_naor", "Lau et al.", "approx.lau_naor", 2_000, (
        Theorem("edge_bicriteria", kinds.EDGE_LIMITS, "k ≥ 1", "2", "Lau et al.",
                lambda s: True, lambda s: 2.0, metric=False, slack=_DOUBLED),
    ), packages=("highspy", "scipy")),
)
# fmt: on
