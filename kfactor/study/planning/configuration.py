"""Compose a sweep's settings with Hydra: config.yaml, a study, the other groups, the overrides."""

import os
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import yaml
from hydra import compose, initialize_config_dir
from hydra.core.config_store import ConfigStore
from hydra.core.override_parser.types import Override
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from kfactor.arguments import whole_number
from kfactor.errors import InputError
from kfactor.files.atomic import replace_file
from kfactor.instances.instance import Instance
from kfactor.study import request
from kfactor.study.planning.entries import name_of_entry
from kfactor.study.planning.grid import CELL_KEYS, cells_of, overlaid, plan
from kfactor.study.planning.named import search_for_modules
from kfactor.study.planning.options import Options
from kfactor.study.planning.overrides import parse, quoted
from kfactor.study.planning.steps import Run
from kfactor.study.planning.values import check_known, plain
from kfactor.study.storing.versions import PACKAGE

# A wheel has conf/ inside the package, and a checkout beside it.
CONF = PACKAGE / "conf" if (PACKAGE / "conf").is_dir() else PACKAGE.parent / "conf"
WORST_CASE = "worst_case"
_STUDY_KEYS = (*CELL_KEYS, "cells")
_HOW = ("out", "workers", "retry", "reuse_optima", "shard", "shards", "executor")
_KEYS = (*_STUDY_KEYS, *_HOW, WORST_CASE)
_GROUPS = ("family", "methods")
_LISTS = (*_GROUPS, *request.LINK_KEYS)
_MOST_WORKERS = 1024
_NESTED = ("hydra", "executor", WORST_CASE)


@dataclass(frozen=True)
class Job:
    """One composed config.

    Attributes:
        study: what decides the rows. Saved as a file, it is a study that repeats them.
        launcher: the overrides for Hydra's launcher, if one other than the basic is chosen.
    """

    study: dict[str, Any]
    options: Options
    shard: int = 0
    shards: int = 1
    launcher: tuple[str, ...] = ()

    def runs(self) -> list[Run]:
        """This shard's runs. All runs on a case go to one shard, which computes its reference."""
        search_for_modules(self.options.module_folders)
        runs = plan(self.study, self.options.module_folders)
        return [run for run in runs if int(run.case.id, 16) % self.shards == self.shard]


@contextmanager
def hydra_session() -> Iterator[None]:
    """Hydra on our conf/, with its errors as InputErrors. It creates no folder and no log."""
    try:
        with initialize_config_dir(str(CONF), "kfactor", version_base="1.3"):
            yield
    except (HydraException, OmegaConfBaseException, yaml.YAMLError) as error:
        text = f"{error} ({error.__cause__})" if error.__cause__ else str(error)
        text = re.sub(r"(?s)Config search path.*|To append to your .*|\n +full_key.*", "", text)
        if "is not in struct" in str(error.__cause__):
            text = text.replace("Could not override", "unknown key:")
        raise InputError(" ".join(text.split())) from None


def configure(overrides: Sequence[Override], config_dir: Path | None = None) -> Job:
    """The job for these overrides, within a ``hydra_session``."""
    folders, name = [Path.cwd()], "quick"
    for_hydra, changes = [], {}
    if config_dir is not None:
        if not config_dir.is_dir():
            raise InputError(f"--config-dir {config_dir} is not a folder")
        folders.append(config_dir.resolve())
        for_hydra.append(f"hydra.searchpath=[{quoted(f'file://{folders[-1]}')}]")
    for override in overrides:
        key, value = override.key_or_group, override.value()
        root = key.replace("/", ".").partition(".")[0]
        if key == "study" and str(value).endswith((".yaml", ".yml")):
            file = Path(str(value)).expanduser()
            name = file.resolve().parent.name if file.stem == "config" else file.stem
            folders.append(file.resolve().parent)
            for_hydra.append(f"study={_stored(file)}")
        elif key in ("study", "executor"):
            otherwise = ", or a .yaml file" if key == "study" else ""
            check_known(value, _options(key, config_dir), key, otherwise)
            name = str(value) if key == "study" else name
            for_hydra.append(f"{key}={value}")
        elif root in _LISTS and not (key == root and value in _options(key, config_dir)):
            changes[key] = plain(value, key)  # Hydra would take each name for a file of the group
        else:
            if root not in _NESTED:
                check_known(key, (*_KEYS, "study"), "key")
            line = str(override.input_line)
            for_hydra.append(f"++{line}" if line.startswith(key) and key in _optional() else line)
    try:
        composed = compose("config", for_hydra, return_hydra_config=True)
    except (ValueError, TypeError) as error:  # OmegaConf's, for a name in place of a list's index
        raise InputError(f"cannot apply {' '.join(for_hydra)}: {error}") from None
    settings = _plain(composed)
    named = (override.key_or_group for override in overrides)
    changes = {
        key: settings[key] for key in named if key in _STUDY_KEYS and key in settings
    } | changes
    basic = composed.hydra.launcher["_target_"].endswith(".BasicLauncher")
    launcher = [line for line in for_hydra if line.lstrip("+").startswith(("hydra", "executor="))]
    return _job(_changed(settings, changes), name, folders, () if basic else tuple(launcher))


