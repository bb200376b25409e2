"""A weighted sample of the damage maps. Unlike the subset, it gives unbiased expectations."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from shakeway.base.arrays import Floats, Integers
from shakeway.base.sampling import proportional_sample
from shakeway.damage.links import LinkModel
from shakeway.damage.store import DamageMaps, maps_in, read_damage
from shakeway.shaking.maps.plan import MapPlan


class Sample(NamedTuple):
    # Ascending positions among all damage maps, and the rate that each stands for.
    rows: Integers
    rate: Floats

    def pick(self, blocks: Iterable[DamageMaps]) -> DamageMaps:
        """From the blocks of all damage maps."""
        picked, start = [], 0
        for block in blocks:
            ours = self.rows[slice(*np.searchsorted(self.rows, [start, start + len(block.state)]))]
            picked.append(block.take(ours - start))
            start += len(block.state)
        return DamageMaps.joined(picked)


class Population:
    """All damage maps. Those that cost the links more are drawn more often."""

    def __init__(self, damage: Sequence[Path], plan: MapPlan, links: LinkModel) -> None:
        self._maps = maps_in(damage)
        self._rate = plan.rate[self._maps] * len(plan) / len(self._maps)
        cases = (links.cases([block]) for block in read_damage(damage))
        self._loss = np.concatenate(
            [(each.capacity_loss + each.speed_loss).sum(axis=1) for each in cases]
        )

    def sample(self, count: int, random: np.random.Generator, half: int | None = None) -> Sample:
        """The halves 0 and 1 are the even and the odd maps, each with twice its rates."""
        rate = self._rate if half is None else 2 * self._rate * (self._maps % 2 == half)
        mildest_first = np.argsort(self._loss, kind="stable")
        drawn, chance = proportional_sample((rate * self._loss)[mildest_first], count, random)
        order = np.argsort(mildest_first[drawn])
        rows = mildest_first[drawn][order]
        return Sample(rows, rate[rows] / chance[order])
