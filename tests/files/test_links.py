"""Edge lists, candidate links, and files of links that name an instance's sites."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import kfactor
from kfactor import InputError, InputWarning, Instance

pytestmark = pytest.mark.filterwarnings("error")
SITES = Instance.from_places([60, 60, 61], [10, 11, 10], labels=["A", "B", "7"], name="sites")


@pytest.fixture
def links(tmp_path):
    def read_content(content, instance=SITES, **options):
        (path := tmp_path / "links").write_text(content)
        return kfactor.read_links(path, instance, **options).tolist()

    return read_content


@pytest.mark.parametrize(
    "header",
    [
        "name,bus0,bus1,x,length",
        "line,from_bus,to_bus,r,length_km",
        "key,u,v,osmid,length",
        "line,from_bus,to_bus,r_ohm_per_km,length_km",
        "id,Site A,Site Z,fibres,Distance (km)",
        ",InputID,TargetID,rank,Distance",
        "nr,Von,Nach,Spannung,km",
        "id,start_node,end_node,lanes,cost",
    ],
)
def test_the_headings_of_edge_lists(read, header):
    instance = read(f"{header}\nL0,5,6,1700,44.5\nL1,6,8,1700,2\n")
    assert (instance.labels, instance.weight([(0, 2)])) == (("5", "6", "8"), 46.5)


def test_an_edge_list_may_carry_the_coordinates_of_its_ends(read):
    text = "from_name,from_lat,from_lon,to_name,to_lat,to_lon,km\nA,1,2,B,3,4,9\n"
    assert read(text).weight([(0, 1)]) == 9


def test_any_edge_list_is_read_by_naming_its_columns(read):
    for text in ("ราคา,ไป,จาก\n4,B,A\n5,C,B\n", "4,B,A\n5,C,B\n"):
        assert read(text, source=3, target=2, weight=1).weight([(0, 2)]) == 9
    assert read("p,q,r\n4,1,2\n5,2,3\n", source="q", target="r", weight="p").weight([(0, 2)]) == 9


@pytest.mark.parametrize(
    "spelt", ["100000.0", "100000.00", "1e+05", "1.000000000000e+05", "100000,0"]
)
def test_an_id_that_was_written_as_a_float_is_the_same_site(read, spelt):
    assert read(f"from;to;km\n1;{spelt};5\n100000;2;6\n").labels == ("1", "100000", "2")


@pytest.mark.parametrize(
    "names", [("Ash", "ASH"), ("St Ives", "St. Ives"), ("Zoë", "Zoe"), ("07", "7"), ("a b", "a  b")]
)
def test_names_that_look_alike_stay_two_and_are_named(read, names):
    with pytest.warns(InputWarning, match="{!r} and {!r}".format(*names)):
        assert read("from,to,km\n{},x,5\nx,{},6\n".format(*names)).n == 3


def test_a_space_that_does_not_break_is_a_space(read):
    assert read("from,to,km\nSt Ives,A,1\nB,St\xa0Ives,2\n").labels == ("St Ives", "A", "B")


def test_a_list_of_links_may_be_empty(links):
    assert links("source,target\n") == []


def test_names_with_fractions_are_not_numbers(read):
    assert read("from,to,km\n1.1,1.10,5\n1.10,11,6\n").n == 3


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ("3 2\n1 2 4\n2 3 5\n", "edges"),
        ("3\n2\n1 2 4\n2 3 5\n", "edges"),
        ("3\n0 0\n4 0\n9 0\n", None),
        ("3\n0 4 9\n4 0 5\n9 5 0", "matrix"),
    ],
)
def test_a_line_of_counts_is_left_out(read, content, kind):
    with pytest.warns(InputWarning, match="line 1: this line of counts"):
        assert read(content, kind=kind).weights([(0, 1), (0, 2)]).tolist() == [4, 9]


def test_candidate_links_are_not_closed(read):
    text = "from,to,cost\nA,B,9\nB,C,1\nC,B,1\nA,D,1\nD,B,1\nA,A,0\nC,D,Inf\n"
    pairs = [(0, 1), (1, 2), (0, 2), (2, 3)]
    assert read(text, kind="links").weights(pairs).tolist() == [9, 1, np.inf, np.inf]
    with pytest.warns(InputWarning, match="undercut"):
        assert read(text, kind="links", closure=True).weights(pairs).tolist() == [2, 1, 3, 2]
    with pytest.warns(InputWarning, match="A – B weighs 3, not 9"):
        assert read(text + "A,B,3\n", kind="links").weight([(0, 1)]) == 3


def test_candidates_without_weights_are_as_long_as_they_are(read):
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {0: (0, 0), 1: (3, 4), 2: (3, 0)}, "pos")
    instance = read("\n".join(nx.generate_gml(graph)), kind="links")
    assert instance.weights([(0, 1), (1, 2), (0, 2)]).tolist() == [5, 4, np.inf]


def test_many_candidates_build_no_matrix(read):
    n = 20_000
    frame = pd.DataFrame({"u": range(n), "v": np.roll(range(n), 1), "w": np.arange(n) / 8})
    instance = read(frame.to_csv(index=False), kind="links")
    assert instance.space.data.size == 0
    assert instance.weight(instance.links) == frame.w.sum()
    with pytest.raises(InputError, match=r"limited to 10,000 vertices.*--kind links"):
        read(frame.to_csv(index=False))


def lines(*ends, **properties):
    shapes = [{"type": "LineString", "coordinates": pair} for pair in ends]
    return json.dumps({"features": [{"geometry": s, "properties": properties} for s in shapes]})


@pytest.mark.parametrize(
    "content",
    [
        "A,B\nB,7\n",
        ",0,1\n0,A,B\n1,B,7\n",
        '"","V1","V2"\n"1","A","B"\n"2","B",7\n',
        "A B 12.5\nB 7.0 3\n",
        "A B {}\nB 7 {'weight': 2}\n",
        "Existing links\nname;bus0;bus1\nL1;A;B\nL2;B;7\n",
        'graph [ node [ id 1 label "A" ] node [ id 2 label "B" ] node [ id 7 ] edge [ source 1 '
        "target 2 ] edge [ source 2 target 7 ] edge [ source 2 target 1 ] directed 1 ]",
        lines([[10, 60], [11, 60]], [[11, 60], [10, 61.00001]]),
        '[{"source": "A", "target": "B"}, {"source": "B", "target": 7}]',
        '[["A", "B"], ["B", 7]]',
    ],
)
def test_links_in_every_form(links, content):
    assert links(content) == [[0, 1], [1, 2]]


@pytest.mark.parametrize("labelled", [True, False])
def test_an_adjacency_matrix_is_no_list_of_links(links, labelled):
    text = nx.to_pandas_adjacency(nx.path_graph(4), dtype=int).to_csv(
        header=labelled, index=labelled
    )
    with pytest.raises(InputError, match="this is a matrix: list the links"):
        links(text, Instance.from_points(np.eye(4)))


def test_lines_in_wkt_are_named(read, links):
    text = 'WKT,length\n"LINESTRING (10 60, 11 60)",5\n"LINESTRING (11 60, 10 61)",6\n'
    for reader in (read, links):
        with pytest.raises(InputError, match="Lines in WKT are not read: export them as GeoJSON"):
            reader(text)


def test_a_stacked_matrix_from_pandas(read):
    frame = pd.DataFrame([[0, 3, 4], [3, 0, 5], [4, 5, 0]], list("ABC"), list("ABC"))
    with pytest.warns(InputWarning, match="two ends and a weight"):
        assert read(frame.stack().to_csv()).matrix().tolist() == frame.to_numpy().tolist()


def test_sites_without_names_are_found_by_their_places_and_never_by_their_order(read, links):
    points = [{"geometry": {"type": "Point", "coordinates": [x, 60]}} for x in (10, 11, 12)]
    sites = read(json.dumps({"features": points}))
    line = json.loads(lines([[12, 60], [10, 60]]))["features"]
    assert links(json.dumps({"features": line}), sites) == [[2, 0]]
    assert links(json.dumps({"features": points[::-1] + line}), sites) == [[2, 0]]


def test_the_ends_can_be_named_and_the_message_says_how(links):
    text = "Alku,Loppu\nA,B\n"
    with pytest.raises(
        InputError, match="If this row is a header, give --source Alku --target Loppu"
    ):
        links(text)
    assert links(text, source="Alku", target="Loppu") == [[0, 1]]
    assert links("L1,A,B\n", source=2, target=3) == [[0, 1]]
    with pytest.raises(InputError, match=r"line 2: 'b' \(is it 'B'\?\) is not among"):
        links("A,7\nA,b\n")


def test_loops_and_links_to_dropped_sites_are_left_out_and_parallel_links_stay(read, links):
    with pytest.warns(InputWarning, match="left out: B"):
        sites = read("name,x,y\nA,0,0\nB,,\nC,3,4\n", drop_missing=True)
    with pytest.warns(InputWarning, match=r"without coordinates \(B\) are left out: 2"):
        assert links("A,B\nB,C\nA,C\nC,A\n", sites) == [[0, 1], [1, 0]]
    with pytest.warns(InputWarning, match="to itself"):
        assert links("A,A\nA,C\n", sites) == [[0, 1]]
