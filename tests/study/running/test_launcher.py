import pandas as pd
import pytest

from kfactor.cli.main import main
from tests.study.sweeping import calls, own, seeds_called, stored_lines, study_file
from tests.support import ROOT

pytest.importorskip("hydra_plugins.hydra_submitit_launcher")


def test_submitit_runs_the_shards_of_a_study_into_one_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    study = study_file(tmp_path, methods=own("logged", folder=tmp_path), seeds=24)
    out = tmp_path / "my shards (é)"
    shards = "-m", "shards=2", "shard=range(2)", "hydra/launcher=submitit_local"
    assert main(["sweep", study, *shards, "hydra.launcher.timeout_min=9", f"out={out}"]) == 0
    assert seeds_called(tmp_path) == list(range(24))
    assert len({pid for _, _, pid in calls(tmp_path)}) == 2
    assert len(stored_lines(out)) == len(pd.read_csv(out / "results.csv")) == 24
    assert len(list(out.glob("launcher/*/.submitit/*/*result.pkl"))) == 2
    assert {path.name for path in tmp_path.iterdir()} == {"study.yaml", "calls", out.name}
