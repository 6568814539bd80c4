"""How much of each inequality of its proof a run uses up. A better proof could gain the rest."""

import math
from collections.abc import Iterator

import pandas as pd
from matplotlib.figure import Figure

from kfactor.errors import InputError
from kfactor.methods.registry import PAPER, PUBLISHED
from kfactor.report import canvas, style
from kfactor.report.labels import family_label, problem_label
from kfactor.report.runs import FrameRow, frame_rows, joined, tidy, versions
from kfactor.report.text import plot_text
from kfactor.report.theorems import THEOREMS, algorithm_title

STEPS = {
    "start": "the start:\nfactor or K",
    "guide": "the guide:\ntour, H or matching",
    "mending": "the mending:\nrepairs or splits",
}
"""Each proof bounds a first graph, a second one that guides its mending, and that mending."""

_KEYS = ["algorithm", "problem", "family", "step", "term"]
_STAGES = ["factor_weight", "tour_weight", "h_weight", "rooted_weight", "matching_weight"]
_ROW_HEIGHT, _FRAME_HEIGHT = 0.33, 1.1  # inches
_SPREAD = 0.5  # of a row, over which its families' marks are spread


def measure_slack(frame: pd.DataFrame) -> pd.DataFrame:
    """One line for each published algorithm, problem, family and inequality of the proof.

    Only runs with a guarantee and a proved optimum count, and for each inequality only those that
    built its graphs: a factor that needs no repair has no tour. Sizes and seeds are pooled. The
    proofs are those of Algorithms 1 and 3 with their variants, Christofides, Chan et al. and
    Fukunaga–Nagamochi. Of Kern and Manthey's, only the factor is measured.

    Args:
        frame: rows of ``sweep`` or ``load_results``, from one version of kfactor.

    Returns:
        ``step`` is start, guide or mending, and ``term`` what the inequality bounds. ``value`` and
        ``limit`` are the means of its two sides over ``runs`` runs. They are multiples of the
        optimum, and for the mending of what the proof allows it. ``share`` and ``highest_share``
        are the mean and the maximum of their quotient, which is 1 where the inequality is tight.

    Raises:
        InputError: no row has such an inequality, or the rows are of several versions.

    >>> run = {"family": "clusters", "n": 8, "degree": 3, "k": 2, "connectivity": "edge"}
    >>> run |= {"method": "paper", "theorem": "edge_odd", "status": "feasible", "guarantee": 2.5}
    >>> run |= {"weight": 14, "reference": 10, "reference_kind": "optimum", "ratio": 1.4}
    >>> rows = pd.DataFrame([run | {"factor_weight": 8, "tour_weight": 12}])
    >>> measure_slack(rows)[["term", "share"]].round(2).values.tolist()
    [['factor', 0.8], ['tour', 0.8], ['repairs', 0.5]]
    """
    runs = tidy(frame)
    if len(versions(runs)) > 1:
        raise InputError("these rows come from several versions: take rows[rows.latest]")
    runs = runs.reindex(columns=runs.columns.union(_STAGES, sort=False))
    counted = runs["method"].isin([PAPER, *PUBLISHED]) & runs["theorem"].isin(list(THEOREMS))
    counted &= (runs["reference_kind"] == "optimum") & (runs["reference"] > 0)
    lines = [
        (algorithm_title(THEOREMS[run.theorem]), _problem(run), family_label(run), *inequality)
        for run in frame_rows(runs[counted])
        for inequality in _inequalities(run)
    ]
    if not lines:
        raise InputError(
            "no row has an optimum and is of Algorithm 1 or 3, Christofides, Chan et al. or "
            "Fukunaga–Nagamochi: sweep one of those with reference=exact"
        )
    terms = pd.DataFrame(lines, columns=[*_KEYS, "value", "limit"])
    groups = terms.assign(share=terms["value"] / terms["limit"]).groupby(_KEYS, sort=False)
    means = {name: (name, "mean") for name in ("value", "limit", "share")}
    return groups.agg(runs=("share", "size"), **means, highest_share=("share", "max")).reset_index()


