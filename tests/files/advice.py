"""Following a message: each set of options that it suggests, as the command line takes it."""

import re
import shlex
import warnings

from kfactor import InputError
from kfactor.cli.inputs import read_sites
from kfactor.cli.solve import _parser

_VALUE = r"""(?:'[^']*'|(?!--|\(|or\b)[^\s,]+|,(?= \())"""
_FLAGS = re.compile(rf"--[a-z-]+(?: {_VALUE})?(?: --[a-z-]+(?: {_VALUE})?)*")


def read_with(path, flags=()):
    """The instance or None, and all that was said while reading it."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            instance, said = read_sites(path, _parser().parse_args(flags)), []
        except InputError as error:
            instance, said = None, [str(error)]
    return instance, " ".join([*said, *(str(warning.message) for warning in caught)])


def suggestions(message):
    """The flags in a message. Those with a placeholder cannot be followed as they stand."""
    return [flags for flags in _FLAGS.findall(message) if not re.search("NAME|NUMBER", flags)]


def followed(path, message):
    """The instance for each suggestion."""
    return {flags: read_with(path, shlex.split(flags))[0] for flags in suggestions(message)}
