"""Sampling fault displacement from the ruptures that gave the maps."""

import logging
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import csr_array

from shakeway.assets.sites import Sites
from shakeway.base.arrays import Integers, owners, take_groups
from shakeway.base.geo import middle, to_plane, unit_vectors
from shakeway.damage.ground_failure import fault_models as models
from shakeway.damage.ground_failure.traces import find_meetings
from shakeway.hazard.sources.forecast import Forecast
from shakeway.hazard.sources.patches import SURFACING
from shakeway.hazard.sources.scaling import MECHANISMS, mechanism_of
from shakeway.study.ground import GroundFailure

_TOUCHING_KM = 1e-6
_log = logging.getLogger(__name__)


class FaultSampler:
    """The elements are the sites, and then the roads, which are lines in degrees."""

    def __init__(
        self, forecast: Forecast, sites: Sites, roads: NDArray[Any], settings: GroundFailure
    ) -> None:
        self._settings, self._magnitude = settings, forecast.magnitude
        self._mechanism = mechanism_of(forecast.rake)
        centre = middle(sites.lon, sites.lat)
        in_degrees = np.append(shapely.points(sites.lon, sites.lat), roads)
        elements = shapely.transform(in_degrees, lambda xy: to_plane(unit_vectors(*xy.T), *centre))
        within = np.full(len(sites), settings.principal_within_m / 1000)
        self._principal_km = np.append(within, np.zeros(len(roads))) + _TOUCHING_KM
        reach = models.DISTRIBUTED_REACH_KM[self._mechanism] * settings.distributed
        self._meetings = find_meetings(
            forecast, elements, centre, np.maximum(reach, self._principal_km[0])
        )
        patches, starts = forecast.patches, forecast.first_patch[:-1]
        is_sure = np.logical_or.reduceat(patches.surfacing[forecast.patch] == SURFACING, starts)
        self._surfacing = np.where(
            is_sure, 1, models.chance_of_surfacing(self._mechanism, self._magnitude)
        )
        is_outline = np.isnan(patches.corners[patches.first[:-1], 3])[forecast.patch]
        if count := int(np.logical_or.reduceat(is_outline, starts).sum()):
            _log.warning(
                f"{count:,} of {len(forecast):,} ruptures are outlines with no trace, so their "
                "fault displacement cannot be had. Give them as lines with a dip."
            )

    def sample(self, rupture: Integers, random: np.random.Generator) -> csr_array:
        """Metres over (map, element)."""
        meetings, settings = self._meetings, self._settings
        surfaces = random.random(len(rupture)) < self._surfacing[rupture]
        deviate = random.standard_normal(len(rupture))
        met, first = take_groups(meetings.first, rupture[surfaces])
        row = np.flatnonzero(surfaces)[owners(first)]
        element, km, hanging = meetings.element[met], meetings.km[met], meetings.hanging[met]
        magnitude, metres = self._magnitude[rupture[row]], np.zeros(len(met), np.float32)
        on_trace = km <= self._principal_km[element]
        for code, mechanism in enumerate(MECHANISMS):
            ours = self._mechanism[rupture[row]] == code
            on, off = np.flatnonzero(ours & on_trace), np.flatnonzero(ours & ~on_trace)
            form, x = settings.strike_slip_form, meetings.x[met[on]]
            metres[on] = models.principal(
                mechanism, form, magnitude[on], deviate[row[on]], x, random
            )
            if settings.distributed and mechanism != "reverse":
                chance = models.chance_of_distributed(
                    mechanism, magnitude[off], km[off], hanging[off], settings.cell_m
                )
                off = off[random.random(len(off)) < chance]
                metres[off] = models.distributed(
                    mechanism, magnitude[off], deviate[row[off]], km[off], hanging[off], random
                )
        moved = metres > 0
        shape = (len(rupture), len(self._principal_km))
        return csr_array((metres[moved], (row[moved], element[moved])), shape=shape)
