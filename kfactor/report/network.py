"""Pictures of a network, and of the steps that repaired it."""

import math
from collections import Counter
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.ticker import FuncFormatter
from numpy.typing import ArrayLike

from kfactor.arguments import positions
from kfactor.arrays import Edges, Floats, Ints, as_edges, sorted_edges, without
from kfactor.instances import space as spaces
from kfactor.instances.instance import Instance
from kfactor.outcome import Repair
from kfactor.report.rounding import counted
from kfactor.report.text import plot_text
from kfactor.solution import Solution

_INK, _EDGE, _EXISTING, _NEW = "#1b2631", "#2471a3", "#8d99a3", "#d55e00"
_STYLES: dict[str, dict[str, Any]] = {
    "kept": {"color": "#b3bcc4", "linestyle": "-"},
    "removed": {"color": "#d55e00", "linestyle": (0, (2.5, 1.5))},
    "added": {"color": "#0072b2", "linestyle": "-"},
}
_NAMED = 60  # more names than this hide the network
_SIDES = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_LANDMARKS = 300
_PATH_LANDMARKS = 30  # each takes a run of Dijkstra's algorithm
_ZOOM_FROM = 150  # among more vertices, a local step is a speck


class _Layout(NamedTuple):
    """Where each vertex is drawn, the aspect ratio, a caveat, and whether x is a longitude."""

    points: Floats
    aspect: float = 1.0
    note: str = ""
    wraps: bool = False


def draw_network(
    instance: Instance,
    edges: ArrayLike,
    ax: Axes | None = None,
    *,
    title: str | None = None,
    names: bool | None = None,
    keep: ArrayLike = (),
) -> Axes:
    """Draw the vertices and these (m, 2) pairs of positions. Parallel edges bow apart.

    An instance without coordinates is drawn by an embedding, and the picture says so.

    Args:
        instance: has the vertices, their places and their labels.
        edges: the whole network.
        ax: where to draw. By default, in a new pyplot figure.
        title: plain text. By default, the instance's name.
        names: whether to write the labels. By default, up to 60 vertices.
        keep: those of the edges that exist already. They are drawn thin and grey, and the new
            ones bold, with a legend.

    Raises:
        InputError: an edge's end is not the instance's.

    Example::

        draw_network(instance, solution.edges).figure.savefig("network.png")
    """
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(figsize=(8, 6), layout="constrained")[1]
    layout, pairs = _layout(instance), positions(edges, instance.labels)
    if len(existing := positions(keep, instance.labels, "keep")):
        _draw_new_and_existing(ax, layout, without(pairs, existing, instance.n), existing)
    else:
        _draw_edges(ax, layout, pairs, 1.5 * _scale(instance.n), color=_EDGE)
    _draw_vertices(ax, layout, 22 * _scale(instance.n) ** 2)
    heading = instance.name if title is None else title
    ax.set_title("\n".join(map(plot_text, heading.split("\n"))), fontsize=11)
    ax.tick_params(labelsize=8)
    if instance.geographic:
        ax.set(xlabel="longitude", ylabel="latitude")
        ax.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{180 - (180 - x) % 360:.8g}°"))
        ax.yaxis.set_major_formatter(
            FuncFormatter(lambda y, _: f"{y:.8g}°" if abs(y) <= 90 else "")
        )
    elif layout.note:
        ax.set(xlabel=layout.note, xticks=[], yticks=[])
    if instance.n <= _NAMED if names is None else names:
        _draw_names(ax, layout, instance, pairs)
    return ax


