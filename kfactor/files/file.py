"""A file being read: its bytes, and its text in whatever encoding."""

import codecs
import io
import re
import zipfile
from dataclasses import dataclass
from functools import cached_property

from kfactor.errors import InputError
from kfactor.tables.source import Source, option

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
_TIDYING = (
    *((mark, "") for mark in "\ufeff\x00\x1a"),
    *((ending, "\n") for ending in ("\r\r\n", "\r\n", "\r")),
)
_BYTE_LIMIT = 10**9
_HEAD = 8_000  # bytes in which a format shows itself


@dataclass(frozen=True)
class File(Source):
    """A source that has a path.

    Attributes:
        beside: whether it is one of the command line's further files, which take no ``--sheet``.
    """

    beside: bool = False

    @cached_property
    def head(self) -> str:
        """How the file begins, for sniffing. It decodes whatever the bytes are."""
        start = self.content[:_HEAD]
        encoding = _marked_encoding(start) or ""
        return start.decode(encoding if encoding.startswith("utf") else "utf-8", "replace").lstrip(
            "\ufeff"
        )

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

    @property
    def is_unicode(self) -> bool:
        """Whether the bytes are UTF-8, or in an encoding that they declare."""
        try:
            self.content.decode(_marked_encoding(self.content) or "utf-8")
        except (UnicodeError, LookupError):
            return False
        return True

    @cached_property
    def members(self) -> list[str]:
        """The names in the file if it is a zip archive, and otherwise none."""
        try:
            packed = self.content.startswith(b"PK\x03\x04")
            return zipfile.ZipFile(io.BytesIO(self.content)).namelist() if packed else []
        except (zipfile.BadZipFile, ValueError, NotImplementedError):
            return []

    @cached_property
    def text(self) -> str:
        """The file's text, with every line ending in a plain newline."""
        content = self.content
        encoding = self.encoding or _marked_encoding(content)
        remedy = f"name the right encoding, as in {option(encoding='cp1250')}"
        try:
            text = content.decode(encoding or "utf-8", "strict" if encoding else "surrogateescape")
        except LookupError:
            raise self.error(f"there is no text encoding called {encoding!r}") from None
        except UnicodeError as error:
            line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise self.error(f"this is not {encoding} text: {remedy}", line) from None
        if "\x00" in text and re.search("[\x01-\x08]", text):
            raise self.error("this is neither text, nor a table in .xlsx or .npy format")
        for old, new in _TIDYING:
            text = text.replace(old, new)
        if stray := not text.isascii() and re.search("[\udc80-\udcff]", text):
            # Digits are the same in every code page, so a wrong one can only misspell names.
            text, start = text.translate(_WINDOWS_1252), stray.start()
            near = text[max(text.rfind("\n", 0, start) + 1, start - 10) : start + 10].split("\n")[0]
            self.warn(
                f"not UTF-8, so read as Windows-1252. If {near!r} is misspelt, {remedy}",
                text.count("\n", 0, start) + 1,
            )
        return text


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
