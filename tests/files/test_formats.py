"""The registry, the formats beyond tables and GraphML, and those that are only named."""

import gzip
import io
import json
import pickle
import zipfile

import networkx as nx
import pytest

import kfactor
from kfactor import InputError, InputWarning
from kfactor.files.formats import SUFFIXES, format_of

pytestmark = pytest.mark.filterwarnings("error")
KML = """<?xml version="1.0"?><!-- made by hand -->
<k:kml xmlns:k="http://www.opengis.net/kml/2.2"><Document><name>Map</name><Folder>
<Placemark><name><![CDATA[A & B]]></name><Point><coordinates> 10,60,0 </coordinates></Point>
  <ExtendedData><Data name="max_degree"><value>3</value></Data></ExtendedData></Placemark>
</Folder><Placemark><name>C</name><MultiGeometry><Point><coordinates>11, 60</coordinates></Point>
</MultiGeometry></Placemark>
<Placemark><LineString><coordinates>10,60 10.5,61 11,60</coordinates></LineString></Placemark>
</Document></k:kml>"""


def zipped(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in members.items():
            archive.writestr(name.replace("_", "."), text)
    return content.getvalue()


def collection(*features):
    return json.dumps({"type": "FeatureCollection", "features": list(features)})


def point(x, kind="Point", **more):
    return {"geometry": {"type": kind, "coordinates": [x, 1] if kind == "Point" else x}, **more}


@pytest.mark.parametrize("content", [KML, KML.encode("utf-16"), zipped(doc_kml=KML)], ids="abc")
def test_kml_placemarks(read, content):
    instance = read(content)
    assert (instance.labels, instance.coordinates.tolist()) == (
        ("A & B", "C"),
        [[10, 60], [11, 60]],
    )
    assert (instance.links.tolist(), instance.max_degree[0]) == ([[0, 1]], 3)


@pytest.mark.parametrize("key", ["edges", "links"])
def test_node_link_json(read, key):
    graph = nx.Graph([(2**60 + 1, "b", {"weight": 2}), ("b", (0, 1), {"weight": 3})])
    document = nx.node_link_data(graph)
    document[key] = document.pop("edges", None) or document.pop("links")
    instance = read(json.dumps(document))
    assert instance.labels == (str(2**60 + 1), "b", "[0, 1]")
    assert instance.weight([(0, 2)]) == 5


def test_d3_links_go_by_position_and_pos_gives_points(read):
    nodes = [{"name": "p", "pos": [0, 0]}, {"name": "q", "pos": [3, 4]}]
    instance = read(json.dumps({"nodes": nodes, "links": [{"source": 1, "target": "p"}]}))
    assert (instance.labels, instance.weight(instance.links)) == (("p", "q"), 5)


def test_a_routing_service_s_table(read):
    stops = [{"location": [10 + v, 60]} for v in range(3)]
    table = {"durations": [[0, 4, None], [6, 0, 2], [None, 2, 0]], "sources": stops}
    instance = read(json.dumps(table | {"destinations": stops}), symmetrize="mean")
    assert instance.weights([(0, 1), (0, 2)]).tolist() == [5, float("inf")]
    assert instance.coordinates[2].tolist() == [12, 60]
    with pytest.raises(InputError, match="between one set of sites"):
        read(json.dumps(table | {"destinations": stops[::-1]}))


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({"id": "A"}, {"id": "B", "properties": None}),
        ({"id": "0", "properties": {"Town": "A"}}, {"id": "1", "properties": {"Town": "B"}}),
        ({"id": "p", "properties": {"NAME": "A"}}, {"id": "q", "properties": {"NAME": "B"}}),
        ({"properties": {"id": "A", "lat": 0}}, {"properties": {"id": "B", "lat": 99}}),
    ],
)
def test_features_keep_their_names(read, first, second):
    instance = read(collection(point(10, **first), point([[20, 1]], "MultiPoint", **second)))
    assert (instance.labels, instance.coordinates.tolist()) == (("A", "B"), [[10, 1], [20, 1]])


