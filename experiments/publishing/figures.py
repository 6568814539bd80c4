"""The curves of the published sweeps: a PDF of each, and a picture of each study's for the docs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kfactor.report import canvas, plot_metric, plot_ratios, plot_times, style
from kfactor.report.saving import write_bytes
from publishing.numbers import over_auto


@dataclass(frozen=True)
class Curve:
    """One plot of a study.

    Attributes:
        name: of its PDF.
        where: a pandas query that selects its rows.
    """

    name: str
    where: str
    draw: Callable[[pd.DataFrame, Axes], object]


def _ratios(rows: pd.DataFrame, ax: Axes, over: str, bound: bool = True) -> None:
    """If one optimum is unproved, the whole plot is against lower bounds, which optima are too.

    A curve through the proved runs alone would be one through the easier instances.
    """
    if (rows["reference_kind"] == "lower_bound").any():
        rows = rows.replace({"reference_kind": {"optimum": "lower_bound"}})
    plot_ratios(rows, over, ax, bound=bound)


def _at_degree_k(rows: pd.DataFrame, ax: Axes) -> None:
    _ratios(rows, ax, "k")
    style.add_title(ax, f"chan, edge connectivity, d = k, n = {rows['n'].iloc[0]}")


def _weight_over_auto(rows: pd.DataFrame, ax: Axes) -> None:
    plot_metric(over_auto(rows), "over_auto", "n", ax)
    ax.set_ylabel("weight of paper / weight of auto")


def _times(rows: pd.DataFrame, ax: Axes) -> None:
    plot_times(rows, "n", ax, by=[])


def _violation(rows: pd.DataFrame, ax: Axes) -> None:
    plot_metric(rows, "violation", "max_degree", ax)


_OVER_K, _OVER_D, _OVER_N = (partial(_ratios, over=over) for over in ("k", "degree", "n"))
_OVER_LIMIT = partial(_ratios, over="max_degree", bound=False)

CURVES = {
    "by_k": (
        Curve("k_algorithm1_odd", "method == 'algorithm1' and degree == 11", _OVER_K),
        Curve("k_algorithm1_even", "method == 'algorithm1' and degree == 10", _OVER_K),
        Curve("k_chan", "method == 'chan'", _at_degree_k),
        Curve("k_algorithm3", "method == 'algorithm3'", _OVER_K),
    ),
    "by_degree": (
        Curve("d_algorithm1", "method == 'algorithm1'", partial(_OVER_D, bound=False)),
        Curve("d_algorithm3", "method == 'algorithm3'", _OVER_D),
    ),
    "scaling": (
        Curve("n_even", "degree == 4", _OVER_N),
        Curve("n_odd", "degree == 5", _OVER_N),
    ),
    "geometry": (
        Curve(
            "spread",
            "`family.dimension` == 2",
            partial(_ratios, over="family.spread", bound=False),
        ),
        Curve(
            "dimension",
            "not family.str.contains('spread')",
            partial(_ratios, over="family.dimension", bound=False),
        ),
    ),
    "versus_auto": (
        Curve("auto_weight_edge", "degree == 3", _weight_over_auto),
        Curve("auto_time_edge", "degree == 3", _times),
        Curve("auto_weight_vertex", "connectivity == 'vertex'", _weight_over_auto),
        Curve("auto_time_vertex", "connectivity == 'vertex'", _times),
    ),
    "bicriteria": (
        Curve("singh_lau_ratio", "method == 'singh_lau'", _OVER_LIMIT),
        Curve("singh_lau_violation", "method == 'singh_lau'", _violation),
        Curve("lau_naor_ratio", "method == 'lau_naor'", _OVER_LIMIT),
        Curve("lau_naor_violation", "method == 'lau_naor'", _violation),
    ),
}


def write_figures(studies: Mapping[str, pd.DataFrame], folder: Path) -> None:
    """Write CURVE.pdf, one column wide, and STUDY.png with the study's curves side by side."""
    for study, curves in CURVES.items():
        drawings = [partial(curve.draw, studies[study].query(curve.where)) for curve in curves]
        write_bytes(folder / f"{study}.png", canvas.rendered(canvas.sheet(drawings).figure, "png"))
        for curve, draw in zip(curves, drawings, strict=True):
            figure = Figure(dpi=canvas.DPI)
            canvas.alone(draw, figure, canvas.COLUMN)
            write_bytes(folder / f"{curve.name}.pdf", canvas.rendered(figure, "pdf"))
