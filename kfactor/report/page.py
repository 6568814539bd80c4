"""A report as one HTML page that needs no other file, no script and no network."""

import base64
from collections.abc import Iterable, Sequence
from html import escape
from itertools import accumulate
from typing import NamedTuple

from kfactor.report import theorems
from kfactor.report.content import TEXT_COLUMNS, Document, Listing, Notice

_OPEN_ITEMS = 12
_ACROSS = 3  # panels, on a wide screen
_PHONE = 46  # letters across one. If the numbers take more, the counts go up beside the words
_COUNTS = ("n", "runs", "repaired", "wins", "ties", "losses", "failed")
_LETTER = 0.6  # em that a letter of a table takes, on average and in a wide font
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
.plots, .panels { display: flex; flex-wrap: wrap; column-gap: 1rem; align-items: flex-start; }
.plots figure { flex: 1 1 100%; }
.plots figure.single { flex: 1 1 20rem; max-width: 28rem; }
img { flex: 0 1 21.3rem; min-width: 0; max-width: 100%; }
.single img, .few img { flex-basis: 28rem; }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums;
        font-size: .92rem; border-bottom: 1px solid #1b1f24; }
th, td { padding: .15rem .6rem; text-align: left; vertical-align: top; }
thead th { position: sticky; top: 0; background: #fff; box-shadow: 0 1px #1b1f24; }
tbody th { background: #f0f3f6; font-weight: 600; }
tbody tr:hover td { background: #fafbfc; }
.number { text-align: right; white-space: nowrap; }
.theorems td:nth-child(-n+3) { white-space: nowrap; }
td, tbody th { overflow-wrap: anywhere; }
@media (max-width: 60rem) { .theorems td:nth-child(n) { white-space: normal; } }
/* On a phone a row has its words on one line, and its numbers below them in their columns. */
@media (max-width: 46rem) {
  body { padding: 0 .6rem; margin: 1rem auto; }
  table, thead, tbody { display: block; font-size: .78rem; }
  thead { position: sticky; top: 0; background: #fff; border-bottom: 1px solid #1b1f24; }
  thead th { position: static; box-shadow: none; font-weight: 500; }
  tr { display: flex; flex-wrap: wrap; column-gap: .3rem; border-top: 1px solid #e3e6ea; }
  th, td { padding: .1rem 0; }
  tr > :not(.number) { order: -3; flex: 30 1 0; }
  tr::before { content: ""; order: -1; width: 100%; }
  tr > .number { order: var(--line); flex: 1 0 var(--width); }
  .theorems tr > :nth-child(n) { flex-basis: 45%; }
}
"""


class Picture(NamedTuple):
    """A plot for the page, with the title and the PNG of each of its panels."""

    caption: str
    panels: list[tuple[str, bytes]]


def as_html(document: Document, pictures: Sequence[Picture]) -> str:
    """The page: alerts, the first plots, the tables, the other plots, findings and theorems."""
    sections = {table.title: _table(table) for table in document.tables}
    panels = accumulate(len(picture.panels) for picture in pictures)
    opening = max(1, sum(count <= _ACROSS for count in panels))
    if pictures[opening:]:
        sections["Plots"] = _figures(pictures[opening:])
    sections |= {notice.title: _items(notice) for notice in document.notices}
    sections["Proven guarantees"] = _guarantees()
    links = [
        f'<a href="#part{number}">{escape(title.split(":")[0])}</a>'
        for number, title in enumerate(sections)
    ]
    lines = [
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        "<title>kfactor report</title>",
        f"<style>{_STYLE}{''.join(map(_widths, document.tables))}</style>\n</head>\n<body>",
        "<h1>Measured ratios and proven bounds</h1>",
        *(
            f'<section class="alert"><h2>{escape(alert.title)}</h2>{_items(alert)}</section>'
            for alert in document.alerts
        ),
        f"<p>{escape(document.tally)}</p>\n<nav>{' '.join(links)}</nav>",
        _figures(pictures[:opening]),
        *(
            f'<h2 id="part{number}">{escape(title)}</h2>\n{body}'
            for number, (title, body) in enumerate(sections.items())
        ),
        "</body>\n</html>",
    ]
    return "\n".join(lines)


def _table(table: Listing) -> str:
    numbers = [name not in TEXT_COLUMNS for name in table.columns]
    lines = [
        f'<table class="{table.key}">',
        f"<thead>{_row('th', table.columns, numbers)}</thead>",
    ]
    for block in table.blocks:
        heading = f'<th colspan="{len(numbers)}" scope="rowgroup">{escape(block.heading)}</th>'
        rows = [_row("td", row, numbers) for row in block.rows]
        lines += [f"<tbody><tr>{heading}</tr>", *rows, "</tbody>"]
    return "\n".join([_note(table.note), *lines, "</table>"])


def _widths(table: Listing) -> str:
    """The rules that line up a table's numbers on a phone."""
    cells = zip(table.columns, *(row for block in table.blocks for row in block.rows), strict=True)
    letters = {texts[0]: max(map(len, texts)) for texts in cells}
    crowded = sum(letters[name] + 1 for name in letters if name not in TEXT_COLUMNS) > _PHONE
    return "".join(
        f".{table.key} tr > :nth-child({place}) {{ --width: {_LETTER * letters[name]:.1f}em; "
        f"--line: {-2 if crowded and name in _COUNTS else 0} }}"
        for place, name in enumerate(table.columns, 1)
    )


def _guarantees() -> str:
    words = [False] * len(theorems.COLUMNS)
    head = f"<thead>{_row('th', theorems.COLUMNS, words)}</thead>\n<tbody>"
    rows = [_row("td", row, words) for row in theorems.guarantee_rows()]
    return "\n".join(
        [_note(theorems.caveat()), '<table class="theorems">', head, *rows, "</tbody>\n</table>"]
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


def _figures(pictures: Sequence[Picture]) -> str:
    return f'<div class="plots">{"".join(map(_figure, pictures))}</div>'


def _figure(picture: Picture) -> str:
    images = "".join(
        f'<img src="data:image/png;base64,{base64.b64encode(png).decode()}" '
        f'alt="{escape(title or picture.caption)}">'
        for title, png in picture.panels
    )
    kind = {1: "single", 2: "few", 4: "few"}.get(len(picture.panels), "many")
    caption = f"<figcaption>{escape(picture.caption)}</figcaption>"
    return f'<figure class="{kind}"><div class="panels">{images}</div>{caption}</figure>\n'