@pytest.mark.parametrize("geometry", [None, {"type": "Point", "coordinates": []}])
def test_a_feature_without_geometry_is_a_site_without_coordinates(read, geometry):
    text = collection(point(10, id=5), {"id": 6, "geometry": geometry}, point(20, id=7))
    with pytest.raises(InputError, match=r"1 of the 3 vertices: 6\. .*--drop-missing"):
        read(text)
    with pytest.warns(InputWarning, match="left out: 6"):
        assert read(text, drop_missing=True).labels == ("5", "7")


@pytest.mark.parametrize("mark", ['directed="1"', 'directed="true"', 'directed=" True"'])
def test_each_spelling_of_direction(read, mark):
    arcs = "".join(
        f'<edge source="{u}" target="{v}" {mark}><data key="weight">{w}</data></edge>'
        for u, v, w in ("ab1", "ba9")
    )
    nodes = '<node id="a"/><node id="b"/>'
    text = f'<graphml><graph edgedefault="undirected">{nodes}{arcs}</graph></graphml>'
    with pytest.raises(InputError, match="asymmetric"):
        read(text)
    assert read(text, symmetrize="mean").weight([(0, 1)]) == 5


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        ("?SNDlib native format; type: network\nNODES (\n", "a.txt", "SNDlib's native.*CSV"),
        (
            '<?xml version="1.0"?><network xmlns="http://sndlib.zib.de/network">',
            "a.xml",
            "SNDlib X",
        ),
        (b"\x00\x00\x27\x0a" + bytes(96), "a", "a shapefile.*ogr2ogr"),
        (b"\x03\x7a\x01\x01\x00\x00", "a.dbf", "a shapefile"),
        (zipped(a_shp="", a_dbf=""), "a.zip", "zipped shapefile"),
        (b"SQLite format 3\x00\x10", "a.gpkg", "GeoPackage.*ogr2ogr"),
        ('<?xml version="1.0"?>\n<ogr:FeatureCollection/>', "a.gml", "Geography Markup"),
        ("<gpx><wpt/></gpx>", "a.gpx", "GPX.*waypoints"),
        ("\n".join(nx.generate_gexf(nx.path_graph(2))), "a", "GEXF.*read_gexf"),
        ("\n".join(nx.generate_pajek(nx.path_graph(2))), "a.net", "Pajek.*read_pajek"),
        ("\n".join(nx.generate_edgelist(nx.path_graph(3))), "a", "write_weighted_edgelist"),
        (json.dumps(nx.cytoscape_data(nx.path_graph(2))), "a.json", "Cytoscape"),
        ("strict graph G {\n a -- b }", "a", "Graphviz"),
        ("c roads\np sp 2 1\na 1 2 5\n", "a.gr", "DIMACS"),
        (pickle.dumps([1, 2], protocol=4), "a", "pickle"),
        (zipped(content_xml=""), "a.ods", "OpenDocument.*xlsx"),
        (zipped(a_csv="x,y"), "a.zip", "zip archive.*unpack"),
        (gzip.compress(b"x,y"), "a.csv.gz", "gzip.*unpack"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_a_known_format_that_is_not_read_is_named(read, content, name, message):
    with pytest.raises(InputError, match=f"this is .*{message}"):
        read(content, name)


def test_the_content_tells_the_format_and_its_module(tmp_path):
    for content, module in ((KML, "kml"), ("x,y\n", "delimited"), (collection(), "geojson")):
        (path := tmp_path / "sites.gml").write_text(content)
        path = path.rename(tmp_path / "sites.txt")
        assert format_of(path).module == f"kfactor.files.{module}"
    assert {".csv", ".geojson", ".kml", ".tsp"} <= set(SUFFIXES)
    assert not {".tour", ".shp"} & set(SUFFIXES)


def test_tsplib_s_exact_distances_and_fixed_edges(read):
    text = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXACT_2D\nFIXED_EDGES_SECTION\n9 4\n-1\n"
    instance = read(text + "NODE_COORD_SECTION\n9 1 1\n4 0 0\n7 5 5\n")
    assert instance.fixed_edges.tolist() == [[2, 0]]
    assert instance.weight(instance.fixed_edges) == 2**0.5
    assert kfactor.Problem.of(instance, 2, 2).keep.tolist() == [[0, 2]]
