"""GML. Unlike networkx's reader, this one takes repeated labels and undeclared parallel edges."""

import html
import re
from typing import NamedTuple

from kfactor.files.file import File
from kfactor.tables.network import Link, Network, Node
from kfactor.tables.numbers import Cell, clean
from kfactor.tables.source import Source

_TOKEN = re.compile(r'\s+|#.*|"[^"]*"|[\[\]"]|[^\s\[\]"]+')
_ENTITY = re.compile(r"&#?\w+;")


class _Entry(NamedTuple):
    """A key with a value, or with a bracketed list of entries."""

    key: str
    line: int
    value: str
    entries: list["_Entry"]

    def all(self, key: str) -> list["_Entry"]:
        return [entry for entry in self.entries if entry.key.lower() == key]


def sniff(file: File) -> bool:
    """Whether the text opens a graph."""
    return bool(re.match(r"(?i)(\s*(#|creator\b|version\b).*\n)*\s*graph\s*\[", file.head))


def read(source: File) -> Network:
    """The file's one graph."""
    graphs = _tree(source, source.text).all("graph")
    if len(graphs) != 1:
        raise source.error(f"expected one 'graph [ ... ]', but found {len(graphs)}")
    nodes = [Node(_needed(source, e, "id"), _values(e), e.line) for e in graphs[0].all("node")]
    links = [
        Link(_needed(source, e, "source"), _needed(source, e, "target"), _values(e), e.line)
        for e in graphs[0].all("edge")
    ]
    directed = any(entry.value.lower() in ("1", "true") for entry in graphs[0].all("directed"))
    crs = next((entry.value for entry in graphs[0].all("crs")), None)
    return Network.of(source, nodes, links, directed, crs)


def _needed(source: Source, entry: _Entry, key: str) -> str:
    if len(found := entry.all(key)) != 1:
        raise source.error(f"this {entry.key} needs one {key}, and has {len(found)}", entry.line)
    return found[0].value


def _values(entry: _Entry) -> dict[str, Cell]:
    """The attributes, with x, y and z from ``graphics`` or from networkx's repeated ``pos``."""
    drawn = [e for graphics in entry.all("graphics") for axis in "xyz" for e in graphics.all(axis)]
    values: dict[str, Cell] = {e.key.lower(): e.value for e in drawn}
    if len(position := entry.all("pos")) in (2, 3):
        values = {axis: e.value for axis, e in zip("xyz", position, strict=False)}
    own = (e for e in entry.entries if e.key.lower() not in ("source", "target"))
    return values | {e.key: e.value for e in own if not e.entries}


def _tree(source: Source, text: str) -> _Entry:
    open_lists = [_Entry("", 0, "", [])]
    key, line = "", 1
    for token in _TOKEN.findall(text):
        if token.isspace() or token.startswith("#"):
            pass
        elif token == '"':
            raise source.error("a quotation mark is not closed", line)
        elif key and token != "]":
            value = _ENTITY.sub(lambda entity: html.unescape(entity[0]), token.strip('"'))
            entry = _Entry(key, line, "" if token == "[" else clean(value), [])
            open_lists[-1].entries.append(entry)
            if token == "[":
                open_lists.append(entry)
            key = ""
        elif not key and token == "]" and len(open_lists) > 1:
            open_lists.pop()
        elif not key and re.fullmatch(r"[^\W\d][\w.\-]*", token):
            key = token
        else:
            expected = f"a value for {key}" if key else "a key"
            raise source.error(f"expected {expected}, not {token!r:.40}", line)
        line += token.count("\n")
    if key or len(open_lists) > 1:
        unfinished = key or f"{open_lists[-1].key} ["
        raise source.error(f"the file ends inside '{unfinished}'", open_lists[-1].line)
    return open_lists[0]
