"""The instance and the problem of a case. They depend on the case alone, never on a run."""

import copy
import hashlib
import pickle
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields, replace
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from kfactor.arguments import positions
from kfactor.arrays import Edges, Ints
from kfactor.errors import InputError, InputWarning, NotApplicableError
from kfactor.files import read, read_links
from kfactor.instances.generators import generate
from kfactor.instances.instance import Instance
from kfactor.problem import Problem
from kfactor.study.planning.links import RULES, is_drawn
from kfactor.study.planning.named import Named
from kfactor.study.planning.sources import file_version
from kfactor.study.planning.steps import Case, Origin
from kfactor.study.request import FROM_FILE
from kfactor.study.storing.source import source_hash


class Built(NamedTuple):
    """An instance, and what reading it had to say."""

    instance: Instance
    warning: str


@dataclass(frozen=True)
class Posed:
    """A problem, a hash of its weights and of all that it asks, and what building it had to say."""

    problem: Problem
    hash: str
    warning: str


def instance_of(case: Case) -> Built:
    """The case's instance. Groups are sized so that each can hold the largest degree alone."""
    if case.source.n is None:
        return _given(case.source)
    asked = case.request
    largest = max(asked.k, asked.min_degree or 1)
    if asked.degree is not None:
        largest = asked.degree + asked.degree_spread
    return _generate(case.source.family, case.source.n, case.seed, largest)


def instance_hash(case: Case) -> str:
    """The hash of the weights, and of whatever else the case takes from the instance."""
    instance, stated = instance_of(case).instance, list[Any]()
    if case.request.file_degrees:
        stated += instance.degrees, instance.min_degree, instance.max_degree
    if any(named.name == FROM_FILE for _, named in case.links):
        stated.append(instance.links)
    if len(instance.fixed_edges):
        stated.append(instance.fixed_edges)
    return _hash([instance.fingerprint, *stated]) if stated else instance.fingerprint


@lru_cache(maxsize=1)
def problem_of(case: Case) -> Posed:
    """The case's problem.

    Raises:
        NotApplicableError: the request makes no sense for this instance.
        InputError: a file is broken, or the user's code returns what it should not.
    """
    (instance, warning), asked = instance_of(case), case.request
    stated = instance.degrees, instance.min_degree, instance.max_degree
    if asked.file_degrees and all(column is None for column in stated):
        raise NotApplicableError(f"degree={FROM_FILE}, but {instance.name} states no degrees")
    degree: Ints | int | None = asked.degree
    if asked.degree is not None and asked.degree_spread:
        degree = degree_sequence(instance.n, asked.degree, asked.degree_spread, case.seed)
    with _remarks() as remarks:
        arguments = asked.arguments(degree)
        arguments |= {key: _pairs(key, named, instance, case.seed) for key, named in case.links}
        try:
            problem = Problem.of(instance, **arguments)
        except InputError as error:
            raise NotApplicableError(str(error)) from None
    whole = [getattr(problem, entry.name) for entry in fields(problem) if entry.name != "instance"]
    warning = "; ".join(filter(None, [warning, *remarks]))
    return Posed(problem, _hash([instance.fingerprint, *whole]), warning)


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


def _pairs(key: str, named: Named, instance: Instance, seed: int) -> Edges:
    parameters = named.parameters
    if named.path:
        if source_hash([Path(named.path)]) != named.version:
            raise InputError(f"{named.path} has changed since the sweep began")
        del parameters["file"]
        return read_links(named.path, instance, **parameters)
    if named.name == FROM_FILE:
        if instance.links is None:
            raise NotApplicableError(f"{key}={FROM_FILE}, but {instance.name} has no links")
        return instance.links
    rng = np.random.default_rng([seed, instance.n, zlib.crc32(f"{key} {named.name}".encode())])
    if not named.own:
        return RULES[named.name](instance, *[rng] * is_drawn(named.name), **parameters)
    asked = {name: v for name, v in {"rng": rng, "seed": seed}.items() if named.asks_for(name)}
    pairs = named.function()(copy.copy(instance), **asked, **parameters)
    return positions(pairs, instance.labels, f"the pairs of {named.name}")


@lru_cache(maxsize=1)
def _given(source: Origin) -> Built:
    if not source.path:
        return _checked(replace(pickle.loads(source.family.pickled), name=source.family.name), [])
    if file_version(Path(source.path)) != source.file_version:
        raise InputError(f"{source.path} has changed since the sweep began")
    with _remarks() as remarks:
        instance = read(source.path, **source.family.parameters)
    return _checked(instance, remarks)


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
    instance.metric_defect  # noqa: B018  (cached from here on, so no run pays for the test)
    return Built(instance, "; ".join(remarks))


@contextmanager
def _remarks() -> Iterator[list[str]]:
    """After the block, the list holds its InputWarnings."""
    remarks: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        yield remarks
    remarks += [str(w.message) for w in caught if w.category is InputWarning]


def _hash(values: list[Any]) -> str:
    digest = hashlib.sha256()
    for value in values:
        if isinstance(value, np.ndarray):
            digest.update(str(value.shape).encode())
            digest.update(np.ascontiguousarray(value).data)
        else:
            digest.update(f"{value} ".encode())
    return digest.hexdigest()[:16]
