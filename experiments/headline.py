"""The README's figure and table, and the docs' table of guarantees, from the published studies.

Each path in ``Config`` can be overridden: ``python experiments/headline.py tables=mydir``.
"""

import os
import sys
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import cast
from urllib.parse import quote

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from kfactor import InputError, load_results
from kfactor.guarantees import FACTOR, Theorem
from kfactor.methods.registry import TABLE
from kfactor.report import canvas, findings, rounding, scales, style
from kfactor.report.markdown import pipe_table
from kfactor.report.overview import bound_label
from kfactor.report.runs import FREE, LINK_RULES, PROBLEM, tidy, versions
from kfactor.report.theorems import algorithm_title, guarantee_table

ROOT = Path(__file__).resolve().parents[1]

_HEADROOM = 1.6  # times the highest bound: room for its label
_MEAN: style.Look = {"color": "#0072b2", "marker": "o", "markersize": 5, "linestyle": "none"}
_WORST: style.Look = {"color": "#d55e00", "marker": "D", "markersize": 4.6, "linestyle": "none"}
_COSTLIEST: style.Look = {**_WORST, "markerfacecolor": "white"}
_BOUND: style.Look = {"color": style.INK, "linewidth": 6, "solid_capstyle": "butt"}


@dataclass
class Config:
    """What is read, and what is written."""

    tables: Path = ROOT / "results" / "tables"
    records: Path = ROOT / "results" / "worst_case" / "records.csv"
    figure: Path = ROOT / "docs" / "images" / "headline.png"
    readme: Path = ROOT / "README.md"
    algorithms: Path = ROOT / "docs" / "algorithms.md"


@dataclass(frozen=True)
class Worst:
    """The highest ratio seen, and its instance's file unless a random instance had it."""

    ratio: float = np.nan
    file: Path | None = None


@dataclass(frozen=True)
class Line:
    """One theorem: its bound in each measured cell, and what was measured."""

    row: Theorem
    bounds: list[float]
    runs: int
    left_out: int
    mean: float
    worst: Worst
    costliest: Worst


def measure(config: Config) -> list[Line]:
    """A line for each approximation that either study ran. Only ratios to the optimum count."""
    runs, records = tidy(load_results(config.tables)), pd.read_csv(config.records)
    if len(versions(runs)) > 1:
        raise InputError(f"{config.tables} holds rows of several versions: run it afresh")
    as_runs = tidy(records.assign(family="worst case", status="feasible", reference_kind="optimum"))
    if broken := findings.violations(runs) + findings.violations(as_runs):
        raise InputError(f"a proven claim is broken, so nothing is published: {broken[0]}")
    lines = []
    for row in TABLE:
        attempted, searched = _of_theorem(runs, row), records[records["theorem"] == row.key]
        random = attempted[attempted["reference_kind"] == "optimum"]
        if row.problem != FACTOR and (len(random) or len(searched)):
            default = random[random["choice"] == "cheapest"]
            lines.append(
                Line(
                    row,
                    bounds=[*random["guarantee"], *searched["guarantee"]],
                    runs=len(default),
                    left_out=len(attempted) - len(random),
                    mean=default["ratio"].mean(),
                    worst=_worst("cheapest", random, searched, config.records.parent),
                    costliest=_worst("costliest", random, searched, config.records.parent),
                )
            )
    if not lines:
        raise InputError(f"neither {config.tables} nor {config.records} has a ratio to an optimum")
    return lines


def headline_table(lines: list[Line], readme: Path) -> str:
    """The README's table. A record links to its instance."""

    def record(worst: Worst) -> str:
        ratio = rounding.at_least(worst.ratio)
        if worst.file is None:
            return ratio
        return f"[{ratio}]({quote(Path(os.path.relpath(worst.file, readme.parent)).as_posix())})"

    numbers = ("worst found", "with costliest choices", "random mean")
    rows = [
        [
            *(f"{line.row.problem}: {line.row.condition}", algorithm_title(line.row)),
            *(line.row.formula, record(line.worst), record(line.costliest)),
            rounding.at_most(line.mean),
        ]
        for line in lines
    ]
    note = (
        f"Ratios to the proven optimum. The means are over {sum(line.runs for line in lines):,} "
        "runs in all, and rounded up. The worst ratios are rounded down, and link to their "
        "instance unless it is a random one."
    )
    if left_out := sum(line.left_out for line in lines):
        note += f" Left out for want of a graph or an optimum: {rounding.counted(left_out, 'run')}."
    return f"{pipe_table(('problem', 'algorithm', 'proven', *numbers), rows, numbers)}\n\n{note}"


