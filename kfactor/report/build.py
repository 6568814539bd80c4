"""Write a sweep's report: its tables, its plots and one page."""

import os
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import matplotlib.style
import pandas as pd
from matplotlib.figure import Figure

from kfactor.files.atomic import replace_file
from kfactor.files.escaping import csv_text
from kfactor.report import findings, style
from kfactor.report.document import compose
from kfactor.report.latex import as_latex
from kfactor.report.markdown import as_markdown
from kfactor.report.overview import overview_figure
from kfactor.report.page import Picture, as_html
from kfactor.report.plots import SYMBOLS, having, ratios_figure
from kfactor.report.runs import KINDS, tidy
from kfactor.report.summary import summarise
from kfactor.report.terminal import as_text

_WIDTHS = 80, 100, 120  # the narrowest terminal served, table.txt, and the widest
_PLOTS = ("overview", *(f"ratio_by_{symbol}" for symbol in SYMBOLS.values()))
_SUFFIXES = {"optimum": "", "lower_bound": "_lower_bound"}
_MARKS = (
    "A dot is a family's mean, its line reaches the maximum, and a black bar is the bound that is "
    "proved for all of its runs. The scale is stretched near 1."
)


@dataclass(frozen=True)
class Report:
    """What ``write_report`` found.

    Attributes:
        text: the tables and findings, as wide as the terminal.
        violations: the runs that contradict a proof, such as a ratio above its guarantee.
        errors: the runs that failed, by reason.
        page: where report.html is.
    """

    text: str
    violations: tuple[str, ...]
    errors: tuple[str, ...]
    page: Path


def write_report(frame: pd.DataFrame, folder: str | os.PathLike[str]) -> Report:
    """Write report.html, table.txt, .csv, .md and .tex, unfinished.csv and plots/."""
    folder, runs = Path(folder), tidy(frame)
    document = compose(runs)
    narrowest, in_file, widest = _WIDTHS
    texts = {
        "table.txt": as_text(document, in_file) + "\n",
        "table.md": as_markdown(document) + "\n",
        "table.tex": as_latex(document) + "\n",
    }
    for name, text in texts.items():
        _write(folder / name, _encoded(text))
    write_csv(summarise(frame), folder / "table.csv")
    write_csv(frame.iloc[findings.unfinished(runs).index], folder / "unfinished.csv")
    page = folder / "report.html"
    _write(page, _encoded(as_html(document, _write_plots(runs, folder / "plots")) + "\n"))
    width = min(max(shutil.get_terminal_size().columns, narrowest), widest)
    violations, errors = findings.violations(runs), findings.errors(runs)
    return Report(as_text(document, width), tuple(violations), tuple(errors), page)


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Write the table, all or nothing, so that a spreadsheet runs no cell as a formula."""
    words = table.select_dtypes(exclude=["number", "bool"]).astype(object)
    safe = words.map(lambda cell: csv_text(cell) if isinstance(cell, str) else cell)
    _write(path, _encoded(table.assign(**safe).to_csv(index=False, lineterminator="\n")))


def _write_plots(runs: pd.DataFrame, folder: Path) -> list[Picture]:
    stale = {name + suffix for name in _PLOTS for suffix in _SUFFIXES.values()}
    pictures = []
    with matplotlib.style.context("default"):  # the layout is fixed, so the fonts must be too
        for name, caption, figure in _figures(runs):
            png = style.rendered(figure, "png")
            _write(folder / f"{name}.png", png)
            _write(folder / f"{name}.pdf", style.rendered(figure, "pdf"))
            pictures.append(Picture(caption, png, figure.get_figwidth()))
            stale.remove(name)
    for name in stale:  # an earlier report's plot would pass for one of these rows
        for extension in ("png", "pdf"):
            (folder / f"{name}.{extension}").unlink(missing_ok=True)
    return pictures


def _figures(runs: pd.DataFrame) -> Iterator[tuple[str, str, Figure]]:
    """The name, caption and figure of each plot."""
    looks = style.family_looks(runs["family"])
    for kind, suffix in _SUFFIXES.items():
        chosen = runs[runs["reference_kind"] == kind]
        if chosen.empty:
            continue
        ratios = f"Ratios to {KINDS[kind]}"
        yield f"overview{suffix}", f"{ratios}. {_MARKS}", overview_figure(chosen, looks)
        for over, symbol in SYMBOLS.items():
            if len(placed := having(chosen, over)):
                caption = f"{ratios} over {symbol}, pooled over the values in brackets."
                yield f"ratio_by_{symbol}{suffix}", caption, ratios_figure(placed, over, looks)


def _encoded(text: str) -> bytes:
    return text.encode(errors="backslashreplace")  # a file name need not be valid Unicode


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    replace_file(path, content)
