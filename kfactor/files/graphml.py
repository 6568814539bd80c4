"""GraphML, read with line numbers and without trusting its declared types."""

import io
import re

from kfactor.files.design import Design
from kfactor.files.escaping import xml_text
from kfactor.files.file import File
from kfactor.files.markup import Element, root_pattern, tree
from kfactor.instances.instance import distinct_names
from kfactor.tables.network import Link, Network, Node
from kfactor.tables.numbers import Cell, clean
from kfactor.tables.source import Source


def sniff(file: File) -> bool:
    """Whether the root is <graphml>."""
    return bool(re.match(root_pattern("graphml"), file.head))


def read(source: File) -> Network:
    """The file's one graph."""
    root = tree(source, source.text)
    graphs = root.all("graph")
    if root.tag != "graphml" or len(graphs) != 1:
        cause = f"expected <graphml> with one <graph>, but <{root.tag}> has {len(graphs)}"
        raise source.error(cause, root.line)
    graph, names = graphs[0], {}
    defaults: dict[str, dict[str, Cell]] = {"node": {}, "edge": {}, "graph": {}}
    for key in root.all("key"):
        drawn = key.attributes.get("yfiles.type") == "nodegraphics"
        identity = _needed(source, key, "id")
        names[identity] = key.attributes.get("attr.name", "label" if drawn else identity)
        for tag, values in defaults.items():
            if key.attributes.get("for", "all") in (tag, "all"):
                values.update((names[identity], d.content()) for d in key.all("default"))
    for element in graph.children:
        if element.tag == "hyperedge" or element.all("graph"):
            raise source.error("hyperedges and nested graphs are not supported", element.line)

    def values_of(element: Element) -> dict[str, Cell]:
        given = ((_needed(source, data, "key"), _content(data)) for data in element.all("data"))
        return defaults[element.tag] | {names.get(key, key): text for key, text in given if text}

    nodes = [Node(_needed(source, e, "id"), values_of(e), e.line) for e in graph.all("node")]
    links = [
        Link(_needed(source, e, "source"), _needed(source, e, "target"), values_of(e), e.line)
        for e in graph.all("edge")
    ]
    default = graph.attributes.get("edgedefault", "")
    marks = {edge.attributes.get("directed", default).strip().lower() for edge in graph.all("edge")}
    crs = next((value for name, value in values_of(graph).items() if name.lower() == "crs"), None)
    return Network.of(source, nodes, links, bool(marks & {"true", "1", "directed"}), crs)


def write(design: Design) -> bytes:
    """Nodes with their names, positions and coordinates, and edges with their weights."""
    import networkx as nx

    instance = design.instance
    labels = [xml_text(label) for label in instance.labels]
    ids = distinct_names(labels)
    about = {"crs": instance.crs, "violation": design.violation}
    graph = nx.MultiGraph(**{name: value for name, value in about.items() if value})
    axes = ("longitude", "latitude") if instance.geographic else ("x", "y")
    for v, label in enumerate(labels):
        place = () if instance.coordinates is None else instance.coordinates[v].tolist()
        graph.add_node(ids[v], label=label, index=v, **dict(zip(axes, place, strict=False)))
    for i, ((u, v), attributes) in enumerate(zip(design.edges, design.attributes(), strict=True)):
        graph.add_edge(ids[u], ids[v], key=f"e{i}", **attributes)
    content = io.BytesIO()
    nx.write_graphml_xml(graph, content)
    return content.getvalue()


def _needed(source: Source, element: Element, name: str) -> str:
    if name not in element.attributes:
        raise source.error(f"<{element.tag}> has no {name}", element.line)
    return clean(element.attributes[name])


def _content(data: Element) -> str:
    """The element's text, or that of the label which yEd nests in it."""
    return next(data.below("NodeLabel"), data).content()
