"""Reading a plot back."""

import numpy as np
from matplotlib.figure import Figure


def axes():
    return Figure().add_subplot()


def lines(ax, **look):
    """The points of each line with this look."""
    chosen = [x for x in ax.lines if all(getattr(x, f"get_{key}")() == look[key] for key in look)]
    return [line.get_xydata() for line in chosen]


def curves(ax):
    """By label, the points of each labelled line, with None for a gap."""
    return {
        line.get_label(): [
            None if np.isnan(y) else (round(x, 9), round(y, 9))
            for x, y in line.get_xydata().tolist()
        ]
        for line in ax.lines
        if not line.get_label().startswith("_")
    }


def legend(ax):
    return [" ".join(text.get_text().split()) for text in ax.get_legend().texts]


def title(ax):
    return " ".join(ax.get_title().split())


def is_inside(figure):
    box = figure.get_tightbbox()
    width, height = figure.get_size_inches()
    return min(box.x0, box.y0) >= -1e-9 and box.x1 <= width + 1e-9 and box.y1 <= height + 1e-9
