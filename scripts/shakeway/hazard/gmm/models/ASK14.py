"""Abrahamson, Silva & Kamai (2014), Earthquake Spectra 30(3), for main shocks."""

import math

import numpy as np

from shakeway.base.arrays import Floats
from shakeway.hazard.gmm.model import Coefficients, Inputs, Model, Motion
from shakeway.hazard.gmm.nga_west2 import epistemic_shift, usual_z1_m, with_nshmp_branches
from shakeway.hazard.gmm.terms import beyond, broken_line, ramp, softening

_ROCK_VS30, _N = 1180, 1.5
_TAN_20 = math.tan(math.radians(20))


def _evaluate(c: Coefficients, pga: Coefficients, at: Inputs) -> Motion:
    base = _source_and_path(c, at) + _hanging_wall(c, at)
    cap = 1500 * (min(max(c.period, 0.5), 3) / 0.5) ** -0.35 if c.period < 3 else 800
    slope = c.a10 + (c.a31 if c.region == "TWN" else 0)
    # Unlike in most models, the motion on rock is that of the same measure.
    rock = np.exp(base + (slope + _N * c.b) * np.log(min(_ROCK_VS30, cap) / c.vlin))
    ratio = np.minimum(at.vs30, cap) / c.vlin
    linear = (slope + _N * c.b * (at.vs30 >= c.vlin)) * np.log(ratio)
    nonlinear, sensitivity = softening(rock, at.vs30 / c.vlin, c.c, _N)
    mean = base + c.b * nonlinear + (linear + _basin(c, at) + epistemic_shift(c, at))
    return mean, *_deviations(c, at, 1 + c.b * sensitivity)


def _source_and_path(c: Coefficients, at: Inputs) -> Floats:
    mag, grown = np.maximum(at.mag, 5), ramp(at.mag, 4, 5)
    size = c.a1 + np.where(at.mag < c.m1, c.a4, c.a5) * (mag - c.m1) + c.a8 * (8.5 - mag) ** 2
    size = size + c.a6 * (at.mag - mag) + c.a7 * (at.mag - mag) ** 2
    source = at.by_mechanism(30, 0, c.a12, c.a11) * grown + c.a15 * np.minimum(at.ztor / 20, 1)
    ln_squared_km = np.log(at.rrup**2 + (1 + (c.c4 - 1) * grown) ** 2)
    absorption = c.a17 + {"CHN": c.a28, "TWN": c.a25}.get(c.region, 0)
    return size + source + (c.a2 + c.a3 * (mag - c.m1)) / 2 * ln_squared_km + absorption * at.rrup


def _hanging_wall(c: Coefficients, at: Inputs) -> Floats:
    above = at.mag - 6.5
    by_size = np.where(at.mag <= 5.5, 0, 1 + 0.2 * above - 0.8 * np.minimum(above, 0) ** 2)
    by_rupture = (90 - np.maximum(at.dip, 30)) / 45 * by_size * beyond(1 - at.ztor**2 / 100)
    x = at.rx / np.maximum(at.width * np.cos(np.radians(at.dip)), 1e-6)
    # It rises over the rupture, and falls to zero at three times its breadth.
    over = np.clip(x, 0, 1)
    across = beyond(0.25 + over * (1.5 - 0.75 * over) - beyond(x, 1) / 2) * (x > 0)
    along = np.clip(1 + (at.rx * _TAN_20 - at.ry0) / 5, 0, 1)
    return c.a13 * by_rupture * across * along


def _basin(c: Coefficients, at: Inputs) -> Floats:
    """The article's steps in Vs30 are joined by lines, as in OpenQuake."""
    slope = broken_line(at.vs30, [150, 250, 400, 700], [c.a43, c.a44, c.a45, c.a46])
    return np.nan_to_num(slope * np.log((at.z1_m + 10) / (usual_z1_m(at.vs30, 7.67, 610) + 10)))


def _deviations(c: Coefficients, at: Inputs, gain: Floats) -> tuple[Floats, Floats]:
    small, large = (np.where(at.vs30_measured, *s) for s in ((c.s1m, c.s1e), (c.s2m, c.s2e)))
    linear = (small + (large - small) * ramp(at.mag, 4, 6)) ** 2
    # The variance of the amplification, kept below the whole as in OpenQuake.
    of_site = np.where(linear < 0.4**2, 0.99**2 * linear, 0.4**2)
    tau = (c.s3 + (c.s4 - c.s3) * ramp(at.mag, 5, 7)) * gain
    return tau, np.sqrt((linear - of_site) * gain**2 + of_site)


MODEL = Model(
    "gmm_ask14",
    _evaluate,
    valid={"mag": (3, 8.5), "rrup": (0, 300), "vs30": (180, 1000)},
    needs=("rake", "dip", "ztor", "width", "rrup", "rx", "ry0", "vs30", "vs30_measured", "z1_m"),
    options={"region": None, "sigma_mu_epsilon": 0},
    arguments={"region": ("CHN", "TWN"), "sigma_mu_epsilon": float},
    precision=np.float32,
)
NAMES = with_nshmp_branches("AbrahamsonEtAl2014", MODEL) | {
    f"AbrahamsonEtAl2014Reg{region}": MODEL.alias(region=region) for region in ("CHN", "TWN")
}
