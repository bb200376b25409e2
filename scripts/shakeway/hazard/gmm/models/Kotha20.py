"""Kotha et al. (2020), Bull. Earthq. Eng. 18, as Weatherill et al. (2020) adapted it to ESHM20."""

import math

import numpy as np

from shakeway.base.arrays import Floats
from shakeway.base.units import CM_S2_PER_G
from shakeway.hazard.gmm.model import Coefficients, Inputs, Model, Motion
from shakeway.hazard.gmm.terms import broken_line, ramp

_TAU_MAGNITUDES = [4.5, 5, 5.5, 6.5]
_TAU, _TAU_PGV = [0.4518, 0.4270, 0.3863, 0.3508], [0.3733, 0.3639, 0.3434, 0.3236]
# ESHM20's branches, in standard deviations.
_STRESS = {"VLow": -2.85697, "Low": -1.35563, "Mid": 0, "High": 1.35563, "VHigh": 2.85697}
_ATTENUATION = {"Fast": -1.732051, "Mid": 0, "Slow": 1.732051}


def _evaluate(c: Coefficients, pga: Coefficients, at: Inputs) -> Motion:
    above, is_pgv = at.mag - 5.7, c.imt == "PGV"
    size = np.where(above <= 0, c.b1 * above + c.b2 * above**2, c.b3 * above)
    source = c.e1 + size - (0 if is_pgv else math.log(CM_S2_PER_G))
    if c.sigma_mu_epsilon:
        source = source + c.sigma_mu_epsilon * _sigma_mu(c, at)
    depth = (4 + 4 * np.digitize(at.hypo_depth, [10, 20], right=True)).astype(at.rjb.dtype)
    km, reference_km = np.sqrt(at.rjb**2 + depth**2), np.sqrt(30**2 + depth**2)
    spreading = (c.c1 + c.c2 * (at.mag - 4.5)) * np.log(km / reference_km)
    absorption = _absorption(c, at) / 100 * (km - reference_km)
    d0, d1, between_sites = (
        np.where(at.vs30_measured, getattr(c, f"{name}_obs"), getattr(c, f"{name}_inf"))
        for name in ("d0", "d1", "phi_s2s")
    )
    site = d0 + d1 * np.log(np.minimum(at.vs30, 1100))
    tau = broken_line(at.mag, _TAU_MAGNITUDES, _TAU_PGV if is_pgv else _TAU)
    at_a_site = c.a + (c.b - c.a) * ramp(at.mag, 5, 6.5)
    phi = np.sqrt(at_a_site**2 + between_sites**2) if c.ergodic else at_a_site
    return source + spreading + absorption + site, tau, phi


def _absorption(c: Coefficients, at: Inputs) -> Floats:
    """By the site's region. PGV has no regions."""
    default = c.c3 + c.c3_epsilon * c.tau_c3
    regional = [
        getattr(c, f"region_{number}") + c.c3_epsilon * getattr(c, f"tau_region_{number}")
        for number in range(1, 6)
    ]
    return default if c.imt == "PGV" else np.array([default, *regional])[at.site_region.astype(int)]


def _sigma_mu(c: Coefficients, at: Inputs) -> Floats:
    """The epistemic deviation of the median, which grows beyond the data's largest magnitude."""
    layer, layers = np.digitize(at.hypo_depth, [10, 20]), ("shallow", "intermediate", "deep")
    at_7p4, at_8 = (
        np.array([getattr(c, f"sigma_mu_{mag}_{name}") for name in layers])[layer]
        for mag in ("m7p4", "m8")
    )
    large = np.maximum(c.tau_l2l, at_7p4 + (at_8 - at_7p4) * ramp(at.mag, 7.4, 8))
    return np.where(at.mag < 7.4, c.tau_l2l, large)


MODEL = Model(
    "gmm_kotha20",
    _evaluate,
    valid={"mag": (3, 7.4), "rjb": (0, 545)},
    needs=("hypo_depth", "rjb", "vs30", "vs30_measured", "site_region"),
    options={"sigma_mu_epsilon": 0, "c3_epsilon": 0, "ergodic": True},
    arguments={"sigma_mu_epsilon": float, "c3_epsilon": float, "ergodic": bool},
    precision=np.float32,
)
NAMES = {"KothaEtAl2020ESHM20": MODEL} | {
    f"ESHM20ShallowCrust{stress}Stress{attenuation}Atten": MODEL.alias(
        sigma_mu_epsilon=_STRESS[stress], c3_epsilon=_ATTENUATION[attenuation]
    )
    for stress in _STRESS
    for attenuation in _ATTENUATION
}
