"""Bindi et al. (2011), Bull. Earthq. Eng. 9. The site's class, A to D, follows from its Vs30."""

import numpy as np

from shakeway.hazard.gmm.model import Coefficients, Inputs, Model, Motion, from_log10


def _evaluate(c: Coefficients, pga: Coefficients, at: Inputs) -> Motion:
    below_hinge, distance = np.minimum(at.mag - 6.75, 0), np.hypot(at.rjb, c.h)
    size = c.e1 + c.b1 * below_hinge + c.b2 * below_hinge**2
    # Unlike Boore's models, this one subtracts c3.
    path = (c.c1 + c.c2 * (at.mag - 5)) * np.log10(distance) - c.c3 * (distance - 1)
    site = np.select([at.vs30 >= 800, at.vs30 >= 360, at.vs30 >= 180], [c.sA, c.sB, c.sC], c.sD)
    return from_log10(c, size + path + site + at.by_mechanism(30, c.f3, c.f1, c.f2))


MODEL = Model("gmm_bindi11", _evaluate, valid={"mag": (4, 6.9), "rjb": (0, 200), "period": (0, 2)})
NAMES = {"BindiEtAl2011": MODEL}
