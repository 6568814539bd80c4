"""Programs as methods. They share no code with kfactor."""

import sys
from pathlib import Path

import pytest

import kfactor
from kfactor.cli.main import main
from kfactor.study.running.measure import measure
from tests.study.own import greedy
from tests.study.sweeping import gone, runs_of, until

GREEDY = """
import json, sys
request = json.load(open(sys.argv[1]))
weights = [list(map(float, line.split(","))) for line in open(request["instance"])]
tour = [0]
while len(tour) < request["n"]:
    tour.append(min(set(range(request["n"])) - set(tour), key=weights[tour[-1]].__getitem__))
print("source,target")
for u, v in zip(tour, tour[1:] + [0]):
    print(u, v, sep=",")
print("# metric seen", len(sys.argv[2]))
print("# claimed_ratio 3")
"""
RING = 'n=$(wc -l < "$1"); for v in $(seq $n); do echo $((v - 1)) $((v % n)); done > "$2"'


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def script(text, name="solver"):
    Path(name).write_text(f"#!/bin/sh\n{text}\n")
    Path(name).chmod(0o755)
    return f"./{name}"


def test_a_program_gets_exact_weights_and_its_arguments_pass_no_shell():
    Path("my greedy.py").write_text(GREEDY)
    word = "$(touch pwned); *"
    method = {"name": "g", "command": [sys.executable, "my greedy.py", "{request}", "{word}"]}
    row = measure(runs_of(methods=method | {"word": word}, n=12)[0])
    assert row.weight == kfactor.solve(kfactor.generate("uniform", 12), 2, method=greedy).weight
    assert (row.metrics, row.claimed_ratio, row.guarantee) == ({"seen": len(word)}, 3, None)
    assert [path.name for path in Path().iterdir()] == ["my greedy.py"]


@pytest.mark.parametrize(
    ("text", "status", "reason"),
    [
        ("echo chatter; " + RING, "feasible", ""),
        ("echo 0 1", "error", "gave a wrong result"),
        ("echo 0 8", "error", "positions from 0 to 7"),
        ("echo Solving...", "error", "line 1 of the output of solver is 'Solving...'"),
        ("echo no licence >&2; exit 3", "error", "solver exited with code 3: no licence"),
        ("kill -SEGV $$", "error", "died of signal 11"),
        ("echo '# skip even degrees only'", "skipped", "even degrees only"),
    ],
)
def test_what_a_program_does_becomes_its_row(text, status, reason):
    row = measure(runs_of(methods=script(text))[0])
    assert (row.status, reason in row.reason) == (status, True), row.reason


def test_a_program_is_timed_stopped_at_the_limit_and_replayed(capsys, no_plots):
    methods = [script(f"sleep 0.2; {RING}"), script("echo $$ > pid; exec sleep 600", "stuck")]
    keys = "family=uniform n=8 seeds=1 degree=2 reference=none time_limit=1.5 out=o"
    assert main(["sweep", f"methods=[{','.join(methods)}]", *keys.split()]) == 1
    rows = kfactor.load_results("o").set_index("method")
    assert rows.status.to_dict() == {"solver": "feasible", "stuck": "timeout"}
    assert rows.seconds["solver"] >= 0.2
    until(lambda: gone(int(Path("pid").read_text())), 30)
    assert main(["replay", "o", rows.run_id["solver"]]) == 0
    assert "(the same)" in capsys.readouterr().out


def test_a_programs_version_follows_its_files_and_its_command():
    def version(command):
        return runs_of(methods={"name": "p", "command": command})[0].key.own_version

    Path("settings").write_text("1")
    versions = [version(f"{script(RING)} settings"), version("./solver settings -v")]
    Path("settings").write_text("2")
    versions += [version("./solver settings"), version(f"{script('true')} settings")]
    assert len(set(versions)) == 4


@pytest.mark.parametrize(
    ("method", "message"),
    [
        ("./absent", "there is no program ./absent"),
        ("./plain", "chmod"),
        ({"name": "p", "command": "solver"}, r"write \./solver"),
        ({"name": "p", "command": "./solver {instanse}"}, "Did you mean 'instance'"),
        ({"name": "p", "command": "./solver", "depth": 2}, "has no {depth}"),
        ({"name": "p", "command": "./solver 'a"}, "cannot split"),
        ({"name": "p", "command": ["./solver", {"instance": None}]}, "quotes around"),
        ({"name": "p", "command": "./solver", "format": "xml"}, "unknown format"),
    ],
)
def test_a_wrong_command_is_refused_before_anything_runs(method, message):
    script(RING)
    Path("plain").touch()
    with pytest.raises(kfactor.InputError, match=message):
        runs_of(methods=method)
