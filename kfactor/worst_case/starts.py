"""Instances that a search does not draw: a family's, and a stored record's."""

from pathlib import Path

import numpy as np

from kfactor.errors import InputError
from kfactor.files import read
from kfactor.instances.composed import COMPOSED_FAMILIES, ties_of
from kfactor.instances.generators import WORST_FAMILIES, generate, parameters_of
from kfactor.problem import Problem
from kfactor.settings import Settings
from kfactor.solving import solve_problem
from kfactor.study.planning.values import check_known
from kfactor.worst_case.cell import SearchCell
from kfactor.worst_case.find import Find, is_steady, measure
from kfactor.worst_case.layout import Layout


def family_start(cell: SearchCell, seed: int) -> tuple[Problem, Layout, dict[str, int]]:
    """The request on the cell's family, the same as places, and the arguments of ``generate``.

    Raises:
        InputError: the family is unknown, or its instance is no case of the cell.
    """
    family, asked = cell.start or "", cell.request
    check_known(family, WORST_FAMILIES, "family to start from")
    offers = {"degree": cell.group_degree, "k": asked.k, "surplus": asked.degree_spread}
    parameters = {name: offers[name] for name in parameters_of(family)} | {"seed": seed}
    instance = generate(family, cell.n, **parameters)

    weights, surplus = instance.matrix(), cell.surplus_in(instance)
    ties = ties_of(weights) if family in COMPOSED_FAMILIES else None
    coarse = weights if ties is None else weights - ties
    leaders, place = np.unique((coarse == 0).argmax(0), return_inverse=True)
    distance = coarse[np.ix_(leaders, leaders)]
    layout = Layout(distance, place, surplus, 0, ties, None if ties is None else distance.max())
    if not cell.admits(layout):
        raise InputError(f"family {family!r} with n = {cell.n} is no case of {cell.name}")
    return cell.problem_on(instance, surplus), layout, parameters


def stored_find(cell: SearchCell, file: Path) -> Find | None:
    """A stored instance solved again, unless it has ceased to be a case that no tie decides."""
    instance = read(file)
    problem = cell.problem_on(instance, cell.surplus_in(instance))
    if instance.n > cell.n or not cell.covers(problem):
        return None
    best = solve_problem(problem, "local_search" if cell.is_large else "exact", Settings())
    found = measure(cell, problem, best.edges, prove=False)
    if cell.theorem and not is_steady(cell, found.result):
        return None
    return Find(found.result, found.reference, best.status == "optimal")
