"""The cells of a delimited text or a workbook, whatever they mean."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from kfactor.arrays import Ints
from kfactor.tables.headings import Header
from kfactor.tables.numbers import Cell, Cells, as_text
from kfactor.tables.source import Source
from kfactor.tables.table import Table

HEADER_REACH = 60  # rows in which a header is looked for
CELL_LIMIT = 26_000_000  # a matrix of 5,000 vertices; each cell is a Python object for a while


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty, as a rectangle.

    Attributes:
        lines: where each row stands in the file.
        widths: how many cells the file gives each row, empty ones included.
        separator: that of a text.
    """

    source: Source
    cells: Cells
    lines: Ints
    widths: Ints
    separator: str = ""

    @classmethod
    def of(
        cls,
        source: Source,
        cells: Sequence[Cell],
        widths: Sequence[int],
        lines: Sequence[int],
        separator: str = "",
    ) -> "Sheet":
        """The sheet of these cells, given row after row, without empty rows and margins."""
        sizes, width = np.array(widths, np.int64), max(widths, default=0)
        check_size(source, int(np.count_nonzero(sizes)) * width)
        numbers, sizes = np.array(lines, np.int64)[sizes > 0], sizes[sizes > 0]
        grid = np.full((len(sizes), width), "", object)
        grid[np.arange(width) < sizes[:, None]] = np.array(cells, object)
        filled = grid != ""
        rows, margin = filled.any(axis=1), int(filled.any(axis=0).argmax()) if width else 0
        return cls(source, grid[rows, margin:], numbers[rows], sizes[rows] - margin, separator)

    @classmethod
    def of_rows(
        cls, source: Source, rows: Sequence[Sequence[Cell]], lines: Sequence[int]
    ) -> "Sheet":
        """The sheet of these rows."""
        return cls.of(source, [cell for row in rows for cell in row], list(map(len, rows)), lines)

    def __len__(self) -> int:
        return len(self.cells)

    def __getitem__(self, rows: slice) -> "Sheet":
        return replace(
            self, cells=self.cells[rows], lines=self.lines[rows], widths=self.widths[rows]
        )

    @cached_property
    def lengths(self) -> Ints:
        """Each row's cells up to the last that is not empty, counted."""
        return self.cells.shape[1] - (self.cells[:, ::-1] != "").argmax(axis=1)

    def row(self, i: int) -> list[Cell]:
        """The cells up to the last that is not empty. Outside the sheet there are none."""
        return self.cells[i, : self.lengths[i]].tolist() if 0 <= i < len(self) else []

    def header(self, i: int) -> Header:
        """The row as a header."""
        return Header(self.source, list(map(as_text, self.row(i))), int(self.lines[i]))

    def table(self, titles: Sequence[str] = (), line: int = 0) -> Table:
        """All the rows as a table under these titles."""
        width = max(len(titles), int(self.lengths.max(initial=0)))
        cells = self.cells[:, :width]
        if cells.shape[1] < width:
            cells = np.pad(cells, ((0, 0), (0, width - cells.shape[1])), constant_values="")
        header = Header(self.source, [*titles, *[""] * (width - len(titles))], line)
        return Table(header, cells, self.lines, self.separator)


def check_size(source: Source, cells: int) -> None:
    """Refuse a table that would exhaust the memory."""
    if cells > CELL_LIMIT:
        raise source.error(
            f"a table is limited to {CELL_LIMIT:,} cells: give coordinates, or a matrix as .npy"
        )
