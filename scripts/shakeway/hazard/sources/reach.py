"""The neighbourhood of the sites."""

from copy import copy
from typing import Self

import numpy as np
from scipy.spatial import KDTree

from shakeway.assets.sites import Sites
from shakeway.base.arrays import Flags, Floats, blocks, owners
from shakeway.base.geo import chord_to_km, unit_vectors
from shakeway.hazard.sources.distances import patch_rjb_km
from shakeway.hazard.sources.forecast import Forecast

_PAIRS_PER_BLOCK = 4_000_000


class Reach:
    """What lies within a Joyner-Boore distance of any site."""

    def __init__(self, sites: Sites, km: float) -> None:
        self._sites, self.km = sites.take(sites.distinct_positions()[0]), km
        self._tree = KDTree(unit_vectors(self._sites.lon, self._sites.lat))

    def at_most(self, km: float) -> Self:
        nearer = copy(self)
        nearer.km = min(self.km, km)
        return nearer

    def misses(self, points: Floats, beyond_km: float) -> bool:
        """Whether it is sure to miss what these unit vectors span, and a margin about that."""
        centre = points.mean(axis=0)
        centre /= np.linalg.norm(centre) or 1
        radius = chord_to_km(np.linalg.norm(points - centre, axis=1).max())
        return bool(self.nearest_km(centre) - radius - beyond_km > self.km)

    def holds(self, forecast: Forecast) -> Flags:
        if np.isinf(self.km):
            return np.ones(len(forecast), bool)
        patches = forecast.patches
        start = patches.corners[patches.first[:-1], :3]
        spread = np.linalg.norm(patches.corners[:, :3] - start[owners(patches.first)], axis=1)
        radius, km = (
            chord_to_km(np.maximum.reduceat(spread, patches.first[:-1])),
            self.nearest_km(start),
        )
        near = km <= self.km
        unsure = ~near & (km - radius <= self.km)
        doubtful = patches.take(unsure)
        for some in blocks(len(self._sites), 1 + _PAIRS_PER_BLOCK // max(len(doubtful), 1)):
            near[unsure] |= patch_rjb_km(doubtful, self._sites.take(some)).min(axis=1) <= self.km
        return np.logical_or.reduceat(near[forecast.patch], forecast.first_patch[:-1])

    def nearest_km(self, points: Floats) -> Floats:
        return chord_to_km(self._tree.query(points)[0])
