"""Boore & Atkinson (2008), Earthquake Spectra 24(1), with its erratum."""

import numpy as np

from shakeway.base.arrays import Floats
from shakeway.hazard.gmm.model import Coefficients, Inputs, Model, Motion


def _evaluate(c: Coefficients, pga: Coefficients, at: Inputs) -> Motion:
    site = c.blin * np.log(at.vs30 / 760) + _nonlinear_site(c, at.vs30, _ln_rock(pga, at))
    return _ln_rock(c, at) + site, c.tau, c.phi


def _ln_rock(c: Coefficients, at: Inputs) -> Floats:
    """The magnitude and distance terms, at Vs30 = 760 m/s."""
    above_hinge = at.mag - c.Mh
    size = np.where(
        above_hinge <= 0, c.e5 * above_hinge + c.e6 * above_hinge**2, c.e7 * above_hinge
    )
    distance = np.sqrt(at.rjb**2 + c.h**2)
    path = (c.c1 + c.c2 * (at.mag - 4.5)) * np.log(distance) + c.c3 * (distance - 1)
    return at.by_mechanism(30, c.e2, c.e3, c.e4) + size + path


def _nonlinear_site(c: Coefficients, vs30: Floats, ln_rock_pga: Floats) -> Floats:
    """Flat up to a rock PGA of 0.03 g, linear in its logarithm from 0.09 g, and cubic between."""
    slope = np.interp(np.log(vs30), np.log([180, 300, 760]), [c.b1, c.b2, 0])
    dx, dy = np.log(3), np.log(1.5)
    u = np.clip(ln_rock_pga - np.log(0.03), 0, dx)
    cubic = u * u * ((3 * dy - dx) / dx**2 - (2 * dy - dx) / dx**3 * u)
    return slope * (np.log(0.6) + cubic + np.maximum(ln_rock_pga - np.log(0.09), 0))


MODEL = Model("gmm_ba08", _evaluate, valid={"mag": (5, 8), "rjb": (0, 200), "vs30": (180, 1300)})
NAMES = {"BooreAtkinson2008": MODEL}
