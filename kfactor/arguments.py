"""Checks of the values that users pass: whole numbers, degrees, and pairs of vertices."""

from collections.abc import Hashable, Sequence
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from kfactor.arrays import Edges, Ints
from kfactor.errors import InputError


def whole_number(value: object, what: str, least: int = 0) -> int:
    """The value as an int of at least ``least``, or an InputError."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        kind = f"an integer of at least {least}" if least else "a non-negative integer"
        raise InputError(f"{what} must be {kind}, not {value!r}")
    return int(value)


def per_vertex(degree: ArrayLike, labels: Sequence[Hashable], what: str) -> Ints:
    """One degree for each of these vertices, from one for all or one each, or an InputError."""
    n = len(labels)
    try:
        values = np.asarray(degree)
    except ValueError:
        raise InputError(f"{what} must be one integer, or a flat list of them") from None
    if values.dtype.kind not in "iuf" or (values != np.floor(values)).any():
        raise InputError(f"{what} must be an integer, one per vertex, or None, not {degree!r:.60}")
    if values.shape not in ((), (n,)):
        raise InputError(f"{what} has shape {values.shape}, but there are {n} vertices")
    if not 0 <= values.min() <= values.max() < 2**31:
        wrong = values.min() if values.min() < 0 else values.max()
        raise InputError(f"a {what} must be between 0 and 2^31, not {wrong}")
    return np.broadcast_to(values, n).astype(np.int64)


def positions(edges: ArrayLike, labels: Sequence[Hashable], what: str = "edges") -> Edges:
    """Somebody's pairs of these vertices as a new (m, 2) array of positions, or an InputError."""
    n = len(labels)
    expected = f"{what} must be pairs of integer positions from 0 to {n - 1}"
    try:
        pairs = np.array(edges if isinstance(edges, np.ndarray) else list(edges))  # type: ignore[arg-type]
    except (TypeError, ValueError):
        raise InputError(f"{expected}, not {edges!r:.60}") from None
    if pairs.size == 0:
        return np.empty((0, 2), np.int64)
    if pairs.ndim != 2 or pairs.shape[1] != 2 or pairs.dtype.kind not in "iuf":
        raise InputError(f"{expected}, not an array of {pairs.dtype} with shape {pairs.shape}")
    if (wrong := pairs[(pairs != np.floor(pairs)) | (pairs < 0) | (pairs >= n)]).size:
        raise InputError(f"{expected}, not {wrong[0]}")
    return pairs.astype(np.int64, order="C")
