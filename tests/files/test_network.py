"""GraphML, GML and GeoJSON as sites."""

import json

import networkx as nx
import pytest

from kfactor import InputError, InputWarning

pytestmark = pytest.mark.filterwarnings("error")
WRITERS = {"a.gml": nx.generate_gml, "a.graphml": nx.generate_graphml}
GML = """graph [
  node [ id 0 label "R&amp;D [1]" Latitude 0 Longitude 0 ]
  node [ id 1 label "Twin" Latitude 0 Longitude 90 ]
  node [ id 2 label "Twin" Latitude 90.0 Longitude 0 ]
  edge [ source 0 target 1 ]
  edge [ source 0 target 1 ]
]"""


@pytest.mark.parametrize("name", WRITERS)
def test_a_weighted_graph_gives_shortest_paths(read, name):
    graph = nx.relabel_nodes(nx.random_labeled_tree(12, seed=1), lambda v: f"é&<{v}")
    nx.set_edge_attributes(graph, {e: i / 4 for i, e in enumerate(graph.edges)}, "length")
    instance = read("\n".join(WRITERS[name](graph)), name)
    lengths = dict(nx.all_pairs_dijkstra_path_length(graph, weight="length"))
    assert instance.labels == tuple(graph)
    assert instance.matrix().tolist() == [[lengths[u][v] for v in graph] for u in graph]


@pytest.mark.parametrize("name", WRITERS)
def test_weights_beside_coordinates_are_announced_and_can_be_declined(read, name):
    graph = nx.Graph([("a", "b", {"weight": 1.0})])
    graph.add_nodes_from([("a", {"x": 0.0, "y": 0.0}), ("b", {"x": 3.0, "y": 4.0})])
    text = "\n".join(WRITERS[name](graph))
    with pytest.warns(InputWarning, match="--kind edges or --kind points"):
        instance = read(text, name)
    assert (instance.weight([[0, 1]]), instance.coordinates.tolist()) == (1, [[0, 0], [3, 4]])
    assert read(text, name, kind="points").weight([[0, 1]]) == 5


def test_gml_with_repeated_labels_and_undeclared_parallel_edges(read):
    instance = read(GML, "a.gml")
    assert instance.labels == ("R&D [1]", "Twin", "Twin")
    assert instance.weight([[1, 2]]) == pytest.approx(10007.557)


def test_nodes_without_coordinates_are_named(read):
    text = GML.replace(" Latitude 0 Longitude 90", "")
    with pytest.raises(InputError, match=r"Twin \(line 3\).*--drop-missing"):
        read(text, "a.gml")
    with pytest.warns(InputWarning, match="left out"):
        assert read(text, "a.gml", drop_missing=True).n == 2


def test_graphml_defaults_and_declared_encoding(read):
    text = """<?xml version="1.0" encoding="ISO-8859-2"?>
    <graphml><key id="w" for="edge" attr.name="weight"><default>2.5</default></key><graph>
    <node id="Łódź"/><node id="b"/><edge source="Łódź" target="b"/></graph></graphml>"""
    instance = read(text.encode("iso-8859-2"), "a.xml")
    assert (instance.labels, instance.weight([[0, 1]])) == (("Łódź", "b"), 2.5)


def test_geojson_points(read):
    features = [
        {"geometry": {"type": "Point", "coordinates": [x, 1]}, "properties": {"name": f"p{x}"}}
        for x in (10, 20)
    ]
    instance = read(json.dumps({"features": features}), "a.geojson")
    assert (instance.labels, instance.coordinates.tolist()) == (("p10", "p20"), [[10, 1], [20, 1]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GML[:-1], "line 1: the file ends inside 'graph"),
        (GML.replace("id 2", "id 1"), "line 4: two nodes have the id '1'"),
        (GML.replace("target 1", "target 7"), "line 5: an edge ends at '7'"),
        (GML.replace("Latitude", "Other"), "never counts as 1"),
        (GML.replace("target 1", "target 1 weight 2", 1), "line 6: the edge .* has no 'weight'"),
        ("<graphml>\n<graph>\n</graphml>", "line 3: not well-formed XML"),
        ("<graphml><graph>\n<node id='a'><graph/></node></graph></graphml>", "line 2: .*nested"),
        ('{"features": [\n1,]}', "line 2: not valid JSON"),
    ],
)
def test_broken_networks(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
