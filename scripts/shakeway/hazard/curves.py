"""Hazard curves, whether exact or counted from maps."""

from dataclasses import dataclass, field

import numpy as np

from shakeway.base.arrays import Floats
from shakeway.base.errors import InputError
from shakeway.base.records import Record

MOST_CURVES = 100_000


def refuse_too_many_curves(sites: int, measures: int) -> None:
    """Curves and subsets are held whole, and become tables with a row for every value."""
    if sites * measures > MOST_CURVES:
        raise InputError(
            f"sites: {sites:,} sites and {measures} measures are more than the {MOST_CURVES:,} "
            "hazard curves that Shakeway takes. Ask for the target `maps` or `damage`, with "
            "maps.per_rupture."
        )


@dataclass(frozen=True)
class HazardCurves(Record):
    return_periods: Floats
    # Over (site, measure, return period), in g or cm/s.
    intensity: Floats

    def at(self, period: float) -> Floats:
        """Over (site, measure), linear in ln T between the curves' own; NaN beyond them."""
        ln_periods, unit = np.log(self.return_periods), np.eye(len(self.return_periods))
        inside = ln_periods[0] - 1e-9 <= np.log(period) <= ln_periods[-1] + 1e-9
        weights = np.array([np.interp(np.log(period), ln_periods, each) for each in unit])
        return self.intensity @ weights if inside else np.nan * self.intensity[..., 0]


@dataclass(frozen=True)
class ExactHazard(HazardCurves):
    # Over ruptures: sqrt(sum over T of T x P), where P is the mean chance of exceeding the hazard
    # of T. Maps shared out by rate x severity minimise the summed relative variance of the sampled
    # exceedance rates (Neyman's allocation, for small P).
    severity: Floats = field(default_factory=lambda: np.zeros(0))