def job_of_keywords(keys: Mapping[str, Any]) -> Job:
    """The job for the arguments of ``kfactor.sweep``. Without a ``study`` it starts from none."""
    if sys.platform == "win32":
        raise InputError("sweeps need Linux or macOS. On Windows, run them under WSL")
    keys = plain(keys)
    for key in keys:
        check_known(
            key.partition(".")[0] if key.startswith(_LISTS) else key, (*_KEYS, "study"), "key"
        )
    settings, name, folders = _defaults() | {"executor": {"name": "local"}}, "sweep", [Path.cwd()]
    if (study := keys.pop("study", None)) is not None:
        with hydra_session():
            job = configure([parse(f"study={study}")])
        settings |= job.study | {"out": os.fspath(job.options.out), "workers": job.options.workers}
        settings |= {"retry": job.options.retry, "reuse_optima": job.options.reuse_optima}
        folders = list(map(Path, job.options.module_folders))
    for group in _GROUPS:
        if isinstance(keys.get(group), str) and keys[group] in _options(group, None):
            chosen = _read(CONF / group / f"{keys.pop(group)}.yaml")
            keys = chosen | keys
    families = keys["family"] if isinstance(keys.get("family"), list) else [keys.get("family")]
    if all(isinstance(family, Instance) for family in families):  # as for files
        keys.setdefault("seeds", 1)
    if isinstance(search := keys.pop(WORST_CASE, {}), Mapping) and search:
        settings[WORST_CASE] = settings.get(WORST_CASE, {}) | dict(search)
    elif search:
        raise InputError(f"{WORST_CASE} must be a mapping, such as {{'steps': 500}}")
    settings |= {key: keys.pop(key) for key in _HOW if key in keys}
    if "cells" in keys and WORST_CASE not in settings:  # they change the other keys, as in a file
        settings = overlaid(settings, {key: keys.pop(key) for key in _STUDY_KEYS if key in keys})
    return _job(_changed(settings, keys), name, folders, ())


def save_config(job: Job) -> None:
    """Keep the study in its folder as config.yaml; a different one as config-2.yaml, and so on."""
    text = as_yaml(job.study).encode()
    number, path = 1, job.options.out / "config.yaml"
    while path.exists():
        if path.read_bytes() == text:
            return
        number += 1
        path = path.with_name(f"config-{number}.yaml")
    replace_file(path, text)


def as_yaml(study: Mapping[str, Any]) -> str:
    """The settings as a study file."""
    return yaml.safe_dump(
        _by_name(study), sort_keys=False, default_flow_style=None, allow_unicode=True
    )


def _by_name(value: Any) -> Any:
    """The value with a name for each function and instance in it."""
    if isinstance(value, Mapping):
        return {key: _by_name(entry) for key, entry in value.items()}
    if isinstance(value, list):
        return list(map(_by_name, value))
    return name_of_entry(value) if callable(value) or isinstance(value, Instance) else value


def _read(file: Path) -> dict[str, Any]:
    return dict(yaml.safe_load(file.read_text(encoding="utf-8")))


def _defaults() -> dict[str, Any]:
    return {key: value for key, value in _read(CONF / "config.yaml").items() if key in _KEYS}


@cache
def _optional() -> frozenset[str]:
    """The keys that config.yaml need not list: a request has its own defaults."""
    return frozenset((*request.KEYS, WORST_CASE)) - set(_defaults())


def _options(group: str, config_dir: Path | None) -> list[str]:
    folders = [CONF] if config_dir is None else [CONF, config_dir]
    return sorted({path.stem for folder in folders for path in (folder / group).glob("*.yaml")})


def _stored(file: Path) -> str:
    """Offer a user's file to Hydra as a study, and return its name in the group."""
    try:
        node = OmegaConf.load(file)
    except UnicodeDecodeError:
        raise InputError(f"{file} is not UTF-8 text") from None
    if not isinstance(node, DictConfig):
        raise InputError(f"{file} must be a mapping of keys to values, such as `n: [20, 40]`")
    if "executor" in node:
        raise InputError(f"{file}: choose the executor on the command line, as in executor=dask")
    for key in node:
        check_known(key, (*_KEYS, "defaults"), f"key in {file}")
    for key in _GROUPS:  # Hydra cannot merge a lone mapping over the default, which is a list
        if isinstance(node.get(key), DictConfig):
            node[key] = [node[key]]
    if "degree" not in node and any(key in node for key in request.DEGREE_LIMITS):
        node["degree"] = None
    ConfigStore.instance().store("from_file", node, group="study", package="_global_")
    return "from_file"


