"""Ground-motion maps: ln median + tau eta + phi eps."""

from collections.abc import Iterator

import numpy as np

from shakeway.arrays import Floats
from shakeway.fields.sampler import FieldSampler
from shakeway.hazard.medians import Medians
from shakeway.maps.plan import MapPlan
from shakeway.parallel import in_order
from shakeway.streams import stream


def simulate_maps(
    medians: Medians, sampler: FieldSampler, plan: MapPlan, maps: slice, seed: int, threads: int
) -> Iterator[Floats]:
    """Batches of ln intensity over (map, site, measure); minus infinity where nothing shakes."""
    mixing = sampler.model.between_event.astype(np.float32)

    def simulate(start: int) -> Floats:
        batch = slice(start, min(start + sampler.batch, maps.stop))
        rupture, random = plan.rupture[batch], stream(seed, "maps", start // sampler.batch)
        eps = sampler.draw(len(rupture), random)
        eta = random.standard_normal((len(mixing), len(rupture)), np.float32)
        eta[0] = plan.eta[batch]
        ln_im = medians.tau[rupture] * (mixing @ eta).T[:, None, :]
        ln_im += medians.ln_median[rupture]
        ln_im += medians.phi[rupture] * np.moveaxis(eps, 0, 2)
        return np.fmax(ln_im, -np.inf, out=ln_im)

    return in_order(simulate, range(maps.start, maps.stop, sampler.batch), threads, "maps")
