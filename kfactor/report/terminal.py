"""A report as plain text of a given width."""

import textwrap
from itertools import zip_longest

from rich.cells import cell_len, chop_cells

from kfactor.report.content import TEXT_COLUMNS, Document, Listing, Notice

_ITEMS = 12
_NARROWEST = 8


def as_text(document: Document, width: int) -> str:
    """The report, with users' long labels wrapped so that no line is wider than ``width``."""
    parts = [
        *(_notice(alert, width) for alert in document.alerts),
        _wrapped(document.tally, width),
        *(_table(table, width) for table in document.tables),
        *(_notice(notice, width) for notice in document.notices),
    ]
    return "\n\n".join("\n".join(lines) for lines in parts)


def _notice(notice: Notice, width: int) -> list[str]:
    lines = _wrapped(notice.title, width)
    for item in notice.first(_ITEMS):
        first, *rest = _wrapped(item, width - 4)
        lines += [f"  - {first}", *(f"    {line}" for line in rest)]
    return lines


def _table(table: Listing, width: int) -> list[str]:
    rows = [table.columns, *(row for block in table.blocks for row in block.rows)]
    widths = [
        max(cell_len(_printable(cell)) for cell in column) for column in zip(*rows, strict=True)
    ]
    left = [name in TEXT_COLUMNS for name in table.columns]
    gap = 2 if sum(widths) + 2 * len(widths) <= width else 1
    while sum(widths) + gap * len(widths) > width:
        widest = max((i for i in range(len(widths)) if left[i]), key=widths.__getitem__)
        if widths[widest] <= _NARROWEST:
            break
        widths[widest] -= 1

    def row_lines(row: list[str]) -> list[str]:
        stacks = [_wrapped(cell, room) for cell, room in zip(row, widths, strict=True)]
        return [
            (" " * gap).join(["", *map(_padded, cells, widths, left)]).rstrip()
            for cells in zip_longest(*stacks, fillvalue="")
        ]

    rule = "-" * (sum(widths) + gap * len(widths))
    lines = [table.title, rule, *row_lines(table.columns), rule]
    for block in table.blocks:
        lines += _wrapped(block.heading, width)
        lines += [line for row in block.rows for line in row_lines(row)]
    return [*lines, rule, *_wrapped(table.note, width)]


def _padded(cell: str, width: int, left: bool) -> str:
    padding = " " * (width - cell_len(cell))
    return cell + padding if left else padding + cell


def _wrapped(text: str, width: int) -> list[str]:
    lines = textwrap.wrap(_printable(text), width, break_on_hyphens=False)
    return [piece for line in lines for piece in chop_cells(line, width)] or [""]


def _printable(text: str) -> str:
    """A label must not move the cursor or colour the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)
