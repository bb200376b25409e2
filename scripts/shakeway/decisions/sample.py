"""A weighted sample of the damage maps. Unlike the subset, it gives unbiased expectations."""

import logging
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from shakeway.base.arrays import Floats, Integers
from shakeway.base.errors import InputError
from shakeway.base.sampling import proportional_sample
from shakeway.damage.links import LinkModel
from shakeway.damage.store import DamageMaps, maps_in, read_damage
from shakeway.shaking.maps.plan import MapPlan

# With fewer maps than this, in effect, half of them says little of the rest.
_FEWEST_TO_SPLIT = 20
_log = logging.getLogger(__name__)


class Sample(NamedTuple):
    # Ascending positions among all damage maps, and the rate that each stands for.
    rows: Integers
    rate: Floats
    # Rows of one group are not independent: they share a ground-motion map.
    group: Integers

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
        self._per_map = len(self._maps) // len(plan)
        self._rate = plan.rate[self._maps] * len(plan) / len(self._maps)
        cases = (links.cases([block]) for block in read_damage(damage))
        self._loss = np.concatenate(
            [(each.capacity_loss + each.speed_loss).sum(axis=1) for each in cases]
        )

    def sample(self, count: int, random: np.random.Generator) -> Sample:
        return self._draw(self._rate, self._maps, count, random)

    def two_samples(self, counts: tuple[int, int], random: np.random.Generator) -> list[Sample]:
        """From the even and the odd maps; if maps are few, from each one's even and odd draws."""
        rows: Integers = np.arange(len(self._maps))
        if len(rows) == 1:
            raise InputError(
                "retrofit: one damage map cannot serve both to choose and to score. Raise "
                "damage.per_map."
            )
        if self._has_few_maps() and self._per_map > 1:
            _log.warning(
                "A few maps of shaking carry most of the damage. The retrofits' scores and margins "
                "hold for these maps, and may not for other shaking."
            )
            half, group = rows % self._per_map % 2, rows
            factors = len(rows) / np.bincount(half)
        else:
            half, group, factors = self._maps % 2, self._maps, np.array([2.0, 2.0])
            if self._has_few_maps():
                _log.warning(
                    "A few maps carry most of the damage, so the retrofits' scores may be far "
                    "outside their margins. Give more maps, or raise damage.per_map."
                )
        return [
            self._draw(factors[which] * self._rate * (half == which), group, count, random)
            for which, count in enumerate(counts)
        ]

    def _has_few_maps(self) -> bool:
        """By their effective number (Kish 1965)."""
        shares = np.bincount(self._maps, self._rate * self._loss)
        return bool(shares.sum() ** 2 < _FEWEST_TO_SPLIT * (shares**2).sum())

    def _draw(
        self, rate: Floats, group: Integers, count: int, random: np.random.Generator
    ) -> Sample:
        mildest_first = np.argsort(self._loss, kind="stable")
        drawn, chance = proportional_sample((rate * self._loss)[mildest_first], count, random)
        order = np.argsort(mildest_first[drawn])
        rows = mildest_first[drawn][order]
        return Sample(rows, rate[rows] / chance[order], group[rows])
