"""How a check of a proof fails."""

TOLERANCE = 1e-9
"""The share of a weight by which two sums for it may differ."""


class FalseClaim(Exception):
    """A method's evidence does not show what it is meant to show."""


def require(condition: object, fault: str) -> None:
    """Raise a FalseClaim that states the fault, unless the condition holds."""
    if not condition:
        raise FalseClaim(fault)


def at_most(value: float, what: str, limit: float, why: str) -> None:
    """Require that a weight keeps to its limit, up to rounding. NaN never does."""
    require(value <= limit * (1 + TOLERANCE), f"{what} = {value!r} exceeds {why} = {limit!r}")
