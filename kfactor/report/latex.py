"""A report as LaTeX: booktabs tables that compile alone, or go into a paper with ``\\input``."""

import re
import unicodedata

from kfactor.report.content import TEXT_COLUMNS, Compact, Document, Listing, Notice, Strip
from kfactor.report.text import latex_text

_ITEMS = 12
_ROWS_ON_A_PAGE = 36
_LABEL_LETTERS = 36  # what the columns of words may take together before they wrap
_HEADING_LETTERS = 80
_COLUMN_LETTERS = 54  # across one column of a paper, in a compact table's type
_FEWEST_LETTERS = 11
_PIECE = re.compile(r".{1,9}?(?:[_(=,]|$)|.{1,9}")
_WORD = re.compile(r"[A-Za-z]{,13}[,;:.]?")  # as long as "connectivity", and left whole
_FITTED = (
    r"\ifdim\wd0>\linewidth\ifdefined\resizebox\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi\fi"
    r"\usebox0\par"
)
_SIGNS = "…–—ßæÆøØœŒłŁ"  # beyond ASCII, and in LaTeX's default font
_ACCENTS = "\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327"

# LaTeX sets \@nodocument to \relax at \begin{document}, which tells the two uses apart.
_OPENING = r"""% Compile alone (twice), or \input after \usepackage{array,booktabs,longtable}.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\kfactorend{}
\else
  \documentclass{article}
  \usepackage[margin=2cm]{geometry}
  \usepackage{array,booktabs,longtable}
  \def\kfactorend{\end{document}}
  \begin{document}
\fi"""


def as_latex(document: Document) -> str:
    """The tables. Alerts are typeset above them, and the other findings are comments."""
    parts = [
        _OPENING,
        *map(_alert, document.alerts),
        *(_table(table, document.tally) for table in document.tables),
        *map(_comment, document.notices),
        *([] if document.tables else [_text(document.tally)]),
        r"\kfactorend",
    ]
    return "\n\n".join(parts)


def compact_latex(table: Compact, label: str) -> str:
    """A float for one column. With graphicx, numbers too long for the column are scaled to fit."""
    lines = [
        r"% \input this after \usepackage{array,booktabs}.",
        r"\begin{table}[tbp]",
        rf"\caption{{{_breakable(table.caption)}}}\label{{{label}}}",
        r"\centering\footnotesize\setlength{\tabcolsep}{3pt}",
    ]
    for grid in table.grids:
        lines += [r"\medskip\sbox0{%", *_grid(grid), _FITTED]
    return "\n".join([*lines, r"\end{table}"])


def _grid(grid: Strip) -> list[str]:
    rows = [row for block in grid.blocks for row in block.rows]
    letters = [max(map(len, column)) for column in zip(grid.columns, *rows, strict=True)]
    room = max(_FEWEST_LETTERS, _COLUMN_LETTERS - sum(count + 1 for count in letters[1:]))
    first = "l" if letters[0] <= room else _paragraph(room, "raggedright")
    lines = [rf"\begin{{tabular}}{{@{{}}{first}{'r' * len(letters[1:])}@{{}}}}", r"\toprule"]
    titles, rules, start = [], "", 0
    for title, span in grid.spans:
        width = sum(letters[start : start + span]) + span
        kind = "c" if len(title) <= width + span else _paragraph(width, "centering", "b")
        titles.append(rf"\multicolumn{{{span}}}{{{kind}}}{{{_breakable(title)}}}")
        rules += rf"\cmidrule(lr){{{start + 1}-{start + span}}}" if title else ""
        start += span
    lines += [_row(titles), rules] if titles else []
    lines.append(_row([f"${x}$" if x in ("k", "d", "n") else _breakable(x) for x in grid.columns]))
    for block in grid.blocks:
        whole = min(letters[0], room) + sum(letters[1:])
        lines += [
            r"\midrule",
            *([_heading(block.heading, len(letters), whole)] if block.heading else []),
        ]
        lines += [_row([_breakable(row[0]), *map(_text, row[1:])]) for row in block.rows]
    return [*lines, r"\bottomrule", r"\end{tabular}}%"]


