import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import kfactor
from kfactor.cli.main import main


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("form", ["matrix", "points"])
def test_five_spreads_get_five_files_that_read_back_exactly(form, capsys):
    grid = "family=clusters family.spread=range(0.1,0.6,0.1) n=[9,12] seeds=1 degree=3 k=[1,2]"
    assert main(["export", *grid.split(), "--format", form, "out=o"]) == 0
    printed = capsys.readouterr()
    assert "10 requests on 5 instances, 10 left out" in printed.out
    assert "parity" in printed.err
    index = pd.read_csv("o/requests.csv")
    assert (len(list(Path("o/instances").iterdir())), index.request_file.nunique()) == (5, 10)
    for row in index.itertuples():
        request = json.loads(Path("o", row.request_file).read_text())
        assert (request["k"], request["degree"], request["kind"]) == (row.k, [3] * 12, form)
        spread = float(row.family[16:-1])
        expected = kfactor.generate("clusters", 12, degree=3, spread=spread).matrix()
        assert np.array_equal(
            kfactor.read(Path("o/requests", request["instance"])).matrix(), expected
        )


def test_the_request_has_its_limits_and_links():
    grid = "family=uniform n=9 seeds=1 max_degree=5 keep=tree forbidden=random max_link=0.9"
    assert main(["export", *grid.split(), "out=o"]) == 0
    (file,) = Path("o/requests").iterdir()
    request = json.loads(file.read_text())
    assert (request["degree"], request["allowed"], request["max_link"]) == (None, None, 0.9)
    assert (request["min_degree"], request["max_degree"]) == ([2] * 9, [5] * 9)
    assert (len(request["keep"]), len(request["forbidden"])) == (8, 4)


def test_a_grid_of_which_nothing_can_be_written_fails(capsys):
    assert main(["export", "family=tree", "n=8", "degree=2", "--format", "points"]) == 2
    assert "use the format matrix" in capsys.readouterr().err