def headline_figure(lines: list[Line]) -> Figure:
    """The same table as a picture."""
    legend = {"random mean": _MEAN, "worst found": _WORST}
    if any(np.isfinite(line.costliest.ratio) for line in lines):
        legend["worst found with costliest choices"] = _COSTLIEST
    legend["proven bound, as k and n vary"] = _BOUND
    figure = Figure(dpi=canvas.DPI)
    draw = partial(_draw, lines=lines, legend=legend)
    canvas.alone(draw, figure, canvas.Size(style.PAGE_WIDTH, 0.3 * len(lines), left=2.2))
    return figure


def _draw(ax: Axes, lines: list[Line], legend: dict[str, style.Look]) -> None:
    reach = _HEADROOM * max(max(line.bounds) for line in lines)
    scales.ratio_axis(ax, ax.xaxis, stretched=True, reach=[reach])
    for y, line in enumerate(lines):
        low, high = min(line.bounds), max(line.bounds)
        ax.plot([1, low], [y, y], color=style.GREY, linewidth=0.5)
        ax.plot([low, high], [y, y], marker="|", markersize=6, markeredgewidth=1.8, **_BOUND)
        style.annotate(ax, bound_label(line.bounds), high, y)
        ax.plot([line.costliest.ratio], [y], **_COSTLIEST)
        ax.plot([line.worst.ratio], [y], **_WORST)
        ax.plot([line.mean], [y], **_MEAN)
    labels = [f"{algorithm_title(x.row)}\n{x.row.problem}: {x.row.condition}" for x in lines]
    style.row_axis(ax, labels)
    ax.set_xlabel(
        "ratio to the optimum (the scale is stretched near 1)", fontsize=style.FONT, labelpad=2
    )
    style.add_legend(ax, list(legend.items()))


def filled(path: Path, name: str, block: str) -> str:
    """The file's text, with this block between ``<!-- name -->`` and ``<!-- /name -->``."""
    opening, closing = f"<!-- {name} -->", f"<!-- /{name} -->"
    before, _, rest = path.read_text(encoding="utf-8").partition(opening)
    _, found, after = rest.partition(closing)
    if not found:
        raise InputError(f"{path} has no {opening} followed by {closing}")
    return f"{before}{opening}\n{block}\n{closing}{after}"


def publish(config: Config) -> None:
    """Write the figure and both tables, or nothing if an input is at fault."""
    lines = measure(config)
    texts = {
        config.readme: filled(config.readme, "headline", headline_table(lines, config.readme)),
        config.algorithms: filled(config.algorithms, "guarantees", guarantee_table()),
    }
    config.figure.parent.mkdir(parents=True, exist_ok=True)
    config.figure.write_bytes(canvas.rendered(headline_figure(lines), "png"))
    for path, text in texts.items():
        path.write_text(text, encoding="utf-8")


def _of_theorem(runs: pd.DataFrame, row: Theorem) -> pd.DataFrame:
    """An instance counts once, even if it ran both as ``paper`` and under the algorithm's name.

    Kept or barred links make another problem, even where the theorem covers it too.
    """
    all_pairs = (runs[list(LINK_RULES)] == "").all(axis=1) & (runs["max_link"] == FREE)
    own = runs[
        all_pairs & (runs["theorem"] == row.key) & runs["method"].isin(["paper", row.algorithm])
    ]
    return own.drop_duplicates([*PROBLEM, "family", "file", "n", "seed", "choice"])


def _worst(choice: str, random: pd.DataFrame, searched: pd.DataFrame, folder: Path) -> Worst:
    found = [
        Worst(ratio, folder / file)
        for ratio, file in searched.loc[searched["choice"] == choice, ["ratio", "file"]].to_numpy()
    ]
    found += map(Worst, random.loc[random["choice"] == choice, "ratio"])
    return max(found, key=lambda worst: worst.ratio, default=Worst())


if __name__ == "__main__":
    if {"-h", "--help"} & set(sys.argv):
        print(
            __doc__, OmegaConf.to_yaml({key: str(p) for key, p in vars(Config()).items()}), sep="\n"
        )
        sys.exit()
    try:
        given = OmegaConf.merge(OmegaConf.structured(Config), OmegaConf.from_cli())
        publish(cast(Config, OmegaConf.to_object(given)))
    except (InputError, OSError, OmegaConfBaseException) as error:
        sys.exit(f"headline: {error}")
