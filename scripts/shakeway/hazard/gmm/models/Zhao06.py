"""Zhao et al. (2006), Bull. Seismol. Soc. Am. 96(3). The table's `sigma` is within events."""

import math
from dataclasses import replace

import numpy as np

from shakeway.base.arrays import Floats
from shakeway.base.units import CM_S2_PER_G
from shakeway.hazard.gmm.model import Coefficients, Inputs, Model, Motion
from shakeway.hazard.gmm.tectonics import INTERFACE, SLAB


def _crust(c: Coefficients, pga: Coefficients, at: Inputs) -> Motion:
    at = at._replace(rrup=np.maximum(at.rrup, c.least_km))
    kind = at.by_mechanism(45, 0, 0, c.FR) + c.QC * (at.mag - 6.3) ** 2 + c.WC
    return _common(c, at) + kind, c.tauC, c.sigma


def _interface(c: Coefficients, pga: Coefficients, at: Inputs) -> Motion:
    return _common(c, at) + (c.SI + c.QI * (at.mag - 6.3) ** 2 + c.WI), c.tauI, c.sigma


def _slab(c: Coefficients, pga: Coefficients, at: Inputs) -> Motion:
    at = at._replace(mag=np.minimum(at.mag, c.most_mag), rrup=np.where(at.rrup == 0, 0.1, at.rrup))
    kind = c.SS + c.PS * (at.mag - 6.5) + c.QS * (at.mag - 6.5) ** 2 + c.WS
    return _common(c, at) + kind + c.SSL * np.log(at.rrup), c.tauS, c.sigma


def _common(c: Coefficients, at: Inputs) -> Floats:
    source = c.a * at.mag + c.e * (np.clip(at.hypo_depth, 15, 125) - 15) - math.log(CM_S2_PER_G)
    path = c.b * at.rrup - np.log(at.rrup + c.c * np.exp(c.d * at.mag))
    site_class = np.digitize(at.vs30, [200, 300, 600, 1100], right=True)
    return source + path + np.array([c.C4, c.C3, c.C2, c.C1, c.CH])[site_class]


_CRUST = Model(
    "gmm_zhao06",
    _crust,
    valid={"mag": (5, 8.3), "rrup": (0, 300)},
    needs=("rake", "hypo_depth", "rrup", "vs30"),
    options={"least_km": 0, "most_mag": math.inf},
    precision=np.float32,
)
_SLAB = replace(_CRUST, evaluate=_slab, needs=("hypo_depth", "rrup", "vs30"), suits=(SLAB,))
NAMES = {
    "ZhaoEtAl2006Asc": _CRUST,
    "ZhaoEtAl2006AscSGS": _CRUST.variant(least_km=5),
    "ZhaoEtAl2006SInter": replace(_SLAB, evaluate=_interface, suits=(INTERFACE,)),
    "ZhaoEtAl2006SSlab": _SLAB,
    "ZhaoEtAl2006SSlabNSHMP2014": _SLAB.variant(most_mag=7.8),
}
