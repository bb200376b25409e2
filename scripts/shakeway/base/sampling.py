"""Unbiased samples with unequal chances."""

import numpy as np

from shakeway.base.arrays import Floats, Integers


def proportional_sample(
    size: Floats, count: int, random: np.random.Generator
) -> tuple[Integers, Floats]:
    """At most `count` distinct items, ascending, and the chance that each had of being drawn.

    Chances are in proportion to size, up to certainty. Dividing by them leaves any sum unbiased
    (Horvitz & Thompson 1952). The draw is systematic (Madow 1949), so put like items side by side.
    """
    chance = (size > 0).astype(float)
    if chance.sum() > count:
        largest_first = np.sort(size)[::-1]
        rest = np.cumsum(largest_first[::-1])[::-1][:count]
        scale = (count - np.arange(count)) / rest
        chance = np.minimum(size * scale[np.argmax(scale * largest_first[:count] <= 1)], 1)
    steps = np.floor(np.cumsum(np.append(random.random(), np.where(chance < 1, chance, 0))))
    drawn = np.flatnonzero((np.diff(steps) > 0) | (chance == 1))
    return drawn, chance[drawn]
