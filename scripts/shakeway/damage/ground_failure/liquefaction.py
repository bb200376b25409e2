"""Liquefaction, after chapter 4 of the HAZUS earthquake technical manual (NIBS 2004)."""

from typing import NamedTuple

import numpy as np

from shakeway.assets.site_table import CLASSES
from shakeway.base.arrays import Floats, Integers
from shakeway.base.coefficients import read_coefficients
from shakeway.base.units import KILOMETRES, METRES_PER_INCH

USUAL_GROUNDWATER_M = 1.524
_END_OF_SPREAD_CURVE = 4


class Susceptibility(NamedTuple):
    """Over sites."""

    slope: Floats
    offset: Floats
    # The share of the map unit that can liquefy, over the correction for groundwater.
    share: Floats
    threshold_g: Floats
    settlement_m: Floats

    @classmethod
    def of(cls, classes: Integers, groundwater_m: Floats) -> "Susceptibility":
        rows = {row["susceptibility"]: row for row in read_coefficients("hazus_liquefaction")}
        names = ("slope", "offset", "map_proportion", "pga_threshold_g", "settlement_in")
        table = [
            [float(rows[each][name] or "inf") for name in names] for each in CLASSES["liquefaction"]
        ]
        slope, offset, proportion, threshold, inches = np.array(table)[classes].T
        feet = groundwater_m / (1000 * KILOMETRES["ft"])
        return cls(
            slope, offset, proportion / (0.022 * feet + 0.93), threshold, inches * METRES_PER_INCH
        )

    @property
    def least_pga_g(self) -> Floats:
        """Up to which the probability is zero."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(self.slope > 0, self.offset / self.slope, np.inf)

    def take(self, sites: Integers) -> "Susceptibility":
        return Susceptibility(*(each[sites] for each in self))

    def probability(self, pga: Floats, magnitude: Floats) -> Floats:
        correction = np.polyval([0.0027, -0.0267, -0.2055, 2.9188], magnitude)
        return np.clip(self.slope * pga - self.offset, 0, 1) * self.share / correction

    def lateral_spread_m(self, pga: Floats, magnitude: Floats, capped: bool) -> Floats:
        """Given liquefaction."""
        r = np.minimum(pga / self.threshold_g, _END_OF_SPREAD_CURVE if capped else np.inf)
        inches = np.maximum.reduce([0 * r, 12 * r - 12, 18 * r - 24, 70 * r - 180])
        correction = np.maximum(np.polyval([0.0086, -0.0914, 0.4698, -0.9835], magnitude), 0)
        return inches * correction * METRES_PER_INCH
