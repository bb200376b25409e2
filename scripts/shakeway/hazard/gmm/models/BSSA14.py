"""Boore, Stewart, Seyhan & Atkinson (2014), Earthquake Spectra 30(3)."""

from dataclasses import replace
from functools import partial

import numpy as np

from shakeway.base.arrays import Floats
from shakeway.hazard.gmm.model import Coefficients, Inputs, Model, Motion
from shakeway.hazard.gmm.nga_west2 import usual_z1_m, with_nshmp_branches


def _evaluate(c: Coefficients, pga: Coefficients, at: Inputs) -> Motion:
    nonlinear = c.f4 * (np.exp(c.f5 * (np.minimum(at.vs30, 760) - 360)) - np.exp(400 * c.f5))
    site = c.c * np.log(np.minimum(at.vs30, c.Vc) / 760) + nonlinear * np.log1p(
        np.exp(_ln_rock(pga, at)) / 0.1
    )
    large = np.clip(at.mag - 4.5, 0, 1)
    far = np.log(np.clip(at.rjb, c.R1, c.R2) / c.R1) / np.log(c.R2 / c.R1)
    soft = np.log(300 / np.clip(at.vs30, 225, 300)) / np.log(300 / 225)
    phi = c.phi1 + (c.phi2 - c.phi1) * large + c.dphiR * far - c.dphiV * soft
    return _ln_rock(c, at) + site + _basin(c, at), c.tau1 + (c.tau2 - c.tau1) * large, phi


def _in_region(region: str, c: Coefficients, pga: Coefficients, at: Inputs) -> Motion:
    return _evaluate(c, pga, at._replace(region=region))


def _ln_rock(c: Coefficients, at: Inputs) -> Floats:
    above_hinge, distance = at.mag - c.Mh, np.sqrt(at.rjb**2 + c.h**2)
    size = np.where(
        above_hinge <= 0, c.e4 * above_hinge + c.e5 * above_hinge**2, c.e6 * above_hinge
    )
    absorption = (c.c3 + getattr(c, f"dc3_{at.region}")) * (distance - 1)
    spreading = (c.c1 + c.c2 * (at.mag - 4.5)) * np.log(distance)
    return at.by_mechanism(30, c.e1, c.e2, c.e3) + size + spreading + absorption


def _basin(c: Coefficients, at: Inputs) -> Floats | float:
    """Against the depth that is usual in California for the site's Vs30."""
    if c.period < 0.65:
        return 0.0
    return np.nan_to_num(np.minimum(c.f6 * (at.z1_m - usual_z1_m(at.vs30)) / 1000, c.f7))


MODEL = Model(
    "gmm_bssa14",
    _evaluate,
    valid={"mag": (3, 8.5), "rjb": (0, 400), "vs30": (150, 1500)},
    regions=("global", "china_turkey", "italy_japan"),
    needs=("rake", "rjb", "vs30", "z1_m"),
)
# OpenQuake's classes have no basin term.
_PLAIN = replace(MODEL, regions=("global",), needs=("rake", "rjb", "vs30"))
NAMES = with_nshmp_branches("BooreEtAl2014", _PLAIN) | {
    f"BooreEtAl2014{suffix}": replace(_PLAIN, evaluate=partial(_in_region, region))
    for suffix, region in {"HighQ": "china_turkey", "LowQ": "italy_japan"}.items()
}
