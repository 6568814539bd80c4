"""From a study's settings to its runs. Every setting is checked before anything runs."""

import difflib
import glob
import inspect
import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, get_args

from kfactor.arguments import whole_number
from kfactor.errors import InputError
from kfactor.instances.generators import FAMILIES, generate
from kfactor.methods.registry import NAMES, meanings
from kfactor.settings import Choice
from kfactor.study.planning.named import Named
from kfactor.study.planning.problems import file_version
from kfactor.study.planning.steps import FILES, REFERENCES, Case, Limits, Reference, Run

PROBLEM_KEYS = ("degree", "degree_spread", "k", "connectivity", "multigraph")
CELL_KEYS = (
    *("family", "path", "n", "seeds", *PROBLEM_KEYS, "methods", "choice", "time_limit"),
    *("memory_limit", "reference", "reference_time_limit"),
)
AUTO_REFERENCE_SECONDS = 60.0
_PROBE_SIZE = 64
_INSTANCE_SUFFIXES = (".tsp", ".csv", ".tsv", ".xlsx", ".npy", ".graphml", ".gml")


def plan(study: Mapping[str, Any]) -> list[Run]:
    """The distinct runs of a study: the product of its lists, once for each of its ``cells``."""
    runs: dict[str, Run] = {}
    for cell in cells_of(study):
        for run in _product({**study, **cell}):
            runs.setdefault(run.id, run)
    return list(runs.values())


