"""Chiou & Youngs (2014), Earthquake Spectra 30(3), without directivity.

The coefficients phi1 to phi6 are of the site term, and no standard deviations.
"""

import numpy as np

from shakeway.base.arrays import Floats
from shakeway.hazard.gmm.model import Coefficients, Inputs, Model, Motion
from shakeway.hazard.gmm.nga_west2 import epistemic_shift, usual_z1_m, with_nshmp_branches
from shakeway.hazard.gmm.terms import beyond, ramp

_ROCK_VS30 = 1130


def _evaluate(c: Coefficients, pga: Coefficients, at: Inputs) -> Motion:
    mean, gain = _at_surface(c, at)
    if c.imt == "SA" and c.period <= 0.3:
        mean = np.maximum(mean, _at_surface(pga, at)[0])
    large = ramp(at.mag, 5, 6.5)
    tau = np.abs(gain) * (c.tau1 + (c.tau2 - c.tau1) * large)
    of_vs30 = np.where(at.vs30_measured, 0.7, c.sig3)
    phi = (c.sig1 + (c.sig2 - c.sig1) * large) * np.sqrt(of_vs30 + gain**2)
    return mean + epistemic_shift(c, at), tau, phi


def _at_surface(c: Coefficients, at: Inputs) -> tuple[Floats, Floats]:
    """The ln median, and its slope in that on rock."""
    ln_rock = _source(c, at) + _path(c, at) + _hanging_wall(c, at)
    vs30 = np.minimum(at.vs30, _ROCK_VS30)
    soft = c.phi2 * (np.exp(c.phi3 * (vs30 - 360)) - np.exp(c.phi3 * (_ROCK_VS30 - 360)))
    deeper_m = np.where(at.z1_m > 0, at.z1_m - usual_z1_m(at.vs30), 0)
    linear = c.phi1 * np.log(vs30 / _ROCK_VS30) + c.phi5 * (1 - np.exp(-deeper_m / c.phi6))
    strain = 1 + np.exp(ln_rock) / c.phi4
    return ln_rock + linear + soft * np.log(strain), 1 + soft - soft / strain


def _source(c: Coefficients, at: Inputs) -> Floats:
    mag, small = at.mag, 1 / np.cosh(2 * beyond(at.mag, 4.5))
    is_reverse, is_normal = (at.rake >= 30) & (at.rake <= 150), (at.rake >= -120) & (at.rake <= -60)
    root_of_usual_top = np.where(
        is_reverse, 2.704 - 1.226 * beyond(mag, 5.849), 2.673 - 1.136 * beyond(mag, 4.97)
    )
    return (
        c.c1
        + (c.c1a + c.c1c * small) * is_reverse
        + (c.c1b + c.c1d * small) * is_normal
        + (c.c7 + c.c7b * small) * (at.ztor - beyond(root_of_usual_top) ** 2)
        + (c.c11 + c.c11b * small) * np.cos(np.radians(at.dip)) ** 2
        + c.c2 * (mag - 6)
        + (c.c2 - c.c3) / c.cn * np.logaddexp(0, c.cn * (c.cm - mag))
    )


def _path(c: Coefficients, at: Inputs) -> Floats:
    absorption = c.cg1 + c.cg2 / np.cosh(beyond(at.mag, c.cg3))
    if c.region == "ITA":
        absorption = absorption * np.where((at.mag > 6) & (at.mag < 6.9), c.gjpit, 1)
    elif c.region == "WEN":
        absorption = absorption * c.gwn
    near = c.c4 * np.log(at.rrup + c.c5 * np.cosh(c.c6 * beyond(at.mag, c.chm)))
    return near + (c.c4a - c.c4) / 2 * np.log(at.rrup**2 + c.crb**2) + absorption * at.rrup


def _hanging_wall(c: Coefficients, at: Inputs) -> Floats:
    across = (c.c9a + (1 - c.c9a) * np.tanh(at.rx / c.c9b)) * (at.rx >= 0)
    nearness = 1 - np.sqrt(at.rjb**2 + at.ztor**2) / (at.rrup + 1)
    return c.c9 * np.cos(np.radians(at.dip)) * across * nearness


MODEL = Model(
    "gmm_cy14",
    _evaluate,
    valid={"mag": (3.5, 8.5), "rrup": (0, 300), "vs30": (180, 1500), "ztor": (0, 20)},
    needs=("rake", "dip", "ztor", "rjb", "rrup", "rx", "vs30", "vs30_measured", "z1_m"),
    options={"region": "CAL", "sigma_mu_epsilon": 0},
    arguments={"region": ("CAL", "ITA", "WEN"), "sigma_mu_epsilon": float},
    precision=np.float32,
)
NAMES = with_nshmp_branches("ChiouYoungs2014", MODEL) | {
    "ChiouYoungs2014Italy": MODEL.alias(region="ITA"),
    "ChiouYoungs2014Wenchuan": MODEL.alias(region="WEN"),
}
