"""Command-line overrides, made safe for Hydra's grammar and expanded for a multirun."""

import csv
import itertools
import math
import os
from collections.abc import Sequence

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override, Quote, QuotedString, RangeSweep
from hydra.errors import HydraException

from kfactor.errors import InputError
from kfactor.study.planning.values import expanded
from kfactor.study.request import LINK_KEYS

MOST_JOBS = 10_000  # Hydra takes a tenth of a second to compose each
_FILE_NAMES = ("out", "path", "study")


def parse(argument: str, multirun: bool = False) -> Override:
    """One ``key=value``. A file's name is taken as typed, whatever signs it has."""
    key, equals, value = argument.partition("=")
    if not equals and not key.startswith("~"):
        raise InputError(f"cannot read {argument!r}: write key=value, and a list as key=[a,b]")
    if key in _FILE_NAMES or (key in LINK_KEYS and os.path.isfile(value)):
        argument = f"{key}={_file_names(key, value, multirun)}"
    try:
        return OverridesParser.create().parse_override(argument)
    except HydraException as error:
        cause = str(error).splitlines()[0]
        raise InputError(f"cannot read {argument!r} ({cause}): text may need quotes") from None


def jobs(arguments: Sequence[str], multirun: bool) -> list[list[Override]]:
    """The overrides of each job: one job, or in a multirun the product of all ``key=a,b``.

    A range makes jobs in a multirun, and is otherwise an axis of the one job's grid.
    """
    axes = []
    for argument in arguments:
        override = parse(argument, multirun)
        key, _, value = argument.partition("=")
        if isinstance(listed := override.value(), list) and RangeSweep in map(type, listed):
            raise InputError(f"{argument}: a range is a list already, and cannot stand in one")
        if isinstance(span := override.value(), RangeSweep):
            bounds = f"{span.start},{span.stop},{span.step}"
            _check_jobs(len(expanded(bounds, key)) * multirun)
            override = override if multirun else parse(f"{key}='range({bounds})'")
        if not override.is_sweep_override():
            axes.append([override])
        elif not multirun:
            advice = f"write {key}=[{value}]" if "(" not in value else "write a list or a range"
            raise InputError(f"{argument} has several values: {advice}, or add -m")
        elif override.is_choice_sweep() or override.is_range_sweep():
            key, parser = override.get_key_element(), OverridesParser.create()
            values = override.sweep_string_iterator()
            axes.append(parser.parse_overrides([f"{key}={value}" for value in values]))
        else:
            raise InputError(f"{argument}: a multirun takes a,b,c or range(...)")
    _check_jobs(math.prod(map(len, axes)))
    return [list(job) for job in itertools.product(*axes)]


def _check_jobs(count: int) -> None:
    if count > MOST_JOBS:
        raise InputError(
            f"a multirun is limited to {MOST_JOBS:,} jobs, not {count:,}. Without -m, lists and "
            "ranges are axes of one job"
        )


def _file_names(key: str, value: str, multirun: bool) -> str:
    if not value:
        raise InputError(f"{key}= needs a value")
    if os.path.exists(value):
        return quoted(value)
    if value == "null" or (len(value) > 1 and value[0] == value[-1] and value[0] in "'\""):
        return value
    if key == "path" and value.startswith("[") and value.endswith("]"):
        return f"[{_each_quoted(value[1:-1])}]"
    return _each_quoted(value) if multirun and key != "out" else quoted(value)


def _each_quoted(names: str) -> str:
    quote = "'" if names.lstrip().startswith("'") or ",'" in names.replace(", ", ",") else '"'
    listed = next(csv.reader([names], quotechar=quote, skipinitialspace=True))
    return ",".join(quoted(name) for name in listed)


def quoted(text: str) -> str:
    """The text as a value in Hydra's grammar."""
    return QuotedString(text, Quote.single).with_quotes()