def draw_repairs(solution: Solution, *, panels: int = 12) -> Figure:
    """One panel per repair step, with its removed and added edges and its cost, then the result.

    Where the steps outnumber the panels, consecutive steps share one, which shows their net change.

    Args:
        solution: one of a published algorithm, or of ``auto``.
        panels: the most panels, the result's included.

    Example::

        draw_repairs(kfactor.solve(instance, degree=3, method="paper")).savefig("steps.png")
    """
    instance, repairs = solution.problem.instance, solution.repairs
    layout, scale = _layout(instance), _scale(instance.n)
    count = min(len(repairs), max(1, panels - 1))
    groups = np.array_split(np.arange(len(repairs)), count) if repairs else []
    columns = count + 1 if count < 4 else min(4, math.ceil(math.sqrt(count + 1)))
    rows = math.ceil((count + 1) / columns)
    figure = Figure(figsize=(max(6.0, 3.8 * columns), 3.5 * rows + 1), layout="constrained")
    axes = [
        figure.add_subplot(rows, columns, i + 1, xticks=[], yticks=[]) for i in range(count + 1)
    ]
    for ax, group in zip(axes, groups, strict=False):
        _draw_steps(ax, layout, solution, int(group[0]), int(group[-1]) + 1)
    _draw_edges(axes[-1], layout, solution.edges, 1.2 * scale, color=_INK)
    _draw_vertices(axes[-1], layout, 9 * scale**2)
    improved = "published" in solution.stages
    last = "result, after further search" if improved else "result"
    if solution.violation:
        last += f": degree limits broken by up to {solution.violation}"
    axes[-1].set_title(f"{last}\nweight {solution.weight:.6g}", fontsize=10)

    steps = counted(len(repairs), "repair step")
    heading = f"{solution.algorithm}: {steps}", f"{instance.name}: {solution.problem}".lstrip(": ")
    figure.suptitle("\n".join(plot_text(line) for line in (*heading, layout.note) if line), size=10)
    if repairs:
        handles = [Line2D([], [], label=name, **style) for name, style in _STYLES.items()]
        figure.legend(handles=handles, loc="outside lower center", ncols=3, frameon=False)
    return figure


def _draw_steps(ax: Axes, layout: _Layout, solution: Solution, start: int, stop: int) -> None:
    steps, n = solution.repairs[start:stop], len(layout.points)
    before = _multiset(solution.before_repair(start))
    removed = _multiset(np.concatenate([step.removed for step in steps]))
    added = _multiset(np.concatenate([step.added for step in steps]))
    removed, added = removed - added, added - removed
    # All copies of a pair get their curves together, so that an added copy hides no kept one.
    parts = {"kept": before - removed, "removed": removed, "added": added}
    curves = iter(
        _curves(layout, as_edges([e for part in parts.values() for e in part.elements()]))
    )
    for name, part in parts.items():
        width = _scale(n) if name == "kept" else 1 + _scale(n)
        lines = [next(curves) for _ in part.elements()]
        ax.add_collection(LineCollection(lines, linewidths=width, label=name, **_STYLES[name]))
    _draw_vertices(ax, layout, 9 * _scale(n) ** 2)
    touched = as_edges(list(removed + added)).ravel()
    detail = n > _ZOOM_FROM and touched.size > 0 and _zoom(ax, layout, touched)
    numbers = f"step {stop}" if len(steps) == 1 else f"steps {start + 1} to {stop}"
    kinds = ", ".join(dict.fromkeys(map(_kind, steps))) if len(steps) < 3 else _kinds(steps)
    ax.set_title(
        f"{numbers}: {kinds}{' (detail)' if detail else ''}\n"
        f"{removed.total()} out, {added.total()} in, cost {sum(step.cost for step in steps):+.4g}",
        fontsize=10,
    )


def _kind(step: Repair) -> str:
    return step.kind if step.level is None else f"{step.kind} (p = {step.level})"


def _kinds(steps: tuple[Repair, ...]) -> str:
    return ", ".join(dict.fromkeys(step.kind for step in steps))


def _multiset(edges: Edges) -> Counter[tuple[int, ...]]:
    return Counter(map(tuple, sorted_edges(edges).tolist()))


