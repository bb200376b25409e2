"""What a ground-motion model consists of."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from types import SimpleNamespace
from typing import NamedTuple

from shakeway.arrays import Floats
from shakeway.coefficients import read_coefficients
from shakeway.measures import Measure

Coefficients = SimpleNamespace
# ln median, tau and phi. A value that does not vary may be a plain number.
Motion = tuple[Floats, Floats | float, Floats | float]


class Inputs(NamedTuple):
    """Arrays that broadcast together."""

    mag: Floats
    rake: Floats
    rjb: Floats
    vs30: Floats


@dataclass(frozen=True)
class Model:
    table: str
    # Takes the row of the wanted measure, the row of PGA, and the inputs.
    evaluate: Callable[[Coefficients, Coefficients, Inputs], Motion]
    # The range of each input that the model was fitted for.
    valid: dict[str, tuple[float, float]]

    @cached_property
    def rows(self) -> dict[Measure, Coefficients]:
        rows = {}
        for row in read_coefficients(self.table):
            measure = Measure(row["imt"], float(row["period"] or 0))
            numbers = {name: float(cell or "nan") for name, cell in row.items() if name != "imt"}
            rows[measure] = Coefficients(imt=row["imt"], **numbers)
        return rows
