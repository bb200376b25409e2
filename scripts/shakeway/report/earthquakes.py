"""A few of the subset's earthquakes, each with its shaking, its closures and its detours."""

from dataclasses import dataclass

import numpy as np

from shakeway.base.arrays import Flags, Floats, Integers, Texts
from shakeway.base.curves import nearest_to_curve
from shakeway.base.records import Record

# More sites would only hide each other.
MOST_SITES_SHOWN = 4000


@dataclass(frozen=True)
class Earthquakes(Record):
    measure: str
    # Over (site, lon and lat).
    sites: Floats
    # Over earthquakes: how often one does as much harm, as a return period.
    periods: Floats
    map_ids: Texts
    sources: Texts
    magnitudes: Floats
    # In WKT, or empty.
    outlines: Texts
    # Over (earthquake, site), (earthquake, bridge) and (earthquake, link).
    intensity: Floats
    is_damaged: Flags
    capacity_loss: Floats
    added_flow: Floats


def typical_of(severity: Floats, rates: Floats, periods: Floats) -> tuple[Integers, Floats]:
    """The distinct maps that come nearest each period's severity, and those periods."""
    nearest = nearest_to_curve(severity, rates, periods)
    first = np.sort(np.unique(nearest, return_index=True)[1])
    return nearest[first], periods[first]
