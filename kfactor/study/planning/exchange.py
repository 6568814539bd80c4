"""A problem as two files that any program can read: its instance as CSV, its request as JSON."""

import json
import math
from pathlib import Path

import numpy as np

from kfactor.arrays import UNLIMITED
from kfactor.errors import NotApplicableError
from kfactor.instances import space as spaces
from kfactor.instances.instance import Instance
from kfactor.problem import Problem

FORMATS = ("matrix", "points")
MOST_ROWS = 5_000  # a matrix of that many has 500 MB as text
_METRICS = {
    spaces.NORM_1: "manhattan",
    spaces.NORM_2: "euclidean",
    spaces.NORM_MAX: "maximum",
    spaces.GREAT_CIRCLE: "great_circle",
}


def kind_of(instance: Instance, form: str) -> str:
    """The ``kind`` of ``kfactor.read`` that the instance's file has in this format.

    Raises:
        NotApplicableError: the format cannot hold the instance.
    """
    kind = instance.space.kind
    if kind == spaces.LINKS:
        return "links"
    if form == "points":
        if kind not in _METRICS:
            raise NotApplicableError(
                f"the weights of {instance.name} are no distances of points: use the format matrix"
            )
        return "places" if kind == spaces.GREAT_CIRCLE else "points"
    if instance.n > MOST_ROWS:
        raise NotApplicableError(
            f"a matrix is written for up to {MOST_ROWS:,} vertices, not {instance.n:,}: use the "
            "format points"
        )
    return "matrix"


def write_instance(instance: Instance, form: str, path: Path) -> None:
    """Write the weights, with every digit that they have."""
    header, kind = [], kind_of(instance, form)
    if kind == "links":
        header, rows = (
            ["source", "target", "weight"],
            np.column_stack(spaces.listed_pairs(instance.space)),
        )
    elif kind == "places" and instance.coordinates is not None:
        header, rows = ["longitude", "latitude"], instance.coordinates
    elif kind == "points":
        rows = instance.space.data
        axes = rows.shape[1]
        header = list("xyz"[:axes]) if axes <= 3 else [f"x{axis + 1}" for axis in range(axes)]
    else:
        rows = instance.matrix()
    with path.open("w", encoding="ascii", newline="\n") as file:
        file.writelines([",".join(header) + "\n"] if header else [])
        for row in rows:
            file.write(",".join(repr(x).removesuffix(".0") for x in row.tolist()) + "\n")


def write_request(problem: Problem, form: str, instance_file: str, path: Path) -> None:
    """Write all that is asked, with positions for vertices. docs/extending.md has the keys."""
    instance = problem.instance
    kind = kind_of(instance, form)
    request = {
        "instance": instance_file,
        "kind": kind,
        "metric": _METRICS[instance.space.kind] if kind in ("points", "places") else None,
        "n": problem.n,
        "k": problem.k,
        "connectivity": problem.connectivity,
        "multigraph": problem.multigraph,
        "degree": None if problem.degrees is None else problem.degrees.tolist(),
        "min_degree": problem.low.tolist(),
        "max_degree": [None if most == UNLIMITED else most for most in problem.high.tolist()],
        "keep": problem.keep.tolist(),
        "allowed": None if problem.allowed is None else problem.allowed.tolist(),
        "forbidden": problem.forbidden.tolist(),
        "max_link": None if problem.max_link == math.inf else problem.max_link,
        "labels": list(map(str, instance.labels)),
    }
    lines = ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in request.items())
    path.write_text(f"{{\n{lines}\n}}\n", encoding="ascii")
