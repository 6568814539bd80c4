"""Write a report's files, each whole or not at all."""

from pathlib import Path

import pandas as pd

from kfactor.files.atomic import replace_file
from kfactor.files.escaping import csv_text


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Write the table, all or nothing, so that a spreadsheet runs no cell as a formula."""
    words = table.select_dtypes(exclude=["number", "bool"]).astype(object)
    safe = words.map(lambda cell: csv_text(cell) if isinstance(cell, str) else cell)
    write_text(path, table.assign(**safe).to_csv(index=False, lineterminator="\n"))


def write_text(path: Path, text: str) -> None:
    """``write_bytes`` in UTF-8. A file name in the text need not be valid Unicode."""
    write_bytes(path, text.encode(errors="backslashreplace"))


def write_bytes(path: Path, content: bytes) -> None:
    """Write the file whole or not at all, in a folder that is made if need be."""
    path.parent.mkdir(parents=True, exist_ok=True)
    replace_file(path, content)
