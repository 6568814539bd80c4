"""A table with a header, and what its headings mean."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from kfactor.arrays import Floats
from kfactor.files.numbers import Cell, as_text, is_number, parse_numbers
from kfactor.files.source import Kind, Source, listing

_WORDS = {  # a heading has the role if it is one of these, or failing that, has one among its words
    "latitude": {"lat", "latitude", "latitud", "latitudine", "breite", "breitengrad"},
    "longitude": {"lon", "long", "lng", "longitude", "longitud", "longitudine"}
    | {"länge", "längengrad"},
    "x": {"x", "xcoord", "easting"},
    "y": {"y", "ycoord", "northing"},
    "source": {"source", "from", "src", "origin"},
    "target": {"target", "to", "dst", "dest", "destination"},
    "weight": {"weight", "distance", "dist", "length", "cost", "km", "miles"},
    "name": {"name", "label"},
}
_ENDS = ("node", "vertex", "site", "city", "id")
_WHOLE = {  # these count only as a whole heading
    "source": {"u", "i", "start", *(f"{end}{mark}" for end in _ENDS for mark in ("1", " 1", " a"))},
    "target": {"v", "j", "end", *(f"{end}{mark}" for end in _ENDS for mark in ("2", " 2", " b"))},
    "weight": {"w"},
    "degree": {"degree", "degrees", "node degree", "vertex degree", "required degree"},
    "id": {*_ENDS, "no", "nr", "number", "index"},
    "site": {*_ENDS, "town", "place", "location", "station", "airport", "code", "iata"},
}
_PAIRS: dict[Kind, tuple[str, str]] = {
    "places": ("latitude", "longitude"),
    "points": ("x", "y"),
    "edges": ("source", "target"),
}


class Row(NamedTuple):
    """The cells of one line. Data in memory has line 0."""

    line: int
    cells: Sequence[Cell]

    def cell(self, column: int) -> Cell:
        """The cell, which is empty beyond the end of a short row."""
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    """Rows under a header. The separator is that of a text file, and otherwise empty."""

    source: Source
    header: Row
    rows: list[Row]
    separator: str = ""

    @cached_property
    def headings(self) -> list[str]:
        """The header's cells in lower case, without units and punctuation."""
        return [plain(cell) for cell in self.header.cells]

    @property
    def kinds(self) -> list[Kind]:
        """What the headings say that the table can be."""
        if sum(not is_number(cell) for cell in self.header.cells) < 2:  # a row of a wide matrix
            return []
        found = {kind: [self.candidates(role) for role in pair] for kind, pair in _PAIRS.items()}
        return [kind for kind, (one, other) in found.items() if one and other and one != other]

    def candidates(self, role: str) -> list[int]:
        """The columns whose headings suit the role best."""
        words = _WORDS.get(role, set())
        whole = words | _WHOLE.get(role, set())
        exact = [j for j, heading in enumerate(self.headings) if heading in whole]
        return exact or [j for j, heading in enumerate(self.headings) if words & {*heading.split()}]

    def column(self, role: str) -> int | None:
        """The one column for the role, if there is any."""
        found = self.candidates(role)
        if len(found) > 1:
            raise self.source.error(
                f"the columns {self.titles(found)} can each be the {role}: rename all but one",
                self.header.line,
            )
        return found[0] if found else None

    def titled(self, title: str) -> int:
        """The column that the user has named."""
        texts = [as_text(cell) for cell in self.header.cells]
        for wanted, among in ((title, texts), (plain(title), self.headings)):
            if among.count(wanted) == 1:
                return among.index(wanted)
        found = self.titles(range(len(texts))) or "none"
        raise self.source.error(
            f"expected one column or attribute called {title!r}, but found {found}",
            self.header.line,
        )

    def titles(self, columns: Sequence[int]) -> str:
        """The headings as the file spells them, for a message."""
        return listing(repr(as_text(self.header.cell(j))) for j in columns)

    def numbers(self, columns: Sequence[int]) -> Floats:
        """These columns as an array, with NaN for blank cells."""
        cells = [[row.cell(j) for j in columns] for row in self.rows]
        lines = [row.line for row in self.rows]
        return parse_numbers(self.source, cells, lines, self.separator).reshape(-1, len(columns))


def is_angle_heading(heading: str) -> bool:
    """Whether this heads a latitude or a longitude."""
    return plain(heading) in _WORDS["latitude"] | _WORDS["longitude"]


def plain(heading: Cell) -> str:
    """A heading's words.

    >>> plain("siteLatitude (°N)"), plain("# X_coord")
    ('site latitude', 'x coord')
    """
    text = re.sub(r"(?<=.)[(\[].*?[)\]]", " ", as_text(heading)[:200])
    return " ".join(re.findall(r"[^\W_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", text).lower()))
