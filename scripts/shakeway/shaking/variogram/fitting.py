"""Fitting a range to a semivariogram, and the line b(T) to ranges."""

from collections.abc import Mapping

import numpy as np

from shakeway.base.arrays import Floats
from shakeway.base.measures import Measure
from shakeway.shaking.fields.kernels import kernel_of

SHORTEST_KM, LONGEST_KM = 0.1, 2000.0
# The objective can have several minima, so search a grid, and then ever finer ones about its best.
_SEARCHES = (200, 21, 21, 21)


def fit_ranges(km: Floats, gamma: Floats, pairs: Floats, form: str, fit: str) -> Floats:
    """The range for each row of `gamma` and `pairs`, which are over (row, bin).

    The sill is 1 and there is no nugget. Give a bin no pairs to leave it out.
    """
    gamma, kernel = np.where(pairs > 0, gamma, 0)[:, None], kernel_of(form, 1)
    # The weights of `wls` are those of Baker & Chen (2020), and `cressie` is Cressie (1985).
    weight: Floats = {"ols": np.sign(pairs), "wls": pairs * np.exp(-km / 5), "cressie": pairs}[fit]
    low, high = np.log([[SHORTEST_KM], [LONGEST_KM]])
    for points in _SEARCHES:
        tried = np.linspace(low, high, points, axis=1)
        model = np.maximum(1 - kernel(km / np.exp(tried)[..., None]), 1e-12)
        misfit = gamma / model - 1 if fit == "cressie" else gamma - model
        best = (weight[:, None] * misfit**2).sum(axis=2).argmin(axis=1)
        tried = np.broadcast_to(tried, (len(best), points))
        low, high = (
            tried[np.arange(len(best)), np.clip(best + step, 0, points - 1)] for step in (-1, 1)
        )
    return np.exp((low + high) / 2)


def range_line(ranges: Mapping[Measure, float]) -> tuple[float, float] | None:
    """(d1, d2) of b(T) = d1 + d2 T, with PGA as T = 0, as Esposito & Iervolino (2012) fit it."""
    points = [(measure.period, km) for measure, km in ranges.items() if measure.kind != "PGV"]
    if len(points) < 2:
        return None
    periods, km = np.transpose(points)
    slope, intercept = np.polyfit(periods, km, 1)
    return float(intercept), float(slope)
