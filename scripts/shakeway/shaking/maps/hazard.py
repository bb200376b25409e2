"""Hazard curves counted from maps."""

import numpy as np

from shakeway.base.arrays import Floats
from shakeway.base.curves import values_at_return_periods
from shakeway.base.parallel import in_order
from shakeway.hazard.curves import HazardCurves, refuse_too_many_curves
from shakeway.shaking.maps.store import MapStore


def hazard_of(ln_im: Floats, rates: Floats, return_periods: Floats) -> Floats:
    """From maps over (map, site, ...) to intensity over (site, ..., return period)."""
    intensity = np.exp(ln_im.reshape(len(ln_im), np.prod(ln_im.shape[1:])))
    return values_at_return_periods(intensity, rates, return_periods).reshape(*ln_im.shape[1:], -1)


def baseline_hazard(
    store: MapStore, rates: Floats, return_periods: Floats, threads: int = 1
) -> HazardCurves:
    """The curves of all the maps, a block of sites at a time."""

    refuse_too_many_curves(store.sites, len(store.measures))

    def count(sites: slice) -> Floats:
        measures = range(len(store.measures))
        curves = [hazard_of(store.at_sites(sites, m), rates, return_periods) for m in measures]
        return np.stack(curves, axis=1)

    curves = in_order(count, store.site_blocks(), threads, "hazard curves")
    return HazardCurves(return_periods, np.vstack(list(curves)))
