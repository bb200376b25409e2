"""The factors of Eurocode 8, NEHRP, and Pitilakis et al."""

import numpy as np

from shakeway.arrays import Floats, Integers
from shakeway.coefficients import read_coefficients
from shakeway.errors import InputError
from shakeway.measures import Measure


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


def nehrp_factor(site_class: str, is_short: bool, rock_sa: Floats) -> Floats:
    """Fa or Fv of FEMA 450 (2003), by SA(0.3) or SA(1.0) on class B."""
    rows = [
        r
        for r in read_coefficients("nehrp_site_factors")
        if r["factor"] == ("Fa" if is_short else "Fv")
    ]
    return _looked_up(rows, "rock_sa_g", site_class, rock_sa)


def pitilakis_factor(version: str, site_class: str, is_short: bool, rock_pga: Floats) -> Floats:
    table = read_coefficients("pitilakis_2018_2020")
    rows = [r for r in table if (r["version"], r["site_class"]) == (version, site_class)]
    return _looked_up(rows, "ss_rock_g", "fs" if is_short else "f1", 2.5 * rock_pga)


def _looked_up(rows: list[dict[str, str]], key: str, column: str, at: Floats) -> Floats:
    """Linear between the rows, and level beyond them."""
    return np.interp(at, [float(row[key]) for row in rows], [float(row[column]) for row in rows])
