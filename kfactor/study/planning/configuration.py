"""Compose a sweep's settings with Hydra: config.yaml, a study, the other groups, the overrides."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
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
from kfactor.study.planning.grid import CELL_KEYS, PROBLEM_KEYS, cells_of, check_known, flag, plan
from kfactor.study.planning.named import search_for_modules
from kfactor.study.planning.options import Options
from kfactor.study.planning.overrides import quoted
from kfactor.study.planning.steps import Run
from kfactor.study.storing.versions import PACKAGE

# A wheel has conf/ inside the package, and a checkout beside it.
CONF = PACKAGE / "conf" if (PACKAGE / "conf").is_dir() else PACKAGE.parent / "conf"
WORST_CASE = "worst_case"
_STUDY_KEYS = (*CELL_KEYS, "cells")
_KEYS = (*_STUDY_KEYS, "out", "workers", "retry", "shard", "shards", "executor", WORST_CASE)
_LISTS = ("family", "methods")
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
        return [run for run in plan(self.study) if int(run.case.id, 16) % self.shards == self.shard]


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
    for_hydra, lists = [], []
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
            lists.append(override)  # Hydra would take each name for a file of the group
        else:
            if root not in _NESTED:
                check_known(key, (*_KEYS, "study"), "key")
            for_hydra.append(str(override.input_line))
    try:
        composed = compose("config", for_hydra, return_hydra_config=True)
    except (ValueError, TypeError) as error:  # OmegaConf's, for a name in place of a list's index
        raise InputError(f"cannot apply {' '.join(for_hydra)}: {error}") from None
    settings = _plain(composed)
    if WORST_CASE not in settings:
        _apply(settings, lists, {override.key_or_group for override in overrides})
    elif misplaced := [o for o in overrides if o.key_or_group.partition(".")[0] in _STUDY_KEYS]:
        keys = ", ".join(f"{WORST_CASE}.{key}" for key in settings[WORST_CASE])
        raise InputError(f"this study does not read {misplaced[0].key_or_group}. It has: {keys}")
    basic = composed.hydra.launcher["_target_"].endswith(".BasicLauncher")
    launcher = [line for line in for_hydra if line.lstrip("+").startswith(("hydra", "executor="))]
    return _job(settings, name, folders, () if basic else tuple(launcher))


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
    return yaml.safe_dump(dict(study), sort_keys=False, default_flow_style=None, allow_unicode=True)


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
    for key in _LISTS:  # Hydra cannot merge a lone mapping over the default, which is a list
        if isinstance(node.get(key), DictConfig):
            node[key] = [node[key]]
    ConfigStore.instance().store("from_file", node, group="study", package="_global_")
    return "from_file"


def _plain(composed: DictConfig) -> dict[str, Any]:
    own = OmegaConf.masked_copy(composed, [str(key) for key in composed if key != "hydra"])
    settings: Any = OmegaConf.to_container(own, resolve=True, throw_on_missing=True)
    for key in settings:
        check_known(key, _KEYS, "key")
    if absent := [key for key in _KEYS if key not in settings and key != WORST_CASE]:
        raise InputError(f"{absent[0]} cannot be removed: give it a value, or null")
    return dict(settings)


def _apply(settings: dict[str, Any], lists: list[Override], given: set[str]) -> None:
    """What the command line names holds in every cell. Naming a problem replaces the cells."""
    if given & set(PROBLEM_KEYS) and "cells" not in given:
        settings["cells"] = None
    cells = [{k: v for k, v in cell.items() if k not in given} for cell in cells_of(settings)]
    settings["cells"] = [cell for i, cell in enumerate(cells) if cell not in cells[:i]]
    for override in sorted(lists, key=lambda override: "." in override.key_or_group):
        key, _, parameter = override.key_or_group.partition(".")
        if not parameter:
            settings[key] = override.value()
            continue
        for part in (part for part in (settings, *settings["cells"]) if key in part):
            entries = part[key] if isinstance(part[key], list) else [part[key]]
            named = [entry if isinstance(entry, dict) else {"name": entry} for entry in entries]
            part[key] = [{**entry, parameter: override.value()} for entry in named]
    if settings["cells"] == [{}]:
        settings["cells"] = None


def _job(
    settings: dict[str, Any], name: str, folders: list[Path], launcher: tuple[str, ...]
) -> Job:
    out = Path("out", name) if settings["out"] is None else Path(str(settings["out"])).expanduser()
    if out.exists() and not out.is_dir():
        raise InputError(f"out must be a folder, and {out} is a file")
    options = Options(
        out,
        whole_number(settings["workers"], "workers", 1),
        _scheduler(settings["executor"]),
        flag(settings["retry"], "retry"),
        tuple(map(os.fspath, folders)),
    )
    shards, shard = whole_number(settings["shards"], "shards", 1), settings["shard"]
    if whole_number(shard, "shard") >= shards:
        raise InputError(f"shard counts from 0, so it must be below shards = {shards}, not {shard}")
    keys = (WORST_CASE,) if WORST_CASE in settings else _STUDY_KEYS
    return Job({key: settings[key] for key in keys}, options, shard, shards, launcher)


def _scheduler(executor: Mapping[str, Any]) -> str | None:
    check_known(executor.get("name"), ("local", "dask"), "executor")
    if executor["name"] == "local":
        return None
    if not executor.get("address"):
        raise InputError("executor=dask needs its scheduler: executor.address=tcp://HOST:PORT")
    return str(executor["address"])
