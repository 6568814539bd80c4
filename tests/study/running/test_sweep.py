import itertools
import os
import resource
import signal
from contextlib import suppress

import pandas as pd
import psutil
import pytest

from kfactor import load_results
from kfactor.study.planning.options import Options
from kfactor.study.running.claims import Claims
from kfactor.study.running.sweep import sweep
from tests.study.sweeping import (
    TIMES,
    assert_nothing_left_of_stuck,
    calls,
    gone,
    own,
    runs_of,
    seeds_called,
    started,
    stored_lines,
    study_file,
    swept,
    until,
)


def test_parallel_rows_equal_serial_rows_and_each_reference_is_computed_once(tmp_path, monkeypatch):
    (scratch := tmp_path / "temporary").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(scratch))
    grid = {"family": ["clusters", "one_two"], "n": 12, "degree": 3, "k": [2, 4], "seeds": 3}
    grid |= {"degree_spread": [0, 1], "choice": "random", "reference": "auto"}
    serial = swept(tmp_path / "a", methods=["paper", "cornelissen"], **grid)
    parallel = swept(tmp_path / "b", workers=2, methods=["cornelissen", "paper"], **grid)
    pd.testing.assert_frame_equal(serial.drop(columns=TIMES), parallel.drop(columns=TIMES))
    assert len(serial) == 48
    assert list(scratch.iterdir()) == []
    assert (serial[serial.k == 4].status == "skipped").all()
    assert serial.repairs.sum() > 0
    assert len(stored_lines(tmp_path / "b", "reference")) == 12
    instances = serial.groupby(["family", "seed", "degree_spread"]).instance_hash
    assert (instances.nunique() == 1).all()


def test_widening_runs_only_what_is_new(tmp_path, inline):
    logged = own("logged", folder=tmp_path)
    swept(tmp_path, methods=logged, seeds=2, reference="exact")
    rows = swept(tmp_path, methods=[logged, "paper"], seeds=3, reference="exact")
    assert seeds_called(tmp_path) == [0, 1, 2]
    assert len(rows) == len(stored_lines(tmp_path)) == 6
    assert len(stored_lines(tmp_path, "reference")) == 3
    files = set(tmp_path.rglob("*"))
    swept(tmp_path, methods=[logged, "paper"], seeds=3, reference="exact")
    assert set(tmp_path.rglob("*")) == files


def test_a_better_reference_reaches_stored_rows_without_repeating_them(tmp_path, inline):
    grid = {"methods": own("logged", folder=tmp_path), "n": 40}
    bare = swept(tmp_path, **grid)
    assert (bare.reference_kind[0], pd.isna(bare.ratio[0])) == ("", True)
    hurried = {"reference": "exact", "reference_time_limit": 1e-6}
    assert swept(tmp_path, **grid, **hurried).reference_kind[0] != "optimum"
    swept(tmp_path, **grid, **hurried)
    assert len(stored_lines(tmp_path, "reference")) == 1
    assert swept(tmp_path, **grid, reference="exact").reference_kind[0] == "optimum"
    assert swept(tmp_path, **grid, reference="lower_bound").reference_kind[0] == "optimum"
    assert (seeds_called(tmp_path), len(stored_lines(tmp_path, "reference"))) == ([0], 2)


def test_failed_runs_stay_until_they_are_retried(tmp_path, inline):
    grid = {"methods": own("faulty", fault="raise", folder=tmp_path), "seeds": 2}
    assert swept(tmp_path, **grid).status.tolist() == ["error", "feasible"]
    assert swept(tmp_path, retry=True, **grid).status.tolist() == ["error", "feasible"]
    (tmp_path / "mended").touch()
    assert swept(tmp_path, **grid).status.tolist() == ["error", "feasible"]
    assert swept(tmp_path, retry=True, **grid).status.tolist() == ["feasible", "feasible"]
    assert len(stored_lines(tmp_path)) == 4


def test_a_time_out_is_run_again_when_it_gets_more_time(tmp_path, inline):
    grid = {"n": 300, "degree": 3}
    for _ in range(2):
        assert swept(tmp_path, time_limit=1e-9, **grid).status.tolist() == ["timeout"]
    assert swept(tmp_path, time_limit=500, **grid).status.tolist() == ["feasible"]
    assert len(stored_lines(tmp_path)) == 2


@pytest.mark.parametrize("kill", [signal.SIGKILL, signal.SIGINT])
def test_a_killed_sweep_leaves_no_worker_and_resumes(tmp_path, inline, kill):
    grid = {"methods": own("logged", folder=tmp_path), "seeds": 6}
    (tmp_path / "hold-3").touch()
    with started("sweep", study_file(tmp_path, **grid), f"out={tmp_path}") as process:
        until(lambda: 3 in seeds_called(tmp_path), process=process)
        until(lambda: len(stored_lines(tmp_path)) == 3, process=process)
        family = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(kill)
        errors = process.communicate(timeout=120)[1]
    assert process.returncode == (130 if kill == signal.SIGINT else -kill)
    assert "Traceback" not in errors
    until(lambda: all(gone(child.pid) for child in family), 60)
    before = load_results(tmp_path)
    assert before.seed.tolist() == [0, 1, 2]
    (tmp_path / "hold-3").unlink()
    pd.testing.assert_frame_equal(swept(tmp_path, **grid).head(3), before)
    assert seeds_called(tmp_path) == [0, 1, 2, 3, 3, 4, 5]
    assert len(stored_lines(tmp_path)) == 6


