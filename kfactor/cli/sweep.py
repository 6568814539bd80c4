"""``kfactor sweep``: run what a study still lacks, then print its table and write its report."""

import argparse
import sys
import warnings
from collections import defaultdict
from pathlib import Path
from typing import TYPE_CHECKING

from kfactor.errors import InputError, InputWarning

if TYPE_CHECKING:
    from kfactor.study.planning.configuration import Job
    from kfactor.study.planning.options import Options
    from kfactor.study.planning.steps import Run

_KEYS = """\
keys (a list is an axis of the grid):
  study=NAME            quick, tables, scaling, open_cases, worst_case, or your FILE.yaml
  family=[a,b]          uniform, clusters, nested, shortest_paths, one_two, tree, line, all,
                        files, or your module.function; a parameter as family.dimension=3
  path=FILE             for family=files: a file, a folder, a pattern or a list
  n=[20,40] seeds=10    seeds is a count, or a list of seeds
  degree=[3,4] k=2      degree=null leaves the degrees free; k=0 is the minimum factor
  degree_spread=2       seeded degrees from degree to degree + 2
  connectivity=edge     or vertex; multigraph=true allows parallel edges
  methods=[paper,auto]  any method of kfactor solve, or your module.function
  choice=cheapest       or random, costliest: where the paper leaves a choice
  reference=auto        or exact, cbc, lower_bound, none
  time_limit=60         seconds per run; also reference_time_limit, and memory_limit in MB
  out=DIR workers=2     the same command resumes; retry=true repeats the failed runs
  shards=8 shard=0      run one part of the study
  executor=dask         with executor.address=tcp://HOST:PORT

examples:
  kfactor sweep
  kfactor sweep study=tables workers=2 out=mydir
  kfactor sweep family=files path=berlin52.tsp degree=2 k=2
  kfactor sweep -m n=20,40 out=mydir

The exit code is 1 if a run failed or timed out, or if a ratio contradicts a proof."""


def main(argv: list[str]) -> int:
    """Check every job, run them, and conclude each folder."""
    arguments = _parser().parse_intermixed_args(argv)
    if sys.platform == "win32":
        raise InputError("sweeps need Linux or macOS. On Windows, run them under WSL")

    from kfactor.study.planning import configuration, overrides

    with configuration.hydra_session():
        jobs = [
            configuration.configure(job, arguments.config_dir)
            for job in overrides.jobs(arguments.overrides, arguments.multirun)
        ]
    if arguments.cfg:
        print("---\n".join(configuration.as_yaml(job.study) for job in jobs), end="")
        return 0
    searches = [job for job in jobs if configuration.WORST_CASE in job.study]
    grids = [job for job in jobs if job not in searches]
    return max([_run_grids(grids), *map(_run_search, searches)])


def _run_grids(jobs: list["Job"]) -> int:
    from kfactor.cli.progress import progress_bar
    from kfactor.study.running.launcher import launch
    from kfactor.study.running.sweep import sweep

    plans: dict[Options, dict[str, Run]] = defaultdict(dict)
    for job in jobs:
        plans[job.options].update({run.id: run for run in job.runs()})
    for job in jobs:
        _keep_config(job)
    failures = []
    if jobs and jobs[0].launcher:
        failures = launch(jobs)
    else:
        for options, runs in plans.items():
            with progress_bar() as show:
                sweep(list(runs.values()), options, show)
    folders: dict[Path, dict[str, Run]] = defaultdict(dict)
    for options, runs in plans.items():
        folders[options.out].update(runs)
    for folder, runs in folders.items():
        failures += _conclude(folder, list(runs.values()))
    for failure in failures:
        print(f"kfactor: failed: {failure}", file=sys.stderr)
    return 1 if failures else 0


def _run_search(job: "Job") -> int:
    from kfactor.study.planning.configuration import WORST_CASE
    from kfactor.worst_case.run import run_search

    if job.options.scheduler or job.launcher or job.shards > 1:
        raise InputError("the worst-case search runs on one machine: give it workers=N")
    _keep_config(job)
    return run_search(job.study[WORST_CASE], job.options.out, job.options.workers)


def _keep_config(job: "Job") -> None:
    from kfactor.study.planning.configuration import save_config
    from kfactor.study.running.claims import alone_in

    with alone_in(job.options.out):
        save_config(job)


def _conclude(folder: Path, runs: list["Run"]) -> list[str]:
    """Write and print what the folder's journal holds, and return what went wrong."""
    from kfactor.report.build import write_csv, write_report
    from kfactor.study.running.claims import alone_in
    from kfactor.study.running.tally import tally
    from kfactor.study.storing.journal import Journal
    from kfactor.study.storing.results import as_frame

    with alone_in(folder):  # or an older report could replace a newer one
        journal = Journal(folder)
        frame = as_frame(journal)
        write_csv(frame, folder / "results.csv")
        report = write_report(frame, folder)
    print(report.text, flush=True)
    outcome = tally(runs, journal)
    for warning in outcome.warnings:
        warnings.warn(warning, InputWarning, stacklevel=1)
    advice = ". retry=true runs the failed ones again" if outcome.failures else ""
    print(f"\n{outcome.summary}{advice}\nreport: {report.page}", file=sys.stderr)
    contradicted = ["a run contradicts a proof: see the head of the report"]
    return [*outcome.failures, *(contradicted if report.violations else [])]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="kfactor sweep",
        description="Measure approximation ratios over a grid of instances. With no argument it "
        "runs the quick study.",
        epilog=_KEYS,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUE", help="Hydra overrides")
    parser.add_argument(
        "-m", "--multirun", action="store_true", help="one job for each value in KEY=a,b"
    )
    parser.add_argument(
        "--config-dir",
        type=Path,
        metavar="DIR",
        help="a folder with more groups, laid out as conf/",
    )
    parser.add_argument(
        "--cfg", nargs="?", const="job", choices=["job"], help="print the study, and run nothing"
    )
    return parser
