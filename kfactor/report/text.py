"""Users' text, escaped so that it stays text in each kind of output."""

import re

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_MARKDOWN = re.compile(r"[\\`*\[\]<>|#$&~]|(?<![^\W_])_|_(?![^\W_])")
_LATEX = {sign: "\\" + sign for sign in "&%#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # these three would be read as arguments of the \\ that ends the row before
    "]": "{]}",
    "*": "{*}",
    "$": r"$\mathdollar$",  # as text, these three come from a font that may be of Type 3
    "±": r"$\pm$",
    "†": r"$\dagger$",
    "≈": r"$\approx$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "−": "$-$",
    "⌈": r"$\lceil$",
    "⌉": r"$\rceil$",
    "∞": r"$\infty$",
}


def plot_text(value: object) -> str:
    """One line that matplotlib neither sets as mathematics nor hides from a legend."""
    text = _one_line(value).replace("$", r"\$")
    return f"\N{ZERO WIDTH SPACE}{text}" if text.startswith("_") else text


def latex_text(value: object) -> str:
    """One line that LaTeX prints as it is, in a paragraph or a table's cell."""
    return "".join(_LATEX.get(sign, sign) for sign in _one_line(value))


def markdown_text(value: object) -> str:
    """One line that Markdown shows as it is, in a paragraph or a table's cell."""
    return _MARKDOWN.sub(r"\\\g<0>", _one_line(value))


def _one_line(value: object) -> str:
    return _CONTROL.sub(" ", str(value))
