"""Confidence bands of an exceedance curve.

The band inverts an interval for the rate of exceedance (Woodruff 1952). The rate's variance comes
from the differences between neighbouring maps, in an order that puts like maps side by side: the
usual estimate for a sample with one draw from each stratum (Wolter 2007, chapter 8).
"""

import numpy as np

from shakeway.base.arrays import Floats
from shakeway.base.curves import by_map, curve_of

NORMAL_95 = 1.959964


def confidence_band(values: Floats, rates: Floats, return_periods: Floats) -> tuple[Floats, Floats]:
    """The 95% band about `curve_of`, for maps that come with like ones side by side."""
    estimate = curve_of(values, rates, return_periods)
    variance = np.array([_variance(by_map((values >= level) * 1.0), rates) for level in estimate])
    # The interval is symmetric in the logarithm, as a rate cannot be negative.
    factor = np.exp(np.minimum(NORMAL_95 * np.sqrt(variance) * return_periods, 50))
    lower = curve_of(values, rates, return_periods / factor)
    upper = curve_of(values, rates, return_periods * factor)
    return np.minimum(lower, estimate), np.maximum(upper, estimate)


def _variance(reaching: Floats, rates: Floats) -> float:
    """From the share of each map's damage maps that reach a level; they are not independent.

    Where neighbours differ, what is uncertain is the rate of the one that reaches it.
    """
    step = np.diff(reaching)
    return float(((step * np.where(step > 0, rates[1:], rates[:-1])) ** 2).sum() / 2)
