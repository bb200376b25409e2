"""Campbell & Bozorgnia (2014), Earthquake Spectra 30(3)."""

import math

import numpy as np

from shakeway.base.arrays import Floats
from shakeway.hazard.gmm.model import Coefficients, Inputs, Model, Motion
from shakeway.hazard.gmm.nga_west2 import epistemic_shift, usual_z2p5_km, with_nshmp_branches
from shakeway.hazard.gmm.terms import beyond, ramp, softening

_ROCK_VS30, _C, _N = 1100, 1.88, 1.18


def _evaluate(c: Coefficients, pga: Coefficients, at: Inputs) -> Motion:
    over_rupture = _over_rupture(at)
    base_pga, rock_vs30 = _base(pga, at, over_rupture), np.array(_ROCK_VS30, at.vs30.dtype)
    rock = np.exp(base_pga + _linear_site(pga, rock_vs30, usual_z2p5_km(rock_vs30)))
    depth = np.where(np.isnan(at.z2p5_km), usual_z2p5_km(at.vs30), at.z2p5_km)

    def at_surface(row: Coefficients, base: Floats) -> tuple[Floats, Floats]:
        nonlinear, sensitivity = softening(rock, at.vs30 / row.k1, _C, _N)
        return base + row.k2 * nonlinear + _linear_site(row, at.vs30, depth), row.k2 * sensitivity

    mean, sensitivity = at_surface(c, base_pga if c is pga else _base(c, at, over_rupture))
    if c.imt == "SA" and c.period < 0.25:
        mean = np.maximum(mean, at_surface(pga, base_pga)[0])
    return mean + epistemic_shift(c, at), *_deviations(c, pga, at, sensitivity)


def _base(c: Coefficients, at: Inputs, over_rupture: tuple[Floats, Floats, Floats]) -> Floats:
    """All but the site's terms."""
    mag, large = at.mag, ramp(at.mag, 5.5, 6.5)
    size = c.c0 + c.c1 * mag + c.c2 * beyond(mag, 4.5) + c.c3 * beyond(mag, 5.5)
    source = (
        c.c4 * beyond(mag, 6.5)
        + at.by_mechanism(30, 0, c.c9, c.c8) * ramp(mag, 4.5, 5.5)
        + np.clip(at.hypo_depth - 7, 0, 13) * (c.c17 + (c.c18 - c.c17) * large)
        + c.c19 * at.dip * ramp(mag, 5.5, 4.5)
    )
    spreading = (c.c5 + c.c6 * mag) / 2 * np.log(at.rrup**2 + c.c7**2)
    absorption = (c.c20 + (getattr(c, c.quality) if c.quality else 0)) * beyond(at.rrup, 80)
    x, y, nearness = over_rupture
    across = np.where(x < 1, c.h1 + x * (c.h2 + c.h3 * x), beyond(1 + y * (c.h5 + c.h6 * y)))
    shallow = np.where(at.ztor <= 16.66, 1 - 0.06 * at.ztor, 0)
    hanging = c.c10 * large * (1 + c.a2 * (mag - 6.5)) * shallow * (90 - at.dip) / 45
    return size + source + spreading + absorption + hanging * across * nearness


def _over_rupture(at: Inputs) -> tuple[Floats, Floats, Floats]:
    """Rx over the rupture's breadth; the way from there to R2; and a taper, 0 on the footwall."""
    breadth = np.maximum(at.width * np.cos(np.radians(at.dip)), 1e-6)
    fading = 62 * at.mag - 350 - breadth
    y = (at.rx - breadth) / np.where(np.abs(fading) < 1e-6, 1e-6, fading)
    return at.rx / breadth, y, (1 - at.rjb / np.maximum(at.rrup, 1e-9)) * (at.rx >= 0)


def _linear_site(c: Coefficients, vs30: Floats, depth_km: Floats) -> Floats:
    deep = c.c16 * c.k3 * math.exp(-0.75) * (1 - np.exp(-0.25 * beyond(depth_km, 3)))
    basin = c.c14 * np.minimum(depth_km - 1, 0) + deep
    return (c.c11 + _N * c.k2 * (vs30 > c.k1)) * np.log(vs30 / c.k1) + basin


def _deviations(
    c: Coefficients, pga: Coefficients, at: Inputs, sensitivity: Floats
) -> tuple[Floats, Floats]:
    small = ramp(at.mag, 5.5, 4.5)
    tau, tau_pga = (row.tau2 + (row.tau1 - row.tau2) * small for row in (c, pga))
    phi, phi_pga = (
        np.sqrt((row.phi2 + (row.phi1 - row.phi2) * small) ** 2 - row.philnAF**2)
        for row in (c, pga)
    )

    def with_rock(own: Floats, of_pga: Floats, added: float) -> Floats:
        shared = sensitivity * of_pga**2 + 2 * c.rholny * own * of_pga
        return np.sqrt(own**2 + added**2 + sensitivity * shared)

    return with_rock(tau, tau_pga, 0), with_rock(phi, phi_pga, c.philnAF)


MODEL = Model(
    "gmm_cb14",
    _evaluate,
    valid={
        **{"mag": (3.3, 8.5), "rrup": (0, 300), "vs30": (150, 1500), "z2p5_km": (0, 10)},
        **{"ztor": (0, 20), "hypo_depth": (0, 20), "dip": (15, 90)},
    },
    needs=("rake", "dip", "ztor", "width", "hypo_depth", "rjb", "rrup", "rx", "vs30", "z2p5_km"),
    options={"quality": None, "sigma_mu_epsilon": 0},
    arguments={"sigma_mu_epsilon": float},
    precision=np.float32,
)
# The update of 2019 adds only measures that Shakeway does not have.
NAMES = with_nshmp_branches("CampbellBozorgnia2014", MODEL) | {
    f"CampbellBozorgnia{year}{suffix}": MODEL.variant(quality=column)
    for year in (2014, 2019)
    for suffix, column in {"": None, "HighQ": "high_q", "LowQ": "low_q"}.items()
}
