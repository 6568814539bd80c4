"""Degree limits and kept, allowed and forbidden links, from files and flags to the outputs."""

import csv
import itertools
import json
import re
from pathlib import Path

import networkx as nx
import pytest

from kfactor.cli.main import main
from tests.files.test_tables import workbook
from tests.support import SHARED, needs_shared

# A 3 by 4 rectangle, whose diagonals weigh 5.
FILES = {
    "sites.csv": "name,x,y\nA,0,0\nB,3,0\nC,3,4\nD,0,4\n",
    "ports.csv": "name,x,y,min_degree,max_degree\nA,0,0,3,\nB,3,0,,\nC,3,4,,1\nD,0,4,,\n",
    "path.csv": "from,to\nA,C\nC,B\nB,D\n",
    "short.csv": "Alku,Loppu\nB,A\n",
    "offers.csv": "from,to,cost\nA,B,10\nB,C,20\nC,D,30\nD,A,40\nA,C,1\n",
    "spur.csv": "from,to,cost\nB,D,7\nD,E,100\nE,A,\nA,B,99\n",
    "net.gml": """graph [ node [ id 0 label "A" x 0 y 0 ] node [ id 1 label "lost" ]
        node [ id 2 label "B" x 3 y 0 ] node [ id 3 label "C" x 3 y 4 ]
        node [ id 4 label "D" x 0 y 4 ] edge [ source 0 target 1 ] edge [ source 0 target 3 ]
        edge [ source 3 target 0 ] edge [ source 2 target 2 ] edge [ source 3 target 2 ]
        edge [ source 2 target 4 ] ]""",
}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)
    return lambda command: (main(command.split()), *capsys.readouterr())


@pytest.mark.parametrize(
    ("flags", "weight", "added"),
    [
        ("sites.csv -k 1 --min-degree 2", 14, 14),
        ("ports.csv -k 1", 12, 12),
        ("ports.csv -k 1 --min-degree none", 10, 10),
        ("sites.csv --keep path.csv", 18, 4),
        ("--keep path.csv sites.csv --max-link 3", 20, 6),
        ("sites.csv --keep path.csv --keep short.csv --source Alku --target Loppu", 20, 3),
        ("sites.csv -k 2 --forbid short.csv --source Alku --target Loppu", 18, 18),
        ("sites.csv -k 1 --allow path.csv", 14, 14),
        ("sites.csv -k 1 --allow offers.csv", 10, 10),
        ("sites.csv -k 1 --allow offers.csv --weight cost", 41, 41),
        ("offers.csv --kind links -k 1", 41, 41),
        ("offers.csv --kind links -k 2 --keep path.csv", 61, 40),
        ("offers.csv --kind links -k 2 --keep spur.csv", 138, 21),
        ("net.gml --keep --drop-missing", 18, 4),
        ("net.gml --keep net.gml --drop-missing", 18, 4),
        ("net.gml --keep --drop-missing --multigraph", 22, 3),
    ],
)
def test_what_solve_designs_verify_accepts(run, flags, weight, added):
    code, out, _ = run(f"solve {flags} --method exact --json --out e.csv")
    solved = json.loads(out)
    assert (code, solved["weight"], solved["added_weight"]) == (0, weight, added)
    sites = next(word for word in flags.split() if word != "path.csv" and word in FILES)
    code, out, _ = run(f"verify {sites} e.csv {flags.replace(sites, '', 1)} --json")
    assert (code, json.loads(out)["weight"]) == (0, weight)
    assert json.loads(out).get("added_weight", weight) == added


def test_keep_may_stand_before_the_file_and_says_what_it_leaves_out(run):
    code, out, err = run("solve --keep net.gml --drop-missing")
    assert (code, "new          4 in 1 link\n               A – D: 4\n" in out) == (0, True)
    for note in ("So are their links: 1", "to itself", "count once"):
        assert note in err


def test_every_output_tells_new_links_from_existing_ones(run):
    Path("map.csv").write_text(FILES["sites.csv"].replace("x,y", "lon,lat"))
    outputs = "--out e.csv --out e.graphml --out e.geojson --plot e.svg"
    solved = json.loads(run(f"solve map.csv --keep path.csv --json {outputs}")[1])
    features = json.loads(Path("e.geojson").read_text())["features"][4:]
    graph = nx.read_graphml("e.graphml")
    for rows in (
        csv.DictReader(Path("e.csv").read_text().splitlines()),
        [feature["properties"] for feature in features],
        [{"source": u, "target": v, **data} for u, v, data in graph.edges(data=True)],
    ):
        status = {row["source"] + row["target"]: row["status"] for row in rows}
        assert status == {"AC": "existing", "BC": "existing", "BD": "existing", "AD": "new"}
    assert (solved["added"], solved["added_bound"]) == ([[0, 3]], solved["added_weight"])
    assert "1 new link" in Path("e.svg").read_text()


def test_sites_and_links_may_share_a_workbook(run):
    def sheets(*names):
        rows = {n: [line.split(",") for line in FILES[f"{n}.csv"].splitlines()] for n in names}
        Path("plan.xlsx").write_bytes(workbook(**rows))

    sheets("sites", "path")
    assert "new          4 in 1 link" in run("solve plan.xlsx --keep plan.xlsx")[1]
    sheets("sites", "path", "offers")
    assert "as in plan.xlsx:path" in run("solve plan.xlsx --sheet sites --keep plan.xlsx")[2]
    assert "new          4 in" in run("solve plan.xlsx --sheet sites --keep plan.xlsx:path")[1]


def test_the_summary_names_the_columns(run):
    assert (
        "columns      name 'name', x 'x', y 'y', min_degree 'min_degree'"
        in run("solve ports.csv -k 1")[1]
    )


