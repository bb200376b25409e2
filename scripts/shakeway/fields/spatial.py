"""Spatial correlation of within-event residuals."""

import numpy as np

from shakeway.arrays import Floats
from shakeway.errors import InputError
from shakeway.measures import Measure
from shakeway.study.hazard import Correlation


def exponential(distance_km: Floats, range_km: float) -> Floats:
    """The range is the practical one, where correlation is exp(-3)."""
    return np.exp(-3 / range_km * distance_km)


def jayaram_baker_range_km(measure: Measure, vs30_clustered: bool) -> float:
    """Jayaram & Baker (2009), Earthq. Eng. Struct. Dyn. 38(15). PGV is taken as SA(1.0)."""
    period = 1.0 if measure.kind == "PGV" else measure.period
    if period > 10:
        raise InputError(
            f"maps.correlation: jayaram_baker_2009 ends at 10 s, before {measure}. "
            "Use `model: exponential` with a range."
        )
    if period >= 1:
        return 22.0 + 3.7 * period
    return 40.7 - 15.0 * period if vs30_clustered else 8.5 + 17.2 * period


def range_km(settings: Correlation, measure: Measure) -> float:
    return settings.range_km or jayaram_baker_range_km(measure, settings.vs30_clustered)
