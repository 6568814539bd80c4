"""``kfactor.sweep``, and the way back from a row."""

import functools
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import kfactor
from tests.study.own import greedy, ring
from tests.study.sweeping import started

SMALL = {"family": "uniform", "n": 8, "seeds": 1, "degree": 2, "reference": "exact"}
SCRIPT = """
import time
import kfactor

def shifted(step):
    return lambda problem: [(v, (v + step) % problem.n) for v in range(problem.n)]

def mine(problem, depth=2):
    return kfactor.Answer(shifted(1)(problem), {"depth": depth}, claimed_ratio=1)

def stuck(problem):
    time.sleep(600)

def road(n, rng):
    return kfactor.Instance.from_points(rng.random((n, 1)))

methods = [mine, shifted(1), shifted(3), stuck]
rows = kfactor.sweep(family=road, n=8, seeds=1, degree=2, methods=methods, time_limit=1, out="o")
print(kfactor.load_instance("o", rows.iloc[0]).fingerprint)
"""


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_scripts_functions_run_in_workers_under_the_limits():
    Path("script.py").write_text(SCRIPT)
    with started(module="script") as process:
        printed, said = process.communicate(timeout=300)
    assert process.returncode == 0, said
    rows = kfactor.load_results("o").set_index("method")
    assert rows.status.to_dict() == {
        **dict.fromkeys(("lambda", "lambda_2", "mine"), "feasible"),
        "stuck": "timeout",
    }
    assert rows.weight["mine"] == rows.weight["lambda"] != rows.weight["lambda_2"]
    assert (rows["metric.depth"]["mine"], rows["method.depth"]["mine"]) == (2, 2)
    assert "counterexample: mine breaks its claimed ratio in 1 run" in said
    assert printed.strip() == rows.instance_hash["mine"]
    with pytest.raises(kfactor.InputError, match=r"road was given to kfactor.sweep.*family=\.\.\."):
        kfactor.load_instance("o", rows.iloc[0])


def test_it_returns_this_grids_rows_with_any_sequence_as_an_axis(inline):
    kfactor.sweep(**SMALL | {"methods": greedy, "family": "nested"}, progress=False)
    family = {"name": "clusters", "spread": np.logspace(-2, -1, 2)}
    rows = kfactor.sweep(family=family, n=(8,), degree=np.int64(4), k=range(2, 5), seeds=1)
    assert sorted(zip(rows.k, rows["family.spread"], strict=True)) == [
        (k, spread) for k in (2, 3, 4) for spread in (0.01, 0.1)
    ]
    assert not {"metric.steps", "family.shrink"} & set(rows)
    assert len(pd.read_csv("out/sweep/results.csv")) == len(kfactor.load_results("out/sweep")) == 7


def test_it_shares_its_rows_with_the_command(inline, capsys):
    from kfactor.cli.main import main

    kfactor.sweep(**SMALL, methods=["paper", {"name": greedy, "claim": [5, 6]}], out="o")
    assert main(["sweep", "study=o/config.yaml", "out=o", "--dry-run"]) == 0
    assert capsys.readouterr().out == "3 of 3 runs are stored already. To compute: nothing\n"


def test_a_study_a_group_and_a_name_of_ones_own(inline):
    Path("mine.yaml").write_text("n: 8\nseeds: 1\nfamily: tree\ncells: [{degree: 2, k: 2}]\n")
    rows = kfactor.sweep(study="mine.yaml", methods="solvers", reference="none")
    assert (rows.method.tolist(), set(rows.family)) == (["cbc", "exact"], {"tree"})
    assert Path("out/mine/journal").is_dir()
    methods = [{"name": "tight", "function": functools.partial(greedy, claim=9)}]
    rows = kfactor.sweep(**SMALL, methods=methods)
    assert (rows.method[0], rows.claimed_ratio[0], rows.counterexample[0]) == ("tight", 9, False)


def test_instances_are_families_and_every_row_gives_its_own_back(inline):
    square = kfactor.Instance.from_points([[0, 0], [0, 1], [1, 1], [1, 0]], name="square")
    (row,) = kfactor.sweep(family=[square], degree=2, methods=ring, out="o").itertuples()
    assert (row.family, row.n, row.weight) == ("square", 4, 4)
    assert kfactor.load_instance("o", row, family=square).fingerprint == square.fingerprint
    with pytest.raises(kfactor.InputError, match="has changed"):
        kfactor.load_instance("o", row, family=kfactor.generate("uniform", 4))

    keys = {"family": {"name": "clusters", "spread": [0.1, 0.2]}, "degree": 3, "degree_spread": 2}
    rows = kfactor.sweep(**SMALL | keys, out="o")
    for row in (rows.iloc[0], rows.tail(1), rows.run_id[1][:8]):
        problem = kfactor.load_problem("o", row)
        again = kfactor.solve(problem.instance, problem.degrees, method="paper")
        assert again.weight == (rows.weight[0] if isinstance(row, pd.Series) else rows.weight[1])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"method": "paper"}, "Did you mean 'methods'"),
        ({"k": range(5, 2)}, "empty range"),
        ({"n": range(10**12)}, "limited to 1,000,000 runs"),
        ({"methods": lambda: 0}, "lambda cannot be called"),
        ({"methods": 3}, "give a name"),
        ({"executor": "dask"}, "needs its scheduler"),
    ],
)
def test_a_mistake_is_named_and_leaves_no_folder(keys, message):
    with pytest.raises(kfactor.InputError, match=message):
        kfactor.sweep(**keys)
    assert list(Path().iterdir()) == []
