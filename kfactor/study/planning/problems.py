"""The instance and the degrees of a case. They depend on the case alone, never on a run."""

import hashlib
import warnings
import zlib
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from kfactor.arrays import Ints
from kfactor.errors import InputError, InputWarning, NotApplicableError
from kfactor.instances.generators import generate
from kfactor.instances.instance import Instance
from kfactor.study.planning.named import Named
from kfactor.study.planning.steps import Case


class Built(NamedTuple):
    """An instance, and what reading it and testing the triangle inequality had to say."""

    instance: Instance
    warning: str


def instance_of(case: Case) -> Built:
    """The case's instance. Groups are sized so that each can hold the largest degree alone."""
    if case.n is None:
        return _read(case.family, case.path, case.file_version)
    largest = max(case.k, 1) if case.degree is None else case.degree + case.degree_spread
    return _generate(case.family, case.n, case.seed, largest)


def asked_degrees(case: Case, n: int) -> Ints | int | None:
    """The ``degree`` argument of ``solve`` for the case."""
    if case.degree is None or not case.degree_spread:
        return case.degree
    return degree_sequence(n, case.degree, case.degree_spread, case.seed)


def degree_sequence(n: int, minimum: int, spread: int, seed: int) -> Ints:
    """Degrees drawn uniformly from minimum to minimum + spread, with an even sum.

    One vertex has the minimum and, where parity allows, another the maximum.
    """
    rng = np.random.default_rng([seed, n, minimum, spread])
    degrees = rng.integers(minimum, minimum + spread + 1, n)
    degrees[:2] = minimum, minimum + spread
    if degrees.sum() % 2:
        degrees[-1] += 1 if degrees[-1] == minimum else -1
    return rng.permutation(degrees)


def file_version(path: Path) -> str:
    """What identifies a file in a sweep, wherever it is moved."""
    with path.open("rb") as file:
        return f"{path.name} {hashlib.file_digest(file, 'sha256').hexdigest()}"


@lru_cache(maxsize=1)
def _read(family: Named, path: str, version: str) -> Built:
    from kfactor.files import read

    if file_version(Path(path)) != version:
        raise InputError(f"{path} has changed since the sweep began")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        instance = read(path, **family.parameters)
    return _checked(instance, [str(w.message) for w in caught if w.category is InputWarning])


@lru_cache(maxsize=1)
def _generate(family: Named, n: int, seed: int, degree: int) -> Built:
    if not family.own:
        try:
            return _checked(generate(family.name, n, seed, degree, **family.parameters), [])
        except InputError as error:  # the plan has checked the parameters, so it is the size
            raise NotApplicableError(f"{family.name} has no such instance: {error}") from None
    rng = np.random.default_rng([seed, n, zlib.crc32(family.name.encode())])
    offers = {"rng": rng, "seed": seed, "degree": degree}
    asked = {name: value for name, value in offers.items() if family.asks_for(name)}
    instance = family.function()(n, **asked, **family.parameters)
    if not isinstance(instance, Instance):
        raise InputError(
            f"{family.name} must return a kfactor.Instance, not {type(instance).__name__}: "
            "use Instance.from_points or Instance.from_matrix"
        )
    if instance.n != n:
        raise InputError(f"{family.name} returned {instance.n} vertices for n = {n}")
    return _checked(replace(instance, name=instance.name or f"{family.name}-{n}-{seed}"), [])


def _checked(instance: Instance, remarks: list[str]) -> Built:
    if defect := instance.metric_defect:  # cached from here on, so no run pays for the test
        remarks = [*remarks, f"not metric, so no ratio is guaranteed: {defect}"]
    return Built(instance, "; ".join(remarks))
