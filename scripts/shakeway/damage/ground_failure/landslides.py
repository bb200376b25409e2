"""Landslides: HAZUS's susceptibility (NIBS 2004), and the displacement of a sliding block."""

import numpy as np

from shakeway.base.arrays import Floats, Integers
from shakeway.base.coefficients import read_coefficients

SIGMA_OF_PGA_FORM = 1.13
_SLOPE_BANDS = {0: "0_10", 10: "10_15", 15: "15_20", 20: "20_30", 30: "30_40", 40: "40_up"}


def hazus_susceptibility(
    group: Integers, is_wet: Integers, slope_deg: Floats
) -> tuple[Floats, Floats]:
    """The yield acceleration in g, infinite if there is none, and the share that can slide."""
    # The rows are the groups A to C when dry, then when wet.
    rows, row = read_coefficients("hazus_landslide_susceptibility"), 3 * is_wet + group
    by_band = np.array([[int(r[f"slope_{band}"]) for band in _SLOPE_BANDS.values()] for r in rows])
    least_slope, least_yield = (
        np.array([float(r[name]) for r in rows])[row]
        for name in ("min_slope_deg", "min_critical_acceleration_g")
    )
    band = np.searchsorted(list(_SLOPE_BANDS), slope_deg, side="right") - 1
    category = np.where(slope_deg < least_slope, 0, by_band[row, band])
    yield_g, share = (
        np.array(
            [float(r[name] or "inf") for r in read_coefficients("hazus_landslide_categories")]
        )[category]
        for name in ("critical_acceleration_g", "area_proportion")
    )
    return np.maximum(yield_g, least_yield), share


def sliding_cm(yield_g: Floats, pga: Floats, pgv: Floats | None = None) -> Floats:
    """The median of Saygili & Rathje (2008), J. Geotech. Geoenviron. Eng. 134(6)."""
    q = np.minimum(yield_g / pga, 1)
    if pgv is None:
        ln_cm = np.polyval([-28.74, 42.61, -20.39, -4.43, 5.52], q) + 0.72 * np.log(pga)
    else:
        ln_cm = np.polyval([-30.50, 44.75, -20.84, -4.58, -1.56], q)
        ln_cm += 1.55 * np.log(pgv) - 0.64 * np.log(pga)
    return np.where(q < 1, np.exp(ln_cm), 0)
