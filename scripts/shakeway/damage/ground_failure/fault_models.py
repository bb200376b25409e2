"""Displacement on and beside a surface rupture, in metres.

Normal: Youngs et al. (2003), Earthquake Spectra 19(1). Reverse: Moss & Ross (2011), BSSA 101(4).
Strike-slip: Petersen et al. (2011), BSSA 101(2). `x` is the distance from the rupture's nearer
end over its length, so from 0 to 0.5.
"""

import numpy as np
from scipy.special import expit

from shakeway.base.arrays import Flags, Floats, Integers
from shakeway.base.coefficients import read_coefficients
from shakeway.hazard.sources.scaling import Regression, wells_coppersmith

# How far from the trace each mechanism's distributed displacement is sampled, in km. Petersen et
# al. end at 2. The normal model's chance is under 1% at 15, and there is no reverse one.
DISTRIBUTED_REACH_KM = np.array([2.0, 15.0, 0.0])
# In the order of `MECHANISMS`. The first is that of Wells & Coppersmith (1993).
_SURFACING = np.array([(-12.51, 2.053), (-16.02, 2.685), (-7.30, 1.03)])


def chance_of_surfacing(mechanism: Integers, magnitude: Floats) -> Floats:
    a, b = _SURFACING[mechanism].T
    return expit(a + b * magnitude)


def average_displacement(mechanism: str) -> Regression:
    if mechanism == "reverse":
        return Regression(-2.2192, 0.3244, 0.17)
    return wells_coppersmith(
        "average_displacement_m", "all" if mechanism == "normal" else mechanism
    )


def gamma_of_ratio(mechanism: str, x: Floats) -> tuple[Floats, Floats]:
    """The shape and scale of the displacement over its average, for dip-slip faults."""
    if mechanism == "normal":
        return np.exp(-0.193 + 1.628 * x), np.exp(0.009 - 0.476 * x)
    shape = np.exp(np.polyval([-30.4, 19.9, -2.29, 0.574], x))
    return shape, np.exp(np.polyval([50.3, -34.6, 6.6, -1.05], x))


def petersen_principal(form: str, magnitude: Floats, x: Floats) -> tuple[Floats, Floats | float]:
    """The mean and sigma of ln D in cm or, for a normalised form, of ln(D / average)."""
    ellipse = np.sqrt(1 - 4 * (x - 0.5) ** 2)
    match form:
        case "elliptical":
            return 1.7927 * magnitude + 3.3041 * ellipse - 11.2192, 1.1348
        case "quadratic":
            return 1.7895 * magnitude + 14.4696 * x - 20.1723 * x**2 - 10.54512, 1.1346
        case "elliptical_normalised":
            return 3.2699 * ellipse - 3.2749, 1.1419
        case "quadratic_normalised":
            return 14.2824 * x - 19.8833 * x**2 - 2.6279, 1.1419
    return np.where(x < 0.3008, 8.2525 * x - 2.3010, 0.1816), np.where(x < 0.3008, 1.2962, 1.0013)


def principal(
    mechanism: str,
    form: str,
    magnitude: Floats,
    deviate: Floats,
    x: Floats,
    random: np.random.Generator,
) -> Floats:
    """`deviate` is the earthquake's own, and sets its average displacement."""
    average = average_displacement(mechanism)(magnitude, deviate)
    if mechanism != "strike_slip":
        return average * random.gamma(*gamma_of_ratio(mechanism, x))
    scale = average if form.endswith("normalised") else 0.01
    return scale * random.lognormal(*petersen_principal(form, magnitude, x))


def chance_of_distributed(
    mechanism: str, magnitude: Floats, km: Floats, hanging: Flags, cell_m: int
) -> Floats:
    if mechanism == "normal":
        return expit(2.06 + (-4.62 + 0.118 * magnitude + 0.682 * hanging) * np.log(km + 3.32))
    (row,) = (
        r for r in read_coefficients("petersen_2011_distributed") if int(r["cell_m"]) == cell_m
    )
    c, metres = {name: float(cell) for name, cell in row.items()}, 1000 * km
    near = np.interp(metres, [0, c["r1_m"], c["r2_m"]], [c["p0"], c["p1"], c["p2"]])
    return np.where(metres > c["r2_m"], np.exp(c["b"]) * np.maximum(metres, 1) ** c["a"], near)


def distributed(
    mechanism: str,
    magnitude: Floats,
    deviate: Floats,
    km: Floats,
    hanging: Flags,
    random: np.random.Generator,
) -> Floats:
    """Given that there is any."""
    if mechanism == "normal":
        largest = wells_coppersmith("maximum_displacement_m", "normal")(magnitude, deviate)
        percentile_95 = np.where(hanging, 0.35 * np.exp(-0.091 * km), 0.16 * np.exp(-0.137 * km))
        return largest * random.gamma(2.5, percentile_95 / 5.535)
    ln_cm = 1.4016 * magnitude - 0.1671 * np.log(np.maximum(1000 * km, 1)) - 6.7991
    return random.lognormal(ln_cm, 1.1193) / 100
