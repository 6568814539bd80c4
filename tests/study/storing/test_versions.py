import pytest

import kfactor
from kfactor.study.storing.versions import code_hash, current_versions

DECIDING = ["solving.py", "graph/flow.py", "instances/generators.py", "study/planning/problems.py"]
SHOWING = ["cli/main.py", "report/plots.py", "study/storing/journal.py", "worst_case/run.py"]


@pytest.mark.parametrize("name", DECIDING + SHOWING)
def test_the_hash_follows_the_code_that_decides_results(tmp_path, name):
    for other in DECIDING + SHOWING:
        (tmp_path / other).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / other).write_bytes(b"a = 1\n")
    before = code_hash(tmp_path)
    (tmp_path / name).write_bytes(b"a = 1\r\n")
    assert code_hash(tmp_path) == before
    (tmp_path / name).write_bytes(b"a = 2\n")
    assert (code_hash(tmp_path) != before) == (name in DECIDING)


def test_the_versions_name_the_release_and_the_solvers():
    import pulp

    assert current_versions().code.startswith(f"{kfactor.__version__}+")
    assert f"pulp {pulp.__version__}" in current_versions().solvers