def _zoom(ax: Axes, layout: _Layout, vertices: Ints) -> bool:
    """Show only the surroundings of these vertices, if they lie close together."""
    shape = np.array([1, layout.aspect])
    whole = float((np.ptp(layout.points, axis=0) * shape).max())
    near = layout.points[vertices]
    reach = max(float((np.ptp(near, axis=0) * shape).max()), whole / math.sqrt(len(layout.points)))
    if not 0 < reach < whole / 4:
        return False
    centre = (near.min(axis=0) + near.max(axis=0)) / 2
    low, high = centre - reach / shape, centre + reach / shape
    ax.set_aspect(layout.aspect, adjustable="box")
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    return True


def _scale(n: int) -> float:
    """How much thinner lines and dots get in a crowd."""
    return max(0.1, min(1.0, (60 / n) ** 0.3))


def _draw_vertices(ax: Axes, layout: _Layout, size: float) -> None:
    x, y = layout.points.T
    ax.scatter(x, y, s=size, color=_INK, linewidths=0, zorder=3)
    ax.margins(0.07)
    ax.set_aspect(layout.aspect, adjustable="datalim")


def _draw_edges(ax: Axes, layout: _Layout, edges: Edges, width: float, color: str) -> None:
    ax.add_collection(LineCollection(_curves(layout, edges), linewidths=width, color=color))


def _draw_new_and_existing(ax: Axes, layout: _Layout, new: Edges, existing: Edges) -> None:
    scale, curves = _scale(len(layout.points)), _curves(layout, np.vstack((existing, new)))
    handles = []
    for lines, name, width, color in (
        (curves[: len(existing)], "existing link", 1.2, _EXISTING),
        (curves[len(existing) :], "new link", 2.6, _NEW),
    ):
        ax.add_collection(LineCollection(lines, linewidths=width * scale, color=color, label=name))
        handles.append(
            Line2D([], [], linewidth=width, color=color, label=counted(len(lines), name))
        )
    ax.legend(
        handles=handles,
        loc="upper right",
        bbox_to_anchor=(1, -0.07 if layout.note else -0.04),
        ncols=2,
        frameon=False,
        fontsize=9,
    )


def _curves(layout: _Layout, edges: Edges) -> list[Floats]:
    """A straight line for a pair's first copy, and arcs on alternate sides for the others."""
    copies: Counter[tuple[int, int]] = Counter()
    along = np.linspace(0, 1, 13)[:, None]
    curves = []
    for u, v in np.sort(edges, axis=1).tolist():
        curve, copy = layout.points[[u, v]], copies[u, v]
        copies[u, v] += 1
        if (
            layout.wraps and abs(curve[1, 0] - curve[0, 0]) > 180
        ):  # out at one side, in at the other
            half = (curve[1] - curve[0] - [math.copysign(360, curve[1, 0] - curve[0, 0]), 0]) / 2
            curve = np.array([curve[0], curve[0] + half, [np.nan] * 2, curve[1] - half, curve[1]])
        elif copy:
            step = curve[1] - curve[0]
            normal = np.array([-step[1] * layout.aspect, step[0] / layout.aspect])
            bow = 0.4 * math.ceil(copy / 2) * (-1) ** copy
            curve = curve[0] + along * step + bow * along * (1 - along) * normal
        curves.append(curve)
    return curves


