"""XML as a tree whose elements know their lines."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from kfactor.tables.numbers import clean
from kfactor.tables.source import Source


@dataclass
class Element:
    """An element, under its tag without a namespace."""

    tag: str
    attributes: dict[str, str]
    line: int
    text: list[str] = field(default_factory=list)
    children: list["Element"] = field(default_factory=list)

    def all(self, tag: str) -> list["Element"]:
        """The children with this tag."""
        return [child for child in self.children if child.tag == tag]

    def below(self, *tags: str) -> Iterator["Element"]:
        """The topmost descendants with one of these tags, in the file's order."""
        waiting = self.children[::-1]
        while waiting:
            if (element := waiting.pop()).tag in tags:
                yield element
            else:
                waiting += element.children[::-1]

    def content(self) -> str:
        """The element's own text."""
        return clean("".join(self.text))


def root_pattern(tag: str) -> str:
    """A regular expression for the beginning of a document with this root."""
    return rf"(?s)\s*(<\?.*?\?>\s*|<!--.*?-->\s*|<!DOCTYPE[^>]*>\s*)*+<(\w+:)?{tag}\b"


def tree(source: Source, text: str) -> Element:
    """The root."""
    parser = expat.ParserCreate()
    body = text.lstrip()  # XML allows nothing before its declaration, but editors leave blanks
    skipped = text.count("\n", 0, len(text) - len(body))
    open_elements = [Element("", {}, 0)]

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag.rpartition(":")[2], attributes, parser.CurrentLineNumber + skipped)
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
