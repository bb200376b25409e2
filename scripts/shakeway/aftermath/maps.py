"""What the maps of one earthquake say together."""

import numpy as np

from shakeway.base.arrays import Floats, Integers, Texts
from shakeway.shaking.maps.store import MapStore


def median_intensity(store: MapStore, rates: Floats, site: Integers, measure: Texts) -> Floats:
    """The geometric mean over the maps, at each pair of a site and a measure."""
    ln_mean = np.zeros(len(site))
    for name in np.unique(measure).tolist():
        column = store.measures.index(name)
        by_site = [rates @ store.at_sites(sites, column) for sites in store.site_blocks()]
        ln_mean[measure == name] = np.concatenate(by_site)[site[measure == name]]
    return np.exp(ln_mean / rates.sum())


def equally_likely(rates: Floats, count: int) -> Integers:
    """Maps in ascending order, each as often as its rate deserves."""
    return np.searchsorted(np.cumsum(rates) / rates.sum(), (np.arange(count) + 0.5) / count)
