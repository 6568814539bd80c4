"""Figures to draw on, one panel or a sheet of them, and how they are saved."""

import io
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure, SubFigure

from kfactor.report import style

Drawing = Callable[[Axes], object]

DPI = 200
_RIGHT, _EDGE = 0.1, 0.1  # inches right of the axes, and above and below a panel
_ACROSS = 2
_TRUE_TYPE: Any = {"pdf.fonttype": 42, "ps.fonttype": 42}  # publishers refuse the default, Type 3
_UNDATED = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


class Size(NamedTuple):
    """In inches: the width of a panel, the height of its axes, and the room left of them."""

    width: float = style.COLUMN_WIDTH
    height: float = 1.75
    left: float = 0.52


COLUMN = Size()


class Panels(NamedTuple):
    """A figure, and each panel's left, top, right and bottom in inches from its upper left."""

    figure: Figure
    cells: list[tuple[float, float, float, float]]


def drawn(draw: Drawing, ax: Axes | None, size: Size = COLUMN) -> Axes:
    """Draw on the user's axes, or on a new pyplot figure, which notebooks display."""
    if ax is None:
        import matplotlib.pyplot as plt

        figure = plt.figure(dpi=DPI)
        try:
            ax = alone(draw, figure, size)
        except BaseException:
            plt.close(figure)
            raise
    elif isinstance(ax, Axes):
        draw(ax)
    else:
        raise TypeError(f"ax must be matplotlib Axes, not {ax!r:.60}. Give by= by its name")
    _embed_true_type(ax.figure)
    return ax


def alone(draw: Drawing, figure: Figure, size: Size, title: str | None = None) -> Axes:
    """Fill the figure with one panel. Its layout follows what the user adds later."""
    width, height, left = size
    figure.set_size_inches(width, height + 1)
    ax = figure.add_subplot(figure.add_gridspec(left=left / width, right=1 - _RIGHT / width)[0])
    draw(ax)
    if title is not None:
        style.add_title(ax, title)
    figure.set_size_inches(width, height + sum(_margins(ax)))
    figure.set_layout_engine("constrained")
    return ax


def sheet(drawings: Sequence[Drawing], size: Size = COLUMN) -> Panels:
    """Panels of one column each, laid out in inches: solving for a layout would double the time."""
    (width, height, left), columns = size, min(_ACROSS, len(drawings))
    figure = Figure(figsize=(columns * width, height), dpi=DPI)
    FigureCanvasAgg(figure)
    across = (width - left - _RIGHT) / (columns * width)
    axes = [figure.add_axes((0, 0, across, 1)) for _ in drawings]
    for draw, ax in zip(drawings, axes, strict=True):
        draw(ax)
    margins = [_margins(ax) for ax in axes]
    cells, bases, top = [], [], 0.0
    for start in range(0, len(axes), columns):
        row = margins[start : start + columns]
        base = top + max(above for above, _ in row) + height
        for column, (above, below) in enumerate(row):
            cells.append(
                (column * width, base - height - above, (column + 1) * width, base + below)
            )
            bases.append(base)
        top = base + max(below for _, below in row)
    figure.set_size_inches(columns * width, top)
    for ax, cell, base in zip(axes, cells, bases, strict=True):
        ax.set_position(
            ((cell[0] + left) / (columns * width), 1 - base / top, across, height / top)
        )
    return Panels(figure, cells)


def rendered(figure: Figure, extension: str) -> bytes:
    """The figure as a file of this kind, with fonts that publishers take and without a date."""
    buffer = io.BytesIO()
    with mpl.rc_context({**_TRUE_TYPE, "svg.hashsalt": "kfactor"}), _quietly():
        metadata = _UNDATED.get(extension)
        figure.savefig(buffer, format=extension, dpi=DPI, metadata=metadata, facecolor="white")
    return buffer.getvalue()


def _embed_true_type(figure: Figure | SubFigure) -> None:
    """For this figure alone: matplotlib reads the kind of font from global settings as it saves."""
    while isinstance(figure, SubFigure):
        figure = figure.figure
    figure.savefig = partial(_save, figure)  # type: ignore[method-assign]


def _save(figure: Figure, fname: Any, **options: Any) -> None:
    from matplotlib.backends.backend_pdf import PdfPages

    # PdfPages embeds its fonts when it closes, under the user's settings. The text must match them.
    with mpl.rc_context({} if isinstance(fname, PdfPages) else _TRUE_TYPE):
        type(figure).savefig(figure, fname, **options)


def _margins(ax: Axes) -> tuple[float, float]:
    """The inches that a panel takes above its axes and below them."""

    def inches(artist: Artist | None) -> float:
        with _quietly():
            return artist.get_window_extent().height / ax.figure.dpi if artist else 0

    below = style.below_axes(ax) + inches(ax.get_legend())
    return inches(ax.title) + _EDGE + 0.03, below + _EDGE + 0.03


@contextmanager
def _quietly() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # the tables have the label
        yield
