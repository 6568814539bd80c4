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
keys (a list or a range(START,STOP,STEP) is an axis of the grid):
  study=NAME            quick, tables, scaling, open_cases, slack, worst_case, tight, or FILE.yaml
  family=[a,b]          uniform, clusters, nested, shortest_paths, one_two, tree, line, all,
                        files, or your module.function; a parameter as family.dimension=3
  path=FILE             for family=files: a file, a folder, a pattern or a list
  n=[20,40] seeds=10    seeds is a count, or a list of seeds
  degree=[3,4] k=2      degree=null leaves the degrees free, degree=file takes a file's own;
                        k=0 is the minimum factor
  degree_spread=2       seeded degrees from degree to degree + 2
  max_degree=3          and min_degree: limits in place of an exact degree
  connectivity=edge     or vertex; multigraph=true allows parallel edges
  keep=tree             links that exist. Likewise allowed and forbidden, for new links: tree,
                        nearest, random, file (the instance's own), or a file of links; a
                        parameter as allowed.count=5. max_link=120 bars the heavier links
  methods=[paper,auto]  any method of kfactor solve, your module.function, or your ./program
  choice=cheapest       or random, costliest: where the paper leaves a choice
  reference=auto        or exact, cbc, lower_bound, none
  time_limit=60         seconds per run; also reference_time_limit, and memory_limit in MB
  out=DIR workers=2     the same command resumes; retry=true repeats the failed runs, and
                        reuse_optima=true takes the optima of other versions
  shards=8 shard=0      run one part of the study
  executor=dask         with executor.address=tcp://HOST:PORT

examples:
  kfactor sweep
  kfactor sweep study=tables workers=2 out=mydir
  kfactor sweep family=files path=berlin52.tsp degree=2 k=2
  kfactor sweep 'k=range(2,6)' degree=7 n=24 out=mydir
  kfactor sweep keep=tree max_degree=4 k=2 methods=[auto,local_search]
  kfactor sweep study=worst_case methods=mine.greedy degree=2 k=2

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
    if arguments.dry_run and searches:
        raise InputError("--dry-run is for a grid. --cfg prints the cells of a worst-case search")
    return max([_run_grids(grids, arguments.dry_run), *map(_run_search, searches)])


def _run_grids(jobs: list["Job"], dry: bool) -> int:
    from kfactor.study.planning.ledger import Ledger
    from kfactor.study.planning.values import check_size
    from kfactor.study.running.launcher import launch
    from kfactor.study.running.progress import progress_bar
    from kfactor.study.running.sweep import sweep
    from kfactor.study.storing.journal import Journal

    plans: dict[Options, dict[str, Run]] = defaultdict(dict)
    for job in jobs:
        plans[job.options].update({run.id: run for run in job.runs()})
        check_size(sum(map(len, plans.values())), "these jobs have at least {} runs")
    if dry or (jobs and jobs[0].launcher):
        for options, runs in plans.items():
            outlook = Ledger(Journal(options.out), options).outlook(list(runs.values()))
            print("\n".join(outlook.lines()), file=sys.stdout if dry else sys.stderr)
    if dry:
        return 0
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
    from kfactor.worst_case.records import RECORDS
    from kfactor.worst_case.run import run_job

    findings = run_job(job, lambda line: print(line, file=sys.stderr))
    if findings.records:
        print(findings.table, flush=True)
        print(f"\nrecords: {job.options.out / RECORDS}", file=sys.stderr)
    for line in findings.counterexamples:
        print(f"kfactor: counterexample: {line}", file=sys.stderr)
    for failure in findings.failures:
        print(f"kfactor: failed: {failure}", file=sys.stderr)
    return 1 if findings.failures else 0


def _keep_config(job: "Job") -> None:
    from kfactor.study.planning.configuration import save_config
    from kfactor.study.running.claims import alone_in

    with alone_in(job.options.out):
        save_config(job)


def _conclude(folder: Path, runs: list["Run"]) -> list[str]:
    """Write and print what the folder's journal holds, and return what went wrong."""
    from kfactor.report.build import write_report
    from kfactor.report.saving import write_csv
    from kfactor.study.running.claims import alone_in
    from kfactor.study.running.tally import tally
    from kfactor.study.storing.journal import Journal
    from kfactor.study.storing.results import as_frame, warn_of_versions

    with alone_in(folder):  # or an older report could replace a newer one
        journal = Journal(folder)
        frame = as_frame(journal)
        warn_of_versions(frame)
        write_csv(frame, folder / "results.csv")
        report = write_report(frame, folder)
    print(report.text, flush=True)
    outcome = tally(runs, journal, frame)
    for warning in outcome.warnings:
        warnings.warn(warning, InputWarning, stacklevel=1)
    for line in outcome.counterexamples:
        print(f"kfactor: counterexample: {line}", file=sys.stderr)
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
    parser.add_argument(
        "--dry-run", action="store_true", help="say what would run and why, and run nothing"
    )
    return parser
