"""Parker, Stewart, Boore, Atkinson & Hassani (2020), PEER report 2020/03: global and Cascadia."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import erf

from shakeway.base.arrays import Floats
from shakeway.hazard.gmm.model import Coefficients, Inputs, Model, Motion
from shakeway.hazard.gmm.tectonics import INTERFACE, SLAB
from shakeway.hazard.gmm.terms import ramp


class _Form(NamedTuple):
    # The columns of the constant, of the absorption, and of the slope in Vs30.
    c0: str
    a0: str
    s2: str
    break_magnitude: float
    # The epistemic deviation of the median, at two periods.
    sigma_mu: tuple[float, float]
    periods: tuple[float, float]


# By whether it is of the slab, and by region.
_FORMS = {
    (False, None): _Form("c0", "a0", "s2", 7.9, (0.4, 0.4), (0.2, 0.4)),
    (False, "Cascadia"): _Form("Cascadia_c0", "a0", "Cascadia_s2", 7.7, (0.43, 0.33), (0.2, 0.5)),
    (True, None): _Form("c0slab", "a0slab", "s2", 7.6, (0.35, 0.22), (0.15, 2)),
    (True, "Cascadia"): _Form(
        "Cascadia_c0slab", "Cascadia_a0slab", "Cascadia_s2", 7.2, (0.35, 0.16), (0.2, 3)
    ),
}


def _evaluate(c: Coefficients, pga: Coefficients, at: Inputs) -> Motion:
    form = _FORMS[c.is_slab, c.region]
    ln_period = math.log(max(c.period, form.periods[0]))
    shift = c.sigma_mu_epsilon * float(np.interp(ln_period, np.log(form.periods), form.sigma_mu))
    linear = getattr(c, form.s2) * np.log(np.minimum(at.vs30, c.V2) / 760) + _basin(c, at)
    mean = _ln_rock(c, form, at) + (linear + shift)
    if c.period < 3:
        soft = c.f4 * (np.exp(c.f5 * (np.minimum(at.vs30, 760) - 200)) - np.exp(560 * c.f5))
        mean = mean + soft * np.log(1 + np.exp(_ln_rock(pga, form, at)) / 0.05)
    far = np.log(np.clip(at.rrup, 200, 500) / 200) / math.log(2.5)
    near = c.phi21 + c.phi2V * ramp(np.log(at.vs30), math.log(500), math.log(200))
    return mean, c.Tau, np.sqrt(near + (c.phi22 - near) * far)


def _ln_rock(c: Coefficients, form: _Form, at: Inputs) -> Floats:
    above = at.mag - form.break_magnitude
    if c.is_slab:
        c1, c4, c5, c6 = c.c1slab, c.c4slab, c.c5slab, c.c6slab
        saturation_km = 35 * (35 / 3.12) ** (np.minimum(above, 0) / (form.break_magnitude - 4))
        depth = c.d + c.m * (np.clip(at.hypo_depth, 20, 67) - 67)
    else:
        c1, c4, c5, c6 = c.c1, c.c4, c.c5, c.c6
        saturation_km, depth = 10 ** (0.252 * at.mag - 0.82), 0
    size = np.where(above <= 0, c4 * above + c5 * above**2, c6 * above)
    source = getattr(c, form.c0) + size + depth - 0.05 * at.mag * np.log(1 + saturation_km**2)
    km = np.sqrt(at.rrup**2 + saturation_km**2)
    return source + (c1 + 0.1 * at.mag) * np.log(km) + getattr(c, form.a0) * km


def _basin(c: Coefficients, at: Inputs) -> Floats | float:
    """The usual depth is in metres. OpenQuake 3.26 sets the site's kilometres against it."""
    named = {None: 0, "out": c.del_None, "Seattle": c.del_Seattle}[c.basin]
    least, most, slope = c.C_e1, c.C_e2 + named, c.C_e3 + named
    if c.region != "Cascadia":
        return 0.0
    usual_m = 10 ** (3.94 - 0.42 * (1 + erf(np.log10(at.vs30 / 200) / (0.2 * math.sqrt(2)))))
    deeper = np.log(np.where(at.z2p5_km > 0, 1000 * at.z2p5_km / usual_m, 1))
    term = np.where(deeper >= most / slope, most, slope * deeper)
    return np.where(deeper <= least / slope, least, term) * (at.z2p5_km > 0)


def _with_basins(name: str, model: Model) -> dict[str, Model]:
    basins = replace(
        model,
        needs=(*model.needs, "z2p5_km"),
        arguments={**model.arguments, "basin": ("out", "Seattle")},
    )
    return {name: model, f"{name}B": basins} | {
        f"{name}Cascadia{suffix}": basins.alias(region="Cascadia", basin=basin)
        for suffix, basin in {"": None, "Out": "out", "Seattle": "Seattle"}.items()
    }


_INTERFACE = Model(
    "gmm_parker20",
    _evaluate,
    valid={"mag": (4.5, 9.5), "rrup": (20, 1000), "vs30": (150, 2000)},
    needs=("rrup", "vs30"),
    suits=(INTERFACE,),
    options={"is_slab": False, "region": None, "basin": None, "sigma_mu_epsilon": 0},
    arguments={"region": ("Cascadia",), "sigma_mu_epsilon": float},
    precision=np.float32,
)
_SLAB = replace(
    _INTERFACE.variant(is_slab=True),
    valid={"mag": (4.5, 8.5), "rrup": (35, 1000), "vs30": (150, 2000), "hypo_depth": (20, 200)},
    needs=("hypo_depth", "rrup", "vs30"),
    suits=(SLAB,),
)
NAMES = _with_basins("ParkerEtAl2020SInter", _INTERFACE) | _with_basins(
    "ParkerEtAl2020SSlab", _SLAB
)
