"""Telling when fixed demand has jammed the network beyond belief."""

import logging
from collections.abc import Mapping

import numpy as np

from shakeway.base.arrays import Floats
from shakeway.base.curves import curve_of
from shakeway.base.metrics import TARGET, is_complete
from shakeway.selection.subset import Subset
from shakeway.study.network import Assignment

# Beyond this rise in the time on the road, many people would no longer set out.
_GRIDLOCK_PCT = 100
_log = logging.getLogger(__name__)


def warn_of_gridlock(
    metrics: Mapping[str, Floats],
    rates: Floats,
    subset: Subset,
    settings: Assignment,
    period: float,
) -> None:
    if settings.responds:
        return
    increase, delay = metrics[TARGET], metrics["delay_hours"]
    charge = settings.lost_trip_hours * metrics["lost_trips"]
    on_road = increase * np.divide(delay - charge, delay, out=0 * delay, where=delay != 0)
    sample = (on_road, rates) if is_complete(delay) else (on_road[subset.maps], subset.rates)
    if (rise := curve_of(*sample, np.array([period]))[0]) > _GRIDLOCK_PCT:
        _log.warning(
            f"The rarer maps end in gridlock: at a return period of {period:,g}, the trips that "
            f"have a route spend {1 + rise / 100:,.1f} times the usual hours on the road. Fixed "
            "demand overstates the loss there. Let it respond, with traffic.demand_elasticity: "
            "-0.5 and traffic.method: equilibrium."
        )
