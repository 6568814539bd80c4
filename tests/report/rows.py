"""Result rows made by hand, so that each test knows the right report."""

import pandas as pd

from kfactor.report.document import compose
from kfactor.report.runs import tidy

ROW = {
    "family": "uniform",
    "instance": "uniform",
    "n": 20,
    "degree": 3,
    "degree_spread": 0,
    "k": 2,
    "connectivity": "edge",
    "multigraph": False,
    "method": "paper",
    "choice": "cheapest",
    "algorithm": "algorithm1",
    "theorem": "edge_odd",
    "status": "feasible",
    "reason": "",
    "reference": 10.0,
    "reference_kind": "optimum",
    "guarantee": 2.5,
    "repairs": 1,
    "seconds": 0.5,
    "code_version": "1",
    "solver_versions": "cbc 2",
}
NO_GRAPH = dict.fromkeys(
    ["algorithm", "theorem", "reference", "reference_kind", "guarantee", "repairs"]
)
AWKWARD = [
    "=1+1",
    "_hidden",
    r"$\frac{a$ & 50% #1 ~^",
    "<script>alert(1)</script>",
    "[x] a|b *c*",
    "Zürich Łódź ąę 東京 Ω 🙂 «x»",
    "two\nlines \x1b[31m",
    "long_" * 14,
]


def runs(*ratios, **changes):
    """One row for each ratio."""
    return [
        {
            **ROW,
            "seed": seed,
            "run_id": f"id{seed}",
            "ratio": ratio,
            "weight": 10 * ratio,
            **changes,
        }
        for seed, ratio in enumerate(ratios)
    ]


def unsolved(status, reason, **changes):
    return [{**ROW, **NO_GRAPH, "seed": 99, "status": status, "reason": reason, **changes}]


def frame(*lists):
    table = pd.DataFrame([row for rows in lists for row in rows])
    return table.astype({"n": "Int64", "degree": "Int64", "repairs": "Int64"})


def document(*lists):
    return compose(tidy(frame(*lists)))


def awkward():
    """Each awkward label as a family, a method and a reason."""
    return [
        row
        for label in AWKWARD
        for row in runs(1.1, 1.2, family=label, method=label[:30]) + unsolved("error", label)
    ]


def over_k(ks, *ratios, **changes):
    """Algorithm 1 at d = 11, with its guarantee."""
    return [
        row
        for k in ks
        for row in runs(*ratios, **{"k": k, "degree": 11, "guarantee": 4 - 3 / k, **changes})
    ]


def own(*ratios, **changes):
    """A user's method, which has no theorem."""
    return runs(
        *ratios,
        **{"method": "mine", "algorithm": "mine", "theorem": "", "guarantee": None, **changes},
    )


def with_parameter(owner, name, parameter, value, default):
    """The columns of a family or a method with one parameter."""
    label = name if value == default else f"{name}({parameter}={value!r})"
    return {owner: label, f"{owner}_name": name, f"{owner}.{parameter}": value}


def dimension(value):
    return with_parameter("family", "uniform", "dimension", value, 2)


def spread(value):
    return with_parameter("family", "clusters", "spread", value, 0.02)


OTHER_PROBLEMS = [
    ({"connectivity": "vertex"}, "vertex"),
    ({"multigraph": True}, "parallel edges"),
    ({"degree_spread": 2}, "spread 2"),
    ({"degree": None}, "free degrees"),
    ({"degree": None, "file_degrees": True}, "the file's degrees"),
    ({"degree": None, "min_degree": 2}, "degree ≥ 2"),
    ({"degree": None, "max_degree": 4}, "degree ≤ 4"),
    ({"max_link": 0.25}, "links ≤ 0.25"),
    ({"keep": "tree"}, "keep tree"),
    ({"allowed": "nearest(count=5)"}, "allow nearest"),
    ({"forbidden": "random(share=0.1)"}, "forbid random"),
]
