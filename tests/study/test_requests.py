"""Degree limits, and links that exist or cannot be built, from the key to the row and back."""

import itertools
from dataclasses import replace
from pathlib import Path

import networkx as nx
import pytest

import kfactor
from kfactor.cli.main import main
from kfactor.report.runs import PROBLEM
from kfactor.study.request import COLUMNS
from kfactor.study.storing.records import INFEASIBLE
from tests.study.sweeping import calls, own, records, store

SITES = "name,x,y,max_degree\na,0,0,2\nb,0,3,3\nc,4,3,2\nd,4,0,3\n"
PETERSEN = "".join(f"{u},{v},1\n" for u, v in nx.petersen_graph().edges)


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch, inline):
    monkeypatch.chdir(tmp_path)


def least_added(problem):
    """By trying every set of new links."""
    kept, weights = set(map(tuple, problem.keep.tolist())), problem.instance.matrix()
    pairs = itertools.combinations(range(problem.n), 2)
    barred = kept | set(map(tuple, problem.forbidden.tolist()))
    free = [pair for pair in pairs if pair not in barred]
    sets = (new for size in range(5) for new in itertools.combinations(free, size))
    for new in sorted(sets, key=lambda new: sum(weights[pair] for pair in new)):
        graph = nx.Graph([*kept, *new])
        if max(d for _, d in graph.degree) <= problem.high[0] and not nx.has_bridges(graph):
            return sum(weights[pair] for pair in new)


def test_the_reports_know_every_column_of_a_request():
    assert set(PROBLEM) == set(COLUMNS)


def test_with_kept_links_the_reference_and_the_ratio_are_of_the_added_weight():
    forbidden = {"name": "random", "share": [0, 0.2]}
    keys = {"family": "uniform", "n": 6, "seeds": 2, "keep": "tree", "forbidden": forbidden}
    rows = kfactor.sweep(**keys, max_degree=[4, 5], methods="local_search", out="o")
    assert (len(rows), set(rows.kept), set(rows["forbidden.share"])) == (8, {5}, {0, 0.2})
    for row in rows.itertuples():
        problem = kfactor.load_problem("o", row)
        assert row.reference == pytest.approx(least_added(problem))
        assert row.weight - row.added_weight == pytest.approx(problem.instance.weight(problem.keep))
        assert row.ratio == row.added_weight / row.reference
    bounds = kfactor.sweep(**keys, max_degree=[4, 5], methods="exact", reference="lower_bound")
    assert (bounds.reference <= rows.reference * (1 + 1e-12)).all()
    assert (bounds.reference > 0.5 * rows.reference).all()


def test_a_files_own_degrees_and_a_file_of_links_are_swept_and_replayed(capsys):
    Path("sites.csv").write_text(SITES)
    Path("built.csv").write_text("from,to\nb,d\n")
    keys = {"family": "files", "path": "sites.csv", "degree": "file", "methods": "exact"}
    rows = kfactor.sweep(**keys, keep=[None, "built.csv"], out="o")
    assert rows.keep.tolist() == ["", "links(file='built.csv')"]
    assert (rows.weight.tolist(), rows.added_weight.tolist()) == ([14, 16], [14, 11])
    assert kfactor.load_problem("o", rows.iloc[1]).high.tolist() == [2, 3, 2, 3]
    assert main(["replay", "o", rows.run_id[1]]) == 0

    Path("built.csv").write_text("from,to\na,c\n")
    assert main(["replay", "o", rows.run_id[1]]) == 2
    assert "have changed" in capsys.readouterr().err
    (row,) = kfactor.sweep(**keys, keep="built.csv", out="o").itertuples()
    assert "1 run again: built.csv has changed" in capsys.readouterr().err
    assert (row.weight, row.added_weight) == (16, 11)


def test_a_networks_own_links_and_a_tsplib_files_fixed_edges_are_kept():
    path = nx.path_graph(3)
    nx.set_node_attributes(path, dict(enumerate([0, 3, 3])), "x")
    nx.set_node_attributes(path, dict(enumerate([0, 0, 4])), "y")
    nx.write_gml(path, "path.gml")
    keys = {"family": "files", "methods": "auto"}
    (row,) = kfactor.sweep(**keys, path="path.gml", degree=None, keep="file").itertuples()
    assert (row.kept, row.added_weight, row.weight, row.ratio) == (2, 5, 12, 1)
    Path("fixed.tsp").write_text(
        "TYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\nFIXED_EDGES_SECTION\n1 3\n-1\n"
        "NODE_COORD_SECTION\n1 0 0\n2 0 3\n3 4 3\n4 4 0\nEOF\n"
    )
    (row,) = kfactor.sweep(**keys, path="fixed.tsp", degree=2).itertuples()
    assert (row.kept, row.reference, row.weight) == (1, 11, 16)


def test_a_proof_that_there_is_no_network_is_stored_and_spares_a_users_method(tmp_path):
    """The Petersen graph has no tour, and no simple test shows it."""
    Path("links.csv").write_text(f"source,target,weight\n{PETERSEN}")
    keys = {"family": {"name": "files", "kind": "links"}, "path": "links.csv", "seeds": 1}
    rows = kfactor.sweep(**keys, degree=2, methods=["exact", own("logged", folder=tmp_path)])
    assert (set(rows.status), set(rows.feasibility)) == ({"skipped"}, {"infeasible"})
    assert rows.reason.str.startswith(INFEASIBLE).all()
    assert (calls(tmp_path), set(rows.warning)) == ([], {""})

    with pytest.warns(kfactor.InputWarning, match="failed: exact"):
        hurried = kfactor.sweep(**keys, degree=2, methods="exact", time_limit=1e-9, out="o")
    assert (hurried.status[0], hurried.feasibility[0]) == ("timeout", "undecided")


def test_a_graph_beside_a_proof_that_there_is_none_is_contradictory(tmp_path):
    (row,) = records(1)
    denial = replace(row.unsolved(), run_id="x", method="cbc", status="skipped", reason=INFEASIBLE)
    store(tmp_path, [row, denial])
    assert set(kfactor.load_results(tmp_path).feasibility) == {"contradictory"}


def test_a_rule_of_ones_own_and_a_guarantee_without_a_metric():
    def star(instance, rng, hub=0):
        return [(hub, v) for v in range(instance.n) if v != hub]

    keys = {"family": own("squares"), "n": 7, "seeds": 1, "degree": None}
    (row,) = kfactor.sweep(**keys, keep=star).to_dict("records")
    assert (row["keep"], row["keep.hub"], row["kept"]) == ("star", 0, 6)
    assert (row["theorem"], row["guarantee"], row["warning"]) == ("edge_free", 2, "")
