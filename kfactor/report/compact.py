"""One small table for a paper, as plain strings: a chart's numbers, or method against method."""

import math

import pandas as pd

from kfactor.report import factors, rounding
from kfactor.report.bounds import bounds, limits
from kfactor.report.chart import Chart, Series
from kfactor.report.content import Block, Compact, Listing, Strip
from kfactor.report.intervals import CONFIDENCE
from kfactor.report.rounding import MISSING, counted

Columns = dict[str, list[str]]

_MOST_COLUMNS = 7  # of numbers, across one column of a paper
_LIMITS = {"guarantee": "bound", "claimed_ratio": "claimed"}
_MARKS = {
    "†": "† Some runs are missing here, and the rest need not be typical.",
    "!": "! A counterexample breaks the claim, which is the method's own and no proof.",
    "≥": "≥ A time-out enters with the time that it ran.",
}


def of_chart(chart: Chart) -> Compact:
    """A line for each tick, and a few columns for each series."""
    alone = len(chart.series) == 1
    own = {series: _columns(chart, series, alone) for series in chart.series}
    shared: Columns = {}
    for name in _LIMITS.values():
        first, *others = (columns.get(name) for columns in own.values())
        if first and not alone and all(other == first for other in others):
            shared[name] = first
    bands: list[list[tuple[str, Columns]]] = [[]]
    for series, columns in own.items():
        columns = {name: cells for name, cells in columns.items() if name not in shared}
        taken = sum(len(earlier) for _, earlier in bands[-1]) + len(shared)
        bands += [[]] if taken + len(columns) > _MOST_COLUMNS else []
        bands[-1].append((series.label, columns))
    grids = [_grid(chart, [*band, ("", shared)]) for band in bands]
    cells = "".join(cell for grid in grids for row in grid.blocks[0].rows for cell in row[1:])
    notes = [note for mark, note in _MARKS.items() if mark in cells]
    return Compact(" ".join([*_sentences(chart, alone), *notes]), grids)


def of_comparison(table: Listing) -> Compact:
    """The report's comparison, with each interval on a line of its own."""
    blocks, failures = [], []
    for block in table.blocks:
        rows = []
        for method, wins, ties, losses, failed, *ratios in block.rows:
            estimates, signs, intervals = zip(
                *(cell.partition(" [") for cell in ratios), strict=True
            )
            record = MISSING if wins == MISSING else f"{wins}/{ties}/{losses}"
            rows.append([method, record, failed, *estimates])
            rows += [["", "", "", *(f"[{x}" if x else "" for x in intervals)]] if any(signs) else []
            failures.append(failed != "0")
        blocks.append(Block(block.heading, rows))
    columns = ["method", "W/T/L", "failed", "weight", "time"]
    if not any(failures):
        del columns[2]
        blocks = [Block(b.heading, [[*row[:2], *row[3:]] for row in b.rows]) for b in blocks]
    return Compact(table.note, [Strip([], columns, blocks)])


def numbers(chart: Chart) -> pd.DataFrame:
    """The chart's numbers unrounded, with a row for each series and tick."""
    parts = []
    for series in chart.series:
        points = series.points.rename(columns={"low": "ci95_low", "high": "ci95_high"})
        for column, name in _LIMITS.items() if chart.measure == "ratio" else ():
            points[name] = [
                limit[0] if limit else None for limit in limits(series, column).values()
            ]
        ticks = dict(zip(chart.ticks, chart.names or chart.ticks, strict=True))
        front = pd.DataFrame({str(chart.over): points.index.map(ticks), "series": series.label})
        parts.append(front.join(points.reset_index(drop=True)))
    return pd.concat(parts, ignore_index=True).convert_dtypes()


def _columns(chart: Chart, series: Series, alone: bool) -> Columns:
    found: dict[str, dict[float, str]] = {"runs": {}, "mean": {}, "max": {}}
    for point in series.points.itertuples():
        tick, partial = point.Index, point.runs < point.attempted
        if chart.measure == "ratio":
            mean = rounding.interval(point.mean, point.high - point.mean if alone else math.nan)
            most = rounding.at_most(point.max)
        else:
            mean, most = _figures(point.mean), _figures(point.max)
            if alone and math.isfinite(point.high):
                mean += f" [{_figures(point.low)}, {_figures(point.high)}]"
        cut = "≥" * bool(point.timeouts)
        found["runs"][tick] = f"{point.runs}/{point.attempted}" if partial else str(point.runs)
        found["mean"][tick], found["max"][tick] = "†" * partial + cut + mean, cut + most
    if not alone:
        del found["runs"]
    for column, name in _LIMITS.items() if chart.measure == "ratio" else ():
        found[name] = {t: rounding.bound(x[0]) for t, x in limits(series, column).items() if x}
    if chart.measure == "ratio" and series.points["violation"].any():
        found["violation"] = series.points["violation"].map(rounding.weight).to_dict()
    for tick in series.points.index[series.points["counterexamples"] > 0]:
        if "claimed" in found:
            found["claimed"][tick] = found["claimed"].get(tick, MISSING) + "!"
    return {
        name: [cells.get(tick, MISSING) for tick in chart.ticks]
        for name, cells in found.items()
        if cells
    }


def _grid(chart: Chart, parts: list[tuple[str, Columns]]) -> Strip:
    ticks = chart.names or [
        _figures(x) if chart.binned else factors.value_text(x) for x in chart.ticks
    ]
    cells = [cells for _, columns in parts for cells in columns.values()]
    spans = [("", 1), *((title, len(columns)) for title, columns in parts if columns)]
    return Strip(
        spans if any(title for title, _ in spans) else [],
        [factors.axis_name(str(chart.over)), *(name for _, columns in parts for name in columns)],
        [Block("", [list(row) for row in zip(ticks, *cells, strict=True)])],
    )


def _sentences(chart: Chart, alone: bool) -> list[str]:
    points = pd.concat([series.points for series in chart.series])
    fewest, most = points["runs"].min(), points["runs"].max()
    runs = counted(most, "run") if fewest == most else f"{fewest:,} to {most:,} runs"
    mean = "Geometric mean" if chart.measure == "seconds" else "Mean"
    what = chart.measure_name[0].upper() + chart.measure_name[1:]
    found = [f"{what}: {chart.description}." if chart.description else f"{what}."]
    found.append(
        f"{mean} and maximum of {runs}{', rounded up' if chart.measure == 'ratio' else ''}."
    )
    margin = (points["high"] - points["mean"]).max()
    if alone and math.isfinite(margin):
        found.append(f"The intervals are for {CONFIDENCE:.0%} confidence.")
    elif chart.measure == "ratio" and points["high"].notna().all():
        widest = rounding.at_most(margin)
        found.append(f"Each mean's {CONFIDENCE:.0%} confidence interval is within ±{widest}.")
    if chart.binned:
        found.append("A line is a bin of runs, at their mean.")
    if chart.measure == "ratio" and (proven := bounds(chart, "guarantee")):
        found.append(
            f"Bound: {'; '.join(bound.label for bound in proven)}.".replace("proven: ", "")
        )
    return found


def _figures(value: float) -> str:
    return f"{value:.0f}" if 100 <= abs(value) < 1e7 else f"{value:.3g}"
