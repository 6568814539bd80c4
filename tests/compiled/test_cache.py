"""The cache, on a tiny package. Importing it afresh stands for a new process."""

import importlib
import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numba
import pytest

import kfactor
from kfactor.compiled import cache, fingerprint, folders
from tests.compiled.both_ways import kernels_and_routines

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")

SOURCES = {
    "__init__": "",
    "units": "SCALE = 10\nSHIFT = 0",
    "shapes": """
from typing import NamedTuple
class Pair(NamedTuple):
    high: int
    low: int
""",
    "inner": """
from kfactor.compiled import kernel, routine
from tiny import units
from tiny.units import SCALE
@routine
def scaled(x):
    return SCALE * x + units.SHIFT
@kernel
def combined(pair, extra=0):
    return scaled(pair.high) + pair.low + extra
""",
    "outer": """
from kfactor.compiled import kernel
from tiny import inner
@kernel
def total(pair):
    return inner.combined(pair)
@kernel
def apart(x):
    return x + 1
""",
}
CALL = "from tiny import outer, shapes; print(outer.total(shapes.Pair(3, 4)))"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The user's cache folder. The temporary folder beside it is the test's own too."""
    (tmp_path / "tmp").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "tmp"))
    monkeypatch.setenv("TMPDIR", str(tmp_path / "tmp"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    numba.config.reload_config()
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(cache, "_said", set())
    yield tmp_path / "cache" / "kfactor"
    monkeypatch.undo()
    numba.config.reload_config()


@pytest.fixture
def site(tmp_path, folder):
    return install(tmp_path / "site")


def install(site, old="", new=""):
    """Like a wheel, it gives every version of a file the same time stamp."""
    (site / "tiny").mkdir(parents=True, exist_ok=True)
    for name, text in SOURCES.items():
        path = site / "tiny" / f"{name}.py"
        path.write_text(text.replace(old, new))
        os.utime(path, (0, 0))
    return site


def load(site):
    for name in [name for name in sys.modules if name.partition(".")[0] == "tiny"]:
        del sys.modules[name]
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(site)
        return importlib.import_module("tiny.outer"), importlib.import_module("tiny.shapes").Pair


def run(site):
    """The kernel's value, and whether it was compiled or loaded."""
    outer, pair = load(site)
    return outer.total(pair(3, 4)), "loaded" if outer.total.stats.cache_hits else "compiled"


def start(site, **options):
    paths = os.pathsep.join(map(str, (site, Path(kfactor.__file__).parents[1])))
    return subprocess.Popen(
        [sys.executable, "-B", "-c", CALL],
        env={**os.environ, "PYTHONPATH": paths},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        **options,
    )


@pytest.mark.parametrize(
    ("old", "new", "value"),
    [
        ("SCALE = 10", "SCALE = 20", 64),
        ("SHIFT = 0", "SHIFT = 5", 39),
        ("SCALE * x", "SCALE + x", 17),
        ("+ pair.low", "- pair.low", 26),
        ("extra=0", "extra=1", 35),
        ("high: int\n    low: int", "low: int\n    high: int", 43),
    ],
)
def test_an_upgrade_compiles_what_it_changes_and_nothing_else(site, old, new, value):
    assert run(site) == (34, "compiled")
    load(site)[0].apart(1)
    install(site, old, new)
    assert run(site) == (value, "compiled")
    apart = load(site)[0].apart
    assert apart(1) == 2
    assert apart.stats.cache_hits
    assert run(install(site)) == (34, "loaded")


def test_an_upgrade_under_a_running_process_does_not_pass_old_code_off_as_new(site):
    outer, pair = load(site)
    install(site, "SCALE = 10", "SCALE = 20")
    assert outer.total(pair(3, 4)) == 34
    assert run(site) == (64, "compiled")


def test_a_constant_patched_after_its_use_does_not_reach_the_cache(site, capsys):
    outer, pair = load(site)
    outer.inner.combined(pair(3, 4))
    outer.inner.SCALE = 20
    assert outer.total(pair(3, 4)) == 34  # numba keeps the routine as it first compiled it
    assert "was changed while the program ran" in capsys.readouterr().err
    assert run(install(site, "SCALE = 10", "SCALE = 20")) == (64, "compiled")


