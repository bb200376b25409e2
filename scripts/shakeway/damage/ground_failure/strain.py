"""Transient ground strain: Paolucci & Smerzini (2008), as Weatherill et al. (2014) quote it."""

import math

import numpy as np

from shakeway.base.arrays import Floats
from shakeway.base.units import CM_S2_PER_G

_LN_10 = math.log(10)


def transient_strain(measure: str, ln_im: Floats, deviate: Floats) -> Floats:
    """Their equation for PGA lacks a logarithm, without which any shaking would give 100%."""
    if measure == "PGV":
        ln_median = 0.95 * ln_im - (0.95 * 2 + 3.07) * _LN_10
    else:
        ln_median = ln_im + math.log(6.0e-5 * CM_S2_PER_G / 100)
    return np.exp(ln_median + 0.16 * _LN_10 * deviate)
