"""GraphML, read with line numbers and without trusting its declared types."""

from dataclasses import dataclass, field
from xml.parsers import expat

from kfactor.files.cells import clean
from kfactor.files.network import Link, Network, Node
from kfactor.files.numbers import Cell
from kfactor.files.source import Source


@dataclass
class _Element:
    tag: str
    attributes: dict[str, str]
    line: int
    text: list[str] = field(default_factory=list)
    children: list["_Element"] = field(default_factory=list)

    def all(self, tag: str) -> list["_Element"]:
        return [child for child in self.children if child.tag == tag]

    def content(self) -> str:
        """The element's text, or that of the label which yEd nests in it."""
        labels = [label for shape in self.children for label in shape.all("NodeLabel")]
        return clean("".join(labels[0].text if labels else self.text))


def read_graphml(source: Source) -> Network:
    """The file's one graph."""
    root = _tree(source, source.text)
    graphs = root.all("graph")
    if root.tag != "graphml" or len(graphs) != 1:
        cause = f"expected <graphml> with one <graph>, but <{root.tag}> has {len(graphs)}"
        raise source.error(cause, root.line)
    graph, names = graphs[0], {}
    defaults: dict[str, dict[str, Cell]] = {"node": {}, "edge": {}}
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

    def values_of(element: _Element) -> dict[str, Cell]:
        given = ((_needed(source, data, "key"), data.content()) for data in element.all("data"))
        return defaults[element.tag] | {names.get(key, key): text for key, text in given if text}

    nodes = [Node(_needed(source, e, "id"), values_of(e), e.line) for e in graph.all("node")]
    links = [
        Link(_needed(source, e, "source"), _needed(source, e, "target"), values_of(e), e.line)
        for e in graph.all("edge")
    ]
    arcs = any(edge.attributes.get("directed") == "true" for edge in graph.all("edge"))
    return Network(nodes, links, arcs or graph.attributes.get("edgedefault") == "directed")


def _needed(source: Source, element: _Element, name: str) -> str:
    if name not in element.attributes:
        raise source.error(f"<{element.tag}> has no {name}", element.line)
    return clean(element.attributes[name])


def _tree(source: Source, text: str) -> _Element:
    parser = expat.ParserCreate()
    body = text.lstrip()  # XML allows nothing before its declaration, but editors leave blanks
    skipped = text.count("\n", 0, len(text) - len(body))
    open_elements = [_Element("", {}, 0)]

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = _Element(tag.rpartition(":")[2], attributes, parser.CurrentLineNumber + skipped)
        open_elements[-1].children.append(element)
        open_elements.append(element)

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: open_elements.pop()
    parser.CharacterDataHandler = lambda data: open_elements[-1].text.append(data)
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        cause = f"not well-formed XML: {expat.ErrorString(error.code)}"
        raise source.error(cause, error.lineno + skipped) from None
    return open_elements[0].children[0]
