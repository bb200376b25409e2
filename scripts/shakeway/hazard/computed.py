"""Medians computed from ruptures with a ground-motion model."""

import logging
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from shakeway.arrays import blocks
from shakeway.gmm.prediction import MODELS, predict
from shakeway.hazard.distances import joyner_boore_km
from shakeway.hazard.medians import Medians
from shakeway.hazard.ruptures import LocatedRuptures
from shakeway.hazard.sites import Sites
from shakeway.measures import parse_measure
from shakeway.parallel import in_order

# Small enough for the model's intermediate arrays to stay in the processor's cache.
_PAIRS_PER_BLOCK = 50_000
_log = logging.getLogger(__name__)


def compute_medians(
    ruptures: LocatedRuptures, sites: Sites, model: str, measures: Sequence[str], threads: int = 1
) -> Medians:
    motion = np.empty((3, len(ruptures), len(sites), len(measures)), np.float32)

    periods = np.array([parse_measure(name).period for name in measures])

    def fill(rows: slice) -> Counter[str]:
        inputs: dict[str, Any] = {
            "mag": ruptures.magnitude[rows, None],
            "rake": ruptures.rake[rows, None],
            "rjb": joyner_boore_km(ruptures.outline[rows], sites.lon, sites.lat),
            "vs30": sites.vs30,
        }
        for index, measure in enumerate(measures):
            motion[:, rows, :, index] = predict(model, measure, **inputs)
        outside: Counter[str] = Counter()
        for name, (low, high) in MODELS[model].valid.items():
            values = periods if name == "period" else inputs[name]
            share = np.mean((values < low) | (values > high))
            outside[f"{name} outside {low:g} to {high:g}"] = round(share * inputs["rjb"].size)
        return outside

    pieces = blocks(len(ruptures), max(1, _PAIRS_PER_BLOCK // len(sites)))
    if outside := sum(in_order(fill, pieces, threads, "medians"), Counter[str]()):
        pairs = len(ruptures) * len(sites)
        shares = "; ".join(
            f"{100 * count / pairs:.3g}% have {what}" for what, count in outside.items()
        )
        _log.warning(f"{model} is extrapolated for some pairs of rupture and site: {shares}.")
    outline = shapely.to_wkt(ruptures.outline, rounding_precision=4).astype(str)
    return Medians(
        ruptures, sites.ids, np.array(measures), motion[0], motion[1], motion[2], outline
    )
