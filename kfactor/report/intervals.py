"""Means with confidence intervals, for runs of which several may share one random draw."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

CONFIDENCE = 0.95


class Estimate(NamedTuple):
    """A mean and the ends of its interval, which are NaN for fewer than two draws."""

    mean: float
    low: float
    high: float


def mean_of(sample: ArrayLike, draws: ArrayLike) -> Estimate:
    """The mean, with Student's interval on the cluster-robust standard error.

    Runs of one draw are not independent, so they count once: repeating each run narrows nothing.
    With one run to a draw this is the usual t interval.
    """
    sample = np.asarray(sample, float)
    with np.errstate(invalid="ignore"):
        mean = float(sample.mean()) if len(sample) else math.nan
    names, draw = np.unique(draws, return_inverse=True)
    if len(names) < 2 or not math.isfinite(mean):
        return Estimate(mean, math.nan, math.nan)
    residuals = np.bincount(draw, sample - mean)
    error = math.sqrt(residuals @ residuals * len(names) / (len(names) - 1)) / len(sample)
    margin = float(stdtrit(len(names) - 1, (1 + CONFIDENCE) / 2)) * error
    return Estimate(mean, mean - margin, mean + margin)


def geometric_mean_of(sample: ArrayLike, draws: ArrayLike) -> Estimate:
    """``mean_of`` the logarithms: for times, and for ratios that may lie on either side of 1."""
    with np.errstate(divide="ignore", over="ignore"):
        return Estimate(*np.exp(mean_of(np.log(np.asarray(sample, float)), draws)).tolist())
