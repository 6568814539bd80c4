"""Rows of cells under a header."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from kfactor.arrays import Floats, Ints
from kfactor.tables.headings import Header
from kfactor.tables.numbers import Cell, Cells, as_text, is_number, is_word, parse_numbers
from kfactor.tables.source import Source

SAMPLE = 500  # the rows by which the kind of a column is judged


@dataclass(frozen=True)
class Table:
    """A rectangle of cells, as wide as its header.

    Attributes:
        lines: where each row stands in its file, or 0.
        separator: that of a text file, which tells something of its decimal mark.
        crs: the coordinate reference system that the file declares.
    """

    header: Header
    cells: Cells
    lines: Ints
    separator: str = ""
    crs: str = ""

    @classmethod
    def of_records(
        cls, source: Source, records: Sequence[Mapping[str, Cell]], lines: Sequence[int] = ()
    ) -> "Table":
        """A row for each record, and a column for each key."""
        titles = list(dict.fromkeys(key for record in records for key in record))
        cells = np.empty((len(records), len(titles)), object)
        for j, title in enumerate(titles):
            cells[:, j] = [record.get(title, "") for record in records]
        return cls(Header(source, titles), cells, np.array(lines or [0] * len(records), np.int64))

    @property
    def source(self) -> Source:
        """Where the table comes from."""
        return self.header.source

    def __len__(self) -> int:
        return len(self.cells)

    def take(self, rows: Ints) -> "Table":
        """The table of these rows."""
        return replace(self, cells=self.cells[rows], lines=self.lines[rows])

    def extended(self, title: str, columns: Mapping[str, Sequence[Cell]]) -> "Table":
        """The table with further columns of one title, whose roles are beyond doubt."""
        header, width = self.header, self.cells.shape[1]
        given = {**header.given, **{role: width + j for j, role in enumerate(columns)}}
        header = replace(header, titles=[*header.titles, *[title] * len(columns)], given=given)
        cells = np.column_stack((self.cells, *(np.array(c, object) for c in columns.values())))
        return replace(self, header=header, cells=cells)

    def texts(self, column: int) -> list[str]:
        """A column as names."""
        return list(map(as_text, self.cells[:, column].tolist()))

    def numbers(self, columns: Sequence[int], *, infinite: bool = False) -> Floats:
        """These columns as an array, with NaN for blank cells."""
        cells = self.cells[:, list(columns)]
        return parse_numbers(self.source, cells, self.lines, self.separator, infinite=infinite)

    def numeric_columns(self) -> list[int]:
        """The columns that begin with more numbers than words."""
        return [
            j
            for j, cells in enumerate(self.cells[:SAMPLE].T.tolist())
            if sum(map(is_number, cells)) > sum(map(is_word, cells))
        ]
