"""A program as a method: its command line, checked and made independent of the current folder."""

import os
import re
import shlex
import shutil
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from kfactor.errors import InputError
from kfactor.study.planning import own_code
from kfactor.study.planning.exchange import FORMATS
from kfactor.study.planning.named import Named
from kfactor.study.planning.values import check_known
from kfactor.study.storing.labels import label_of
from kfactor.study.storing.source import short_hash

PLACEHOLDER = re.compile(r"\{([A-Za-z_]\w*)\}")
_INPUTS = ("instance", "request", "file")
_FILLED = (*_INPUTS, "output", "n", "degree", "k", "connectivity", "seed", "time_limit")


def program(
    name: str, command: object, parameters: Mapping[str, Any], folders: Iterable[str]
) -> Named:
    """The method for a command, given as words or as a line that is split as a shell would.

    A word that names a file in one of the folders becomes its full path, and the file's content is
    part of the version.

    Raises:
        InputError: there is no such program, or a placeholder or parameter has no counterpart.
    """
    words, folders = _words(name, command), list(folders)
    used = {key for word in words for key in PLACEHOLDER.findall(word)}
    for key in sorted(used):
        check_known(key, [*_FILLED, *parameters], f"placeholder in the command of {name}")
    check_known(parameters.get("format", FORMATS[0]), FORMATS, f"format of {name}")
    for key in parameters:
        if key in _FILLED:
            raise InputError(f"{name} gets its {key} from the sweep, not as a parameter")
        if key not in (*used, "format"):
            raise InputError(f"the command of {name} has no {{{key}}} for its parameter {key}")
    if used.isdisjoint(_INPUTS):
        words += ["{instance}", *["{output}"] * ("output" not in used)]
    files = [_executable(words[0], folders), *(_file(word, folders) for word in words[1:])]
    code = own_code.of_files(Path(file) for file in files if file)
    rest = [word for word, file in zip(words, files, strict=True) if not file]
    places = [bool(file) for file in files]
    version = short_hash(ascii([code.version, rest, places]).encode())
    full = tuple(file or word for word, file in zip(words, files, strict=True))
    return Named(label_of(name, parameters), version, code.uses, command=full)


def _words(name: str, command: object) -> list[str]:
    try:
        words = shlex.split(command) if isinstance(command, str) else command
    except ValueError as error:
        raise InputError(f"cannot split the command of {name}: {error}") from None
    if (
        not isinstance(words, list)
        or not words
        or not all(isinstance(w, str | int | float) for w in words)
    ):
        raise InputError(
            f"the command of {name} must be a line or a list of words, with quotes around each "
            f"placeholder in a list, not {command!r}"
        )
    return list(map(str, words))


def _executable(word: str, folders: Sequence[str]) -> str:
    found = _file(word, folders) if os.sep in word else shutil.which(word)
    if not found:
        nearby = f". For the file of that name write ./{word}" if _file(word, folders) else ""
        raise InputError(f"there is no program {word}{nearby}")
    if not os.access(found, os.X_OK):
        raise InputError(f"{word} is not executable: chmod +x it, or name its interpreter first")
    return os.path.abspath(found)


def _file(word: str, folders: Sequence[str]) -> str:
    paths = (os.path.join(folder, os.path.expanduser(word)) for folder in folders)
    return next((os.path.abspath(path) for path in paths if os.path.isfile(path)), "")
