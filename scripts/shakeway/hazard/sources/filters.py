"""The filters on rate, magnitude and distance. Each accounts for what it drops."""

import numpy as np
from scipy.spatial import KDTree

from shakeway.assets.sites import Sites
from shakeway.base.arrays import Flags, Floats, blocks, owners
from shakeway.base.errors import InputError
from shakeway.base.geo import chord_to_km, unit_vectors
from shakeway.hazard.sources.distances import patch_rjb_km
from shakeway.hazard.sources.forecast import Forecast
from shakeway.hazard.sources.ledger import Ledger
from shakeway.hazard.sources.ruptures import Ruptures
from shakeway.hazard.sources.source import Source
from shakeway.study.sources import Filters

TOO_FAR, TOO_RARE = "dropped by max_distance_km", "dropped by min_rate"
_PAIRS_PER_BLOCK = 4_000_000


def passing(
    ruptures: Ruptures, settings: Filters, ledger: Ledger, near: Flags | None = None
) -> Flags:
    """A rupture is counted under the first filter that drops it."""
    failing = {
        "dropped for a rate of zero": ruptures.rate == 0,
        TOO_FAR: None if near is None else ~near,
        "dropped by min_magnitude": ruptures.magnitude < (settings.min_magnitude or -np.inf),
        "dropped by max_magnitude": ruptures.magnitude > (settings.max_magnitude or np.inf),
        TOO_RARE: ruptures.rate < settings.min_rate,
    }
    kept = np.ones(len(ruptures), bool)
    for step, fails in failing.items():
        if fails is not None and (dropped := kept & fails).any():
            ledger.note(step, dropped.sum(), ruptures.rate[dropped].sum())
            kept &= ~fails
    return kept


def nothing_left(origin: object, ledger: Ledger) -> InputError:
    steps = "; ".join(f"{row.step}: {row.ruptures:,}" for row in ledger.table().itertuples())
    return InputError(
        f"{origin}: no rupture is left ({steps or 'none was read'}). Loosen hazard.min_rate and "
        "the other filters, or correct the sources."
    )


class Reach:
    """What lies within a Joyner-Boore distance of any site."""

    def __init__(self, sites: Sites, km: float) -> None:
        self._sites, self._km = sites.take(sites.distinct_positions()[0]), km
        self._tree = KDTree(unit_vectors(self._sites.lon, self._sites.lat))

    def misses(self, source: Source) -> bool:
        """True only if that is sure without making its ruptures."""
        points, beyond = source.extent()
        radius = chord_to_km(np.linalg.norm(points - points[0], axis=1).max())
        return bool(self._nearest_km(points[0]) - radius - beyond > self._km)

    def holds(self, forecast: Forecast) -> Flags:
        patches = forecast.patches
        start = patches.corners[patches.first[:-1], :3]
        spread = np.linalg.norm(patches.corners[:, :3] - start[owners(patches.first)], axis=1)
        radius, km = (
            chord_to_km(np.maximum.reduceat(spread, patches.first[:-1])),
            self._nearest_km(start),
        )
        near = km <= self._km
        unsure = ~near & (km - radius <= self._km)
        doubtful = patches.take(unsure)
        for some in blocks(len(self._sites), 1 + _PAIRS_PER_BLOCK // max(len(doubtful), 1)):
            near[unsure] |= patch_rjb_km(doubtful, self._sites.take(some)).min(axis=1) <= self._km
        return np.logical_or.reduceat(near[forecast.patch], forecast.first_patch[:-1])

    def _nearest_km(self, points: Floats) -> Floats:
        return chord_to_km(self._tree.query(points)[0])
