"""What is repeated after a change, what is announced, and how the rows then read."""

import importlib
import shutil
import sys
from functools import partial

import pytest

import kfactor
from kfactor.study.planning.steps import Run
from kfactor.study.storing import versions
from tests.study.storing.test_results import SAMPLE

GRID = {"family": "uniform", "n": 8, "seeds": 1, "degree": 2, "reference": "exact"}


@pytest.fixture
def swept(tmp_path, inline, capsys):
    """Sweeps, and returns the rows, the methods and references that ran, and the announcement."""

    def sweep(**keys):
        inline.performed.clear()
        rows = kfactor.sweep(out=tmp_path / "out", **GRID | keys)
        ran = [s.method.name if isinstance(s, Run) else "reference" for s in inline.performed]
        return rows, sorted(ran), capsys.readouterr().err

    return sweep


@pytest.fixture
def upgrade(monkeypatch):
    """Pretends that these parts are installed, in place of any that were pretended before."""
    real = versions.current_versions()

    def install(**parts):
        fake = versions.Versions(real.code, f"{real.solvers} {parts}", {**real.parts, **parts})
        monkeypatch.setattr(versions, "installed_versions", lambda: fake if parts else real)
        versions.current_versions.cache_clear()

    yield install
    versions.current_versions.cache_clear()


def test_a_new_pulp_repeats_cbc_alone_and_the_grid_stays_one_version(swept, upgrade, tmp_path):
    swept(methods=["paper", "cbc"])
    upgrade(pulp="99")
    rows, ran, said = swept(methods=["paper", "cbc", "christofides"])
    assert ran == ["cbc", "christofides"]
    assert "1 of 3 runs are stored already. To compute: 2 runs\n" in said
    assert "1 run again: pulp has changed from" in said
    assert (len(rows), rows.solver_versions.nunique(), rows.ratio.count()) == (3, 1, 3)
    with pytest.warns(kfactor.InputWarning, match="several versions"):
        everything = kfactor.load_results(tmp_path / "out")
    assert everything.method[~everything.latest].tolist() == ["cbc"]
    assert set(everything.run_id[everything.latest]) == set(rows.run_id)

    upgrade()
    rows, ran, _ = swept(methods=["paper", "cbc", "christofides"])
    assert (ran, rows.latest.all(), rows.solver_versions.nunique()) == ([], True, 1)


def test_paper_depends_on_the_packages_of_the_algorithm_that_it_picked(swept, upgrade):
    keys = {"degree": [2, None], "reference": "none"}
    swept(**keys)
    upgrade(scipy="99")
    rows, ran, _ = swept(**keys)
    assert (ran, len(rows)) == (["paper"], 2)


def test_a_change_of_code_repeats_everything_but_optima_on_request(swept, upgrade):
    before, _, _ = swept()
    upgrade(kfactor="next")
    _, ran, said = swept()
    assert ran == ["paper", "reference"]
    assert "1 reference again: kfactor has changed from" in said
    assert "reuse_optima=true would take 1" in said
    upgrade(kfactor="after next")
    rows, _, _ = swept(reuse_optima=True)
    assert rows.reused_from[0].startswith(f"kfactor {before.code_version[0]}")
    assert (rows.reference[0], rows.reference_kind[0]) == (before.reference[0], "optimum")


def test_the_optima_of_the_first_release_are_reused_only_for_the_same_problem(swept, tmp_path):
    shutil.copytree(SAMPLE, tmp_path / "out")
    (file := tmp_path / "square.csv").write_text("x,y\n0,0\n0,2\n2,2\n2,0\n")  # twice as wide
    cells = [{"family": "clusters", "n": 12, "degree": 3}, {"family": "files", "path": file}]
    rows, _, said = swept(cells=cells, reuse_optima=True)
    assert "2 runs again: kfactor has changed from 0.1.0+52e371fa" in said
    assert rows.reference.tolist() == [8, 0.8883733291286163]
    assert [origin[:22] for origin in rows.reused_from] == ["", "kfactor 0.1.0+52e371fa"]


def test_a_reader_repeats_the_files_that_it_reads(swept, upgrade, tmp_path):
    (file := tmp_path / "square.csv").write_text("x,y\n0,0\n0,1\n1,1\n1,0\n")
    sweep = partial(swept, family=["uniform", "files"], path=file)
    sweep()
    upgrade(**{"the reader gml": "next"})
    assert sweep()[1] == []
    upgrade(**dict.fromkeys(versions.reader_parts(file), "next"))
    rows, ran, said = sweep()
    assert (ran, rows.solver_versions.nunique()) == (["paper", "reference"], 1)
    assert "the reader delimited has changed" in said
    file.write_text("x,y\n0,0\n0,2\n2,2\n2,0\n")
    assert "1 run again: the file has changed" in sweep()[2]


def test_an_edit_to_a_users_code_or_its_helper_repeats_and_a_comment_does_not(
    swept, tmp_path, monkeypatch
):
    monkeypatch.syspath_prepend(tmp_path)
    helper, ring = tmp_path / "helper_of_a_test.py", "from tests.study.own import ring\n"
    (tmp_path / "edited_by_a_test.py").write_text("from helper_of_a_test import ring\n")

    def after(text):
        helper.write_text(text)
        importlib.invalidate_caches()
        return swept(methods=["paper", "edited_by_a_test.ring"])

    first, _, _ = after(ring)
    assert after(f'"""A docstring."""\n{ring}# and a comment\n')[1] == []
    _, ran, said = after(f"{ring}depth = 2\n")
    assert (ran, "edited_by_a_test.ring has changed" in said) == (["edited_by_a_test.ring"], True)
    assert after(ring)[1] == []
    with pytest.warns(kfactor.InputWarning, match="several versions of your code"):
        everything = kfactor.load_results(tmp_path / "out")
    assert set(everything.run_id[everything.latest]) == set(first.run_id)
    del sys.modules["edited_by_a_test"], sys.modules["helper_of_a_test"]


@pytest.mark.filterwarnings("ignore::kfactor.InputWarning")
def test_more_time_and_a_retry_are_given_as_reasons(swept):
    sweep = partial(swept, n=300, degree=3, reference="none")
    sweep(time_limit=1e-9)
    assert "1 run again: retry=true" in sweep(time_limit=1e-9, retry=True)[2]
    assert "1 run again: a limit of 1e-09 s had cut in" in sweep(time_limit=50)[2]
    swept(methods="exact", time_limit=50)
    assert "exact has another time limit" in swept(methods="exact", time_limit=60)[2]