def _plain(composed: DictConfig) -> dict[str, Any]:
    own = OmegaConf.masked_copy(composed, [str(key) for key in composed if key != "hydra"])
    settings: Any = OmegaConf.to_container(own, resolve=True, throw_on_missing=True)
    for key in settings:
        check_known(key, _KEYS, "key")
    if absent := [key for key in _KEYS if key not in settings and key not in _optional()]:
        raise InputError(f"{absent[0]} cannot be removed: give it a value, or null")
    return dict(plain(settings))


def _changed(settings: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """What the caller names holds in every cell. Naming a problem replaces the cells."""
    if WORST_CASE in settings:
        return settings | {WORST_CASE: _hunt(settings[WORST_CASE], changes)}
    whole = {key: value for key, value in changes.items() if "." not in key}
    if whole.keys() & set(request.PROBLEM_KEYS) and "cells" not in whole:
        settings = settings | {"cells": None}
    settings = overlaid(settings, whole)
    cells = [{k: v for k, v in cell.items() if k not in whole} for cell in cells_of(settings)]
    cells = [cell for i, cell in enumerate(cells) if cell not in cells[:i]]
    for key, parameter in (key.split(".", 1) for key in changes if "." in key):
        parts = [part for part in (settings, *cells) if part.get(key) is not None]
        if not parts:
            raise InputError(f"{key}.{parameter} is a parameter of {key}, which is not set")
        for part in parts:
            part[key] = _with_parameter(part[key], parameter, changes[f"{key}.{parameter}"])
    return settings | {"cells": None if cells == [{}] else cells}


def _with_parameter(entries: Any, parameter: str, value: Any) -> list[Any]:
    listed = entries if isinstance(entries, list) else [entries]
    named = [e if e is None or isinstance(e, dict) else {"name": e} for e in listed]
    return [entry and {**entry, parameter: value} for entry in named]


def _hunt(search: Any, changes: dict[str, Any]) -> Any:
    """With ``methods``, a worst-case search is for those, and the other keys say on what."""
    if not changes:
        return search
    if "methods" not in changes or not isinstance(search, dict):
        keys = ", ".join(f"{WORST_CASE}.{key}" for key in search)
        raise InputError(f"this study does not read {min(changes)} without methods. It has: {keys}")
    cell = {key: value for key, value in changes.items() if not key.startswith("methods")}
    methods = changes["methods"]
    for key in (key for key in changes if key.startswith("methods.")):
        methods = _with_parameter(methods, key.partition(".")[2], changes[key])
    return search | {"theorems": None, "cells": [{"methods": methods, **cell}]}


def _job(
    settings: dict[str, Any], name: str, folders: list[Path], launcher: tuple[str, ...]
) -> Job:
    out = Path("out", name) if settings["out"] is None else Path(str(settings["out"])).expanduser()
    if out.exists() and not out.is_dir():
        raise InputError(f"out must be a folder, and {out} is a file")
    if (workers := whole_number(settings["workers"], "workers", 1)) > _MOST_WORKERS:
        raise InputError(f"workers is limited to {_MOST_WORKERS:,}, not {workers:,}")
    options = Options(
        out,
        workers,
        _scheduler(settings["executor"]),
        request.flag(settings["retry"], "retry"),
        tuple(map(os.fspath, folders)),
        request.flag(settings["reuse_optima"], "reuse_optima"),
    )
    shards, shard = whole_number(settings["shards"], "shards", 1), settings["shard"]
    if whole_number(shard, "shard") >= shards:
        raise InputError(f"shard counts from 0, so it must be below shards = {shards}, not {shard}")
    keys = (WORST_CASE,) if WORST_CASE in settings else _STUDY_KEYS
    return Job(
        {key: settings[key] for key in keys if key in settings}, options, shard, shards, launcher
    )


def _scheduler(executor: Any) -> str | None:
    executor = executor if isinstance(executor, Mapping) else {"name": executor}
    check_known(executor.get("name"), ("local", "dask"), "executor")
    if executor["name"] == "local":
        return None
    if not executor.get("address"):
        raise InputError("executor=dask needs its scheduler: executor.address=tcp://HOST:PORT")
    return str(executor["address"])
