"""The factors of Eurocode 8, NEHRP, and Pitilakis et al."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from shakeway.base.arrays import Floats, Integers
from shakeway.base.coefficients import read_coefficients
from shakeway.base.errors import InputError
from shakeway.base.measures import Measure


def eurocode8_spectrum(spectrum_type: int, ground_type: str, period: float) -> float:
    """Se / ag of EN 1998-1:2004, at 5% damping."""
    (row,) = (
        each
        for each in read_coefficients("eurocode8_2004")
        if (int(each["spectrum_type"]), each["ground_type"]) == (spectrum_type, ground_type)
    )
    s, tb, tc, td = (float(row[name]) for name in ("s", "tb", "tc", "td"))
    if period <= tb:
        return s * (1 + 1.5 * period / tb)
    return 2.5 * s * min(1, tc / period) * min(1, td / period)


def eurocode8_factor(spectrum_type: int, ground_type: str, measure: Measure) -> float:
    """The spectrum against that of rock. The code has no PGV, for which we take 1 s."""
    if (period := 1.0 if measure.kind == "PGV" else measure.period) > 4:
        raise InputError(f"site_response: eurocode8 ends at 4 s. Leave out {measure}.")
    soil, rock = (eurocode8_spectrum(spectrum_type, each, period) for each in (ground_type, "A"))
    return soil / rock


def eurocode8_type(vs30: Floats) -> Integers:
    """0 for A to 3 for D."""
    return 3 - (vs30 >= 180).astype(int) - (vs30 >= 360) - (vs30 > 800)


def nehrp_class(vs30: Floats) -> Integers:
    """0 for A to 4 for E."""
    return 4 - (vs30 >= 180).astype(int) - (vs30 >= 360) - (vs30 >= 760) - (vs30 > 1500)


class FactorTable(NamedTuple):
    """Factors over (class, level) by the shaking on rock: linear between levels, flat beyond."""

    levels_g: Floats
    factors: Floats

    def at(self, site_class: Integers, rock_g: Floats) -> Floats:
        """Over (map, site). A sum of ramps serves all classes at once, unlike `np.interp`."""
        slopes = (np.diff(self.factors) / np.diff(self.levels_g))[site_class].astype(rock_g.dtype)
        factor = np.tile(self.factors[site_class, 0].astype(rock_g.dtype), (len(rock_g), 1))
        for (low, high), slope in zip(pairwise(self.levels_g.tolist()), slopes.T, strict=True):
            ramp = np.clip(rock_g, low, high)
            ramp -= low
            ramp *= slope.copy()
            factor += ramp
        return factor


def nehrp_table(classes: Sequence[str], is_short: bool) -> FactorTable:
    """Fa or Fv of FEMA 450 (2003), by SA(0.3) or SA(1.0) on class B."""
    wanted = "Fa" if is_short else "Fv"
    rows = [row for row in read_coefficients("nehrp_site_factors") if row["factor"] == wanted]
    return FactorTable(_numbers(rows, "rock_sa_g"), np.array([_numbers(rows, c) for c in classes]))


def pitilakis_table(version: str, classes: Sequence[str], is_short: bool) -> FactorTable:
    """By the short-period shaking on rock, for which all classes have the same levels."""
    table = [row for row in read_coefficients("pitilakis_2018_2020") if row["version"] == version]
    by_class = [[row for row in table if row["site_class"] == each] for each in classes]
    factors = [_numbers(rows, "fs" if is_short else "f1") for rows in by_class]
    return FactorTable(_numbers(by_class[0], "ss_rock_g"), np.array(factors))


def _numbers(rows: Sequence[Mapping[str, str]], column: str) -> Floats:
    return np.array([float(row[column]) for row in rows])
