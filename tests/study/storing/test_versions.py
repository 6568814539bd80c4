import shutil

import pytest

import kfactor
from kfactor.study.storing.source import source_hash
from kfactor.study.storing.versions import PACKAGE, current_versions, installed_versions

CODE = 'def f(a, b=1):\n    """Add."""\n    return a + b, "#", [a, b]\n'
READERS = {part for part in current_versions().parts if "reader" in part}


def hashed(folder, text):
    (folder / "m.py").write_bytes(text.encode())
    return source_hash([folder / "m.py"])


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        ("def", "# A comment.\n\ndef", True),
        ('"""Add."""', '"""Add them.\n\n    At length.\n    """', True),
        ('    """Add."""\n', "", True),
        ("\n", "\r\n", True),
        ("[a, b]", "[\n  a,\n  b,\n]", True),
        ("b=1", "b=1.0", False),
        ("b=1", "b=True", False),
        ("b=1", "b='1'", False),
        ("a + b", "b + a", False),
        ('"#"', '"# more"', False),
        ("[a, b]", "[a], b", False),
        ("    return", "    assert a\n    return", False),
        ("def", "def def", False),
    ],
)
def test_the_hash_follows_what_the_code_does(tmp_path, old, new, same):
    assert (hashed(tmp_path, CODE.replace(old, new)) == hashed(tmp_path, CODE)) == same


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    copy = tmp_path_factory.mktemp("installed") / "kfactor"
    return shutil.copytree(PACKAGE, copy, ignore=shutil.ignore_patterns("__pycache__"))


@pytest.mark.parametrize(
    ("name", "changed"),
    [
        *((name, {"kfactor"}) for name in ("solving.py", "graph/flow.py", "study/request.py")),
        *((f"study/planning/{name}.py", {"kfactor"}) for name in ("problems", "links")),
        *((name, set()) for name in ("cli/main.py", "report/plots.py", "worst_case/run.py")),
        *((name, set()) for name in ("study/storing/journal.py", "sweeping.py")),
        ("files/gml.py", {"the reader gml"}),
        ("files/jsons.py", {"the reader jsons", "the reader geojson"}),
        ("tables/headings.py", READERS),
    ],
)
def test_an_edit_changes_the_parts_that_it_can_affect(package, name, changed):
    before, text = current_versions(), (package / name).read_text()
    (package / name).write_text(f"{text}\nedited = True\n")
    after = installed_versions(package)
    (package / name).write_text(text)
    assert {part for part in after.parts if after.parts[part] != before.parts[part]} == changed
    assert (after.code != before.code) == bool(changed)


def test_the_versions_name_the_release_and_the_solvers():
    import pulp

    assert current_versions().code.startswith(f"{kfactor.__version__}+")
    assert f"pulp {pulp.__version__}" in current_versions().solvers
