"""What a ground-motion model consists of."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np

from shakeway.base.arrays import Floats
from shakeway.base.coefficients import read_coefficients
from shakeway.base.measures import Measure
from shakeway.base.units import CM_S2_PER_G

Coefficients = SimpleNamespace
# ln median, tau and phi. A value that does not vary may be a plain number.
Motion = tuple[Floats, Floats | float, Floats | float]


class Inputs(NamedTuple):
    """Arrays that broadcast together."""

    mag: Floats
    rake: Floats
    rjb: Floats
    vs30: Floats
    # The depth to a shear-wave speed of 1 km/s, NaN where unknown.
    z1_m: Floats
    region: str

    def by_mechanism(
        self, margin: float, strike_slip: float, normal: float, reverse: float
    ) -> Floats:
        """A rake within `margin` degrees of horizontal is strike-slip."""
        dip_slip = (np.abs(self.rake) > margin) & (np.abs(self.rake) < 180 - margin)
        return np.where(dip_slip, np.where(self.rake > 0, reverse, normal), strike_slip)


def from_log10(c: Coefficients, log10_median: Floats) -> Motion:
    """For a model in decimal logarithms, of accelerations in cm/s2."""
    to_g = 0 if c.imt == "PGV" else np.log(CM_S2_PER_G)
    return np.log(10) * log10_median - to_g, np.log(10) * c.tau, np.log(10) * c.phi


@dataclass(frozen=True)
class Model:
    table: str
    # Takes the row of the wanted measure, the row of PGA, and the inputs.
    evaluate: Callable[[Coefficients, Coefficients, Inputs], Motion]
    # The range of each input that the model was fitted for.
    valid: dict[str, tuple[float, float]]
    regions: tuple[str, ...] = ("global",)

    @cached_property
    def rows(self) -> dict[Measure, Coefficients]:
        rows = {}
        for row in read_coefficients(self.table):
            measure = Measure(row["imt"], float(row["period"] or 0))
            numbers = {name: float(cell or 0) for name, cell in row.items() if name != "imt"}
            rows[measure] = Coefficients(imt=row["imt"], **numbers)
        return rows
