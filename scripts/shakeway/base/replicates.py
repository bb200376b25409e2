"""Sampling errors from the differences between neighbouring maps, where like ones lie together.

Each replicate weighs the maps a little differently (Fay & Train 1995). The weights depend on
nothing but a map's place, so two studies of the same maps can be compared replicate by replicate.
"""

import numpy as np

from shakeway.base.arrays import Floats, Integers
from shakeway.base.curves import RATE_TOLERANCE
from shakeway.base.streams import stream

NORMAL_95 = 1.959964
_REPLICATES = 200
# A replicate moves by this share of the sampling error, which keeps every weight above zero.
_DAMPING = 0.5


def error_of_sum(terms: Floats) -> float:
    """The standard error, for a term of each map."""
    return float(np.sqrt((np.diff(terms) ** 2).sum() / 2))


def curve_deviations(values: Floats, rates: Floats, place: Integers, periods: Floats) -> Floats:
    """Over (replicate, return period): what `curve_of` might have been off by.

    `place` is that of each value's map, counted from 0.
    """
    descending = np.argsort(-values, kind="stable")
    levels, rates, place = np.append(values[descending], 0), rates[descending], place[descending]
    wanted, curves = (1 - RATE_TOLERANCE) / periods, np.empty((_REPLICATES, len(periods)))
    random, maps = stream(0, "replicates"), place.max(initial=0) + 1
    for number in range(_REPLICATES):
        signs = np.sign(random.random(maps + 1) - 0.5)
        factor = 1 + _DAMPING * np.diff(signs) / np.sqrt(2)
        curves[number] = levels[np.searchsorted(np.cumsum(rates * factor[place]), wanted)]
    return (curves - curves.mean(axis=0)) / _DAMPING
