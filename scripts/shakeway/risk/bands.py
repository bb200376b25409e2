"""Confidence bands of an exceedance curve.

The band inverts an interval for the rate of exceedance (Woodruff 1952). The rate's variance comes
from the differences between neighbouring maps, in an order that puts like maps side by side: the
usual estimate for a sample with one draw from each stratum (Wolter 2007, chapter 8).
"""

import numpy as np

from shakeway.base.arrays import Flags, Floats
from shakeway.base.curves import by_map, curve_of
from shakeway.base.replicates import NORMAL_95


def confidence_band(values: Floats, rates: Floats, return_periods: Floats) -> tuple[Floats, Floats]:
    """The 95% band about `curve_of`, for maps that come with like ones side by side."""
    estimate = curve_of(values, rates, return_periods)
    errors = [_errors(values, rates, *each) for each in zip(estimate, return_periods, strict=True)]
    # The interval is symmetric in the logarithm, as a rate cannot be negative.
    below, above = np.exp(np.minimum(np.transpose(errors), 50))
    lower = curve_of(values, rates, return_periods / below)
    upper = curve_of(values, rates, return_periods * above)
    return np.minimum(lower, estimate), np.maximum(upper, estimate)


def _errors(values: Floats, rates: Floats, level: float, years: float) -> tuple[float, float]:
    """Relative margins of the rates that decide whether the truth is below the level, and above.

    They differ where many maps share the level: all may reach zero, but only some pass it.
    """
    of_reaching = NORMAL_95 * np.sqrt(_variance(values >= level, rates)) * years
    passing = by_map((values > level) * 1.0) @ rates
    if (values == level).sum() == 1 or not passing:
        return of_reaching, of_reaching
    of_passing = NORMAL_95 * np.sqrt(_variance(values > level, rates)) / passing
    return of_reaching, max(of_reaching, of_passing)


def _variance(counts: Flags, rates: Floats) -> float:
    """From the share of each map's damage maps that count; they are not independent.

    Where neighbours differ, what is uncertain is the rate of the one that counts.
    """
    step = np.diff(by_map(counts * 1.0))
    return float(((step * np.where(step > 0, rates[1:], rates[:-1])) ** 2).sum() / 2)
