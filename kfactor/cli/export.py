"""``kfactor export``: write a grid's instances and requests to files, and run nothing."""

import argparse
import warnings
from pathlib import Path

from kfactor.errors import InputError, InputWarning

_LISTED = 10


def main(argv: list[str]) -> int:
    """Write the files. It is an error if the grid has no request that can be written."""
    arguments = _parser().parse_intermixed_args(argv)

    from kfactor.report.rounding import counted
    from kfactor.study.planning import configuration, overrides
    from kfactor.study.planning.export import INDEX, export

    with configuration.hydra_session():
        (given,) = overrides.jobs(arguments.overrides, multirun=False)
        job = configuration.configure(given, arguments.config_dir)
    if configuration.WORST_CASE in job.study:
        raise InputError("a worst-case search has no grid: it writes the instances that it finds")
    out = job.options.out
    index, left_out = export(job.runs(), out, arguments.format)
    for reason, count in left_out.most_common(_LISTED):
        warnings.warn(f"{counted(count, 'request')} left out: {reason}", InputWarning, stacklevel=1)
    if index.empty:
        raise InputError("none of this grid's requests can be written")
    instances = counted(index["instance_file"].nunique(), "instance")
    rest = f", {left_out.total():,} left out" if left_out else ""
    print(f"{counted(len(index), 'request')} on {instances}{rest}: {out / INDEX}")
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="kfactor export",
        description="Write each instance of a grid as CSV and each request as JSON, under unique "
        "names, with an index in requests.csv. The keys are those of kfactor sweep.",
        epilog="example: kfactor export family=clusters family.spread=[0.01,0.1] k=2 out=cases",
    )
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUE", help="as for kfactor sweep")
    parser.add_argument(
        "--format",
        choices=["matrix", "points"],
        default="matrix",
        help="all weights, or the points that they are the distances of (default: matrix)",
    )
    parser.add_argument("--config-dir", type=Path, metavar="DIR", help="as for kfactor sweep")
    return parser
