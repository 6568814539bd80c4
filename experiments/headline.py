"""The README's figure and table, and the docs' numbers and figures, from the published studies.

Each path in ``Config`` can be overridden: ``python experiments/headline.py tables=mydir/tables``.
The other sweeps are read from beside ``tables``, and their figures are written there.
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

import tightness
from kfactor import InputError, load_results
from kfactor.guarantees import EDGE_RANGE, FACTOR, VERTEX_RANGE, Theorem
from kfactor.methods.registry import TABLE
from kfactor.report import canvas, findings, plot_slack, rounding, scales, style
from kfactor.report.markdown import pipe_table
from kfactor.report.overview import bound_label
from kfactor.report.runs import FREE, LINK_RULES, PROBLEM, frame_rows, tidy, versions
from kfactor.report.theorems import algorithm_title, guarantee_table
from publishing.pages import publish_studies

ROOT = Path(__file__).resolve().parents[1]

_LEFT_OUT = (FACTOR, EDGE_RANGE, VERTEX_RANGE)  # exact, or the rows above once more
_VISIBLE = 0.005  # by which the costliest choices must be worse, to be shown
_HEADROOM = 1.6  # times the highest bound: room for its label
_MEAN: style.Look = {"color": "#0072b2", "marker": "o", "markersize": 5, "linestyle": "none"}
_WORST: style.Look = {"color": "#d55e00", "marker": "D", "markersize": 4.6, "linestyle": "none"}
_COSTLIEST: style.Look = {**_WORST, "markerfacecolor": "white", "markersize": 7}
_BOUND: style.Look = {"color": style.INK, "linewidth": 6, "solid_capstyle": "butt"}


@dataclass
class Config:
    """What is read, and what is written."""

    tables: Path = ROOT / "results" / "tables"
    records: Path = ROOT / "results" / "worst_case" / "records.csv"
    figure: Path = ROOT / "docs" / "images" / "headline.png"
    readme: Path = ROOT / "README.md"
    algorithms: Path = ROOT / "docs" / "algorithms.md"
    slack: Path = ROOT / "results" / "slack"
    slack_figure: Path = ROOT / "docs" / "images" / "slack.png"
    worst_case: Path = ROOT / "docs" / "worst-case.md"
    results: Path = ROOT / "docs" / "results.md"


@dataclass(frozen=True)
class Worst:
    """The highest ratio seen.

    Attributes:
        file: its instance, or the page that lists its family. None for a random instance.
        proved: whether it is against the optimum, and not just a feasible graph.
    """

    ratio: float = np.nan
    k: int = 0
    file: Path | None = None
    proved: bool = True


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
    """A line for each approximation that either study ran. No ratio to a lower bound counts."""
    runs, records = tidy(load_results(config.tables)), tightness.load_records(config.records)
    if len(versions(runs)) > 1:
        raise InputError(f"{config.tables} holds rows of several versions: run it afresh")
    if broken := findings.violations(runs) + findings.violations(tidy(records)):
        raise InputError(f"a proven claim is broken, so nothing is published: {broken[0]}")
    lines = []
    for row in TABLE:
        attempted, searched = _of_theorem(runs, row), records[records["theorem"] == row.key]
        random = attempted[attempted["reference_kind"] == "optimum"]
        if row.problem not in _LEFT_OUT and (len(random) or len(searched)):
            default = random[random["choice"] == "cheapest"]
            worst, costliest = (
                _worst(choice, random, searched, config.worst_case)
                for choice in ("cheapest", "costliest")
            )
            lines.append(
                Line(
                    row,
                    bounds=[*random["guarantee"], *searched["guarantee"]],
                    runs=len(default),
                    left_out=len(attempted) - len(random),
                    mean=default["ratio"].mean(),
                    worst=worst,
                    costliest=Worst() if costliest.ratio < worst.ratio + _VISIBLE else costliest,
                )
            )
    if not lines:
        raise InputError(f"neither {config.tables} nor {config.records} has a ratio to an optimum")
    return lines


def headline_table(lines: list[Line], readme: Path) -> str:
    """The README's table. A record links to its instance."""

    def record(worst: Worst, row: Theorem) -> str:
        text = tightness.ratio_text(worst.ratio, worst.proved)
        if worst.file is not None:
            link = quote(Path(os.path.relpath(worst.file, readme.parent)).as_posix())
            text = f"[{text}]({link}{'#the-records' * (worst.file.suffix == '.md')})"
        return text + f" at k = {worst.k}" * ("k" in row.formula and worst.k > 0)

    numbers = ("worst found", "worse with costliest choices", "random mean")
    rows = [
        [
            *(f"{line.row.problem}: {line.row.condition}", algorithm_title(line.row)),
            *(line.row.promise, record(line.worst, line.row), record(line.costliest, line.row)),
            rounding.at_most(line.mean),
        ]
        for line in lines
    ]
    note = (
        "Ratios to the proven optimum, or with ≥ to a verified network. The means are over "
        f"{sum(line.runs for line in lines):,} runs in all, and rounded up. The worst ratios are "
        "rounded down, and link to their instance unless it is a random one."
    )
    if left_out := sum(line.left_out for line in lines):
        note += f" Left out for want of a graph or an optimum: {rounding.counted(left_out, 'run')}."
    return f"{pipe_table(('problem', 'algorithm', 'proven', *numbers), rows, numbers)}\n\n{note}"


