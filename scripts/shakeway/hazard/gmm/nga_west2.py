"""What the NGA-West2 models share: usual basin depths, and epistemic shifts of the median."""

from dataclasses import replace

import numpy as np

from shakeway.base.arrays import Floats
from shakeway.hazard.gmm.model import Coefficients, Inputs, Model, Motion

# Over (magnitude, distance). The numbers of earthquakes behind the models, and the shifts of the
# US national maps of 2014.
_EARTHQUAKES = np.array([[2, 2, 4], [11, 38, 94], [2, 7, 13], [2, 2, 4]])
_NSHMP = np.array([[0.37, 0.22, 0.22], [0.37, 0.22, 0.22], [0.25, 0.23, 0.23], [0.4, 0.36, 0.33]])
_MAGNITUDE_EDGES = [5, 6, 7]


def usual_z1_m(vs30: Floats, power: float = 7.15, corner: float = 570.94) -> Floats:
    """In California. The defaults are those of Chiou & Youngs (2014)."""
    return ((vs30**4 + corner**4) / (1360.0**4 + corner**4)) ** (-power / 4)


def usual_z2p5_km(vs30: Floats) -> Floats:
    """In California, by Campbell & Bozorgnia (2014)."""
    return np.exp(7.089 - 1.144 * np.log(vs30))


def epistemic_shift(c: Coefficients, at: Inputs) -> Floats | float:
    if not c.sigma_mu_epsilon:
        return 0.0
    distance = (at.rrup > 10).astype(int) + (at.rrup >= 30)
    shifts = (c.sigma_mu_epsilon * 0.4 * np.sqrt(2 / _EARTHQUAKES)).astype(at.rrup.dtype)
    return shifts[np.digitize(at.mag, _MAGNITUDE_EDGES), distance]


def with_nshmp_branches(name: str, model: Model) -> dict[str, Model]:
    def shifted(sign: int) -> Model:
        def evaluate(c: Coefficients, pga: Coefficients, at: Inputs) -> Motion:
            mean, tau, phi = model.evaluate(c, pga, at)
            cell = np.digitize(at.mag, _MAGNITUDE_EDGES), np.digitize(at.rrup, [10, 30])
            return mean + sign * _NSHMP[cell], tau, phi

        needs = tuple(dict.fromkeys([*model.needs, "rrup"]))
        return replace(model.alias(), evaluate=evaluate, needs=needs)

    return {name: model, f"{name}NSHMPLower": shifted(-1), f"{name}NSHMPUpper": shifted(1)}
