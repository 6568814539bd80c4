"""Write a plan's instances and requests to files, for a program that runs elsewhere."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from kfactor.errors import InfeasibleError, InputError, NotApplicableError
from kfactor.feasibility import check_feasible
from kfactor.report.saving import write_csv
from kfactor.study import request
from kfactor.study.planning.exchange import kind_of, write_instance, write_request
from kfactor.study.planning.problems import instance_hash, problem_of
from kfactor.study.planning.steps import Case, Run

INDEX = "requests.csv"
_COLUMNS = {"family": str, "instance": str, "n": int, "seed": int, **request.COLUMNS}
_FILES = ("instance_hash", "instance_file", "request_file")
_READABLE = 80  # characters of a name before its hash, well within every file system's limit


def export(runs: Sequence[Run], out: Path, form: str) -> tuple[pd.DataFrame, Counter[str]]:
    """Write ``instances/``, ``requests/`` and their index. Each name ends in a hash of the content.

    Returns:
        The index, and how many cases were left out for each reason.
    """
    for folder in ("instances", "requests"):
        (out / folder).mkdir(parents=True, exist_ok=True)
    rows, left_out, written = [], Counter[str](), set[str]()
    for case in dict.fromkeys(run.case for run in runs):
        try:
            rows.append(_export_case(case, out, form, written))
        except (InputError, InfeasibleError, NotApplicableError) as error:
            left_out[str(error)] += 1
    index = pd.DataFrame(rows, columns=[*_COLUMNS, *_FILES]).astype(_COLUMNS)
    write_csv(index, out / INDEX)
    return index, left_out


def _export_case(case: Case, out: Path, form: str, written: set[str]) -> list[object]:
    posed, family = problem_of(case), case.source.family.label
    problem, instance = posed.problem, posed.problem.instance
    check_feasible(problem)
    given = case.source.n is None
    stem = instance.name if given else f"{family}-n={problem.n}-seed={case.seed}"
    kind = kind_of(instance, form)
    instance_file = f"instances/{_slug(stem)}-{kind}-{instance.fingerprint[:12]}.csv"
    asked = _slug("-".join(case.request.words))
    request_file = f"requests/{_slug(stem)}-{asked}-{kind}-{posed.hash[:12]}.json"
    if instance_file not in written:
        write_instance(instance, form, out / instance_file)
        written.add(instance_file)
    write_request(problem, form, f"../{instance_file}", out / request_file)
    where = family, instance.name, problem.n, case.seed, *vars(case.request).values()
    return [*where, instance_hash(case), instance_file, request_file]


def _slug(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9_.=]+", "-", text.replace("'", "")).strip("-.=")[:_READABLE]
