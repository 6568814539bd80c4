"""Reports and tables as plain strings, which each format escapes and lays out in its own way."""

from dataclasses import dataclass

from kfactor.errors import InputError

TEXT_COLUMNS = ("family", "method")
"""These hold users' words, and go left. All others hold numbers."""

_MOST_LINES = 50  # down one column of a paper, beside a caption


@dataclass(frozen=True)
class Block:
    """The lines of one problem."""

    heading: str
    rows: list[list[str]]


@dataclass(frozen=True)
class Listing:
    """The lines that have one kind of reference, or the comparison. LaTeX labels it by ``key``."""

    key: str
    title: str
    note: str
    columns: list[str]
    blocks: list[Block]


@dataclass(frozen=True)
class Notice:
    """A titled list of findings."""

    title: str
    items: list[str]

    def first(self, count: int) -> list[str]:
        """At most so many items, and a last one that counts the rest."""
        rest = len(self.items) - count
        if rest <= 1:
            return self.items
        return [*self.items[:count], f"and {rest:,} more, listed in report.html"]


@dataclass(frozen=True)
class Document:
    """Everything in a report but its pictures, in reading order."""

    alerts: list[Notice]
    tally: str
    tables: list[Listing]
    notices: list[Notice]


@dataclass(frozen=True)
class Strip:
    """Columns that fit side by side. The first holds words.

    Attributes:
        spans: the titles above the columns, each with how many columns it spans. May be empty.
    """

    spans: list[tuple[str, int]]
    columns: list[str]
    blocks: list[Block]


@dataclass(frozen=True)
class Compact:
    """Grids that stand one below the other, under one caption."""

    caption: str
    grids: list[Strip]

    def __post_init__(self) -> None:
        lines = sum(3 + sum(len(block.rows) for block in grid.blocks) for grid in self.grids)
        if lines > _MOST_LINES:
            raise InputError(
                f"this table has {lines:,} lines, and a column of a paper holds {_MOST_LINES}: "
                "select fewer rows, or write it as .csv"
            )
