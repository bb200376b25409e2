"""Confidence bands of an exceedance curve.

The band inverts an interval for the rate of exceedance (Woodruff 1952). The rate's variance comes
from the differences between neighbouring maps, in an order that puts like maps side by side: the
usual estimate for a sample with one draw from each stratum (Wolter 2007, chapter 8).
"""

import numpy as np

from shakeway.arrays import Floats
from shakeway.curves import by_map, curve_of

_NORMAL_95 = 1.959964


def confidence_band(values: Floats, rates: Floats, return_periods: Floats) -> tuple[Floats, Floats]:
    """The 95% band about `curve_of`, for maps that come with like ones side by side."""
    estimate = curve_of(values, rates, return_periods)
    # A map's damage maps are not independent of each other, so it counts once, with their mean.
    weight = (rates[:-1] ** 2 + rates[1:] ** 2) / 4
    variance = np.array(
        [weight @ np.diff(by_map((values >= level) * 1.0)) ** 2 for level in estimate]
    )
    # The interval is symmetric in the logarithm, as a rate cannot be negative.
    factor = np.exp(np.minimum(_NORMAL_95 * np.sqrt(variance) * return_periods, 50))
    lower = curve_of(values, rates, return_periods / factor)
    upper = curve_of(values, rates, return_periods * factor)
    return np.minimum(lower, estimate), np.maximum(upper, estimate)
