"""A file being read: its text, the user's options, and messages that point into it."""

import codecs
import re
import shlex
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Literal

from kfactor.errors import InputError, InputWarning

Kind = Literal["points", "places", "matrix", "edges"]

_MARKS = (  # UTF-32's little-endian mark begins with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DECLARED = re.compile(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]+)")
_WINDOWS_1252 = {  # for the bytes that decoding with surrogateescape leaves
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}
_PACKED = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel file: save it as .xlsx or .csv",
    b"\x1f\x8b": "compressed with gzip: unpack it first",
}
_BYTE_LIMIT = 10**9
_SHOWN = 12  # names that one message lists


@dataclass(frozen=True)
class Source:
    """A path, and the options of ``read``. Without a path, it stands for data in memory."""

    path: Path = Path()
    kind: Kind | None = None
    names: str | None = None
    weight: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    unrounded: bool = False
    drop_missing: bool = False

    @property
    def suffix(self) -> str:
        """The file name's ending, in lower case."""
        return self.path.suffix.lower()

    def error(self, cause: str, line: int | None = None) -> InputError:
        """The error to raise for this cause."""
        return InputError(self._place(line) + cause)

    def warn(self, cause: str, line: int | None = None) -> None:
        """Say what was left out or assumed."""
        warnings.warn(self._place(line) + cause, InputWarning, stacklevel=2)

    @cached_property
    def content(self) -> bytes:
        """The file's bytes. They are read once, so that the file can be a pipe."""
        try:
            with self.path.open("rb") as file:
                content = file.read(_BYTE_LIMIT + 1)
        except OSError as error:
            raise InputError(f"{self.path}: cannot be read: {error.strerror}") from None
        if not 0 < len(content) <= _BYTE_LIMIT:
            raise self.error(
                "the file is over the limit of 1 GB" if content else "the file is empty"
            )
        return content

    @cached_property
    def text(self) -> str:
        """The file's text, with every line ending in a plain newline."""
        content = self.content
        for mark, cause in _PACKED.items():
            if content.startswith(mark):
                raise self.error(f"this is {cause}")
        encoding = self.encoding or _marked_encoding(content)
        remedy = f"name the right encoding, as in {option('encoding', 'cp1250')}"
        try:
            text = content.decode(encoding or "utf-8", "strict" if encoding else "surrogateescape")
        except LookupError:
            raise self.error(f"there is no text encoding called {encoding!r}") from None
        except UnicodeError as error:
            line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise self.error(f"this is not {encoding} text: {remedy}", line) from None
        if "\x00" in text and re.search("[\x01-\x08]", text):
            raise self.error("this is neither text, nor a table in .xlsx or .npy format")
        text = re.sub(r"\r\r\n|\r\n?", "\n", re.sub("[\ufeff\x00\x1a]", "", text))
        if stray := re.search("[\udc80-\udcff]", text):
            # Digits are the same in every code page, so a wrong one can only misspell names.
            text, start = text.translate(_WINDOWS_1252), stray.start()
            near = text[max(text.rfind("\n", 0, start) + 1, start - 10) : start + 10].split("\n")[0]
            self.warn(
                f"not UTF-8, so read as Windows-1252. If {near!r} is misspelt, {remedy}",
                text.count("\n", 0, start) + 1,
            )
        return text

    def _place(self, line: int | None) -> str:
        if not self.path.name:
            return ""
        unit = "row" if self.suffix in (".xlsx", ".xlsm", ".npy") else "line"
        return f"{self.path}, {unit} {line}: " if line else f"{self.path}: "


def option(name: str, value: str | None = None) -> str:
    """An option of ``read``, as the command line and Python spell it."""
    flag = "--" + name.replace("_", "-")
    if value is None:
        return f"{flag} ({name}=True in Python)"
    return f"{flag} {shlex.quote(value)} ({name}={value!r} in Python)"


def either_kind(*kinds: str) -> str:
    """The remedy for a file that can be read in several ways."""
    flags = " or ".join(f"--kind {kind}" for kind in kinds)
    return f"say which with {flags} (kind={kinds[0]!r} in Python)"


def listing(items: Iterable[object]) -> str:
    """The first few items, and how many more there are."""
    listed = list(items)
    more = f" and {len(listed) - _SHOWN} more" if len(listed) > _SHOWN else ""
    return ", ".join(map(str, listed[:_SHOWN])) + more


def _marked_encoding(content: bytes) -> str | None:
    """The encoding that a byte-order mark, UTF-16's zero bytes or an XML declaration shows."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[:400:2], content[1:400:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 3 and low.count(0) < len(low) / 10:
            return encoding
    declared = _DECLARED.match(content)
    # Readable as ASCII, a file is not UTF-16 whatever it declares; and UTF-8 is tried anyway.
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    return None
