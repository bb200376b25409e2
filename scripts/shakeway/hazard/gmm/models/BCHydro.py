"""BC Hydro: Abrahamson, Gregor & Addo (2016), Earthquake Spectra 32(1)."""

from dataclasses import replace

import numpy as np

from shakeway.base.arrays import Floats
from shakeway.hazard.gmm.model import Coefficients, Inputs, Model, Motion
from shakeway.hazard.gmm.tectonics import INTERFACE, SLAB
from shakeway.hazard.gmm.terms import softening

_ROCK_VS30, _C, _N = 1000, 1.88, 1.18
# Delta C1, by which the break in magnitude scaling lies above 7.8.
_BREAK_PERIODS, _INTERFACE_BREAKS, _SLAB_BREAK = (
    [0.3, 0.5, 1, 2, 3],
    [0.2, 0.1, 0, -0.1, -0.2],
    -0.3,
)


def _evaluate(c: Coefficients, pga: Coefficients, at: Inputs) -> Motion:
    base_pga = _base(pga, at)
    rock = np.exp(base_pga + (pga.theta12 + _N * pga.b) * np.log(_ROCK_VS30 / pga.vlin))
    ratio, is_soft = np.minimum(at.vs30, _ROCK_VS30) / c.vlin, at.vs30 < c.vlin
    linear = (c.theta12 + _N * c.b * ~is_soft) * np.log(ratio)
    nonlinear = c.b * is_soft * softening(rock, ratio, _C, _N)[0]
    shift = c.sigma_mu_epsilon * (c.sigma_mu_slab if c.is_slab else c.sigma_mu_interface) / 1.65
    mean = (base_pga if c is pga else _base(c, at)) + nonlinear + (linear + shift)
    return mean, c.tau, c.phi if c.ergodic else np.sqrt(c.sigma_ss**2 - c.tau**2)


def _base(c: Coefficients, at: Inputs) -> Floats:
    """All but the site's terms."""
    if c.is_slab:
        km, later, spreading = at.rhypo, _SLAB_BREAK, c.theta2 + c.theta14
        depth = c.theta10 + c.theta11 * (np.minimum(at.hypo_depth, 120) - 60)
        behind_arc = c.theta7 + c.theta8 * np.log(np.maximum(km, 85) / 40)
    else:
        ln_period = np.log(max(c.period, _BREAK_PERIODS[0]))
        later = float(np.interp(ln_period, np.log(_BREAK_PERIODS), _INTERFACE_BREAKS))
        km, spreading, depth = at.rrup, c.theta2, 0
        behind_arc = c.theta15 + c.theta16 * np.log(np.maximum(km, 100) / 40)
    size = 0.9 * np.minimum(at.mag - 7.8, later + c.break_shift) + c.theta13 * (10 - at.mag) ** 2
    path = (spreading + 0.1 * (at.mag - 7.8)) * np.log(km + 10 * np.exp(0.4 * (at.mag - 6)))
    absorption = (c.theta6 + c.theta6_adjustment) * km
    return c.theta1 + size + depth + path + absorption + behind_arc * (at.backarc != 0)


_INTERFACE = Model(
    "gmm_bchydro",
    _evaluate,
    valid={"mag": (6, 9), "rrup": (0, 300), "vs30": (150, 1500)},
    needs=("rrup", "vs30", "backarc"),
    suits=(INTERFACE,),
    options={"is_slab": False, "theta6_adjustment": 0, "sigma_mu_epsilon": 0, "ergodic": True},
    arguments={"theta6_adjustment": float, "sigma_mu_epsilon": float, "ergodic": bool},
    precision=np.float32,
)
_SLAB = replace(
    _INTERFACE.variant(is_slab=True),
    valid={"mag": (5, 7.9), "rhypo": (0, 300), "vs30": (150, 1500)},
    needs=("hypo_depth", "rhypo", "vs30", "backarc"),
    suits=(SLAB,),
)
NAMES = {
    f"AbrahamsonEtAl2015{kind}{branch}": model.variant(break_shift=shift)
    for kind, model in {"SInter": _INTERFACE, "SSlab": _SLAB}.items()
    for branch, shift in {"": 0, "High": 0.2, "Low": -0.2}.items()
}
