"""Empirical semivariograms. Pairs are formed within an event, and pooled over events."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial.distance import cdist

from shakeway.base.arrays import Floats, Integers, blocks
from shakeway.base.geo import chord_to_km

_PAIRS_PER_BLOCK = 2_000_000


def pair_sums(points: Floats, z: Floats, bin_km: float, bins: int) -> Floats:
    """For one event's stations, as unit vectors, and one or more sets of z over (set, station).

    The result is over (set, sum, bin). The sums are of 1, d^2 and sqrt|d|, where d is a pair's
    difference; they add up over events. A bin includes its lower edge.
    """
    sums = np.zeros((len(z), 3, bins))
    for first, second, km in _pairs(points, bin_km * bins):
        bin_of = np.minimum(km / bin_km, bins - 1).astype(int)
        sums[:, 0] += np.bincount(bin_of, minlength=bins)
        for total, values in zip(sums, z, strict=True):
            difference = np.abs(values[first] - values[second])
            total[1] += np.bincount(bin_of, difference**2, bins)
            total[2] += np.bincount(bin_of, np.sqrt(difference), bins)
    return sums


def largest_separation_km(points: Floats) -> float:
    return max((float(km.max(initial=0)) for _, _, km in _pairs(points, np.inf)), default=0.0)


def semivariance(sums: Floats, estimator: str) -> Floats:
    """From sums over (..., sum, bin) to gamma over (..., bin), NaN in an empty bin."""
    count, squares, roots = np.moveaxis(sums, -2, 0)
    count = np.where(count > 0, count, np.nan)
    if estimator == "matheron":  # Matheron (1962).
        return squares / (2 * count)
    # Cressie & Hawkins (1980).
    return 0.5 * (roots / count) ** 4 / (0.457 + 0.494 / count + 0.045 / count**2)


def _pairs(points: Floats, within_km: float) -> Iterator[tuple[Integers, Integers, Floats]]:
    for rows in blocks(len(points), max(1, _PAIRS_PER_BLOCK // max(len(points), 1))):
        km = chord_to_km(cdist(points[rows], points[: rows.stop]))
        first, second = np.nonzero(
            (km < within_km) & np.tri(len(km), rows.stop, rows.start - 1, bool)
        )
        yield first + rows.start, second, km[first, second]