def plot_slack(frame: pd.DataFrame) -> Figure:
    """The mean shares of ``measure_slack``, in one panel for each step of the proofs.

    Args:
        frame: rows of ``sweep`` or ``load_results``.

    Raises:
        InputError: as ``measure_slack``.

    >>> run = {"family": "uniform", "n": 12, "degree": 4, "k": 2, "connectivity": "edge"}
    >>> run |= {"method": "paper", "theorem": "edge_even", "status": "feasible", "guarantee": 2.5}
    >>> run |= {"weight": 11, "reference": 10, "reference_kind": "optimum", "ratio": 1.1}
    >>> figure = plot_slack(pd.DataFrame([run | {"factor_weight": 9, "tour_weight": 6}]))
    >>> len(figure.axes)
    3
    """
    slack = measure_slack(frame).sort_values("algorithm", kind="stable")
    row, labels = pd.factorize(slack["algorithm"] + "\n" + slack["problem"].map(plot_text))
    looks = style.Palette().looks(slack["family"].tolist())
    size = style.PAGE_WIDTH, _FRAME_HEIGHT + _ROW_HEIGHT * len(labels)
    figure = Figure(figsize=size, dpi=canvas.DPI, layout="constrained")
    for ax, (step, title) in zip(figure.subplots(1, len(STEPS)), STEPS.items(), strict=True):
        style.frame_axes(ax)
        style.row_axis(ax, [label * (step == "start") for label in labels])
        ax.axvline(1, **style.BOUND)
        for place, (family, look) in enumerate(looks.items()):
            own = (slack["family"] == family) & (slack["step"] == step)
            height = row[own] + _SPREAD * ((place + 0.5) / len(looks) - 0.5)
            ax.plot(slack["share"][own], height, linestyle="none", zorder=3, **look)
        ax.set_xlim(-0.05, 1.05)
        ax.set_xticks([0, 0.25, 0.5, 0.75, 1], ["0", "", "0.5", "", "1"])
        ax.grid(axis="x", color=style.GRID, linewidth=0.5)
        ax.set_title(title, fontsize=style.FONT)
    figure.axes[1].set_xlabel("mean share of the proof's limit", fontsize=style.FONT)
    marks, names = figure.axes[0].lines[1:], list(map(plot_text, looks))
    figure.legend(marks, names, loc="outside lower center", ncols=5, **style.LEGEND)
    return figure


def _problem(run: FrameRow) -> str:
    return joined(problem_label(run), "" if run.choice in ("", "cheapest") else run.choice)


def _inequalities(run: FrameRow) -> Iterator[tuple[str, str, float, float]]:
    """The step, the term, and the two sides. The limits are those that add up to the guarantee."""
    weight, factor, tour, h, rooted, matching = (
        getattr(run, column) / run.reference for column in ("weight", *_STAGES)
    )
    if factor >= 0:
        yield "start", "factor", factor, 1
    if h > 0:
        yield "guide", "H", h, (run.guarantee - 1) / 2
        yield "mending", "repairs", (weight - factor) / (2 * h), 1
    elif rooted > 0:
        matched = matching >= 0
        yield "start", "K", rooted, run.guarantee - matched / run.k
        if matched:
            yield "guide", "matching", matching, 1 / run.k
        yield "mending", "splits", weight / (rooted + (matching if matched else 0)), 1
    elif tour > 0 and math.isnan(factor):
        yield "guide", "tour", tour, run.guarantee
    elif tour > 0:
        halved = run.multigraph or run.theorem == "edge_even"
        tours = (run.k + 1) // 2 if halved else max(1, run.k - 1)
        yield "guide", "tour", tour, (run.guarantee - 1) / tours
        if run.multigraph:
            yield "mending", "splits", weight / (factor + tours * tour), 1
        else:
            yield "mending", "repairs", (weight - factor) / (tours * tour), 1