def test_checked_bounds_and_other_versions_get_entries_of_their_own(site, monkeypatch):
    run(site)
    monkeypatch.setenv("NUMBA_BOUNDSCHECK", "1")
    numba.config.reload_config()
    assert run(site) == (34, "compiled")
    monkeypatch.setattr(fingerprint, "_VERSIONS", ("another numba",))
    assert run(site) == (34, "compiled")


def test_installations_share_entries_and_are_never_written_to(site, tmp_path, capsys):
    run(site)
    other = install(tmp_path / "other")
    (other / "tiny").chmod(0o555)
    assert run(other) == (34, "loaded")
    assert {path.suffix for root in (site, other) for path in root.glob("tiny/*")} == {".py"}
    assert not capsys.readouterr().err


def test_processes_that_compile_at_once_leave_whole_entries(site, folder):
    processes = [start(site) for _ in range(2)]
    assert [process.communicate() for process in processes] == [("34\n", "")] * 2
    assert len(list(folder.iterdir())) == 2
    assert run(site) == (34, "loaded")


def test_over_a_quota_it_runs_and_says_so_once(site, folder):
    process = start(site, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (99, 99)))
    value, said = process.communicate()
    assert (value, process.returncode) == ("34\n", 0)
    assert said.count("\n") == 1
    assert f"cannot keep compiled kernels in {folder} (File too large)" in said
    assert not list(folder.iterdir())


def test_without_a_home_the_temporary_folder_serves(site, folder, tmp_path, capsys):
    folder.parent.write_text("in the way, even of root")
    assert [run(site), run(site)] == [(34, "compiled"), (34, "loaded")]
    assert capsys.readouterr().err.count(f"so they go to {tmp_path / 'tmp'}") == 1


def flip_a_bit(entry):
    content = bytearray(entry.read_bytes())
    content[len(content) // 3] ^= 1
    entry.write_bytes(content)


@pytest.mark.parametrize(
    "damage",
    [
        flip_a_bit,
        lambda entry: os.truncate(entry, 0),
        lambda entry: os.truncate(entry, 1000),
        lambda entry: folders.CacheFolder(entry.parent).write(entry.stem, b"whole, but no pickle"),
    ],
    ids=["bit", "empty", "truncated", "unpicklable"],
)
def test_a_damaged_entry_is_replaced(site, folder, damage, capsys):
    run(site)
    for entry in list(folder.iterdir()):
        damage(entry)
    assert [run(site), run(site)] == [(34, "compiled"), (34, "loaded")]
    assert capsys.readouterr().err == f"kfactor: a damaged kernel in {folder} is compiled again\n"


@pytest.mark.parametrize("exposed", ["folder", "entries", "owner"])
def test_what_others_can_write_is_not_loaded(site, folder, exposed, monkeypatch):
    run(site)
    if exposed == "owner":
        monkeypatch.setattr(os, "geteuid", lambda: folder.stat().st_uid + 1)
    else:
        for path in [folder] if exposed == "folder" else folder.iterdir():
            path.chmod(0o775)
    assert run(site) == (34, "compiled")


def test_a_named_folder_is_trusted_and_used_alone(site, tmp_path, monkeypatch):
    run(site)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "team"))
    numba.config.reload_config()
    assert run(site) == (34, "compiled")
    (tmp_path / "team" / "kfactor").chmod(0o777)
    assert run(site) == (34, "loaded")


def test_a_full_folder_drops_the_entry_that_was_unused_for_longest(tmp_path, monkeypatch):
    monkeypatch.setattr(folders, "CAPACITY", 3500)
    store = folders.CacheFolder(tmp_path)
    (tmp_path / "notes.txt").write_bytes(bytes(5000))
    for age, name in enumerate("abc"):
        store.write(name, bytes(1000))
        os.utime(tmp_path / f"{name}.kernel", (age, age))
    store.read("a")
    store.write("d", bytes(1000))
    assert {path.stem for path in tmp_path.iterdir()} == {"a", "c", "d", "notes"}


def test_a_kernel_that_reads_what_cannot_be_traced_is_not_cached(site, folder, capsys):
    install(site, "@routine", "from numba.extending import register_jitable\n@register_jitable")
    assert run(site) == (34, "compiled")
    assert "a change to <function scaled" in capsys.readouterr().err
    assert not folder.exists()


def test_every_kernel_of_kfactor_can_be_traced():
    own = kernels_and_routines()
    assert len({fingerprint.fingerprint(each, (), None) for each in own}) == len(own) > 50
