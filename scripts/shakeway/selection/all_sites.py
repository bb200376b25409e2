"""The method `all_sites`: fit the hazard at every site, and the metrics, all at once."""

import numpy as np

from shakeway.base.streams import stream
from shakeway.selection.baseline import Baseline
from shakeway.selection.ladders import Gram
from shakeway.selection.sparse_fit import fit_sparsely
from shakeway.selection.subset import Subset

MOST_CANDIDATES = 12_000


def select_for_all_sites(baseline: Baseline, max_maps: int, seed: int) -> Subset:
    if len(baseline.plan) <= max_maps:
        return Subset.of(np.arange(len(baseline.plan)), baseline.plan.rate, method="all_sites")
    gram = Gram(baseline, MOST_CANDIDATES, stream(seed, "all-sites candidates"))
    chosen, rates = fit_sparsely(gram, max_maps)
    return Subset.of(gram.maps[chosen], rates, method="all_sites", candidates=len(gram.maps))
