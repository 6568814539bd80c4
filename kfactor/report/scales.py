"""The scale and the ticks of an axis. Positions are always the values, so an overlay fits."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, Locator, LogLocator, MaxNLocator, NullLocator
from numpy.typing import ArrayLike

from kfactor.arrays import Floats
from kfactor.errors import InputError
from kfactor.report import style

_KNEE = 0.03  # the stretched scale is linear in ratio − 1 up to about here, and logarithmic beyond
_RATIOS = (1.01, 1.03, 1.1, 1.25, 1.5, 2, 3, 5, 10, 30, *(10.0**power for power in range(2, 309)))
_BELOW_ONE = (0.99, 0.97, 0.9, 0.75, 0.5)  # for graphs that break the degree limits
_CEILINGS = sorted([*_RATIOS, 2.5, 4, 6, 8, 20, 50])  # what the last tick may be
_CROWDED = {"x": 19, "y": 11}  # the fewest points between two ticks of a stretched axis
_LEAST_REACH = 1.005  # below it ticks would have a fourth decimal, for which there is no room
_SQUEEZED = 1 / 6  # a linear scale that keeps the typical ratio below this share hides it
_WIDE = 8  # values that span a smaller factor gain nothing from logarithms
_EVENER = 1.3  # the factor by which logarithms must narrow the widest gap, within a span of 64
_TICK_GAP = 4  # points between two labels
_ALL_LABELLED = 16  # the most values that each get a tick


class _RatioTicks(Locator):
    """Round ratios that stay apart. They end at ``top`` unless the view reaches well beyond it."""

    def __init__(self, ax: Axes, name: str, top: float) -> None:
        self._ax, self._name, self._top = ax, name, top

    def __call__(self) -> Sequence[float]:
        assert self.axis is not None
        return self.tick_values(*self.axis.get_view_interval())

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        dots = self._ax.bbox.width if self._name == "x" else self._ax.bbox.height
        share = _CROWDED[self._name] / (dots * 72 / self._ax.figure.dpi)
        least = share * abs(_stretch(vmax) - _stretch(vmin))
        last = max(tick for tick in (-np.inf, 1, *_CEILINGS) if tick <= max(vmin, vmax))
        last = self._top if 0 <= _stretch(vmax) - _stretch(self._top) < 1.5 * least else last
        ticks = [1.0]
        for tick in _RATIOS[: np.searchsorted(_RATIOS, last)]:
            if min(np.diff(_stretch(np.array([ticks[-1], tick, last])))) > least:
                ticks.append(tick)
        for tick in _BELOW_ONE:
            if tick >= min(vmin, vmax) and _stretch(ticks[0]) - _stretch(tick) > least:
                ticks.insert(0, tick)
        return [*ticks, last] if last > 1 else ticks


def is_stretched(scale: str | None, ratios: ArrayLike, limits: ArrayLike = ()) -> bool:
    """As asked, or else if a linear scale up to these limits would press most ratios against 1."""
    if scale not in (None, "linear", "stretched"):
        raise InputError(f"the scale must be 'linear' or 'stretched', not {scale!r}")
    if scale:
        return scale == "stretched"
    found = _finite(ratios)
    top = np.concatenate([found, _finite(limits), [1]]).max()
    return bool(top > 1.2 and len(found) and np.median(found) - 1 < _SQUEEZED * (top - 1))


def ratio_axis(ax: Axes, axis: Axis, stretched: bool, reach: ArrayLike = ()) -> None:
    """An axis that holds 1 and ``reach``. Stretched, it shows both 1.02 and 5 well."""
    span = np.concatenate([[1, _LEAST_REACH], _finite(reach)])
    if stretched:  # up to a tick, so that the highest mark can be read
        span[1] = next((tick for tick in _CEILINGS if tick >= span.max()), span.max())
        _set_scale(ax, axis, "function", functions=(_stretch, _shrink))
        axis.set_major_locator(_RatioTicks(ax, "x" if axis is ax.xaxis else "y", span[1]))
    else:
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], min_n_ticks=4))
    is_x = axis is ax.xaxis
    ax.update_datalim(np.column_stack([span, span]), updatex=is_x, updatey=not is_x)
    ax.autoscale_view()
    _finish(ax, axis)


def measure_axis(ax: Axes, axis: Axis, values: ArrayLike) -> None:
    """An axis for times or metrics: logarithmic if they are positive and far apart."""
    found = _finite(values)
    if len(found) and found.min() > 0 and found.max() >= _WIDE * found.min():
        _set_scale(ax, axis, "log")
        _log_ticks(axis, found)
    else:
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], min_n_ticks=4))
    _finish(ax, axis)


def parameter_axis(ax: Axes, ticks: Floats, exact: bool = True) -> None:
    """The x axis over these sorted values, logarithmic if that spreads them much more evenly.

    Exact values get the ticks themselves, as far as their labels fit.
    """
    positive = ticks[ticks > 0]
    if ticks[0] >= 0 and _is_geometric(positive):
        if ticks[0] > 0:
            ax.set_xscale("log")
            _log_ticks(ax.xaxis, ticks)
        else:
            ax.set_xscale("symlog", linthresh=positive[0], linscale=0.9)
    else:
        whole = bool((ticks % 1 == 0).all())
        ax.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=whole))
    if exact and len(ticks) <= _ALL_LABELLED:
        ax.set_xticks(_apart(ax, ticks))
    ax.xaxis.set_major_formatter(FuncFormatter(_tick_text))
    ax.xaxis.set_minor_locator(NullLocator())


def category_axis(ax: Axes, names: list[str]) -> None:
    """The x axis with a name at each of 0, 1, …"""
    width = style.room(ax) / len(names) - _TICK_GAP
    ax.set_xlim(-0.5, len(names) - 0.5)
    if max(map(style.text_width, names)) <= width:
        ax.set_xticks(range(len(names)), [style.fitted(name, width) for name in names])
    else:
        labels = [style.fitted(name, style.room(ax) / 2, lines=2) for name in names]
        ax.set_xticks(range(len(names)), labels, rotation=90)


def _apart(ax: Axes, ticks: Floats) -> list[float]:
    places = ax.xaxis.get_transform().transform(ticks)
    places = (places - places[0]) / (np.ptp(places) or 1) * 0.9 * style.room(ax)
    kept, end = [], -np.inf
    for tick, place in zip(ticks, places, strict=True):
        half = style.text_width(_tick_text(tick)) / 2
        if place - half >= end:
            kept.append(tick)
            end = place + half + _TICK_GAP
    return kept


def _is_geometric(ticks: Floats) -> bool:
    if len(ticks) < 2 or ticks[-1] < _WIDE * ticks[0]:
        return False
    linear, logarithmic = (np.diff(x).max() / np.ptp(x) for x in (ticks, np.log(ticks)))
    evener = 1 if ticks[-1] >= _WIDE**2 * ticks[0] else _EVENER
    return bool(linear >= evener * logarithmic)


def _log_ticks(axis: Axis, found: Floats) -> None:
    decades = np.log10(found.max() / found.min())
    subs = (1, 2, 5) if decades < 1.7 else (1, 3) if decades < 3 else (1,)
    axis.set_major_locator(LogLocator(subs=subs, numticks=7))


def _tick_text(value: float, _: object = None) -> str:
    if value == 0 or 1e-3 <= abs(value) < 1e6:
        return f"{value:.7g}".replace("-", "−")
    mantissa, power = f"{value:.2e}".split("e")
    factor = "" if mantissa == "1.00" else rf"{float(mantissa):g}{{\cdot}}"
    return f"${factor}10^{{{int(power)}}}$"


def _finish(ax: Axes, axis: Axis) -> None:
    axis.set_major_formatter(FuncFormatter(_tick_text))
    axis.set_minor_locator(NullLocator())
    axis.grid(True, color=style.GRID, linewidth=0.6)
    style.frame_axes(ax)


def _set_scale(ax: Axes, axis: Axis, name: str, **options: Any) -> None:
    (ax.set_xscale if axis is ax.xaxis else ax.set_yscale)(name, **options)


def _finite(values: ArrayLike) -> Floats:
    found = np.asarray(values, float).ravel()
    return found[np.isfinite(found)]


def _stretch(ratio: Any) -> Any:
    return np.arcsinh((ratio - 1) / _KNEE)


def _shrink(position: Any) -> Any:
    return 1 + _KNEE * np.sinh(position)
