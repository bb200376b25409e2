"""Curves as ladders of levels, for a least-squares fit of the rates that reach each rung.

A map that reaches a rung reaches all below it. So the inner product of two maps, over every rung
of a curve, is the summed weight of the rungs that the lower one reaches: the smaller of two
stored numbers. Fifty return periods then cost no more than one.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numba import njit

from shakeway.arrays import Floats, Integers
from shakeway.curves import rates_of_reaching
from shakeway.selection.baseline import Baseline

MOST_CURVES = 2500
# How much a metric's curve counts, against all the hazard curves together.
METRIC_WEIGHT = 0.3


@dataclass(frozen=True)
class Ladder:
    # Over rungs, ascending: the level, the baseline's rate of reaching it, the weight of its error.
    level: Floats
    rate: Floats
    weight: Floats

    @classmethod
    def of(
        cls, values: Floats, rates: Floats, curve: Floats, periods: Floats, weight: float
    ) -> "Ladder":
        """The relative error of a level is that of its rate times the curve's log-log slope."""
        positive = curve > 0
        level, ln_period = curve[positive], np.log(periods[positive])
        slope = np.ones(len(level))
        if len(level) > 1:
            ahead = np.minimum(np.arange(len(level)) + 4, len(level) - 1)
            behind = np.maximum(np.arange(len(level)) - 4, 0)
            rise = np.log(level[ahead] / level[behind])
            slope = np.clip(rise / (ln_period[ahead] - ln_period[behind]), 0.1, 1.5)
        rate = rates_of_reaching(values, rates, level)
        return cls(level, rate, weight * (slope / rate) ** 2)

    def sums(self, values: Floats) -> tuple[Floats, Floats]:
        """For each value, the sums of weight and of weight x rate over the rungs that it reaches."""
        rungs = np.searchsorted(self.level, values, side="right")
        return (
            np.append(0, np.cumsum(self.weight))[rungs],
            np.append(0, np.cumsum(self.weight * self.rate))[rungs],
        )


def curves_of(baseline: Baseline) -> Iterator[tuple[Floats, Floats, float]]:
    """(values on all maps, baseline curve, weight) of each site and measure, then each metric."""
    store, hazard = baseline.store, baseline.hazard.intensity
    every = -(-hazard[..., 0].size // MOST_CURVES)
    weight = 1 / (len(hazard[::every]) * len(store.measures))
    for sites in store.site_blocks():
        wanted = np.flatnonzero(np.arange(sites.start, sites.stop) % every == 0)
        for measure in range(len(store.measures) if len(wanted) else 0):
            block = np.exp(store.at_sites(sites, measure).T[wanted])
            for values, curve in zip(block, hazard[sites][wanted, measure], strict=True):
                yield values, curve, weight
    for name in baseline.fitted.values():
        yield baseline.metrics[name], baseline.curve(name), METRIC_WEIGHT


class Gram:
    """Inner products of candidate maps with each other and with the baseline's rates."""

    def __init__(
        self, baseline: Baseline, most_candidates: int, random: np.random.Generator
    ) -> None:
        rates, ladders = baseline.plan.rate, []
        norm, with_target = np.zeros((2, len(rates)))
        for values, curve, weight in curves_of(baseline):
            ladders.append(Ladder.of(values, rates, curve, baseline.return_periods, weight))
            own, shared = ladders[-1].sums(values)
            norm, with_target = norm + own, with_target + shared
        # Sampling in proportion to a map's part in the curves (Efraimidis & Spirakis 2006).
        useful = np.flatnonzero(norm)
        keys = random.exponential(size=len(useful)) / (rates * np.sqrt(norm))[useful]
        self.maps: Integers = np.sort(useful[np.argsort(keys)[:most_candidates]])
        self.with_target: Floats = with_target[self.maps]
        self._height = np.empty((len(ladders), len(self.maps)), np.float32)
        for row, ladder, (values, _, _) in zip(
            self._height, ladders, curves_of(baseline), strict=True
        ):
            row[:] = ladder.sums(values[self.maps])[0]
        self.diagonal: Floats = self._height.sum(axis=0, dtype=float)

    def column(self, candidate: int) -> Floats:
        return _summed_minima(self._height, candidate)


@njit(cache=True, nogil=True)
def _summed_minima(height: Floats, candidate: int) -> Floats:
    total = np.zeros(height.shape[1])
    for curve in range(len(height)):
        own, others = height[curve, candidate], height[curve]
        if own > 0:
            for other in range(len(total)):
                total[other] += min(own, others[other])
    return total
