"""Numbers as text, rounded so that the printed claim is never stronger than the exact one."""

import math

MISSING = "–"
TOLERANCE = 1e-9  # ratios this close differ by floating-point error only
_DIGITS = 3


def at_most(value: float) -> str:
    """Rounded up: for a ratio or bound that says how bad a result can be.

    >>> at_most(2 + 1 / 3), at_most(1.0002), at_most(1.1)
    ('2.334', '1.001', '1.100')
    """
    return _text(_up(value))


def at_least(value: float) -> str:
    """Rounded down: for a record that says how bad a result was seen to be."""
    return _text(-_up(-value))


def bound(value: float) -> str:
    """Rounded up, without trailing zeros."""
    text = at_most(value)
    return text.rstrip("0").rstrip(".") if "." in text else text


def interval(mean: float, margin: float) -> str:
    """``mean ± margin``, with the margin widened to cover the rounding of the mean."""
    if not math.isfinite(margin):
        return at_most(mean)
    return f"{at_most(mean)} ± {at_most(margin + abs(_up(mean) - mean))}"


def estimate(value: float, low: float, high: float, figures: int = 4) -> str:
    """A positive value to about so many figures, and its interval, which is rounded outward.

    >>> estimate(0.98765, 0.9701, 1.0051), estimate(123.4, 98.7, 150.2, figures=2)
    ('0.988 [0.970, 1.006]', '123 [98, 151]')
    """
    if not 0 < value < math.inf:
        return MISSING if math.isnan(value) else f"{value:g}"
    power = math.floor(math.log10(value))
    digits = max(0, figures - 1 - (0 if power == -1 and figures > 2 else power))
    if not math.isfinite(high):
        return f"{value:.{digits}f}"
    low, high = -_up(-low, digits) + 0.0, _up(high, digits)
    return f"{value:.{digits}f} [{low:.{digits}f}, {high:.{digits}f}]"


def percent(share: float) -> str:
    """0% is none and 100% is all."""
    if math.isnan(share):
        return MISSING
    if 0 < share < 0.01:
        return "<1%"
    return ">99%" if 0.99 < share < 1 else f"{share:.0%}"


def weight(value: float) -> str:
    """A whole weight in full, and any other to six figures."""
    if math.isnan(value):
        return MISSING
    return f"{value:.0f}" if float(value).is_integer() and value < 1e15 else f"{value:.6g}"


def counted(count: int, noun: str) -> str:
    """'1 run', '1,200 runs'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _up(value: float, digits: int = _DIGITS) -> float:
    if not math.isfinite(value):
        return value
    return math.ceil((value - TOLERANCE) * 10**digits) / 10**digits


def _text(value: float) -> str:
    return MISSING if math.isnan(value) else f"{value:.{_DIGITS}f}"
