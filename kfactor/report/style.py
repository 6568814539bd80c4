"""What the plots share: fonts, a look for each series, and their titles and legends."""

import re
import textwrap
import warnings
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.textpath import text_to_path
from matplotlib.transforms import ScaledTranslation

from kfactor.report.text import plot_text

Look = dict[str, Any]

INK, GREY, GRID, ALARM = "#1b1f24", "#57606a", "#e3e6ea", "#c00000"
FONT, SMALL = 8.0, 7.0  # points. Journals take nothing below 7
COLUMN_WIDTH, PAGE_WIDTH = 3.3, 7.2  # inches, of a two-column paper
BOUND: Look = {"color": INK, "linewidth": 1.8, "solid_capstyle": "butt"}
LEGEND: Look = {
    "frameon": False,
    "fontsize": SMALL,
    "handlelength": 1.9,
    "handletextpad": 0.5,
    "columnspacing": 1.0,
    "labelspacing": 0.3,
    "borderpad": 0,
}

# Okabe and Ito's colours, which colour-blind readers can tell apart. The shapes do it in print.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7f7f7f")
_MARKERS = "os^DvP*h<>"
DASHES = ("-", (0, (4, 1.5)), (0, (5, 1.2, 1, 1.2)), (0, (2, 1)), (0, (7, 2)))
_BELOW_AXES = 0.32  # inches that one line of ticks and the label of the x axis take
_STRIPE = "#f5f7f9"
_HANDLE = (LEGEND["handlelength"] + LEGEND["handletextpad"]) * SMALL
_GAP = LEGEND["columnspacing"] * SMALL
_LABEL_SHARES = 1, 0.55, 0.47  # of a legend's width: wrapping one long label may admit two columns
_TIE = "\N{NO-BREAK SPACE}"
_TIED = ("=", "≤", "≥")  # no line ends beside these signs


class Palette:
    """Gives a name the same colour and shape in each panel, as far as they stay distinct there."""

    def __init__(self) -> None:
        self._places: dict[str, int] = {}

    def looks(self, names: Sequence[str]) -> dict[str, Look]:
        """A look for each of one panel's names. Many get a gradient, in their order."""
        names = list(dict.fromkeys(names))
        if len(names) > len(_COLOURS):
            shades = mpl.colormaps["viridis"](np.linspace(0, 0.9, len(names)))
            return {name: _look(to_hex(shades[i]), i) for i, name in enumerate(names)}
        places: dict[str, int] = {}
        related = not self._places.keys().isdisjoint(names)  # or these are of another column
        used = set(self._places.values()) if related else set()
        for name in sorted(names, key=lambda name: name not in self._places):
            free = [place for place in range(len(_COLOURS)) if place not in places.values()]
            unused = [place for place in free if place not in used]
            known = self._places.get(name)
            places[name] = known if known in free else (unused or free)[0]
            self._places.setdefault(name, places[name])
        return {name: _look(_COLOURS[places[name]], places[name]) for name in names}


def stroke(place: int) -> Look:
    """The line style and the shape that tell series of one colour apart."""
    return {"linestyle": DASHES[place % len(DASHES)], "marker": _MARKERS[place % len(_MARKERS)]}


def add_title(ax: Axes, text: str) -> None:
    """A title no wider than the axes."""
    ax.set_title(fitted(text, room(ax), lines=6), fontsize=SMALL, color=GREY, pad=4)


def add_legend(ax: Axes, entries: Sequence[tuple[str, Look]]) -> None:
    """A legend below the axes, where it hides nothing, in as many columns as fit."""
    names = [name for name, _ in entries]
    layouts = [_layout(names, share * room(ax) - _HANDLE, room(ax)) for share in _LABEL_SHARES]
    *_, columns, labels = min(layouts)
    below = ScaledTranslation(0, -below_axes(ax), ax.figure.dpi_scale_trans)
    ax.legend(
        *([_handle(**look) for _, look in entries], labels),
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=ax.transAxes + below,
        ncols=columns,
        **LEGEND,
    )


