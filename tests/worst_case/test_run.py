import json
from dataclasses import replace

import pandas as pd
import pytest
import yaml

import kfactor
from kfactor.cli.main import main
from kfactor.worst_case import run
from tests.study.own import greedy
from tests.study.sweeping import OWN, own

CELL = {"theorem": "connected_sequence", "degree": 2, "degree_spread": 1, "k": 1, "n": 9}


def searched(settings, out, workers):
    """The command's exit code."""
    (out / "study.yaml").write_text(yaml.safe_dump({"worst_case": settings}))
    return main(["sweep", f"study={out / 'study.yaml'}", f"out={out}", f"workers={workers}"])


def test_the_command_saves_a_record_that_can_be_solved_again(tmp_path, capsys, monkeypatch):
    command = ["sweep", "study=worst_case", "worst_case.steps=20", f"out={tmp_path}"]
    assert main([*command, "worst_case.theorems=[connected_sequence]"]) == 0
    assert "connected_sequence  algorithm1" in capsys.readouterr().out
    records = pd.read_csv(tmp_path / "records.csv")
    assert records["choice"].tolist() == ["cheapest", "costliest"]
    for record in records.itertuples():
        instance = kfactor.read(tmp_path / record.file)
        request = instance, instance.degrees, 1
        assert kfactor.solve(*request, method="paper", choice=record.choice).weight == record.weight
        assert kfactor.solve(*request, method="cbc").weight == record.optimum

    assert main([*command, "worst_case.theorems=factor"]) == 0
    assert len(pd.read_csv(tmp_path / "records.csv")) == 3
    monkeypatch.delattr(run, "search")  # nothing is searched twice
    assert main([*command, "worst_case.theorems=[factor,connected_sequence]"]) == 0


def test_again_solves_the_stored_instance_and_searches_only_a_new_cell(tmp_path, monkeypatch):
    assert searched({"steps": 4, "cells": [CELL]}, tmp_path, 1) == 0
    before = pd.read_csv(tmp_path / "records.csv")
    before.assign(weight=1, ratio=1.0).to_csv(tmp_path / "records.csv", index=False)
    search, cells = run.search, []
    monkeypatch.setattr(
        run, "search", lambda cell, *rest: cells.append(cell) or search(cell, *rest)
    )
    settings = {"steps": 1, "again": True, "cells": [CELL, {**CELL, "choice": "costliest"}]}
    assert searched(settings, tmp_path, 1) == 0
    columns = ["weight", "optimum", "ratio"]
    assert pd.read_csv(tmp_path / "records.csv")[columns][:1].equals(before[columns])
    assert [cell.choice for cell in cells] == ["costliest"]


def test_a_large_record_names_its_generator_and_claims_no_optimum(tmp_path, capsys):
    cell = {"theorem": "edge_sequence", "degree": 2, "degree_spread": 1, "k": 2}
    assert (
        searched({"steps": 1, "cells": [{**cell, "n": 102, "start": "decoys"}]}, tmp_path, 1) == 0
    )
    assert "≥ 2." in capsys.readouterr().out
    (record,) = pd.read_csv(tmp_path / "records.csv").itertuples()
    assert pd.isna([record.optimum, record.file]).all()
    instance = kfactor.generate(record.family, record.n, **json.loads(record.parameters))
    assert kfactor.solve(instance, method="algorithm1").weight == record.weight
    assert record.factor_weight < record.reference < 1.001 * record.factor_weight


def test_a_ratio_against_an_invalid_graph_is_never_recorded(tmp_path, monkeypatch):
    search = run.search

    def too_light(*arguments):
        find = search(*arguments)
        return replace(find, reference=find.reference[1:])

    monkeypatch.setattr(run, "search", too_light)
    with pytest.raises(kfactor.VerificationError, match="the reference of"):
        kfactor.sweep(worst_case={"steps": 1, "cells": [CELL]}, out=tmp_path)
    assert not (tmp_path / "records.csv").exists()


def test_workers_find_the_same(tmp_path):
    settings = {"steps": 4, "cells": [{**CELL, "choice": ["cheapest", "costliest"]}]}
    for workers in (1, 2):
        (tmp_path / str(workers)).mkdir()
        assert searched(settings, tmp_path / str(workers), workers) == 0
    assert (tmp_path / "1/records.csv").read_text() == (tmp_path / "2/records.csv").read_text()


