"""A subset of the maps, with new rates."""

from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from shakeway.base.arrays import Floats, Integers
from shakeway.base.records import Record


@dataclass(frozen=True)
class Subset(Record):
    # Ascending map numbers, and their rates, all positive.
    maps: Integers
    rates: Floats
    method: str = ""
    # For `milp` and `relaxed`: the point of the grid, and how the solver ended.
    sites: Integers = field(default_factory=lambda: np.zeros(0, int))
    return_periods: int = 0
    candidates: int = 0
    alpha: float = np.nan
    status: str = ""
    gap: float = np.nan

    @classmethod
    def of(cls, maps: Integers, rates: Floats, **details: Any) -> Self:
        kept = np.flatnonzero(rates > 0)
        kept = kept[np.argsort(maps[kept])]
        return cls(maps[kept], rates[kept], **details)
