"""Known formats that kfactor does not read, and how to get from each to one that it does."""

import re
from collections.abc import Callable

from kfactor.files.file import File
from kfactor.files.markup import root_pattern

Sniffer = Callable[[File], object]

_GIS = "convert it with 'ogr2ogr -f GeoJSON sites.geojson FILE', or export it from QGIS as GeoJSON"
_TABLES = (
    "copy its nodes into a CSV file headed name,lon,lat (or name,x,y), and its links into one "
    "headed source,target,weight"
)


def _bytes(*marks: bytes) -> Sniffer:
    return lambda file: file.content.startswith(marks)


def _text(pattern: str) -> Sniffer:
    return lambda file: re.match(pattern, file.head)


def _zipped(*endings: str) -> Sniffer:
    return lambda file: any(name.lower().endswith(endings) for name in file.members)


def _python(call: str) -> str:
    return f"convert it in Python, with {call}"


def _pandas(reader: str) -> str:
    return _python(f"pandas.{reader}(FILE).to_csv('sites.csv')")


def _networkx(reader: str) -> str:
    return _python(f"networkx.write_graphml(networkx.{reader}(FILE), 'network.graphml')")


def _is_other_archive(file: File) -> bool:
    return bool(file.members) and not any(
        name.endswith((".kml", "[Content_Types].xml")) for name in file.members
    )


UNREAD: tuple[tuple[str, tuple[str, ...], Sniffer, str], ...] = (
    ("a shapefile", (".shp", ".shx", ".dbf"), _bytes(b"\x00\x00\x27\x0a"), _GIS),
    ("a zipped shapefile", (), _zipped(".shp"), f"unpack it, and {_GIS}"),
    ("a GeoPackage or another SQLite database", (".gpkg",), _bytes(b"SQLite format 3\x00"), _GIS),
    ("FlatGeobuf", (".fgb",), _bytes(b"fgb\x03"), _GIS),
    ("GPX", (".gpx",), _text(root_pattern("gpx")), _GIS.replace("FILE", "FILE waypoints")),
    ("Geography Markup Language", (), _text(root_pattern("FeatureCollection")), _GIS),
    (
        "OpenStreetMap data",
        (".osm", ".pbf"),
        _text(root_pattern("osm")),
        _GIS.replace("FILE", "FILE points"),
    ),
    ("TopoJSON", (".topojson",), _text(r'\s*\{\s*"type"\s*:\s*"Topology"'), _GIS),
    ("Esri JSON", (), _text(r'(?s)\s*\{.*"geometryType"\s*:\s*"esri'), _GIS),
    (
        "a GeoJSON sequence",
        (".geojsonl", ".geojsons"),
        _text(r'\x1e?\{\s*"type"\s*:\s*"Feature".*\n\x1e?\{'),
        _GIS,
    ),
    (
        "SNDlib's native format",
        (),
        _text(r"(?s)\s*\?SNDlib|(\s*#[^\n]*\n)*\s*(META \(.*)?NODES \("),
        _TABLES,
    ),
    ("SNDlib XML", (), _text(r"(?s)\s*<.*(sndlib\.zib\.de|<networkStructure)"), _TABLES),
    ("GEXF", (".gexf",), _text(root_pattern("gexf")), _networkx("read_gexf")),
    (
        "a Pajek network",
        (),
        _text(r"(?i)(\s*(%|\*network).*\n)*\s*\*vertices\s+\d"),
        _networkx("read_pajek"),
    ),
    (
        "Graphviz DOT",
        (".dot", ".gv"),
        _text(r'\s*(strict\s+)?(di)?graph\s*("[^"]*"|\w*)\s*\{'),
        _networkx("nx_pydot.read_dot"),
    ),
    (
        "Cytoscape JSON",
        (".cyjs",),
        _text(r'(?s)\s*\{.*"elements"\s*:\s*\{\s*"(nodes|edges)"'),
        _python("networkx.cytoscape_graph and networkx.write_graphml"),
    ),
    (
        "Matrix Market",
        (".mtx",),
        _text("%%MatrixMarket"),
        _python("networkx.write_graphml(networkx.Graph(scipy.io.mmread(FILE)), 'network.graphml')"),
    ),
    ("a DIMACS graph", (), _text(r"(c\b.*\n|\s*\n)*p (edge|sp|col|min|max) +\d+ +\d+"), _TABLES),
    ("SteinLib's STP", (".stp",), _text("(?i)33D32945"), _TABLES),
    ("a MATPOWER case", (), _text(r"(%.*\n|\s*\n)*function\s+mpc\s*="), _TABLES),
    ("Parquet", (".parquet",), _bytes(b"PAR1\x15"), _pandas("read_parquet")),
    ("Feather", (".feather",), _bytes(b"ARROW1\x00"), _pandas("read_feather")),
    (
        "a Python pickle",
        (".pkl", ".pickle"),
        _bytes(b"\x80\x04\x95", b"\x80\x05\x95"),
        _pandas("read_pickle"),
    ),
    (
        "NetCDF or HDF5",
        (".nc", ".h5"),
        _bytes(b"\x89HDF", b"CDF\x01", b"CDF\x02"),
        "export its sites as CSV, in PyPSA with Network.export_to_csv_folder",
    ),
    (
        "R data",
        (".rds", ".rdata", ".rda"),
        _bytes(b"RDX2\n", b"RDX3\n"),
        "save it in R with write.csv",
    ),
    (
        "MATLAB data",
        (),
        _bytes(b"MATLAB 5.0 MAT", b"MATLAB 7.3 MAT"),
        "save it in MATLAB with writematrix or writetable",
    ),
    ("a NumPy archive", (".npz",), _zipped(".npy"), "save the one array with numpy.save"),
    (
        "an old or password-protected Excel file",
        (),
        _bytes(b"\xd0\xcf\x11\xe0"),
        "save it as .xlsx or .csv",
    ),
    ("an OpenDocument spreadsheet", (".ods",), _zipped("content.xml"), "save it as .xlsx or .csv"),
    ("a zip archive", (), _is_other_archive, "unpack it first"),
    (
        "compressed with gzip, bzip2 or xz",
        (),
        _bytes(b"\x1f\x8b", b"BZh91AY", b"\xfd7zXZ"),
        "unpack it first",
    ),
)
"""Each format's name, the endings of its files' names, its sniffer, and the way to convert it."""
