"""The search from a family's instance that is too large to solve exactly at every step."""

from dataclasses import replace

from kfactor.errors import VerificationError
from kfactor.worst_case.cell import SearchCell
from kfactor.worst_case.find import CLOSE, Find, cheap_graph, is_steady, measure
from kfactor.worst_case.moves import Random, displaced
from kfactor.worst_case.starts import family_start


def climb(cell: SearchCell, steps: int, seed: int, rng: Random) -> Find:
    """The family's instance, or a worse one among ``steps − 1`` with other distances.

    The vertices and their degrees stay, so one cheap graph is feasible for all of them.
    """
    problem, layout, parameters = family_start(cell, seed)
    # A proof on two scales would have to settle the noise, which decides no digit of the ratio.
    first = measure(cell, problem, cheap_graph(problem), prove=layout.ties is None)
    finds = [replace(first, parameters=parameters)]
    for _ in range(steps - 1):
        if cell.admits(trial := displaced(layout, rng)):
            find = measure(cell, cell.problem(trial), finds[-1].reference, prove=False)
            if find.merit > finds[-1].merit and find.ratio > finds[-1].ratio + CLOSE:
                layout = trial
                finds.append(find)
    for find in reversed(finds):
        if not cell.theorem or is_steady(cell, find.result):
            return find
    raise VerificationError(f"ties decide the ratio of {cell.name}")
