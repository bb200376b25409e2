"""Ground-motion maps: ln median + tau eta + phi eps."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from shakeway.arrays import Floats
from shakeway.fields import between_measures, spatial
from shakeway.fields.covariance import CovarianceField
from shakeway.hazard.medians import Medians
from shakeway.hazard.sites import Sites
from shakeway.maps.plan import MapPlan
from shakeway.measures import parse_measure
from shakeway.parallel import in_order
from shakeway.streams import MAPS_PER_BLOCK, stream
from shakeway.study.hazard import Maps


def simulate_maps(
    medians: Medians,
    sites: Sites,
    plan: MapPlan,
    maps: slice,
    settings: Maps,
    seed: int,
    threads: int,
) -> Iterator[Floats]:
    """Blocks of ln intensity over (map, site, measure); minus infinity where nothing shakes.

    Measures are joined by the extended matrix decomposition (Oliver 2003): their noise is
    correlated first, then each is given its own spatial correlation.
    """
    measures = [parse_measure(name) for name in medians.measures]
    mixing = np.linalg.cholesky(between_measures.correlation_matrix(measures)).astype(np.float32)
    first, position = sites.distinct_positions()
    with_range = cache(lambda km: CovarianceField(sites.lon[first], sites.lat[first], km))
    fields = [with_range(spatial.range_km(settings.correlation, measure)) for measure in measures]

    def simulate(start: int) -> Floats:
        block = slice(start, min(start + MAPS_PER_BLOCK, maps.stop))
        rupture, random = plan.rupture[block], stream(seed, "maps", start // MAPS_PER_BLOCK)
        noise = random.standard_normal((len(measures), len(rupture), len(first)), np.float32)
        eta = random.standard_normal((len(measures), len(rupture)), np.float32)
        eta[0] = plan.eta[block]
        ln_im = medians.ln_median[rupture] + medians.tau[rupture] * (mixing @ eta).T[:, None, :]
        for index, field in enumerate(fields):
            eps = field.correlate(np.tensordot(mixing[index], noise, 1))
            ln_im[..., index] += medians.phi[rupture, :, index] * eps[:, position]
        return np.fmax(ln_im, -np.inf, out=ln_im)

    return in_order(simulate, range(maps.start, maps.stop, MAPS_PER_BLOCK), threads, "maps")
