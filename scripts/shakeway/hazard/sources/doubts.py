"""Warnings of sources that can be read, but are unlikely to give the hazard that was meant."""

import logging
from collections.abc import Mapping
from itertools import combinations
from pathlib import Path

import numpy as np

from shakeway.base.errors import grave, listing
from shakeway.hazard.sources.forecast import Forecast

# The deepest earthquakes behind any of our models, those of Bindi et al. (2011).
_CRUST_KM = 35
_log = logging.getLogger(__name__)


def warn_if_deep(forecast: Forecast) -> None:
    patches = forecast.patches
    top = np.minimum.reduceat(patches.corners[:, 3], patches.first[:-1])
    if not (top > _CRUST_KM).any():
        return
    top = np.minimum.reduceat(top[forecast.patch], forecast.first_patch[:-1])
    if (is_deep := top > _CRUST_KM).any():
        _log.warning(
            grave(
                f"Ruptures of {listing(np.unique(forecast.source[is_deep]))} lie "
                f"{top[is_deep].min():.0f} km down or more, but hazard.model is for the shallow "
                "crust, and shakes as if they were at the surface. Bring medians of a subduction "
                "model, such as BC Hydro or Zhao et al. (2006), through hazard.opensha."
            )
        )


def warn_if_repeated(sources: Mapping[Path, set[str]]) -> None:
    for one, other in combinations(sources, 2):
        if shared := sources[one] & sources[other]:
            _log.warning(
                grave(
                    f"{one} and {other} both have the sources {listing(sorted(shared))}, and "
                    "their rates are added. If they are branches of a logic tree, give each file "
                    "its own variant in `sweep`."
                )
            )
