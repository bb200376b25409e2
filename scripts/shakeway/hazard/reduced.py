"""The ruptures that a reduction keeps."""

from dataclasses import dataclass

import numpy as np

from shakeway.base.arrays import Floats, Integers
from shakeway.base.records import Record


@dataclass(frozen=True)
class Reduced(Record):
    # Ascending positions in the forecast.
    ruptures: Integers
    rates: Floats
    status: str = ""
    gap: float = np.nan