def cells_of(study: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    """The study's cells. A study without any is one cell that changes nothing."""
    cells = study.get("cells") or [{}]
    if not isinstance(cells, list) or not all(isinstance(cell, Mapping) for cell in cells):
        raise InputError("cells must be a list of mappings, such as [{degree: 3, k: 2}]")
    for cell in cells:
        for key in cell:
            check_known(key, CELL_KEYS, "key in a cell")
    return cells


def check_known(name: object, known: Iterable[str], what: str, otherwise: str = "") -> None:
    """Raise an InputError, with the likely spelling, unless the name is known."""
    known = list(known)
    if name not in known:
        close = difflib.get_close_matches(str(name), known, 1)
        guess = f" Did you mean {close[0]!r}?" if close else ""
        choices = ", ".join(known) or "none"
        raise InputError(f"unknown {what}: {name!r}.{guess} There are: {choices}{otherwise}")


def flag(value: object, what: str) -> bool:
    """The value as a bool, or an InputError."""
    if not isinstance(value, bool):
        raise InputError(f"{what} must be true or false, not {value!r}")
    return value


def _product(cell: Mapping[str, Any]) -> Iterator[Run]:
    methods = tuple(_method(*entry) for entry in _entries(cell, "methods"))
    anytime = {method: is_anytime(method) for method in methods}
    choices = _words(cell, "choice", get_args(Choice))
    limits = Limits(_limit(cell, "time_limit", "seconds"), _limit(cell, "memory_limit", "MB"))
    source = "none" if cell["reference"] is None else cell["reference"]
    check_known(source, REFERENCES, "reference")
    seconds = _limit(cell, "reference_time_limit", "seconds") or limits.time
    if source == "auto":
        seconds = seconds or AUTO_REFERENCE_SECONDS
    for case in _cases(cell):
        wanted = Reference(case, source, Limits(seconds, limits.memory), methods)
        for method, choice in itertools.product(methods, choices):
            reference = None if source == "none" else wanted
            yield Run(case, method, choice, limits, anytime[method], reference)


def is_anytime(method: Named) -> bool:
    """Whether the method's answer depends on its time limit."""
    if method.own:
        return method.asks_for("time_limit")
    return any("time_limit" in meant.reads for meant in meanings(method.name))


def _cases(cell: Mapping[str, Any]) -> Iterator[Case]:
    seeds = cell["seeds"]
    if isinstance(seeds, list):
        seeds = [whole_number(seed, "each of the seeds") for seed in _axis(cell, "seeds")]
    else:
        seeds = range(whole_number(seeds, "seeds (a count, or a list of seeds)", 1))
    problems = itertools.product(
        [None if d is None else whole_number(d, "degree (or null)") for d in _axis(cell, "degree")],
        [whole_number(spread, "degree_spread") for spread in _axis(cell, "degree_spread")],
        [whole_number(k, "k") for k in _axis(cell, "k")],
        _words(cell, "connectivity", ("edge", "vertex")),
        [flag(parallel, "multigraph") for parallel in _axis(cell, "multigraph")],
    )
    for problem, source, seed in itertools.product(problems, _sources(cell), seeds):
        (degree, spread, k, kind, parallel), (family, n, path, version) = problem, source
        spread = 0 if degree is None else spread
        yield Case(family, n, seed, degree, spread, k, kind, parallel, path, version)


def _sources(cell: Mapping[str, Any]) -> list[tuple[Named, int | None, str, str]]:
    """Each family with each n, or with each file and its version."""
    families = [_family(*entry) for entry in _entries(cell, "family")]
    if cell["path"] is not None and all(family.name != FILES for family in families):
        raise InputError("path is for family=files: add that, or leave path out")
    sources: list[tuple[Named, int | None, str, str]] = []
    for family in families:
        if family.name == FILES:
            sources += [(family, None, str(path), file_version(path)) for path in _files(cell)]
        else:
            sources += [(family, whole_number(n, "n", 2), "", "") for n in _axis(cell, "n")]
    return sources


def _files(cell: Mapping[str, Any]) -> Iterator[Path]:
    if cell["path"] is None:
        raise InputError("family=files needs path=...: a file, a folder, a pattern or a list")
    for given in _axis(cell, "path"):
        path = Path(str(given)).expanduser()
        if path.is_dir():
            found = [p for p in path.iterdir() if p.suffix.lower() in _INSTANCE_SUFFIXES]
            found = [p for p in found if not p.name.startswith(".")]
        else:
            found = (
                [path] if path.exists() else list(map(Path, glob.glob(str(path), recursive=True)))
            )
        if not (files := sorted(p.parent.resolve() / p.name for p in found if p.is_file())):
            kinds = f" of a known kind ({', '.join(_INSTANCE_SUFFIXES)})" if path.is_dir() else ""
            raise InputError(f"path {given}: no such file{kinds}")
        yield from files


def _family(name: str, parameters: dict[str, Any]) -> Named:
    if "." in name:
        return _own(name, parameters, ("rng", "seed", "degree"))
    check_known(name, [*FAMILIES, FILES], "family", ", or your own module.function")
    if name == FILES:
        from kfactor.files import read

        build: Callable[..., Any] = read
    else:
        build = FAMILIES[name]
    arguments = inspect.signature(build).parameters
    defaults = {key: a.default for key, a in arguments.items() if a.default is not a.empty}
    defaults.pop("degree", None)
    for key in parameters:
        check_known(key, defaults, f"parameter of {name}")
    if name != FILES and parameters:
        generate(name, _PROBE_SIZE, **parameters)  # it checks their values
    return Named.of(name, {key: v for key, v in parameters.items() if v != defaults[key]})


def _method(name: str, parameters: dict[str, Any]) -> Named:
    if "." in name:
        if reserved := {"seed", "time_limit"} & set(parameters):
            raise InputError(f"{name} gets its {reserved.pop()} from the sweep, not as a parameter")
        return _own(name, parameters, ("seed", "time_limit"))
    check_known(name, NAMES, "method", ", or your own module.function")
    if parameters:
        raise InputError(f"method {name} has no parameters, but got {', '.join(parameters)}")
    return Named.of(name, {})


def _own(name: str, parameters: dict[str, Any], offers: tuple[str, ...]) -> Named:
    named = Named.of(name, parameters)
    asked = {offer: None for offer in offers if named.asks_for(offer)}
    try:
        inspect.signature(named.function()).bind(None, **asked, **parameters)
    except TypeError as error:
        raise InputError(f"{named.label} cannot be called: {error}") from None
    return named


def _entries(cell: Mapping[str, Any], key: str) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each name with its parameters. A parameter that is a list is an axis of the grid."""
    for entry in _axis(cell, key):
        given = dict(entry) if isinstance(entry, Mapping) else {"name": entry}
        name = given.pop("name", None)
        if not isinstance(name, str) or not all(str(word).isidentifier() for word in given):
            raise InputError(f"{key}: give a name, or {{name: ..., parameter: ...}}, not {entry!r}")
        for values in itertools.product(*(_axis(given, parameter) for parameter in given)):
            yield name, dict(zip(given, values, strict=True))


def _axis(cell: Mapping[str, Any], key: str) -> list[Any]:
    values = cell[key] if isinstance(cell[key], list) else [cell[key]]
    if not values:
        raise InputError(f"{key} is an empty list, which leaves nothing to run")
    return values


def _words(cell: Mapping[str, Any], key: str, known: tuple[str, ...]) -> list[Any]:
    for word in _axis(cell, key):
        check_known(word, known, key)
    return _axis(cell, key)


def _limit(cell: Mapping[str, Any], key: str, unit: str) -> float | None:
    value = cell[key]
    if value is None or value == math.inf:
        return None
    if isinstance(value, bool) or not isinstance(value, int | float) or not value > 0:
        raise InputError(f"{key} must be a positive number of {unit}, or null, not {value!r}")
    return float(value)
