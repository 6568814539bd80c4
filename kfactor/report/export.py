"""One figure, or one compact table, as a file for a paper."""

import os
import re
from functools import partial
from pathlib import Path

import matplotlib.style
import pandas as pd
from matplotlib.figure import Figure

from kfactor.errors import InputError
from kfactor.report import canvas, compact, factors, overview, style
from kfactor.report.chart import By, Chart, arrange
from kfactor.report.comparison import compare, contested
from kfactor.report.distributions import draw_distribution, draw_profile
from kfactor.report.document import comparison_table
from kfactor.report.latex import compact_latex
from kfactor.report.markdown import compact_markdown
from kfactor.report.panels import plan
from kfactor.report.plots import draw_chart
from kfactor.report.runs import tidy
from kfactor.report.saving import write_bytes, write_csv, write_text

_MEASURES = {"ratios": "ratio", "times": "seconds"}
_PROFILES = {"comparison": "weight", "profile": "weight", "time_profile": "seconds"}
_SHOWN = [*_MEASURES, "distribution", *_PROFILES, "overview"]
_WIDTHS = 2.0, 20.0  # inches
_TALLEST = 3.0  # inches of axes, however wide the figure is
_LABEL = re.compile(r"[A-Za-z0-9:./+-]+(?:_[A-Za-z0-9:./+-]+)*")


def write_figure(
    frame: pd.DataFrame,
    path: str | os.PathLike[str],
    show: str = "ratios",
    over: str | None = None,
    by: By = None,
    *,
    width: float = style.COLUMN_WIDTH,
    title: str | None = None,
    scale: str | None = None,
) -> None:
    """What ``kfactor report --figure`` writes. The file is exactly ``width`` inches wide."""
    extension = _extension(Path(path), ["pdf", "png", "svg"])
    if not _WIDTHS[0] <= width <= _WIDTHS[1]:
        raise InputError(
            f"the width must be {_WIDTHS[0]:g} to {_WIDTHS[1]:g} inches, not {width:g}"
        )
    runs = tidy(frame)
    size = canvas.Size(width, min(_TALLEST, canvas.COLUMN.height * width / style.COLUMN_WIDTH))
    if show in (*_PROFILES, "overview") and (over or (by and show != "comparison")):
        raise InputError(f"{show} has no axis and no series to choose: select rows instead")
    if scale and show not in ("ratios", "distribution"):
        raise InputError(f"the scale can be chosen for ratios and distribution, and not for {show}")
    with matplotlib.style.context("default"):
        draw: canvas.Drawing
        if show in _PROFILES:
            draw = partial(draw_profile, runs=contested(runs), of=_PROFILES[show])
        elif show == "overview":
            runs, narrow = overview.rated(runs), width < overview.NARROW
            rows = overview.entries(runs)
            size = overview.size_of(rows, width)
            draw = partial(overview.draw_overview, found=rows, runs=runs, narrow=narrow)
        elif show == "distribution":
            chart = _curves(runs, "ratios", over, by) if over else arrange(runs, "ratio", None, by)
            draw = partial(draw_distribution, chart=chart, scale=scale)
        else:
            draw = partial(draw_chart, chart=_curves(runs, show, over, by), scale=scale)
        figure = Figure(dpi=canvas.DPI)
        canvas.alone(draw, figure, size, title)
        write_bytes(Path(path), canvas.rendered(figure, extension))


def write_table(
    frame: pd.DataFrame,
    path: str | os.PathLike[str],
    show: str = "ratios",
    over: str | None = None,
    by: By = None,
    *,
    baseline: str | None = None,
    label: str | None = None,
) -> None:
    """Write one table that fits one column of a paper.

    Args:
        frame: the rows of ``kfactor.sweep`` or ``kfactor.load_results``.
        path: a ``.tex`` file to ``\\input``, which needs booktabs and array; or ``.md``; or
            ``.csv`` for the unrounded numbers.
        show: ``"ratios"``, ``"times"``, ``"comparison"``, or a column such as ``"metric.swaps"``.
        over: the column with a line for each value. By default the one with the longest curve.
        by: the series, as for ``plot_ratios``. A comparison is made for each of its values.
        baseline: for a comparison, as for ``compare``.
        label: LaTeX's label. By default ``tab:`` and the file's name.

    Raises:
        InputError: an argument is unknown, the rows have nothing to show, or the table would not
            fit a column.

    Example::

        write_table(rows, "ratios.tex", over="k", by="method", label="tab:ratios")
    """
    path, runs = Path(path), tidy(frame)
    extension = _extension(path, ["tex", "md", "csv"])
    if label is None:
        label = "tab:" + ("-".join(re.findall(r"[A-Za-z0-9]+", path.stem)) or "kfactor")
    elif not _LABEL.fullmatch(label):
        raise InputError(f"a label has letters, digits and : . / + - _ only, unlike {label!r}")
    if show in ("distribution", "profile", "time_profile", "overview"):
        raise InputError(f"{show} is a figure. A table shows ratios, times, comparison or a metric")
    if show == "comparison":
        columns = [*filter(None, [over]), *([by] if isinstance(by, str) else by or [])]
        if not (found := comparison_table(runs, baseline, columns)):
            raise InputError("there is nothing to compare: no instance was run by two methods")
        if extension == "csv":
            apart = factors.varying(runs, factors.without(runs, factors.KIND, columns))
            return write_csv(compare(frame, baseline, [*apart, *columns]).reset_index(), path)
        table = compact.of_comparison(found)
    else:
        chart = _curves(runs, show, over, by, fallback="family")
        if extension == "csv":
            return write_csv(compact.numbers(chart), path)
        table = compact.of_chart(chart)
    text = compact_latex(table, label) if extension == "tex" else compact_markdown(table)
    write_text(path, text + "\n")


def _curves(
    runs: pd.DataFrame, show: str, over: str | None, by: By, fallback: str | None = None
) -> Chart:
    """The chart over the asked axis, or else over the one with the longest curve."""
    measure = _MEASURES.get(show, show)
    if measure not in runs:
        metrics = [column for column in runs if str(column).startswith("metric.")]
        raise InputError(f"cannot show {show!r}: choose from {', '.join([*_SHOWN, *metrics])}")
    if over is None:
        taken = factors.expanded(runs, [by] if isinstance(by, str) else by or [])
        axes = [axis for axis in plan(runs, measure) if axis not in taken]
        over = "n" if measure == "seconds" and "n" in axes else next(iter(axes), fallback)
    chart = arrange(runs, measure, over, by)
    if fallback is None and (over is None or chart.runs["tick"].nunique() < 2):
        cause = f"{over} has one value here" if over else "no number varies here"
        raise InputError(
            f"{cause}, so there is no curve. {factors.what_varies(runs)}. "
            "--show distribution needs no axis"
        )
    return chart


def _extension(path: Path, known: list[str]) -> str:
    extension = path.suffix.lower().removeprefix(".")
    if extension not in known:
        raise InputError(f"{path} must end in .{', .'.join(known[:-1])} or .{known[-1]}")
    return extension
