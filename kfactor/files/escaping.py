"""Users' text, escaped so that it stays text in a spreadsheet and in XML."""

import re

_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def csv_text(value: object) -> str:
    """A cell that no spreadsheet runs as a formula. Different texts stay different.

    >>> csv_text("=1+1"), csv_text("-3.5")
    ("'=1+1", '-3.5')
    """
    text = str(value)
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def xml_text(value: object) -> str:
    """The text, with U+FFFD for each character that XML cannot hold even as a reference."""
    return _NOT_XML.sub("\N{REPLACEMENT CHARACTER}", str(value))
