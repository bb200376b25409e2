"""Medians computed from ruptures with ground-motion models."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

import numpy as np

from shakeway.assets.sites import Sites
from shakeway.base.arrays import Floats, Integers, Texts, blocks
from shakeway.base.measures import parse_measure
from shakeway.hazard.gmm.catalogue import model_named
from shakeway.hazard.gmm.prediction import predict
from shakeway.hazard.motion import Motion
from shakeway.hazard.sources.distances import rjb_km
from shakeway.hazard.sources.forecast import Forecast

# Small enough for a model's intermediate arrays to stay in the processor's cache.
_PAIRS_PER_BLOCK = 32_000


@dataclass(frozen=True)
class ComputedMotion:
    ruptures: Forecast
    sites: Sites
    measures: Texts
    region: str = "global"

    @property
    def site_ids(self) -> Texts:
        return self.sites.ids

    def reduced(self, ruptures: Integers, rates: Floats) -> Self:
        return replace(self, ruptures=replace(self.ruptures.take(ruptures), rate=rates))

    def at(self, sites: slice) -> Motion:
        places, forecast = self.sites.take(sites), self.ruptures
        rjb = np.ascontiguousarray(rjb_km(forecast, places).T)
        motion = np.empty((3, len(places), len(self.measures), len(forecast)), np.float32)
        extrapolated: Counter[str] = Counter()
        for model, ours in self._by_model:
            inputs: dict[str, Any] = {
                "vs30": places.vs30[:, None],
                "z1_m": places.get("z1_m")[:, None],
            }
            inputs["region"] = (
                self.region if self.region in model_named(model).regions else "global"
            )
            for block in blocks(ours.stop - ours.start, 1 + _PAIRS_PER_BLOCK // len(places)):
                rows = slice(ours.start + block.start, ours.start + block.stop)
                inputs |= {
                    "mag": forecast.magnitude[rows],
                    "rake": forecast.rake[rows],
                    "rjb": rjb[:, rows],
                }
                for index, measure in enumerate(self.measures):
                    motion[:, :, index, rows] = predict(model, measure, **inputs)
            inputs = {"mag": forecast.magnitude[ours], "rjb": rjb[:, ours], "vs30": places.vs30}
            inputs["period"] = np.array([parse_measure(name).period for name in self.measures])
            for name, (low, high) in model_named(model).valid.items():
                share = np.mean((inputs[name] < low) | (inputs[name] > high))
                what = f"{name} outside {model}'s {low:g} to {high:g}"
                extrapolated[what] = round(share * inputs["rjb"].size)
        return Motion(motion[0], motion[1], motion[2], rjb, extrapolated)

    @cached_property
    def _by_model(self) -> list[tuple[str, slice]]:
        """The ruptures of a model lie side by side."""
        model = self.ruptures.model
        starts = [0, *(np.flatnonzero(model[1:] != model[:-1]) + 1).tolist(), len(model)]
        return [(str(model[a]), slice(a, b)) for a, b in pairwise(starts)]
