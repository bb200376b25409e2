"""Sampling every kind of ground failure, a block of maps at a time."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from shakeway.assets.site_table import require
from shakeway.assets.sites import Sites
from shakeway.base.arrays import Flags, Floats, Integers
from shakeway.base.streams import stream
from shakeway.damage.ground_failure.faulting import FaultSampler
from shakeway.damage.ground_failure.landslides import (
    SIGMA_OF_PGA_FORM,
    hazus_susceptibility,
    sliding_cm,
)
from shakeway.damage.ground_failure.liquefaction import USUAL_GROUNDWATER_M, Susceptibility
from shakeway.damage.ground_failure.strain import transient_strain
from shakeway.damage.roads import Roads
from shakeway.study.ground import GroundFailure

Sparse = dict[str, csr_array]


class Failures(NamedTuple):
    """Over (map, site), unless it says otherwise."""

    # By the names of the result's variables. Nearly all of it is zero.
    sparse: Sparse
    strain: Floats | None
    # The largest permanent displacement of any kind, and the same over (map, road).
    at_sites: csr_array
    at_roads: csr_array

    def metrics(self) -> dict[str, Floats]:
        names = {
            "liquefied": "sites_liquefied_pct",
            "landslide_m": "sites_sliding_pct",
            "fault_displacement_m": "sites_faulted_pct",
        }
        found = {
            metric: 100 * np.diff(values.indptr) / values.shape[1]
            for name, metric in names.items()
            if (values := self.sparse.get(name)) is not None
        }
        return found | (
            {} if self.strain is None else {"peak_strain_pct": 100 * self.strain.max(axis=1)}
        )


class FailureSampler:
    """Given the shaking, sites liquefy and slide independently of each other."""

    def __init__(
        self,
        sites: Sites,
        settings: GroundFailure,
        faults: FaultSampler | None = None,
        roads: Roads | None = None,
    ) -> None:
        self._settings, self._faults, self._sites = settings, faults, len(sites)
        site = roads.site if roads else np.zeros(0, int)
        road = np.flatnonzero(site >= 0)
        self._to_roads = csr_array(
            (np.ones(len(road), np.float32), (site[road], road)), shape=(len(sites), len(site))
        )
        if "liquefaction" in settings.hazards:
            classes = sites.get("liquefaction")
            require(
                sites, np.isnan(classes), "liquefaction, a class of susceptibility", "liquefaction"
            )
            water = np.nan_to_num(sites.get("groundwater_m"), nan=USUAL_GROUNDWATER_M)
            self._soil = Susceptibility.of(np.nan_to_num(classes).astype(int), water)
            self._ln_least_pga = np.log(self._soil.least_pga_g).astype(np.float32)
        if "landslides" in settings.hazards:
            given = sites.get("yield_acceleration_g")
            group, wet, slope = known = [
                sites.get(name) for name in ("geologic_group", "moisture", "slope_deg")
            ]
            for name, values in zip(
                ("geologic_group", "moisture", "slope_deg"), known, strict=True
            ):
                require(
                    sites,
                    np.isnan(given) & np.isnan(values),
                    f"{name} or yield_acceleration_g",
                    "landslides",
                )
            group, wet, slope = np.nan_to_num([group, wet, slope])
            yield_g, share = hazus_susceptibility(group.astype(int), wet.astype(int), slope)
            self._yield_g, self._can_slide = np.where(
                np.isnan(given), [yield_g, share], [given, np.ones(len(given))]
            )

    def sample(
        self,
        ln_im: Mapping[str, Floats],
        rupture: Integers,
        magnitude: Floats,
        seed: int,
        block: int,
    ) -> Failures:
        """Each hazard has its own random stream, so adding one leaves the others as they were."""
        hazards, strain = self._settings.hazards, None
        sparse: Sparse = {}
        if "liquefaction" in hazards:
            sparse |= self._liquefy(ln_im["PGA"], magnitude, stream(seed, "liquefaction", block))
        if "landslides" in hazards:
            sparse |= self._slide(ln_im, stream(seed, "landslides", block))
        if "strain" in hazards:
            shaking = ln_im[self._settings.strain_from]
            deviate = stream(seed, "strain", block).standard_normal(shaking.shape, np.float32)
            strain = transient_strain(self._settings.strain_from, shaking, deviate)
        at_sites = csr_array((len(rupture), self._sites), dtype=np.float32)
        for name in sparse.keys() - {"liquefied"}:
            at_sites = at_sites.maximum(sparse[name])
        at_roads = at_sites @ self._to_roads
        if self._faults:
            slip = self._faults.sample(rupture, stream(seed, "fault displacement", block))
            sparse["fault_displacement_m"] = slip[:, : self._sites]
            at_sites = at_sites.maximum(sparse["fault_displacement_m"])
            at_roads = at_roads.maximum(slip[:, self._sites :])
        return Failures(sparse, strain, at_sites, at_roads)

    def _liquefy(self, ln_pga: Floats, magnitude: Floats, random: np.random.Generator) -> Sparse:
        draw = random.random(ln_pga.shape, np.float32)
        # Most sites are ruled out at once: the correction for magnitude is never below 0.85, and
        # most shaking is too weak.
        row, site = _where(
            (draw < (self._soil.share / 0.85).astype(np.float32)) & (ln_pga > self._ln_least_pga)
        )
        pga, soil = np.exp(ln_pga[row, site]), self._soil.take(site)
        hit = draw[row, site] < soil.probability(pga, magnitude[row])
        row, site, pga, soil = row[hit], site[hit], pga[hit], self._soil.take(site[hit])
        values = {
            "liquefied": np.ones(len(row), np.uint8),
            "lateral_spread_m": soil.lateral_spread_m(
                pga, magnitude[row], self._settings.cap_lateral_spread
            ).astype(np.float32),
            "settlement_m": soil.settlement_m.astype(np.float32),
        }
        return {
            name: csr_array((each, (row, site)), shape=draw.shape) for name, each in values.items()
        }

    def _slide(self, ln_im: Mapping[str, Floats], random: np.random.Generator) -> Sparse:
        ln_pga = ln_im["PGA"]
        row, site = _where(ln_pga > np.log(self._yield_g).astype(np.float32))
        hit = random.random(len(row)) < self._can_slide[site]
        row, site = row[hit], site[hit]
        pga = np.exp(ln_pga[row, site])
        if self._settings.landslide_model == "pga_pgv":
            cm = sliding_cm(self._yield_g[site], pga, np.exp(ln_im["PGV"][row, site]))
        else:
            cm = sliding_cm(self._yield_g[site], pga) * random.lognormal(
                0, SIGMA_OF_PGA_FORM, len(row)
            )
        return {
            "landslide_m": csr_array(
                ((cm / 100).astype(np.float32), (row, site)), shape=ln_pga.shape
            )
        }


def _where(flags: Flags) -> tuple[Integers, Integers]:
    """As `np.nonzero`, which is several times slower in two dimensions."""
    return np.divmod(np.flatnonzero(flags), flags.shape[1])
