"""A report as one HTML page that needs no other file, no script and no network."""

import base64
from collections.abc import Iterable, Sequence
from html import escape
from typing import NamedTuple

from kfactor.report import theorems
from kfactor.report.document import TEXT_COLUMNS, Document, Notice, RatioTable

_OPEN_ITEMS = 12
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1b1f24; background: #fff;
       max-width: 66rem; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.7rem; margin: 0 0 .4rem; }
h2 { font-size: 1.15rem; margin: 2.2rem 0 .4rem; }
nav a { margin-right: 1.2rem; color: #0b5cad; white-space: nowrap; }
.note, figcaption { color: #57606a; font-size: .88rem; }
.alert { border-left: 5px solid #b42318; background: #fef3f2; padding: .6rem 1rem; margin: 1rem 0; }
.alert h2 { color: #b42318; margin: 0; }
li { overflow-wrap: anywhere; margin: .2rem 0; }
figure { margin: 1.5rem 0; }
img { max-width: 100%; }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums;
        font-size: .92rem; border-bottom: 1px solid #1b1f24; }
th, td { padding: .15rem .6rem; text-align: left; vertical-align: top; }
thead th { position: sticky; top: 0; background: #fff; box-shadow: 0 1px #1b1f24; }
tbody th { background: #f0f3f6; font-weight: 600; }
tbody tr:hover td { background: #fafbfc; }
.number { text-align: right; white-space: nowrap; }
.theorems td:nth-child(-n+3) { white-space: nowrap; }
@media (max-width: 60rem) { table { display: block; overflow-x: auto; } }
"""


class Picture(NamedTuple):
    """A plot for the page."""

    caption: str
    png: bytes
    inches: float


def as_html(document: Document, pictures: Sequence[Picture]) -> str:
    """The page: alerts, the first plot, the tables, the other plots, findings, and the theorems."""
    sections = {table.title: _table(table) for table in document.tables}
    if pictures[1:]:
        sections["Plots"] = "".join(map(_figure, pictures[1:]))
    sections |= {notice.title: _items(notice) for notice in document.notices}
    sections["Proven guarantees"] = _guarantees()
    links = [
        f'<a href="#part{number}">{escape(title.split(":")[0])}</a>'
        for number, title in enumerate(sections)
    ]
    lines = [
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>kfactor report</title>\n<style>{_STYLE}</style>\n</head>\n<body>",
        "<h1>Measured ratios and proven bounds</h1>",
        *(
            f'<section class="alert"><h2>{escape(alert.title)}</h2>{_items(alert)}</section>'
            for alert in document.alerts
        ),
        f"<p>{escape(document.tally)}</p>\n<nav>{' '.join(links)}</nav>",
        *map(_figure, pictures[:1]),
        *(
            f'<h2 id="part{number}">{escape(title)}</h2>\n{body}'
            for number, (title, body) in enumerate(sections.items())
        ),
        "</body>\n</html>",
    ]
    return "\n".join(lines)


def _table(table: RatioTable) -> str:
    numbers = [name not in TEXT_COLUMNS for name in table.columns]
    lines = [f"<table>\n<thead>{_row('th', table.columns, numbers)}</thead>"]
    for block in table.blocks:
        heading = f'<th colspan="{len(numbers)}" scope="rowgroup">{escape(block.heading)}</th>'
        rows = [_row("td", row, numbers) for row in block.rows]
        lines += [f"<tbody><tr>{heading}</tr>", *rows, "</tbody>"]
    return "\n".join([_note(table.note), *lines, "</table>"])


def _guarantees() -> str:
    words = [False] * len(theorems.COLUMNS)
    head = f"<thead>{_row('th', theorems.COLUMNS, words)}</thead>\n<tbody>"
    rows = [_row("td", row, words) for row in theorems.guarantee_rows()]
    return "\n".join(
        [_note(theorems.CAVEAT), '<table class="theorems">', head, *rows, "</tbody>\n</table>"]
    )


def _row(tag: str, cells: Iterable[str], numbers: Iterable[bool]) -> str:
    openings = [f'<{tag} class="number">' if number else f"<{tag}>" for number in numbers]
    inner = (f"{start}{escape(cell)}</{tag}>" for start, cell in zip(openings, cells, strict=True))
    return f"<tr>{''.join(inner)}</tr>"


def _items(notice: Notice) -> str:
    shown, folded = notice.items[:_OPEN_ITEMS], notice.items[_OPEN_ITEMS:]
    more = f"<details><summary>{len(folded):,} more</summary>{_list(folded)}</details>"
    return _list(shown) + (more if folded else "")


def _list(items: list[str]) -> str:
    return "<ul>\n" + "".join(f"<li>{escape(item)}</li>\n" for item in items) + "</ul>"


def _note(text: str) -> str:
    return f'<p class="note">{escape(text)}</p>'


def _figure(picture: Picture) -> str:
    source = f"data:image/png;base64,{base64.b64encode(picture.png).decode()}"
    caption = escape(picture.caption)
    image = f'<img src="{source}" width="{picture.inches * 130:.0f}" alt="{caption}">'
    return f"<figure>{image}<figcaption>{caption}</figcaption></figure>\n"
