"""A report as LaTeX: booktabs tables that compile alone, or go into a paper with ``\\input``."""

import unicodedata

from kfactor.report.document import TEXT_COLUMNS, Document, Notice, RatioTable
from kfactor.report.text import latex_text

_ITEMS = 12
_ROWS_ON_A_PAGE = 36
_LABEL_LETTERS = 36  # what the columns of words may take together before they wrap
_SIGNS = "±–—ßæÆøØœŒłŁ"  # beyond ASCII, and in LaTeX's default font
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


def _alert(alert: Notice) -> str:
    items = [rf"\item {_text(item)}" for item in alert.first(_ITEMS)]
    title = rf"\noindent\textbf{{{_text(alert.title)}}}"
    return "\n".join([title, r"\begin{itemize}", *items, r"\end{itemize}"])


def _comment(notice: Notice) -> str:
    return "\n".join(f"% {_text(line)}" for line in (notice.title, *notice.first(_ITEMS)))


def _table(table: RatioTable, tally: str) -> str:
    """A float where it fits one page, since two-column papers cannot take a longtable."""
    caption = rf"\caption{{{_text(f'{table.title}. {table.note} In all, {tally}')}}}"
    head = [r"\toprule", _row([name if name != "n" else "$n$" for name in table.columns])]
    body = []
    for block in table.blocks:
        heading = rf"\textit{{{_text(block.heading)}}}"
        body += [
            r"\addlinespace",
            rf"\multicolumn{{{len(table.columns)}}}{{@{{}}l}}{{{heading}}} \\*",
        ]
        body += [_row([_text(cell) for cell in row]) for row in block.rows]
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


def _column_types(table: RatioTable) -> str:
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
    wrapped = rf">{{\raggedright\arraybackslash}}p{{{room / 2:g}em}}"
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