def below_axes(ax: Axes) -> float:
    """The inches that the x axis takes, with its labels upright or turned."""
    ticks = ax.xaxis.majorTicks
    if not ticks[0].label1.get_rotation():
        return _BELOW_AXES
    lines = [line for label in ax.get_xticklabels() for line in label.get_text().split("\n")]
    return _BELOW_AXES + (max(map(text_width, lines)) - SMALL) / 72


def room(ax: Axes) -> float:
    """The width of the axes in points."""
    return float(ax.bbox.width * 72 / ax.figure.dpi)


def fitted(text: str, width: float, lines: int = 3, size: float = SMALL) -> str:
    """Users' text on lines of at most so many points, between phrases if it can, safe to draw."""
    phrases = re.split(r"(?<=[;:]) |(?<=,) (?!\d)", " ".join(text.split()))
    text = " ".join(x.replace(" ", _TIE) if text_width(x, size) <= width else x for x in phrases)
    for sign in _TIED:
        text = text.replace(f" {sign} ", _TIE + sign + _TIE)
    letters = max(4, len(text))
    while True:
        found = textwrap.wrap(text, letters, max_lines=lines, placeholder="…")
        widest = max((text_width(line, size) for line in found), default=0)
        if widest <= width or letters <= 4:
            return "\n".join(plot_text(line.replace(_TIE, " ")) for line in found)
        letters = max(4, min(letters - 1, int(1.1 * max(map(len, found)) * width / widest)))


def text_width(line: str, size: float = SMALL) -> float:
    """In points."""
    return _width(line, FontProperties(size=size))


def frame_axes(ax: Axes) -> None:
    """Two light spines, and small ticks."""
    ax.set_axisbelow(True)
    ax.tick_params(which="both", labelsize=SMALL, length=2, color=GREY, pad=2)
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(GREY)


def row_axis(ax: Axes, labels: list[str]) -> None:
    """Rows at y = 0, 1, … from the top, every other one shaded."""
    ax.set_ylim(len(labels) - 0.5, -0.5)
    ax.set_yticks(range(len(labels)), labels, fontsize=FONT - 0.5)
    ax.tick_params(axis="y", length=0, pad=5)
    ax.spines["left"].set_visible(False)
    for row in range(0, len(labels), 2):
        ax.axhspan(row - 0.5, row + 0.5, color=_STRIPE, linewidth=0, zorder=0)


def annotate(ax: Axes, text: str, x: float, y: float) -> None:
    """A number right of a mark."""
    ax.annotate(text, (x, y), (4, 0), textcoords="offset points", fontsize=SMALL, va="center")


@lru_cache(maxsize=4096)
def _width(line: str, font: FontProperties) -> float:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # drawing it will say so
        return float(text_to_path.get_text_width_height_descent(line, font, ismath=False)[0])


def _layout(names: list[str], width: float, whole: float) -> tuple[int, float, int, list[str]]:
    """A legend's cut names and its lines, which are to be few, its columns and its labels."""
    labels = [fitted(name, width) for name in names]
    widths = np.array(
        [max(map(text_width, label.split("\n"))) + _HANDLE + _GAP for label in labels]
    )
    lines = np.array([label.count("\n") + 1 for label in labels]) ** 1.1  # unwrapped reads best
    heights = {
        count: max(column.sum() for column in np.array_split(lines, count))
        for count in range(1, len(labels) + 1)
        if count == 1 or sum(map(max, np.array_split(widths, count))) <= whole + _GAP
    }
    columns = min(heights, key=heights.__getitem__)
    return sum(label.endswith("…") for label in labels), heights[columns], columns, labels


def _handle(band: str | None = None, **look: Any) -> Any:
    line = Line2D([], [], **look)
    return (Patch(color=band, alpha=0.2, linewidth=0), line) if band else line


def _look(colour: str, place: int) -> Look:
    return {"color": colour, "marker": _MARKERS[place % len(_MARKERS)], "markersize": 3.4}