def test_a_ratio_above_its_guarantee_fails_the_command(tmp_path, capsys):
    settings = {"steps": 2, "cells": [CELL]}
    assert searched(settings, tmp_path, 1) == 0
    records = pd.read_csv(tmp_path / "records.csv", dtype=str)
    records.assign(ratio="3.5").to_csv(tmp_path / "records.csv", index=False)
    assert searched(settings, tmp_path, 1) == 1
    assert "contradicts a proof" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"steps": 0}, "steps must be"),
        ({"step": 1}, "Did you mean 'steps'"),
        ({"theorems": ["tsp"]}, "unknown theorem"),
        ({"cells": None}, "list of cells"),
        ({"cells": []}, "empty"),
        ({"cells": [CELL, CELL]}, "share the record"),
        ({"cells": [{"theorem": "tsp"}]}, "lacks degree"),
        ({"cells": [{**CELL, "n": 500}]}, "n from 3 to"),
        ({"cells": [{**CELL, "choice": "worst"}]}, "choice must be"),
        ({"cells": [{**CELL, "start": "uniform"}]}, "unknown family"),
        ({"cells": [{**CELL, "k": 3}]}, "found no feasible request"),
    ],
)
def test_a_wrong_config_is_named(settings, message, tmp_path, monkeypatch):
    monkeypatch.setattr("kfactor.worst_case.search._DRAWS", 50)
    with pytest.raises(kfactor.InputError, match=message):
        kfactor.sweep(worst_case={"steps": 1, "cells": [CELL], **settings}, out=tmp_path)


def test_somebody_elses_records_stay(tmp_path):
    (tmp_path / "records.csv").write_text("artist,album\na,b\n")
    with pytest.raises(kfactor.InputError, match="another folder"):
        kfactor.sweep(worst_case={"steps": 1, "cells": [CELL]}, out=tmp_path)
    assert (tmp_path / "records.csv").read_text() == "artist,album\na,b\n"


def test_a_printed_bound_is_rounded_up(tmp_path, capsys):
    cell = {"theorem": "edge_tight", "degree": 3, "k": 3, "n": 8}
    assert searched({"steps": 2, "cells": [cell]}, tmp_path, 1) == 0
    assert capsys.readouterr().out.split()[-1] == "2.334"  # 2 + 1/3


def test_the_hunt_refutes_a_users_claim_and_calls_it_no_broken_proof(tmp_path, capsys):
    keys = f"methods={OWN}.greedy", "degree=[2,4]", "n=10", "worst_case.steps=30"
    assert main(["sweep", "study=worst_case", *keys, f"out={tmp_path}"]) == 0
    printed = capsys.readouterr()
    assert "counterexample: tests.study.own.greedy claims 1.2 and has" in printed.err
    assert "is skipped: tours only" in printed.err
    assert "claimed" in printed.out
    assert "pro" not in printed.out + printed.err.replace(str(tmp_path), "")
    (record,) = pd.read_csv(tmp_path / "records.csv").itertuples()
    instance = kfactor.read(tmp_path / record.file)
    found, best = (kfactor.solve(instance, 2, method=m).weight for m in (greedy, "cbc"))
    assert (record.counterexample, pd.isna(record.guarantee)) == (True, True)
    assert found / best == pytest.approx(record.ratio)
    assert record.ratio > 1.2


def test_a_true_claim_of_a_lambda_survives_the_hunt(tmp_path):
    def christofides(problem):
        return kfactor.solve(problem.instance, 2, method="paper").edges

    keys = {"degree": 2, "n": 8, "worst_case": {"steps": 5}, "out": tmp_path}
    mine = lambda problem: kfactor.Answer(christofides(problem), claimed_ratio=1.5)  # noqa: E731
    (record,) = kfactor.sweep(study="worst_case", methods=mine, **keys).itertuples()
    assert (record.method, record.claimed_ratio, record.counterexample) == ("lambda", 1.5, False)
    assert 1 <= record.ratio <= 1.5


def test_the_instance_on_which_a_users_method_fails_is_kept(tmp_path, capsys):
    cell = {"methods": own("faulty", fault="invalid"), "degree": 2}
    assert searched({"steps": 2, "cells": [cell]}, tmp_path, 1) == 1
    (file,) = tmp_path.glob("instances/*-failed.csv")
    assert f"on {file}: tests.study.own.faulty gave a wrong result" in capsys.readouterr().err
    assert set(kfactor.read(file).degrees) == {2}
