"""The published studies: what their configs cover, and that their stored rows still come out."""

import random
from collections import Counter, defaultdict
from dataclasses import replace

import pytest
import yaml

from kfactor import load_results
from kfactor.feasibility import check_feasible
from kfactor.methods.registry import applicable, published
from kfactor.study.planning import overrides
from kfactor.study.planning.configuration import configure, hydra_session, job_of_keywords
from kfactor.study.planning.problems import problem_of
from kfactor.study.planning.steps import Limits, Reference
from kfactor.study.running.measure import measure
from kfactor.study.running.replay import run_of
from kfactor.study.storing.journal import Journal
from kfactor.study.storing.versions import current_versions
from publishing.sweeps import FROM_FILES, GENERATED
from stressing.cases import THEOREMS
from tests.support import ROOT

SAMPLES = {"tables": 40, "open_cases": 4, "scaling": 4, "by_k": 6, "by_degree": 4, "geometry": 4}


def planned(*arguments):
    with hydra_session():
        return configure(overrides.jobs(arguments, False)[0]).runs()


def feasible(case):
    problem = problem_of(case).problem
    check_feasible(problem)
    return problem


def test_tables_has_every_theorem_on_four_families_and_thirty_seeds():
    covered = defaultdict(set)
    runs = planned("study=tables")
    seeds = Counter((replace(run.case, seed=0), run.method) for run in runs)
    for case, method in seeds:
        covered[published(method.name, feasible(case)).theorem.key].add(case.source.family)
    assert {run.reference.method for run in runs} == {"exact"}
    assert min(seeds.values()) >= 30
    assert set(covered) >= {row.key for row in THEOREMS} - {"factor"}
    assert all(len(families) >= 4 for families in covered.values())


def test_open_cases_are_feasible_and_open_but_for_leaves():
    problems = [feasible(run.case) for run in planned("study=open_cases")]
    assert all(bool(applicable(problem)) == (problem.k == 1) for problem in problems)


@pytest.mark.parametrize("study", GENERATED)
def test_the_stored_rows_are_those_of_the_config(study):
    folder = ROOT / "results" / study
    rows = load_results(folder)
    runs = planned(f"study={study}")
    assert runs == planned(f"study={folder / 'config.yaml'}")
    columns = rows.family, rows.n, rows.seed, rows.k, rows.connectivity, rows.method
    assert sorted(zip(*columns, strict=True)) == sorted(
        (c.source.family.label, c.source.n, c.seed, c.request.k, c.request.connectivity, method)
        for c, method in ((run.case, run.method.label) for run in runs)
    )
    within_limits = rows[rows.status != "relaxed"]
    assert set(within_limits.status) <= {"optimal", "feasible"}
    assert (within_limits.ratio >= 1 - 1e-9).all() or study == "versus_auto"
    if study in ("tables", "open_cases"):
        assert set(rows.reference_kind) == {"optimum"}


@pytest.mark.parametrize("study", FROM_FILES)
def test_real_instances_are_stored_by_name_without_their_data(study):
    folder = ROOT / "results" / study
    config = job_of_keywords({"study": study}).study
    assert yaml.safe_load((folder / "config.yaml").read_text(encoding="utf-8")) == config
    assert set(load_results(folder).path) == set(config["path"])
    assert not (folder / "data").exists()


def test_the_results_stay_under_15_mb():
    files = [path for path in (ROOT / "results").rglob("*") if path.is_file()]
    assert sum(path.stat().st_size for path in files) < 15e6


@pytest.mark.parametrize(("study", "count"), SAMPLES.items())
def test_a_sample_of_the_stored_rows_is_recomputed(study, count):
    folder = ROOT / "results" / study
    journal = Journal(folder)
    cheap = [
        row
        for _, row in sorted(journal.runs.items())
        if row.n <= 300 and row.seconds + journal.reference(row).seconds < 0.6
    ]
    for row in random.Random(0).sample(cheap, count):
        run, stored = run_of(row, folder), journal.reference(row)
        again = measure(run)
        source = "exact" if stored.kind == "optimum" else "lower_bound"
        reference = measure(Reference(run.case, source, Limits(), (run.method,)))
        assert (again.instance_hash, again.theorem) == (row.instance_hash, row.theorem), row
        assert (again.guarantee, reference.kind) == (row.guarantee, stored.kind), row
        closeness = 1e-9 if stored.kind == "optimum" else 1e-2  # an LP may stop at other cuts
        assert reference.value == pytest.approx(stored.value, rel=closeness), row
        if row.theorem or row.versions.code == current_versions().code:
            assert again.weight == pytest.approx(row.weight, rel=1e-9), row
        else:  # a later search may find another graph
            assert again.weight >= stored.value * (1 - 1e-9), row
