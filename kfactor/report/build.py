"""Write a sweep's report: its tables, its plots and one page."""

import io
import os
import shutil
from dataclasses import dataclass
from pathlib import Path

import matplotlib.style
import pandas as pd
from PIL import Image

from kfactor.report import canvas, figures, findings
from kfactor.report.document import compose
from kfactor.report.latex import as_latex
from kfactor.report.markdown import as_markdown
from kfactor.report.page import Picture, as_html
from kfactor.report.runs import tidy
from kfactor.report.saving import write_bytes, write_csv, write_text
from kfactor.report.summary import summarise
from kfactor.report.terminal import as_text

_WIDTHS = 80, 100, 120  # the narrowest terminal served, table.txt, and the widest


@dataclass(frozen=True)
class Report:
    """What ``write_report`` found.

    Attributes:
        text: the tables and findings, as wide as the terminal.
        violations: the runs that contradict a proof, such as a ratio above its guarantee.
        errors: the runs that failed, by reason.
        page: where report.html is.
        counterexamples: the runs that break the ratio that their own method claimed.
    """

    text: str
    violations: tuple[str, ...]
    errors: tuple[str, ...]
    page: Path
    counterexamples: tuple[str, ...] = ()


def write_report(
    frame: pd.DataFrame,
    folder: str | os.PathLike[str],
    *,
    baseline: str | None = None,
    remark: str = "",
) -> Report:
    """Write report.html, table.txt, .csv, .md and .tex, unfinished.csv and plots/.

    Args:
        frame: the rows of ``kfactor.sweep`` or ``kfactor.load_results``, or some of them.
        folder: where to write. An earlier report there is replaced.
        baseline: the method that the others are compared with, as for ``compare``.
        remark: a sentence for the head of the report, such as which rows were selected.

    Raises:
        InputError: the rows are not a sweep's, or have no such baseline.

    Example::

        write_report(rows[rows.k >= 4], "high-k").page
    """
    folder, runs = Path(folder), tidy(frame)
    document = compose(runs, baseline, remark)
    narrowest, in_file, widest = _WIDTHS
    texts = {
        "table.txt": as_text(document, in_file) + "\n",
        "table.md": as_markdown(document) + "\n",
        "table.tex": as_latex(document) + "\n",
    }
    for name, text in texts.items():
        write_text(folder / name, text)
    write_csv(summarise(frame), folder / "table.csv")
    write_csv(frame.iloc[findings.unfinished(runs).index], folder / "unfinished.csv")
    page = folder / "report.html"
    write_text(page, as_html(document, _write_plots(runs, folder / "plots")) + "\n")
    width = min(max(shutil.get_terminal_size().columns, narrowest), widest)
    violations, errors = findings.violations(runs), findings.errors(runs)
    refuted = tuple(findings.counterexamples(runs))
    return Report(as_text(document, width), tuple(violations), tuple(errors), page, refuted)


def _write_plots(runs: pd.DataFrame, folder: Path) -> list[Picture]:
    pictures, written = [], set()
    with matplotlib.style.context("default"):  # the layout is fixed, so the fonts must be too
        for name, caption, (figure, cells) in figures.plots(runs):
            png = canvas.rendered(figure, "png")
            write_bytes(folder / f"{name}.png", png)
            write_bytes(folder / f"{name}.pdf", canvas.rendered(figure, "pdf"))
            whole = Image.open(io.BytesIO(png)).convert("RGB")
            titles = [" ".join(ax.get_title().split()) for ax in figure.axes]
            panels = [(title, _cut(whole, cell)) for title, cell in zip(titles, cells, strict=True)]
            pictures.append(Picture(caption, panels))
            written.add(name)
    for path in [*folder.glob("*.png"), *folder.glob("*.pdf")]:
        if figures.NAMES.fullmatch(path.stem) and path.stem not in written:
            path.unlink()  # an earlier report's plot would pass for one of these rows
    return pictures


def _cut(whole: Image.Image, inches: tuple[float, ...]) -> bytes:
    """One panel as a PNG of its own, so that a narrow screen can stack them."""
    left, top, right, bottom = (round(edge * canvas.DPI) for edge in inches)
    panel = whole.crop((left, max(top, 0), min(right, whole.width), min(bottom, whole.height)))
    buffer = io.BytesIO()
    panel.quantize(method=Image.Quantize.MAXCOVERAGE).save(buffer, "png")  # a third of the size
    return buffer.getvalue()
