"""KML placemarks, also zipped as KMZ."""

import io
import re
import zipfile
import zlib

from kfactor.files.features import NOWHERE, Feature, feature_network
from kfactor.files.file import File
from kfactor.files.markup import Element, root_pattern, tree
from kfactor.tables.network import Network
from kfactor.tables.numbers import Cell

_SHAPES = ("Point", "LineString", "Polygon", "LinearRing", "Model", "Track")
_UNPACKED_LIMIT = 10**9


def sniff(file: File) -> bool:
    """Whether the root is <kml>, or the file is an archive with a .kml in it."""
    return any(name.endswith(".kml") for name in file.members) or bool(
        re.match(root_pattern("kml"), file.head)
    )


def read(file: File) -> Network:
    """The placemarks in all folders: points as nodes, and lines as links."""
    root = tree(file, _unpacked(file) if file.members else file.text)
    return feature_network(file, [_feature(file, mark) for mark in root.below("Placemark")])


def _unpacked(file: File) -> str:
    names = [name for name in file.members if name.endswith(".kml")]
    if len(names) != 1:
        raise file.error(f"expected one .kml in the archive, but found {len(names)}: unpack it")
    try:
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive, archive.open(names[0]) as member:
            return member.read(_UNPACKED_LIMIT).decode(file.encoding or "utf-8-sig")
    except (zipfile.BadZipFile, zlib.error, RuntimeError, ValueError, LookupError) as error:
        raise file.error(f"not a readable KMZ archive ({error}): unpack it") from None


def _feature(file: File, mark: Element) -> Feature:
    properties: dict[str, Cell] = {"id": mark.attributes["id"]} if "id" in mark.attributes else {}
    for data in mark.below("Data", "SimpleData"):
        properties[data.attributes.get("name", "")] = (data.all("value") or [data])[0].content()
    if name := "".join(part.content() for part in mark.all("name")):
        properties["name"] = name
    shapes = list(mark.below(*_SHAPES))
    points = [shape for shape in shapes if shape.tag == "Point"]
    shapes = points if len(points) == 1 else shapes  # an area with a pin is at its pin
    if len(shapes) > 1 or any(shape.tag not in _SHAPES[:2] for shape in shapes):
        raise file.error("this placemark is neither one Point nor one LineString", mark.line)
    text = " ".join(part.content() for shape in shapes for part in shape.all("coordinates"))
    if not (stops := re.sub(r"\s*,\s*", ",", text).split()):
        return Feature([NOWHERE], properties, mark.line)
    ends = stops[:1] if points else [stops[0], stops[-1]]
    if (points and len(stops) > 1) or not all(
        re.fullmatch(r"([-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d\d?)?(,|$)){2,3}", end) for end in ends
    ):
        raise file.error(f"expected longitude,latitude and not {text!r:.60}", mark.line)
    return Feature([tuple(map(float, end.split(",")[:2])) for end in ends], properties, mark.line)