def _heading(text: str, columns: int, letters: int) -> str:
    kind = "l" if len(text) <= letters else _paragraph(letters, "raggedright")
    return rf"\multicolumn{{{columns}}}{{@{{}}{kind}@{{}}}}{{\textit{{{_breakable(text)}}}}} \\*"


def _paragraph(letters: int, alignment: str, kind: str = "p") -> str:
    return rf">{{\{alignment}\arraybackslash}}{kind}{{{letters / 2:g}em}}"


def _breakable(text: str) -> str:
    """LaTeX does not hyphenate a name such as ``uniform(dimension=3)``, so it is told where."""
    words = []
    for word in text.split():
        pieces = (
            _PIECE.findall(word)
            if len(word) > _FEWEST_LETTERS and not _WORD.fullmatch(word)
            else [word]
        )
        pieces = pieces if all(map(_in_font, latex_text(word))) else list(word)  # each code is long
        words.append(r"\allowbreak{}".join(map(_text, pieces)))
    return " ".join(words)


def _alert(alert: Notice) -> str:
    items = [rf"\item[--] {_text(item)}" for item in alert.first(_ITEMS)]
    title = rf"\noindent\textbf{{{_text(alert.title)}}}"
    return "\n".join([title, r"\begin{itemize}", *items, r"\end{itemize}"])


def _comment(notice: Notice) -> str:
    return "\n".join(f"% {_text(line)}" for line in (notice.title, *notice.first(_ITEMS)))


def _table(table: Listing, tally: str) -> str:
    """A float where it fits one page, since two-column papers cannot take a longtable."""
    caption = rf"\caption{{{_text(f'{table.title}. {table.note} In all, {tally}')}}}"
    caption += rf"\label{{tab:kfactor-{table.key}}}"
    head = [r"\toprule", _row([name if name != "n" else "$n$" for name in table.columns])]
    body = []
    for block in table.blocks:
        body += [r"\addlinespace", _heading(block.heading, len(table.columns), _HEADING_LETTERS)]
        body += [_row([_breakable(cell) for cell in row]) for row in block.rows]
    body = body[1:]
    columns = _column_types(table)
    if sum(len(block.rows) + 1 for block in table.blocks) <= _ROWS_ON_A_PAGE:
        lines = [
            *(r"\begin{table*}[htp]", r"\centering\small", caption, r"\smallskip"),
            *(rf"\begin{{tabular}}{{{columns}}}", *head, r"\midrule", *body, r"\bottomrule"),
            *(r"\end{tabular}", r"\end{table*}"),
        ]
    else:
        lines = [
            *(
                r"\begingroup\small\setlength{\LTcapwidth}{\linewidth}",
                rf"\begin{{longtable}}{{{columns}}}",
            ),
            *(rf"{caption} \\", *head, r"\midrule\endfirsthead", *head, r"\midrule\endhead"),
            *(r"\bottomrule\endfoot", *body, r"\end{longtable}", r"\endgroup"),
        ]
    return "\n".join(lines)


def _row(cells: list[str]) -> str:
    return rf"{' & '.join(cells)} \\"


def _column_types(table: Listing) -> str:
    rows = [row for block in table.blocks for row in block.rows]
    longest = {
        name: max(len(row[position]) for row in rows)
        for position, name in enumerate(table.columns)
        if name in TEXT_COLUMNS
    }
    room = (
        _LABEL_LETTERS
        if sum(longest.values()) <= _LABEL_LETTERS
        else _LABEL_LETTERS // len(longest)
    )
    wrapped = _paragraph(room, "raggedright")
    types = [
        "r" if name not in longest else "l" if longest[name] <= room else wrapped
        for name in table.columns
    ]
    return rf"@{{\quad}}{''.join(types)}@{{}}"


def _text(text: str) -> str:
    """pdflatex stops at a letter that its font lacks, so such a letter is shown by its code."""
    return "".join(
        letter if _in_font(letter) else f"{{[U+{ord(letter):04X}]}}" for letter in latex_text(text)
    )


def _in_font(letter: str) -> bool:
    parts = unicodedata.normalize("NFD", letter)
    base, marks = parts[0], parts[1:]
    accented = letter < "\u0180" and base.isalpha() and base.isascii() and set(marks) <= {*_ACCENTS}
    return letter.isascii() or letter in _SIGNS or accented
