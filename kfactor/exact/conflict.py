"""In words, which conditions the multipliers of an infeasible LP combine into a contradiction."""

from collections.abc import Iterable, Sequence

import numpy as np

from kfactor.arrays import Floats
from kfactor.errors import some
from kfactor.exact.cuts import Cut, others
from kfactor.problem import Problem

_MATTERS = 1e-3  # of the largest multiplier: smaller ones only price the links
_NAMED_CUTS = 4


def conflict(problem: Problem, at_vertices: Floats, cuts: Sequence[Cut], at_cuts: Floats) -> str:
    """The degrees and the cuts that cannot all hold."""

    def sites(vertices: Iterable[int]) -> str:
        return f"{{{some(problem.instance.labels[v] for v in vertices)}}}"

    def named(cut: Cut) -> str:
        sets = [term.members for term in cut.terms]
        if len(sets) == 1:
            smaller = min(sets[0], tuple(others(problem.n, np.array(sets[0]))), key=len)
            return f"at least {cut.least:g} link{'s' * (cut.least > 1)} out of {sites(smaller)}"
        return f"enough links between {some(map(sites, sorted(sets, key=len)))}"

    least = _MATTERS * max(np.abs(at_vertices).max(), at_cuts.max(initial=0))
    conditions = [
        f"the {word} degree at {sites(np.flatnonzero(binding).tolist())}"
        for word, binding in (("highest", at_vertices < -least), ("lowest", at_vertices > least))
        if binding.any()
    ]
    strongest = [i for i in np.argsort(-at_cuts, kind="stable").tolist() if at_cuts[i] > least]
    conditions += [named(cuts[i]) for i in strongest[:_NAMED_CUTS]]
    if len(strongest) > _NAMED_CUTS:
        conditions.append(f"{len(strongest) - _NAMED_CUTS} more cuts")
    return f"the kept and allowed links cannot meet all of these: {'; '.join(conditions)}"
