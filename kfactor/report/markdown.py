"""A report as GitHub-flavoured Markdown."""

from collections.abc import Collection, Iterable, Sequence
from itertools import zip_longest

from kfactor.report.content import TEXT_COLUMNS, Compact, Document, Listing, Notice
from kfactor.report.text import markdown_text

_ITEMS = 50


def as_markdown(document: Document) -> str:
    """The report. Markdown has no cell that spans a row, so the problem is a column."""
    parts = [
        *map(_notice, document.alerts),
        document.tally,
        *map(_table, document.tables),
        *map(_notice, document.notices),
    ]
    return "\n\n".join(parts)


def compact_markdown(table: Compact) -> str:
    """A compact table, with each series' name in the heads of its columns."""
    parts = []
    for grid in table.grids:
        titles = [title for title, span in grid.spans for _ in range(span)]
        heads = zip_longest(titles, grid.columns, fillvalue="")
        columns = [markdown_text(f"{title}: {name}" if title else name) for title, name in heads]
        for block in grid.blocks:
            rows = [list(map(markdown_text, row)) for row in block.rows]
            parts += [markdown_text(block.heading), pipe_table(columns, rows, columns[1:])]
    return "\n\n".join(filter(None, [*parts, markdown_text(table.caption)]))


def pipe_table(
    columns: Sequence[str], rows: Iterable[Sequence[str]], numbers: Collection[str] = ()
) -> str:
    """A table of cells that are Markdown already. The columns in ``numbers`` go right."""
    rule = ["---:" if name in numbers else "---" for name in columns]
    return "\n".join(f"| {' | '.join(row)} |" for row in (columns, rule, *rows))


def _table(table: Listing) -> str:
    rows = [
        [markdown_text(cell) for cell in (block.heading, *row)]
        for block in table.blocks
        for row in block.rows
    ]
    numbers = set(table.columns) - set(TEXT_COLUMNS)
    body = pipe_table(["problem", *table.columns], rows, numbers)
    return f"## {table.title}\n\n{body}\n\n{table.note}"


def _notice(notice: Notice) -> str:
    items = "\n".join(f"- {markdown_text(item)}" for item in notice.first(_ITEMS))
    return f"## {notice.title}\n\n{items}"