def _draw_names(ax: Axes, layout: _Layout, instance: Instance, edges: Edges) -> None:
    """Write each name on the side of its vertex where it covers the least."""
    ax.margins(0.1)
    points = layout.points * [1, layout.aspect]
    room = (
        np.array(ax.bbox.size) * 72 / ax.figure.dpi / 1.2
    )  # in typographic points, as everything below
    points = points / ((np.ptp(points, axis=0) / room).max() or 1.0)
    along = np.linspace(0, 1, 40)[:, None, None]
    lines = along * points[edges[:, 0]] + (1 - along) * points[edges[:, 1]]
    inked = np.concatenate((lines.reshape(-1, 2), np.repeat(points, 5, axis=0)))
    boxes = np.empty((0, 2, 2))
    for v, label in enumerate(instance.labels):
        half = np.array([2.2 * len(str(label)), 4.5])
        gaps = 4.5 * _SIDES / np.hypot(*_SIDES.T)[:, None]
        centres = (points[v] + gaps + _SIDES * half)[:, None]
        covered = (np.abs(inked - centres) < half).all(axis=2).sum(axis=1)
        clashes = (np.abs(boxes[:, 0] - centres) < boxes[:, 1] + half).all(axis=2).sum(axis=1)
        side = (covered + 30 * clashes).argmin()
        boxes = np.append(boxes, [[centres[side, 0], half]], axis=0)
        ax.annotate(
            plot_text(label),
            tuple(layout.points[v]),
            xytext=tuple(gaps[side]),
            textcoords="offset points",
            ha=("right", "center", "left")[_SIDES[side, 0] + 1],
            va=("top", "center", "bottom")[_SIDES[side, 1] + 1],
            fontsize=7.5,
            color=_INK,
            path_effects=[withStroke(linewidth=2, foreground="white")],
        ).set_in_layout(False)


def _layout(instance: Instance) -> _Layout:
    if instance.coordinates is None:
        note = "an embedding of the weights, not a map: drawn lengths are approximate"
        return _Layout(_embedding(instance), note=note)
    if instance.geographic:
        longitude, latitude = instance.coordinates.T
        middle = min(75.0, abs(latitude.min() + latitude.max()) / 2)
        points = np.column_stack((_unwrapped(longitude), latitude))
        return _Layout(points, aspect=1 / math.cos(math.radians(middle)), wraps=True)
    dimension = spaces.axes(instance.space)
    note = f"the first 2 of {dimension} coordinates" if dimension > 2 else ""
    return _Layout(instance.coordinates, note=note)


def _unwrapped(longitude: Floats) -> Floats:
    """Longitudes cut at the date line, or at Greenwich if that gives a much smaller map."""
    western, eastern = (longitude + 180) % 360 - 180, longitude % 360
    return eastern if np.ptp(eastern) < 0.75 * np.ptp(western) else western


def _embedding(instance: Instance) -> Floats:
    """Classical multidimensional scaling from landmarks, so that its cost is linear in n."""
    n = instance.n
    listed = instance.space.kind == spaces.LINKS
    count = min(n, _PATH_LANDMARKS if listed else _LANDMARKS)
    landmarks = np.linspace(0, n - 1, count).round().astype(np.int64)
    if listed:
        weights = _path_lengths(instance, landmarks)
    else:
        pairs = np.column_stack((np.repeat(np.arange(n), count), np.tile(landmarks, n)))
        weights = instance.weights(pairs).reshape(n, -1)
    squares = (weights / (weights.max() or 1.0)) ** 2
    squares -= squares[landmarks].mean(axis=0)
    products = -0.5 * (squares - squares.mean(axis=1, keepdims=True))
    values, vectors = np.linalg.eigh(products[landmarks])
    spread = np.sqrt(np.where(values[-2:] > 1e-9, values[-2:], np.inf))
    return (products @ vectors[:, -2:] / spread)[:, ::-1]


def _path_lengths(instance: Instance, landmarks: Ints) -> Floats:
    """The way from each vertex to each landmark along the listed links, none of which is short."""
    from scipy.sparse import csgraph, csr_matrix

    pairs, weights = spaces.listed_pairs(instance.space)
    typical = np.median(weights[weights > 0]) if weights.any() else 1.0
    lengths = np.where(weights > 0, weights, typical)  # an existing link may have no weight
    graph = csr_matrix((lengths, tuple(pairs.T)), shape=(instance.n, instance.n))
    paths: Floats = csgraph.dijkstra(graph, directed=False, indices=landmarks).T
    return np.minimum(paths, 1.5 * paths.max(initial=typical, where=paths < np.inf))
