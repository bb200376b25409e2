"""Rietbrock, Strasser & Edwards (2013), Bull. Seismol. Soc. Am. 103(1), self-similar.

It is from simulations of hard rock in the United Kingdom, and has no site term.
"""

import numpy as np

from shakeway.hazard.gmm.model import Coefficients, Inputs, Model, Motion, from_log10
from shakeway.hazard.gmm.tectonics import STABLE
from shakeway.hazard.gmm.terms import beyond


def _evaluate(c: Coefficients, pga: Coefficients, at: Inputs) -> Motion:
    km = np.sqrt(at.rjb**2 + c.c11**2)
    log_km = np.log10(km)
    spreading = (
        (c.c4 + c.c5 * at.mag) * beyond(1 - log_km)
        + (c.c6 + c.c7 * at.mag) * np.minimum(log_km, np.log10(50))
        + (c.c8 + c.c9 * at.mag) * beyond(log_km, 2)
    )
    return from_log10(c, c.c1 + c.c2 * at.mag + c.c3 * at.mag**2 + spreading + c.c10 * km)


MODEL = Model(
    "gmm_rietbrock13",
    _evaluate,
    valid={"mag": (3, 7), "rjb": (0, 300)},
    needs=("rjb",),
    suits=(STABLE,),
)
NAMES = {"RietbrockEtAl2013SelfSimilar": MODEL}