def test_projected_sites_are_written_in_their_own_system(run):
    points = [{"geometry": {"type": "Point", "coordinates": [5e5 + x, 6e6]}} for x in (0, 900)]
    Path("grid.geojson").write_text(json.dumps({"crs": "EPSG:25832", "features": points}))
    assert run("solve grid.geojson -k 1 --out e.geojson")[0] == 0
    assert "weight 900 in 1 edge" in run("verify e.geojson e.geojson -k 1")[1]


@pytest.mark.parametrize(
    ("command", "code", "message"),
    [
        ("solve sites.csv --keep", 2, "which has none"),
        ("solve sites.csv -d 2 --max-degree 3", 2, "either -d"),
        ("solve sites.csv --forbid spur.csv", 2, "line 3: 'E' is not among"),
        ("solve sites.csv --keep path.csv --out path.csv", 2, "is the input"),
        ("solve sites.csv --allow offers.csv --weight toll", 2, "called 'toll'"),
        ("solve offers.csv --allow offers.csv --weight toll", 2, "called 'toll'"),
        ("solve sites.csv --keep path.csv --source form", 2, "--source form: no file"),
        ("solve sites.csv --allow offers.csv", 0, "To use it, give --weight cost"),
        ("solve ports.csv --max-degree 3", 0, "--max-degree 3 replaces the max_degree column"),
        ("solve offers.csv --kind links --keep spur.csv", 0, "have no candidate link.*: E"),
        ("solve sites.csv --allow path.csv", 3, "A can get 1"),
        ("solve sites.csv --max-link 3 -k 1", 3, "no such graph|cut|leave"),
        ("verify sites.csv path.csv -k 1 --max-link 4", 1, "new links above 4: A – C, B – D"),
        ("verify sites.csv path.csv -k 1 --min-degree 2", 1, "A has 1 instead of at least 2"),
        ("verify offers.csv path.csv -k 1 --kind links --json", 1, '"weight": null'),
    ],
)
def test_what_is_said(run, command, code, message):
    exit_code, out, err = run(command)
    assert (exit_code, bool(re.search(message, out + err))) == (code, True), out + err


def test_a_question_that_the_time_limit_leaves_open_is_not_called_infeasible(run):
    """The Petersen graph has no Hamiltonian cycle, and no simple count shows that."""
    rows = (f"{u},{v},1" for u, v in nx.petersen_graph().edges)
    Path("hard.csv").write_text("\n".join(("from,to,cost", *rows)))
    assert run("solve hard.csv --kind links -d 2")[0] == 3
    code, _, err = run("solve hard.csv --kind links -d 2 --time-limit 1e-9")
    assert (code, "undecided" in err) == (5, True)


@pytest.mark.parametrize("flags", ["-d 3", "-d 3 -k 3", "--max-degree 3 -k 3"])
def test_following_a_parity_error_gives_a_network(run, flags):
    Path("five.csv").write_text(FILES["sites.csv"] + "E,9,9\n")
    code, _, err = run(f"solve five.csv {flags}")
    advice = re.search(r"would do: give (--min-degree \d --max-degree \d)", err)
    assert (code, "parity" in err) == (3, True)
    assert run(f"solve five.csv {flags.replace('-d 3', '')} {advice[1]}")[0] == 0


def test_verify_lists_every_weak_point(run):
    graph = nx.relabel_nodes(nx.lollipop_graph(3, 12), "s{}".format)
    nx.write_graphml(graph, "net.graphml")
    bridges = json.loads(run("verify net.graphml --json")[1])["bridges"]
    assert sorted(map(tuple, bridges)) == sorted(nx.bridges(graph))
    assert all(f"\n  {u} – {v}\n" in run("verify net.graphml")[1] for u, v in bridges[::5])
    cut = json.loads(run("verify net.graphml --connectivity vertex --json")[1])["cut_vertices"]
    assert sorted(cut) == sorted(nx.articulation_points(graph))
    assert "cut vertices (12):\n  s2\n" in run("verify net.graphml --connectivity vertex")[1]


def test_two_opposite_arcs_are_one_link(run):
    nx.write_graphml(nx.path_graph(3).to_directed(), "streets.graphml")
    assert len(json.loads(run("verify streets.graphml --json")[1])["bridges"]) == 2


def test_one_command_makes_the_example_safe(run):
    assert run("verify --example --connectivity vertex")[0] == 1
    code, out, _ = run("solve --example --keep --connectivity vertex --max-degree 4 --json")
    solved = json.loads(out)
    graph = nx.Graph(solved["edges"])
    assert (code, nx.is_biconnected(graph), len(graph), solved["status"]) == (
        0,
        True,
        36,
        "optimal",
    )
    assert max(degree for _, degree in graph.degree) == 4
    assert len(solved["edges"]) - len(solved["added"]) == 40


@needs_shared
def test_a_backbone_and_a_fixed_edge(run):
    rows = csv.DictReader((SHARED / "reference" / "augment.csv").read_text().splitlines())
    (row,) = itertools.islice((r for r in rows if r["network"] == "Geant2012"), 1)
    flags = f"--keep --drop-missing -k {row['k']} --connectivity {row['connectivity']} --json"
    solved = json.loads(run(f"solve {SHARED}/data/networks/Geant2012.graphml {flags}")[1])
    assert solved["added_weight"] == pytest.approx(float(row["added_km"]), abs=1e-3)
    tour = f"solve {SHARED}/data/tsplib/linhp318.tsp -d 2 --method local_search --time-limit 0.5"
    solved = json.loads(run(f"{tour} --json")[1])
    assert solved["weight"] - solved["added_weight"] == 3869
    assert solved["added_weight"] >= 41345