def headline_figure(lines: list[Line]) -> Figure:
    """The same table as a picture."""
    legend = {"random mean": _MEAN, "worst found": _WORST}
    if any(np.isfinite(line.costliest.ratio) for line in lines):
        legend["worse with costliest choices"] = _COSTLIEST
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
        ax.plot([low, high], [y, y], marker="|", markersize=11, markeredgewidth=1.8, **_BOUND)
        style.annotate(ax, bound_label(line.bounds), high, y)
        ax.plot([line.costliest.ratio], [y], **_COSTLIEST)
        ax.plot([line.worst.ratio], [y], **_WORST)
        ax.plot([line.mean], [y], **_MEAN)
    labels = [
        algorithm_title(row)
        + (f", {row.slack.text}" if row.slack else "")
        + f"\n{row.problem}: {row.condition}"
        for row in (line.row for line in lines)
    ]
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


def tightness_pages(config: Config) -> dict[Path, str]:
    """The two pages with the table of the families' records, and that of the slack."""
    records = tightness.load_records(config.records)
    slack = tightness.slack_table(tightness.with_worst(load_results(config.slack), records))
    return {
        config.worst_case: filled(config.worst_case, "records", tightness.family_table(records)),
        config.results: filled(config.results, "slack", slack),
    }


def publish_tightness(config: Config) -> None:
    """Write those pages and the figure of the slack."""
    texts = tightness_pages(config)
    rows = tightness.with_worst(load_results(config.slack), tightness.load_records(config.records))
    config.slack_figure.write_bytes(canvas.rendered(plot_slack(rows), "png"))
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


def _worst(choice: str, random: pd.DataFrame, searched: pd.DataFrame, page: Path) -> Worst:
    found = [
        Worst(record.ratio, record.k, record.file or page, pd.notna(record.optimum))
        for record in frame_rows(searched[searched["choice"] == choice])
    ]
    found += [Worst(run.ratio, run.k) for run in frame_rows(random[random["choice"] == choice])]
    return max(found, key=lambda worst: worst.ratio, default=Worst())


if __name__ == "__main__":
    if {"-h", "--help"} & set(sys.argv):
        print(
            __doc__, OmegaConf.to_yaml({key: str(p) for key, p in vars(Config()).items()}), sep="\n"
        )
        sys.exit()
    try:
        given = OmegaConf.merge(OmegaConf.structured(Config), OmegaConf.from_cli())
        asked = cast(Config, OmegaConf.to_object(given))
        publish(asked)
        publish_tightness(asked)
        publish_studies(asked.tables.parent, [asked.readme, asked.results])
    except (InputError, OSError, OmegaConfBaseException) as error:
        sys.exit(f"headline: {error}")