def test_kill_9_ends_a_worker_that_cannot_notice_it_and_its_children(tmp_path):
    study = study_file(tmp_path, methods=own("stuck", folder=tmp_path))
    with started("sweep", study, f"out={tmp_path}") as process:
        until((tmp_path / "stuck").exists, process=process)
        process.kill()
    assert_nothing_left_of_stuck(tmp_path)


def test_kill_9_ends_cbc_and_leaves_none_of_its_files(tmp_path):
    (scratch := tmp_path / "temporary files").mkdir()
    study = study_file(tmp_path, methods="cbc", family="clusters", n=150, degree=3, k=3)

    def solvers():
        with suppress(psutil.NoSuchProcess):
            family = psutil.Process(process.pid).children(recursive=True)
            return [child.pid for child in family if child.name().startswith("cbc")]

    with started("sweep", study, f"out={tmp_path}", env={"TMPDIR": str(scratch)}) as process:
        (cbc,) = until(solvers, process=process)
        os.kill(cbc, signal.SIGSTOP)  # so that it cannot simply finish
        assert any(path.is_file() for path in scratch.rglob("*"))
        process.kill()
    until(lambda: gone(cbc) and not any(scratch.iterdir()), 60)


def test_a_torn_last_line_costs_that_run_alone(tmp_path, inline):
    grid = {"methods": own("logged", folder=tmp_path), "seeds": 3}
    whole = swept(tmp_path, **grid)
    (file,) = tmp_path.glob("journal/*.jsonl")
    file.write_bytes(file.read_bytes()[:-20])
    assert len(load_results(tmp_path)) == 2
    pd.testing.assert_frame_equal(swept(tmp_path, **grid), whole)
    assert seeds_called(tmp_path) == [0, 1, 2, 2]


def test_a_full_disk_stops_the_sweep_which_then_resumes(tmp_path, inline):
    grid = {"methods": own("logged", folder=tmp_path), "seeds": 30}
    (tmp_path / "hold-1").touch()
    with started("sweep", study_file(tmp_path, **grid), f"out={tmp_path}") as process:
        until(lambda: 1 in seeds_called(tmp_path), process=process)
        if not hasattr(resource, "prlimit"):
            pytest.skip("no way to limit the file size of a running process")
        resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (4000, 4000))
        (tmp_path / "hold-1").unlink()
        errors = process.communicate(timeout=120)[1]
    assert (process.returncode, "Traceback" in errors) == (2, False)
    assert "the same command resumes" in errors
    stored = len(load_results(tmp_path))
    assert 1 < stored < 30
    assert swept(tmp_path, **grid).seed.tolist() == list(range(30))
    assert [seeds_called(tmp_path).count(seed) for seed in range(stored + 1)] == [1] * stored + [2]


def test_two_sweeps_share_a_folder_and_the_work(tmp_path):
    study = study_file(tmp_path, methods=own("logged", folder=tmp_path), seeds=12)
    for seed in (0, 1):
        (tmp_path / f"hold-{seed}").touch()
    (tmp_path / "both.py").write_text(
        f"import kfactor\nkfactor.sweep(study={study[6:]!r}, out='.')"
    )
    how = {"module": "both", "cwd": tmp_path}
    with started(**how) as first, started(**how) as second:
        until(lambda: len(calls(tmp_path)) == 2, process=first)
        for seed in (0, 1):
            (tmp_path / f"hold-{seed}").unlink()
        for process in (first, second):
            assert "12 runs: 12 solved" in process.communicate(timeout=300)[1]
            assert process.returncode == 0
    assert seeds_called(tmp_path) == list(range(12))
    assert len(list(tmp_path.glob("journal/*.jsonl"))) == 2
    assert len(stored_lines(tmp_path)) == len(pd.read_csv(tmp_path / "results.csv")) == 12


def test_a_claim_is_given_up_only_after_its_row_is_on_the_disk(tmp_path, inline, monkeypatch):
    """On NFS another machine sees a row only then, and would otherwise run it again."""
    flushed, released = [""], []
    monkeypatch.setattr(os, "fsync", lambda _: flushed.append("".join(stored_lines(tmp_path))))
    monkeypatch.setattr(Claims, "release", lambda _, run: released.append(run in flushed[-1]))
    monkeypatch.setattr("kfactor.study.running.sweep._FLUSH_SECONDS", 0)
    swept(tmp_path, seeds=5)
    assert released == [True] * 5


def test_an_error_just_before_the_sweep_is_stopped_is_not_stored(tmp_path, inline):
    """A cancel may reach a solver's process a moment before it reaches the sweep."""

    shown = itertools.count()

    def stop_after_the_first(progress):
        if next(shown) == 3:  # the announcement, the start of the run, its end, and one turn more
            raise InterruptedError

    runs = runs_of(methods=own("faulty", fault="raise"))
    with pytest.raises(InterruptedError):
        sweep(runs, Options(tmp_path), stop_after_the_first)
    assert stored_lines(tmp_path) == []
