"""Akkar, Sandikkaya & Bommer (2014), Bull. Earthq. Eng. 12(1), in its form for Rjb."""

import numpy as np

from shakeway.base.arrays import Floats
from shakeway.hazard.gmm.model import Coefficients, Inputs, Model, Motion


def _evaluate(c: Coefficients, pga: Coefficients, at: Inputs) -> Motion:
    ratio, rock_pga = np.minimum(at.vs30, c.Vcon) / c.Vref, np.exp(_ln_rock(pga, at))
    softening = np.log((rock_pga + c.c * ratio**c.n) / ((rock_pga + c.c) * ratio**c.n))
    return _ln_rock(c, at) + c.b1 * np.log(ratio) + (ratio < 1) * c.b2 * softening, c.tau, c.phi


def _ln_rock(c: Coefficients, at: Inputs) -> Floats:
    above_hinge = at.mag - c.c1
    size = c.a1 + np.where(above_hinge <= 0, c.a2, c.a7) * above_hinge + c.a3 * (8.5 - at.mag) ** 2
    path = (c.a4 + c.a5 * above_hinge) * np.log(np.hypot(at.rjb, c.a6))
    return size + path + at.by_mechanism(45, 0, c.a8, c.a9)


MODEL = Model("gmm_asb14", _evaluate, valid={"mag": (4, 7.6), "rjb": (0, 200), "vs30": (150, 1200)})
NAMES = {"AkkarEtAlRjb2014": MODEL}
