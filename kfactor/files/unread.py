"""Known formats that kfactor does not read, and how to get from each to one that it does."""

import re
from typing import NamedTuple

from kfactor.files.file import File
from kfactor.files.markup import root_pattern

_GIS = "convert it with 'ogr2ogr -f GeoJSON sites.geojson FILE{}', or export it from QGIS"
_BY_HAND = (
    "copy its nodes into a CSV file headed name,lon,lat (or name,x,y), and its links into one "
    "headed source,target,weight"
)
_PANDAS = "convert it in Python, with pandas.{}.to_csv('sites.csv')"
_NETWORKX = "convert it in Python, with networkx.write_graphml(networkx.{}, 'network.graphml')"
_MAP, _EXCEL, _UNPACK = _GIS.format(""), "save it as .xlsx or .csv", "unpack it first"


class Unread(NamedTuple):
    """A format, the way to convert it, and how its files begin: as bytes, or as a pattern.

    A zip archive begins with ``zip:`` and its members' names. Binary files can go by their suffix.
    """

    name: str
    advice: str
    start: bytes | str
    suffixes: str = ""

    def sniff(self, file: File) -> bool:
        """Whether the file is of this format."""
        if file.suffix in self.suffixes.split() and "\x00" in file.head:
            return True
        if isinstance(self.start, bytes):
            return file.content.startswith(self.start)
        head = f"zip:{' '.join(file.members).lower()} " if file.members else file.head
        return bool(re.match(self.start, head))


UNREAD = (
    Unread("a shapefile", _MAP, b"\x00\x00\x27\x0a", ".shp .shx .dbf"),
    Unread("a zipped shapefile", f"unpack it, and {_MAP}", r"zip:.*\.shp "),
    Unread("a GeoPackage or another SQLite database", _MAP, b"SQLite format 3\x00", ".gpkg"),
    Unread("FlatGeobuf", _MAP, b"fgb\x03"),
    Unread("GPX", _GIS.format(" waypoints"), root_pattern("gpx")),
    Unread("Geography Markup Language", _MAP, root_pattern("FeatureCollection")),
    Unread("OpenStreetMap data", _GIS.format(" points"), root_pattern("osm"), ".pbf"),
    Unread("TopoJSON", _MAP, r'\s*\{\s*"type"\s*:\s*"Topology"'),
    Unread("Esri JSON", _MAP, r'(?s)\s*\{.*"geometryType"\s*:\s*"esri'),
    Unread("a GeoJSON sequence", _MAP, r'\x1e?\{\s*"type"\s*:\s*"Feature".*\n\x1e?\{'),
    Unread("JSON Lines", _PANDAS.format("read_json(FILE, lines=True)"), r'\{".*\}\s*\n\{"'),
    Unread("SNDlib's native format", _BY_HAND, r"\s*\?SNDlib|(\s*#.*\n)*\s*(META|NODES) \("),
    Unread("SNDlib XML", _BY_HAND, r"(?s)\s*<.*(sndlib\.zib\.de|<networkStructure)"),
    Unread("GEXF", _NETWORKX.format("read_gexf(FILE)"), root_pattern("gexf")),
    Unread("Pajek", _NETWORKX.format("read_pajek(FILE)"), r"(?i)([%*].*\n|\n)*\s*\*vertices\s+\d"),
    Unread(
        "Graphviz DOT",
        _NETWORKX.format("nx_pydot.read_dot(FILE)"),
        r'\s*(strict\s+)?(di)?graph\s*("[^"]*"|\w*)\s*\{',
    ),
    Unread(
        "Cytoscape JSON",
        _NETWORKX.format("cytoscape_graph(json.load(open(FILE)))"),
        r'(?s)\s*\{.*"elements"\s*:\s*\{\s*"(nodes|edges)"',
    ),
    Unread("Matrix Market", _NETWORKX.format("Graph(scipy.io.mmread(FILE))"), "%%MatrixMarket"),
    Unread("a DIMACS graph", _BY_HAND, r"(c\b.*\n|\s*\n)*p (edge|sp|col|min|max) +\d+ +\d+"),
    Unread("SteinLib's STP", _BY_HAND, "(?i)33D32945"),
    Unread("a MATPOWER case", _BY_HAND, r"(%.*\n|\s*\n)*function\s+mpc\s*="),
    Unread("Parquet", _PANDAS.format("read_parquet(FILE)"), b"PAR1\x15", ".parquet"),
    Unread("Feather", _PANDAS.format("read_feather(FILE)"), b"ARROW1\x00"),
    Unread("a Python pickle", _PANDAS.format("read_pickle(FILE)"), b"\x80\x04\x95", ".pkl .pickle"),
    Unread("NetCDF or HDF5", "export it as CSV (PyPSA: export_to_csv_folder)", b"\x89HDF", ".nc"),
    Unread("R data", "save it in R with write.csv", b"RDX3\n", ".rds .rdata .rda"),
    Unread("MATLAB data", "save it with writematrix or writetable", b"MATLAB 5.0 MAT", ".mat"),
    Unread("a NumPy archive", "save the one array with numpy.save", r"zip:.*\.npy "),
    Unread("an old or password-protected Excel file", _EXCEL, b"\xd0\xcf\x11\xe0"),
    Unread("an OpenDocument spreadsheet", _EXCEL, r"zip:.*\bcontent\.xml "),
    Unread("a zip archive", _UNPACK, r"zip:(?!.*(\.kml|\[content_types]\.xml) )"),
    Unread("compressed with gzip, bzip2 or xz", _UNPACK, b"\x1f\x8b", ".bz2 .xz"),
)
