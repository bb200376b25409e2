"""The size of a rupture, from its magnitude."""

from functools import cache
from typing import Literal, NamedTuple

import numpy as np

from shakeway.base.arrays import Floats, Integers
from shakeway.base.coefficients import read_coefficients

Scaling = Literal["WC1994", "PeerMSR", "PointMSR"]
MECHANISMS = ("strike_slip", "normal", "reverse")


class Regression(NamedTuple):
    """log10 X = a + b M + sigma e."""

    a: float
    b: float
    sigma: float

    def __call__(self, magnitude: Floats, deviate: Floats | float = 0.0) -> Floats:
        return 10 ** (self.a + self.b * magnitude + self.sigma * deviate)


@cache
def wells_coppersmith(quantity: str, mechanism: str) -> Regression:
    """Wells & Coppersmith (1994), BSSA 84(4)."""
    (row,) = (
        each
        for each in read_coefficients("wells_coppersmith_1994")
        if (each["quantity"], each["mechanism"]) == (quantity, mechanism)
    )
    return Regression(float(row["a"]), float(row["b"]), float(row["sigma_log10"]))


def mechanism_of(rake: Floats | float) -> Integers:
    """The position in `MECHANISMS`."""
    return np.where((np.abs(rake) > 45) & (np.abs(rake) < 135), 1 + (np.asarray(rake) > 0), 0)


def rupture_area_km2(
    scaling: Scaling, magnitude: Floats, rake: Floats | float, deviate: Floats
) -> Floats:
    """The two rules besides Wells & Coppersmith's are OpenQuake's, and take no scatter here."""
    if scaling == "WC1994":
        areas = [wells_coppersmith("area_km2", each)(magnitude, deviate) for each in MECHANISMS]
        return np.choose(mechanism_of(rake), areas)
    return 10 ** (magnitude - 4) if scaling == "PeerMSR" else np.full(len(magnitude), 1e-4)
