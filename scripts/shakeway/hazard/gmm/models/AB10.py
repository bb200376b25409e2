"""Akkar & Bommer (2010), Seismol. Res. Lett. 81(2), with Bommer et al. (2012) up to 0.05 s."""

import numpy as np

from shakeway.hazard.gmm.model import Coefficients, Inputs, Model, Motion, from_log10


def _evaluate(c: Coefficients, pga: Coefficients, at: Inputs) -> Motion:
    size = c.b1 + c.b2 * at.mag + c.b3 * at.mag**2
    path = (c.b4 + c.b5 * at.mag) * np.log10(np.hypot(at.rjb, c.b6))
    site = np.select([at.vs30 < 360, at.vs30 <= 750], [c.b7, c.b8])
    dip_slip = (np.abs(at.rake) >= 45) & (np.abs(at.rake) <= 135)
    return from_log10(c, size + path + site + dip_slip * np.where(at.rake > 0, c.b10, c.b9))


MODEL = Model("gmm_ab10", _evaluate, valid={"mag": (5, 7.6), "rjb": (0, 100)})
NAMES = {"AkkarBommer2010": MODEL}
