"""The ``kfactor`` command: find the subcommand, and turn failures into messages and exit codes."""

import argparse
import io
import os
import sys
import warnings
from importlib import import_module

from kfactor import __version__
from kfactor.errors import (
    InfeasibleError,
    InputError,
    NotApplicableError,
    TimeLimitError,
    VerificationError,
)

_COMMANDS = {
    "solve": "design a network for a file of sites",
    "verify": "check a network's degrees and connectivity",
    "sweep": "measure approximation ratios over a grid of instances",
    "report": "write the tables, plots and page of a sweep",
    "export": "write the instances and requests of a grid to files",
    "replay": "rerun one row of a sweep and draw its repair steps",
}
_EXIT_CODES: dict[type[Exception], int] = {
    InputError: 2,
    InfeasibleError: 3,
    NotApplicableError: 4,
    TimeLimitError: 5,
    VerificationError: 6,
}


def main(argv: list[str] | None = None) -> int:
    """Run a subcommand, which is imported only now so that ``--help`` stays instant."""
    argv = sys.argv[1:] if argv is None else argv
    if isinstance(sys.stdout, io.TextIOWrapper):  # a legacy code page must not crash on a name
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        command = _parser().parse_args(argv[:1] or ["--help"]).command
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            code: int = import_module(f"kfactor.cli.{command}").main(argv[1:])
        sys.stdout.flush()
        return code
    except tuple(_EXIT_CODES) as error:
        return _fail(str(error), next(c for e, c in _EXIT_CODES.items() if isinstance(error, e)))
    except BrokenPipeError:  # the reader has left, as `head` does; the flush at exit must not fail
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error), 2)
    except MemoryError:
        return _fail("out of memory", 2)
    except KeyboardInterrupt:
        return _fail("interrupted", 130)


def _parser() -> argparse.ArgumentParser:
    listing = "\n".join(f"  {name:8}{purpose}" for name, purpose in _COMMANDS.items())
    parser = argparse.ArgumentParser(
        prog="kfactor",
        usage="kfactor COMMAND [ARGUMENTS]",
        description="Cheap k-connected networks with the degrees and the links that you ask for."
        f"\n\ncommands:\n{listing}",
        epilog="Each command has its own --help. To try one: kfactor solve --example -d 3 -k 2",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("command", choices=_COMMANDS, metavar="COMMAND", help=argparse.SUPPRESS)
    parser.add_argument("--version", action="version", version=f"kfactor {__version__}")
    return parser


def _show_warning(message: Warning | str, *where: object, **more: object) -> None:
    print(f"kfactor: warning: {message}", file=sys.stderr)


def _fail(message: str, code: int) -> int:
    print(f"kfactor: error: {message}", file=sys.stderr)
    return code
