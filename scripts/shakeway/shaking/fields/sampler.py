"""Drawing the within-event residuals of all measures at all sites."""

import logging

import numpy as np

from shakeway.assets.sites import Sites
from shakeway.base.arrays import Floats
from shakeway.base.streams import MAPS_PER_BLOCK
from shakeway.shaking.fields.methods import build_fields, memory_at_hand
from shakeway.shaking.fields.residual_model import Component, ResidualModel
from shakeway.study.maps import Simulation

_NUMBERS_PER_BATCH = 2**23
_log = logging.getLogger(__name__)


class FieldSampler:
    def __init__(
        self,
        sites: Sites,
        model: ResidualModel,
        settings: Simulation,
        threads: int = 1,
        memory: int | None = None,
        stations: Sites | None = None,
    ) -> None:
        """The residuals at any `stations` follow those at the sites."""
        grid = sites if stations and sites.columns else None
        sites = _joined(sites, stations) if stations else sites
        first, position = sites.distinct_positions()
        self._position = position if len(first) < len(sites) else None
        distinct = sites.take(first) if len(first) < len(sites) else sites
        if grid and len(distinct) == len(grid):  # Every station is on a point of the grid.
            distinct, grid = grid, None
        self.model = model
        self.method, self._fields = build_fields(
            distinct, model.kernels, settings, threads, memory or memory_at_hand(), grid
        )
        self.repair = max(field.repair for field in self._fields.values())
        largest = max(len(sites), *(field.noise_size for field in self._fields.values()))
        fitting = _NUMBERS_PER_BATCH // (largest * len(model.between_event))
        # How many fields to draw at once: even, and a divisor of the block of maps.
        self.batch = min(MAPS_PER_BLOCK, 2 ** max(fitting.bit_length() - 1, 1))
        repaired = f"; the covariance was repaired by {self.repair:.1g}" if self.repair else ""
        _log.info(f"Fields at {len(first):,} positions by the {self.method} method{repaired}.")

    def draw(self, count: int, random: np.random.Generator) -> Floats:
        """Standard normal residuals over (measure, field, site)."""
        even = count + count % 2
        first, *others = self.model.within_event
        eps = self._component(first, even, random)
        for component in others:
            eps = eps + self._component(component, even, random)
        eps = eps[:, :count]
        return eps if self._position is None else eps.take(self._position, axis=2)

    def _component(self, component: Component, count: int, random: np.random.Generator) -> Floats:
        fields = [self._fields[kernel] for kernel in component.kernels]
        loadings = component.loadings.astype(np.float32)
        noise = random.standard_normal((loadings.shape[1], count, fields[0].noise_size), np.float32)
        if loadings.tolist() == [[1]]:
            return fields[0].correlate(noise[0])[None]
        if len(set(component.kernels)) == 1:
            return np.tensordot(loadings, [fields[0].correlate(each) for each in noise], 1)
        return np.array(
            [
                f.correlate(np.tensordot(row, noise, 1))
                for f, row in zip(fields, loadings, strict=True)
            ]
        )


def _joined(first: Sites, second: Sites) -> Sites:
    names = ("ids", "lon", "lat", "vs30")
    return Sites(*(np.append(getattr(first, name), getattr(second, name)) for name in names))  # type: ignore[arg-type]
