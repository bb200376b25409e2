"""Earthquake ruptures, and the filter on their rates."""

import logging
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from shakeway.arrays import Flags, Floats, Integers, Texts
from shakeway.errors import InputError

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Ruptures:
    """What is known of every rupture, wherever its medians come from."""

    ids: Texts
    source: Texts
    magnitude: Floats
    rate: Floats

    def __len__(self) -> int:
        return len(self.ids)

    def take(self, which: Flags | Integers | slice) -> Self:
        return type(self)(*(getattr(self, each.name)[which] for each in fields(self)))

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        names = [each.name for each in fields(cls)]
        return cls(*(np.concatenate([getattr(part, name) for part in parts]) for name in names))


@dataclass(frozen=True)
class LocatedRuptures(Ruptures):
    """Ruptures that a ground-motion model can be evaluated for."""

    rake: Floats
    # Shapely geometries in WGS84: the rupture's projection onto the surface.
    outline: NDArray[Any]


def frequent_enough(rate: Floats, min_rate: float, origin: str) -> Flags:
    """Apply `hazard.min_rate`, and report what it leaves out."""
    kept = (rate >= min_rate) & (rate > 0)
    if not kept.any():
        raise InputError(
            f"{origin}: no rupture has a rate above zero and at least hazard.min_rate, "
            f"{min_rate:g}; the highest is {rate.max():g}. Lower the setting, or correct the rates."
        )
    if not kept.all():
        _log.info(
            f"Left out {(~kept).sum():,} of {len(kept):,} ruptures, with rates of zero or below "
            f"{min_rate:g}. They had {rate[~kept].sum():.4g} of {rate.sum():.4g} earthquakes a "
            "year."
        )
    return kept
